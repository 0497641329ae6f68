"""secure-dv: each node keeps the cheapest route for every hop budget, and the source picks one."""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np

from netsim import Entry, News, NodeView, Packet, Protocol, Settings, read_only
from netsim.space.arrays import Floats
from protocols.metrics import first_best, metric_for
from protocols.secure_dv.advert import WORSENED, Advert, advert_of, stacked
from protocols.secure_dv.incremental import with_gains
from protocols.secure_dv.offers import Offers
from protocols.secure_dv.recurrence import revised_bellman_ford
from protocols.secure_dv.table import COST, POWER, VIA, own_table, routes_in

__all__ = ["SecureDV"]

# So many slots after the last movement, a node again checks whether its table really changed.
_STILL_AFTER = 16


class SecureDV(Protocol):
    """Runs `revised_bellman_ford` on the tables that its neighbours advertise.

    The metric is not isotonic, so a relay's own best route need not continue the source's. The
    packet therefore carries a hop budget, and each relay looks up its next hop by what is left.
    """

    def __init__(self, node: NodeView) -> None:
        super().__init__(node)
        self._metric = metric_for(node.settings.radio, node.settings.density)
        self._destinations = destinations = node.settings.destinations
        column = destinations.index(node.address) if node.is_destination else None
        self._own = own_table(node.address, column, len(destinations))
        self._worked_out: Floats | None = self._own
        """The table, or None until someone asks for it."""
        self._offers = Offers(self._metric, node.power, node.settings.hop_limit, column)
        self._last_move: int | None = None
        """Under damping, the last slot in which a neighbour's distance changed."""
        self._deferred = False
        """Whether `_offers` has stood in for the table since the last advert."""
        self._gained: range | None = range(1 if node.is_destination else 0)
        """The rows that got better since the last advert, or None if some route got worse."""
        self._unannounced = node.is_destination
        self._budgets: list[int] | None = None

    @property
    def _table(self) -> Floats:
        if self._worked_out is None:
            self._worked_out = self._table_from_all()
        return self._worked_out

    def update(self, news: News) -> bool:
        if not (news.senders or news.lost):
            return self._unannounced
        adverts = self._vectors_in(news.adverts)
        if self.node.settings.damping:
            if self._offers.hear(news.senders, news.distances, adverts, news.lost):
                self._last_move = news.slot
            moving = self._last_move is not None and news.slot <= self._last_move + _STILL_AFTER
            if moving or self._deferred:
                self._deferred = True
                self._worked_out = self._gained = self._budgets = None
                return True
        first = min([advert.first for advert in adverts]) if news.in_step else WORSENED
        if first == WORSENED:
            return self._rebuild()
        node = self.node
        link_costs = self._metric.link_costs(np.array(news.distances), node.power)
        rows = range(first, node.settings.hop_limit)
        table, gained = with_gains(self._table, adverts, news.senders, link_costs, node.power, rows)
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
        self._worked_out, self._gained = advert.table, range(0)  # One copy serves both.
        self._unannounced = self._deferred = False
        return advert

    def table(self) -> list[Entry]:
        return [
            Entry(*route[:4]) for route in routes_in(self._table, self._destinations) if route[1]
        ]

    @read_only
    def launch(self, destination: int) -> Packet | None:
        if self._budgets is None:
            self._budgets = self._best_budgets()
        budget = self._budgets[self._destinations.index(destination)]
        return Packet(destination, budget) if budget else None

    @read_only
    def next_hop(self, packet: Packet) -> int | None:
        column = self._destinations.index(packet.destination)
        if self._deferred:
            return self._offers.next_hop(column, packet.budget)
        table = self._table
        for hops in range(min(packet.budget, len(table) - 1), 0, -1):
            if (via := table.item(hops, VIA, column)) < inf:
                return int(via)
        return None

    def route_metrics(self) -> Floats:
        if self._last_move is not None:
            return self._offers.least_metrics(len(self._destinations))
        return np.asarray(self._scores().min(axis=0, initial=inf))

    @classmethod
    def count_numbers(cls, message: Any) -> int:
        """Each entry has a destination, a hop count, a cost and a summed power."""
        if not isinstance(message, Advert):
            return super().count_numbers(message)
        return 4 * int(np.count_nonzero(message.table[:, COST] < inf))

    @classmethod
    def describe(cls, advert: Any, names: Sequence[str]) -> dict[str, Any]:
        routes = routes_in(advert.table, advert.destinations)
        return {"routes": [[names[to], hops, cost, power] for to, hops, cost, _, power in routes]}

    @classmethod
    def table_entries(cls, node_count: int, settings: Settings) -> int:
        return len(settings.destinations) * settings.hop_limit

    def _rebuild(self) -> bool:
        table = self._table_from_all()
        if np.array_equal(table, self._table):
            return False
        self._adopt(table, None)
        return True

    def _table_from_all(self) -> Floats:
        neighbours, distances, adverts = self.node.recap()
        return self._table_from(neighbours, distances, self._vectors_in(adverts))

    def _table_from(
        self, neighbours: Sequence[int], distances: Sequence[float], adverts: Sequence[Advert]
    ) -> Floats:
        if not neighbours:
            return self._own
        node = self.node
        depth = min(max([advert.depth for advert in adverts]), node.settings.hop_limit)
        link_costs = self._metric.link_costs(np.array(distances), node.power)
        heard = stacked(adverts, 0, depth)
        return revised_bellman_ford(self._own, heard, np.array(neighbours), link_costs, node.power)

    def _adopt(self, table: Floats, gained: range | None) -> None:
        self._worked_out, self._gained, self._budgets = table, gained, None

    def _best_budgets(self) -> list[int]:
        """For each destination the hop count with the least metric, or 0 if there is no route."""
        if not len(scores := self._scores()):
            return [0] * len(self._destinations)
        budgets: list[int] = np.where(scores.min(axis=0) < inf, first_best(scores) + 1, 0).tolist()
        return budgets

    def _scores(self) -> Floats:
        """The metric of each entry of one hop or more."""
        routes = self._table[1:]
        hops = np.arange(1, len(routes) + 1)[:, None]
        return self._metric.score(hops, routes[:, COST], routes[:, POWER])
