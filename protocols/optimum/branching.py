"""Sets of routes that share a beginning and an end: how they split, and how good they can be."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from netsim.arrays import Bools, Floats, Ints
from protocols.optimum.chart import Chart, Route

__all__: list[str] = []

# Bounds are lowered by this much, which is far more than the error of their integrals.
MARGIN = 1 - 1e-4


class Stub(NamedTuple):
    """All routes that begin with `head` and end with `tail`."""

    head: Route
    tail: Route


class Steps(NamedTuple):
    """Nodes that may come next at one end of the gap, and the gap's least cost through each."""

    nodes: Ints
    gap_costs: Floats


class Brancher:
    """Splits a stub by the next node at whichever end of its gap leaves fewer choices."""

    def __init__(self, chart: Chart) -> None:
        self._chart, links = chart, chart.links
        costs, powers = chart.hops(links.owners, links.distances)
        graph = links.graph(costs)
        reverse = graph.T.tocsr()
        self._cheapest_from = chart.cached(
            lambda node: scipy.sparse.csgraph.dijkstra(graph, indices=[node])[0]
        )
        self._cheapest_to = chart.cached(
            lambda node: scipy.sparse.csgraph.dijkstra(reverse, indices=[node])[0]
        )
        self._least_powers = np.full(links.node_count, np.inf)
        np.minimum.at(self._least_powers, links.owners, powers)

    def split(self, stub: Stub, to_beat: float) -> Iterator[tuple[float, Stub | Route]]:
        """The parts that might have a risk below `to_beat`, each with a lower bound on it.

        One part may be the whole route that closes the gap in one hop.
        """
        chart, (head, tail) = self._chart, stub
        near, far = head[-1], tail[0]
        (head_costs, head_powers), (tail_costs, tail_powers) = chart.along(head), chart.along(tail)
        onward = self._steps(stub, head_costs, head_powers, onward=True)
        backward = self._steps(stub, tail_costs, tail_powers, onward=False)
        closing = chart.outward(near).costs[far : far + 1]
        gaps = np.concatenate([onward.gap_costs, backward.gap_costs, closing[closing < np.inf]])
        if not len(gaps):
            return

        totals = chart.total(head_costs.sum() + tail_costs.sum() + gaps)
        least = totals.min()
        powers = np.concatenate([head_powers, self._least_powers[[near]], tail_powers])
        transmitters = chart.positions[[*head, *tail[:-1]]]
        boosts = totals / least if least else np.ones_like(totals)
        bounds = MARGIN * chart.risk.at_least(transmitters, powers * least, boosts)
        ahead, behind, closed = np.split(
            bounds, np.cumsum([len(onward.nodes), len(backward.nodes)])
        )

        if len(closed) and closed[0] < to_beat:
            yield float(closed[0]), head + tail
        if (ahead < to_beat).sum() < (behind < to_beat).sum():
            parts = [Stub((*head, node), tail) for node in onward.nodes[ahead < to_beat].tolist()]
            yield from zip(ahead[ahead < to_beat].tolist(), parts, strict=True)
        else:
            parts = [
                Stub(head, (node, *tail)) for node in backward.nodes[behind < to_beat].tolist()
            ]
            yield from zip(behind[behind < to_beat].tolist(), parts, strict=True)

    def _steps(self, stub: Stub, costs: Floats, powers: Floats, onward: bool) -> Steps:
        """The next nodes that no shortcut makes pointless.

        A shortcut skips some relays at no more cost and no more power. It cannot raise the risk, so
        some best route has none.
        """
        chart, (head, tail) = self._chart, stub
        near, far = head[-1], tail[0]
        closing_cost, closing_power = (values[far] for values in chart.outward(near))
        pointless: Bools
        if onward:
            step = chart.outward(near)
            gaps = step.costs + self._cheapest_to(far)
            pointless = (closing_cost <= gaps) & (closing_power <= step.powers)
            skipped = np.cumsum(costs[::-1])[::-1]
            for node, cost, power in zip(head[:-1], skipped, powers, strict=True):
                shortcut = chart.outward(node)
                pointless |= (shortcut.costs <= cost + step.costs) & (shortcut.powers <= power)
        else:
            step = chart.inward(far)
            gaps = step.costs + self._cheapest_from(near)
            pointless = (closing_cost <= gaps) & (closing_power <= self._least_powers[near])
            for node, cost in zip(tail[1:], np.cumsum(costs), strict=True):
                shortcut = chart.inward(node)
                pointless |= (shortcut.costs <= cost + step.costs) & (
                    shortcut.powers <= step.powers
                )
        pointless[[*head, *tail]] = True
        nodes = np.flatnonzero(~pointless & (gaps < np.inf))
        return Steps(nodes, gaps[nodes])
