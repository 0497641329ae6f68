"""secure-dv: each node keeps the cheapest route for every hop budget, and the source picks one."""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np

from netsim import Entry, News, NodeView, Packet, Protocol, Settings
from netsim.space.arrays import Floats
from protocols.metrics import first_best, metric_for
from protocols.secure_dv.advert import WORSENED, Advert, advert_of, stacked
from protocols.secure_dv.table import (
    COST,
    POWER,
    VIA,
    best_offers,
    improved,
    least_costs,
    own_table,
)

__all__ = ["SecureDV"]


class SecureDV(Protocol):
    """The revised Bellman-Ford of Yao, Feng, Zhou and Liu:

        cost[u][h] = min(cost[u][h−1], min over neighbours v of d(u,v)^α / p(u) + cost[v][h−1])

    The metric is not isotonic, so a relay's own best route need not continue the source's. The
    packet therefore carries a hop budget, and each relay looks up its next hop by what is left.
    """

    def __init__(self, node: NodeView) -> None:
        super().__init__(node)
        self._metric = metric_for(node.settings.radio)
        self._destinations = destinations = node.settings.destinations
        column = destinations.index(node.address) if node.is_destination else None
        self._table = self._own = own_table(node.address, column, len(destinations))
        self._gained: range | None = range(1 if node.is_destination else 0)
        """The rows that got better since the last advert, or None if some route got worse."""
        self._unannounced = node.is_destination
        self._budgets: list[int] | None = None

    def update(self, news: News) -> bool:
        if not (news.senders or news.lost):
            return self._unannounced
        adverts = self._vectors_in(news.adverts)
        first = min([advert.first for advert in adverts]) if news.in_step else WORSENED
        if first == WORSENED:
            return self._rebuild()
        # Routes only got better, so the old entries stand unless an offer beats them.
        table, gained = self._take_offers(self._table, first, news.senders, news.distances, adverts)
        if not gained:
            return False
        if self._gained:
            gained = range(
                min(gained.start, self._gained.start), max(gained.stop, self._gained.stop)
            )
        self._adopt(table, None if self._gained is None else gained)
        return True

    def _vectors_in(self, adverts: Sequence[Any]) -> Sequence[Advert]:
        """The secure-dv part of each advert, for subclasses whose adverts say more."""
        return adverts

    def advertise(self) -> Any:
        advert = advert_of(self._table, self._destinations, self._gained)
        self._table, self._gained = advert.table, range(0)  # One copy serves both.
        self._unannounced = False
        return advert

    def table(self) -> list[Entry]:
        return [Entry(*route[:4]) for route in _routes(self._table, self._destinations) if route[1]]

    def launch(self, destination: int) -> Packet | None:
        if self._budgets is None:
            self._budgets = self._best_budgets()
        budget = self._budgets[self._destinations.index(destination)]
        return Packet(destination, budget) if budget else None

    def next_hop(self, packet: Packet) -> int | None:
        table, column = self._table, self._destinations.index(packet.destination)
        for hops in range(min(packet.budget, len(table) - 1), 0, -1):
            if (via := table.item(hops, VIA, column)) < inf:
                return int(via)
        return None

    @classmethod
    def describe(cls, advert: Any, names: Sequence[str]) -> dict[str, Any]:
        routes = _routes(advert.table, advert.destinations)
        return {"routes": [[names[to], hops, cost, power] for to, hops, cost, _, power in routes]}

    @classmethod
    def table_entries(cls, node_count: int, settings: Settings) -> int:
        return len(settings.destinations) * settings.hop_limit

    def _rebuild(self) -> bool:
        senders, distances, adverts = self.node.recap()
        table, _ = self._take_offers(self._own, None, senders, distances, self._vectors_in(adverts))
        if np.array_equal(table, self._table):
            return False
        self._adopt(table, None)
        return True

    def _take_offers(
        self,
        table: Floats,
        changes_from: int | None,
        senders: Sequence[int],
        distances: Sequence[float],
        adverts: Sequence[Advert],
    ) -> tuple[Floats, range]:
        """Extend the senders' routes by one hop and merge them in: those that changed, or all."""
        node, first = self.node, changes_from or 0
        link_costs = self._metric.link_costs(np.array(distances), node.power)
        to_beat = least_costs(table, first)
        # In a dense network, most links alone cost more than any route that the node has.
        (useful,) = (link_costs < np.maximum.reduce(to_beat)).nonzero()
        adverts = [adverts[place] for place in useful.tolist()]
        stops = [a.depth if changes_from is None else a.stop for a in adverts]
        stop = min(max(stops, default=0), node.settings.hop_limit)
        if stop <= first:
            return table, range(0)
        heard = stacked(adverts, first, stop)
        offers = best_offers(heard, np.array(senders)[useful], link_costs[useful], node.power)
        return improved(table, first + 1, offers, to_beat)

    def _adopt(self, table: Floats, gained: range | None) -> None:
        self._table, self._gained, self._budgets = table, gained, None

    def _best_budgets(self) -> list[int]:
        """For each destination the hop count with the least metric, or 0 if there is no route."""
        routes = self._table[1:]
        if not len(routes):
            return [0] * len(self._destinations)
        hops = np.arange(1, len(routes) + 1)[:, None]
        scores = self._metric.score(hops, routes[:, COST], routes[:, POWER])
        budgets: list[int] = np.where(scores.min(axis=0) < inf, first_best(scores) + 1, 0).tolist()
        return budgets


def _routes(table: Floats, destinations: Sequence[int]) -> list[tuple[int, int, float, int, float]]:
    """Each entry's destination, hops, cost, next hop and summed power."""
    columns, hops = np.nonzero(inf > table[:, COST].T)
    return [
        (destinations[column], hop_count, cost, int(via), power)
        for column, hop_count, (cost, power, via) in zip(
            columns.tolist(), hops.tolist(), table[hops, :, columns].tolist(), strict=True
        )
    ]
