"""Two placements of eavesdroppers of one's own. From the command line:

netsim scp paper-path --window 300 --density 1e-3 --field scenarios.examples.own_field:guard_zone
"""

import numpy as np
from numpy.typing import NDArray

from scenarios import Scenario, Simulation, measure_path

__all__: list[str] = []

Box = tuple[float, float, float, float]
Points = NDArray[np.float64]

# A field is told only the window, so one that depends on the nodes looks them up itself.
NODES = Simulation(Scenario(topology="paper-path")).positions
GUARD_RADIUS = 15.0
CLUSTER_SIZE, CLUSTER_SPREAD = 5, 4.0


def poisson(rng: np.random.Generator, box: Box, density: float) -> Points:
    left, right, bottom, top = box
    count = rng.poisson(density * (right - left) * (top - bottom))
    return (left, bottom) + rng.random((count, 2)) * (right - left, top - bottom)


def guard_zone(rng: np.random.Generator, box: Box, density: float) -> Points:
    """Any eavesdropper within `GUARD_RADIUS` of a node is noticed and sent away."""
    points = poisson(rng, box, density)
    x, y = points.T
    squared_distances = (x - NODES[:, :1]) ** 2 + (y - NODES[:, 1:]) ** 2
    return np.compress(squared_distances.min(axis=0) > GUARD_RADIUS**2, points, axis=0)


def clusters(rng: np.random.Generator, box: Box, density: float) -> Points:
    """A Thomas process: as many eavesdroppers on average, in groups about random centres."""
    centres = poisson(rng, box, density / CLUSTER_SIZE)
    members = centres.repeat(rng.poisson(CLUSTER_SIZE, len(centres)), axis=0)
    return rng.normal(members, CLUSTER_SPREAD)


if __name__ == "__main__":
    scenario = Scenario(topology="paper-path", window=300, density=3e-4, packets=5000)
    for field in poisson, guard_zone, clusters:
        (figures,) = measure_path(scenario.replace(field=field)).scp
        print(f"{field.__name__:<11} SCP {figures.simulated:.3f}")
