"""The values in the paper's tables (Yao, Feng, Zhou and Liu, 2016)."""

__all__: list[str] = []

# For each density: the SCP of the proposed route, and of the optimum.
SNAPSHOT = {
    "colluding": {1e-6: (0.9933, 0.9933), 1e-5: (0.9349, 0.9351), 1e-4: (0.5103, 0.5112)},
    "non-colluding": {1e-6: (0.9933, 0.9934), 1e-5: (0.9373, 0.9375), 1e-4: (0.5651, 0.5662)},
}

TABLE_III_LAYOUTS = 1000
TABLE_III_DENSITY = 1e-5
TABLE_III = {
    nodes: {"optimum": optimum, "proposed": proposed, "same_route": same_route}
    for nodes, optimum, proposed, same_route in [
        (4, 0.8364, 0.8360, 0.914),
        (5, 0.8522, 0.8518, 0.909),
        (6, 0.8635, 0.8632, 0.881),
        (7, 0.8731, 0.8728, 0.873),
        (8, 0.8794, 0.8790, 0.856),
        (9, 0.8847, 0.8844, 0.843),
        (10, 0.8910, 0.8908, 0.850),
        (11, 0.8949, 0.8946, 0.833),
        (12, 0.8986, 0.8983, 0.808),
    ]
}
