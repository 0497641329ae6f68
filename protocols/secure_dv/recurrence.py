"""The revised Bellman-Ford of Yao, Feng, Zhou and Liu, as one node computes it."""

import numpy as np

from netsim.space.arrays import Floats, Ints
from protocols.secure_dv.table import COST, routes_through, trimmed

__all__: list[str] = []


def revised_bellman_ford(
    own: Floats, heard: Floats, neighbours: Ints, link_costs: Floats, power: float
) -> Floats:
    """Node u's table, from the table `heard[v]` of each neighbour v. For each destination,

        cost[u][h] = min(cost[u][h−1], min over v of d(u,v)^α / p(u) + cost[v][h−1])

    `own` is the row h = 0, and `link_costs[v]` is d(u,v)^α / p(u).
    """
    through = link_costs[:, None, None] + heard[:, :, COST]  # [v, h − 1, destination]
    best = through.argmin(axis=0)  # min over v
    table = np.concatenate([own, routes_through(best, heard, neighbours, link_costs, power)])
    cost = np.minimum.accumulate(table[:, COST])  # min with cost[u][h − 1]
    no_gain = cost[1:] == cost[:-1]
    np.copyto(table[1:], np.inf, where=no_gain[:, None])
    return trimmed(table)
