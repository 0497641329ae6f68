"""Figures 5 and 6, and Tables I and II: the proposed and the optimal route on one layout."""

from functools import lru_cache

from netsim.world.layouts import random_square
from netsim.world.state import World
from scenarios.comparison import Comparison, compare
from scenarios.paper import published
from scenarios.paper.study import PACKETS, Part, Row, Study
from scenarios.plots.maps import draw_map
from scenarios.scenario import Scenario

__all__: list[str] = []

NODES = 32
_LABELS = {"proposed": "secure-dv", "optimum": "optimum"}


def routes_on_the_map(kind: str, study: Study) -> Part:
    methods = _comparisons(kind, study)[published.TABLE_III_DENSITY].methods
    routes = {label: methods[name].route or [] for label, name in _LABELS.items()}
    topology = random_square(NODES, seed=study.seed)
    rows = [
        {"node": node["name"], "x": node["x"], "y": node["y"]}
        | {
            f"place_on_{label}": route.index(node["name"]) if node["name"] in route else None
            for label, route in routes.items()
        }
        for node in topology.described()
    ]
    title = f"{kind.capitalize()} eavesdroppers"
    state = "certified" if methods["optimum"].certified else "NOT certified"
    return Part(
        rows,
        lambda: draw_map(World(topology, None), routes, (0, 1), title),
        [f"The optimum is {state}, at density {published.TABLE_III_DENSITY:g}."],
    )


def scp_of_the_routes(kind: str, study: Study) -> Part:
    rows = []
    for density, comparison in _comparisons(kind, study).items():
        row: Row = {"density": density}
        for (label, name), theirs in zip(
            _LABELS.items(), published.SNAPSHOT[kind][density], strict=True
        ):
            (ours,) = comparison.methods[name].scp
            row |= {label: ours.exact, f"published_{label}": theirs}
            row |= {f"{label}_{key}": getattr(ours, key) for key in ("simulated", "low", "high")}
        rows.append(row | {"certified": comparison.methods["optimum"].certified})
    return Part(rows)


@lru_cache(maxsize=2)
def _comparisons(kind: str, study: Study) -> dict[float, Comparison]:
    """One search for each density, since the non-colluding optimum can depend on it."""
    densities = list(published.SNAPSHOT[kind])
    scenario = Scenario(
        topology=f"random:{NODES}",
        eavesdroppers=kind,
        methods=_LABELS.values(),
        packets=PACKETS,
        seed=study.seed,
    )
    scenarios = [scenario.replace(density=density) for density in densities]
    (comparisons,) = study.map(compare, {f"{kind} snapshot": scenarios})
    return dict(zip(densities, comparisons, strict=True))
