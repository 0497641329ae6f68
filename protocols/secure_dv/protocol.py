"""secure-dv: each node keeps the cheapest route for every hop budget, and the source picks one."""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np

from netsim import Entry, Neighbour, News, NodeView, Packet, Protocol, Settings
from netsim.arrays import Floats
from protocols.metrics import first_best, metric_for
from protocols.secure_dv.advert import advert_of, stacked, stacked_changes
from protocols.secure_dv.table import COST, POWER, VIA, best_offers, improved, own_table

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
        self._budgets: list[int] | None = None

    def update(self, news: News) -> bool:
        if not (news.senders or news.lost):
            return self._gained == range(1)  # A destination announces itself.
        changes = stacked_changes(news.adverts) if news.in_step else None
        if changes is None:
            return self._rebuild(self.heard_tables())
        # Routes only got better, so the old entries stand unless an offer beats them.
        rows, heard = changes
        table, gained = self._take_offers(self._table, rows, heard, news.senders, news.distances)
        if not gained:
            return False
        if self._gained:
            gained = range(
                min(gained.start, self._gained.start), max(gained.stop, self._gained.stop)
            )
        self._adopt(table, None if self._gained is None else gained)
        return True

    def heard_tables(self) -> Sequence[Neighbour]:
        """The neighbours, each with its secure-dv advert."""
        return self.node.neighbours()

    def advertise(self) -> Any:
        advert = advert_of(self._table, self._destinations, self._gained)
        self._gained = range(0)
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

    def _rebuild(self, neighbours: Sequence[Neighbour]) -> bool:
        table = self._own
        if neighbours:
            senders, distances, adverts = zip(*neighbours, strict=True)
            rows = range(max(len(advert.table) for advert in adverts))
            table, _ = self._take_offers(table, rows, stacked(adverts, rows), senders, distances)
        if np.array_equal(table, self._table):
            return False
        self._adopt(table, None)
        return True

    def _take_offers(
        self,
        table: Floats,
        rows: range,
        heard: Floats,
        senders: Sequence[int],
        distances: Sequence[float],
    ) -> tuple[Floats, range]:
        """Extend these rows of the senders' tables by one hop, and merge them into a table."""
        node = self.node
        depth = min(len(rows), node.settings.hop_limit - rows.start)
        if depth <= 0:
            return table, range(0)
        link_costs = self._metric.link_costs(np.array(distances), node.power)
        offers = best_offers(heard[:, :depth], np.array(senders), link_costs, node.power)
        return improved(table, rows.start + 1, offers)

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
