"""Babel's feasibility condition (RFC 8966), carried over to tables with a row for each hop count.

Let F(b) be the least cost that a node has advertised within b hops, under some sequence number or
a newer one. Of the routes with that number, it takes a neighbour's route of h hops only if

    cost < F(h + 1),  or  cost = F(h + 1) < F(h).

A route that has passed through the node comes back with more hops and no less cost, so it fails.
The second case lets routes cross links that cost nothing, as between nodes in one place.
"""

import numpy as np
from numpy.typing import NDArray

from netsim.space.arrays import Floats, Ints
from protocols.secure_dv.table import COST
from protocols.sequenced_dv.table import NO_NUMBER, NUMBER, numbers_in

__all__: list[str] = []


class Feasibility:
    """For each `[hops, column]`: the newest number advertised, and the least cost since it came."""

    def __init__(self, columns: int) -> None:
        self._numbers = np.full((1, columns), float(NO_NUMBER))
        self._costs = np.full((1, columns), np.inf)
        self.newest: list[int] = [NO_NUMBER] * columns
        """The newest number advertised for each destination."""

    def remember(self, advertised: Floats) -> None:
        depth = len(advertised)
        if (missing := depth - len(self._costs)) > 0:
            shape = missing, len(self.newest)
            self._numbers = np.concatenate([self._numbers, np.full(shape, NO_NUMBER)])
            self._costs = np.concatenate([self._costs, np.full(shape, np.inf)])
        numbers, costs = self._numbers[:depth], self._costs[:depth]
        newer = numbers_in(advertised) > numbers
        numbers[newer], costs[newer] = advertised[:, NUMBER][newer], np.inf
        np.minimum(costs, advertised[:, COST], out=costs)
        self.newest = self._numbers.max(axis=0).astype(int).tolist()

    def refuses(self, hops: Ints, columns: Ints, routes: Floats) -> NDArray[np.bool_]:
        """Which of these neighbours' routes, given as `[route, field]`, fail the condition."""
        own_hops = np.arange(len(self._costs))[:, None]
        own_costs, costs = self._costs[:, columns], routes[:, COST]
        as_new = self._numbers[:, columns] >= routes[:, NUMBER]
        as_cheap = (own_hops <= hops) & (own_costs <= costs)
        cheaper = (own_hops == hops + 1) & (own_costs < costs)
        return np.asarray((as_new & (as_cheap | cheaper)).any(axis=0))
