"""A quick way to the answers of `revised_bellman_ford`, while nodes move under damping.

Every advert then changes a distance, and so the table, but few tables are ever advertised. So the
node keeps each neighbour's offer, and works out only the metric or the next hop that is asked for.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from netsim.space.arrays import Floats
from protocols.metrics import Metric
from protocols.secure_dv.advert import Advert

__all__: list[str] = []


class _Offer(NamedTuple):
    distance: float
    link_cost: float
    advert: Advert


class Offers:
    """What a node could do through each of its neighbours."""

    def __init__(
        self, metric: Metric, power: float, hop_limit: int, own_column: int | None
    ) -> None:
        self._metric, self._power, self._hop_limit = metric, power, hop_limit
        self._own_column = own_column
        self._offers: dict[int, _Offer] = {}
        self._metrics: dict[int, Floats] = {}
        """For each neighbour, the least metric through it to each destination, once asked for."""

    def hear(
        self,
        senders: Sequence[int],
        distances: Sequence[float],
        adverts: Sequence[Advert],
        lost: Sequence[int],
    ) -> bool:
        """Take in a slot's news, and say whether a known neighbour is at a new distance."""
        offers, moved = self._offers, False
        link_costs = self._metric.link_costs(np.array(distances), self._power).tolist()
        for sender, *offer in zip(senders, distances, link_costs, adverts, strict=True):
            before, offers[sender] = offers.get(sender), _Offer._make(offer)
            moved = moved or (before is not None and before.distance != offer[0])
            self._metrics.pop(sender, None)
        for neighbour in lost:
            offers.pop(neighbour, None)
            self._metrics.pop(neighbour, None)
        return moved

    def least_metrics(self, columns: int) -> Floats:
        """For each destination, the metric of the best offer."""
        for neighbour in self._offers.keys() - self._metrics.keys():
            _, link_cost, advert = self._offers[neighbour]
            hops, costs, powers, starts = advert.entries(self._hop_limit)
            scores = self._metric.score(hops, costs + link_cost, powers + self._power)
            self._metrics[neighbour] = np.minimum.reduceat(scores, starts)
        if not self._metrics:
            return np.full(columns, inf)
        least: Floats = np.minimum.reduce(np.array([*self._metrics.values()]))
        if self._own_column is not None:
            least[self._own_column] = inf
        return least

    def next_hop(self, column: int, budget: int) -> int | None:
        """The first hop of the cheapest route within the budget, by the tie rule."""
        budget = min(budget, self._hop_limit)
        if column == self._own_column or budget < 1:
            return None
        best = inf, 0, -1
        for neighbour, (_, link_cost, advert) in self._offers.items():
            if link_cost <= best[0]:
                cost, hops = advert.cheapest(column, budget - 1)
                best = min(best, (link_cost + cost, hops, neighbour))
        return best[2] if best[0] < inf else None
