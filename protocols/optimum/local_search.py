"""Improving a route by local changes, each of which puts up to two relays in place of up to two."""

import time
from collections.abc import Iterator
from math import inf

import numpy as np

from protocols.optimum.chart import TIE, Chart, Route
from protocols.optimum.risk import LeakArea, LogLoss

__all__: list[str] = []

_MOST_REPLACED = 2
_RELAYS_TRIED = 4
_FIRST_OF_PAIRS = 8
_PAIRS_TRIED = 2
# A change that more than doubles the sum of d^α is not worth an integral.
_DEAREST = 2
# The dear non-colluding integral is spent only on changes whose leak area is about as small.
_SCREEN = 1.05


def polished(chart: Chart, route: Route, deadline: float = inf) -> Route:
    """The route after all the changes that help, the most helpful first."""
    while True:
        best = route
        for change in _changes(chart, route):
            if time.monotonic() > deadline:
                return best
            if _promising(chart, change, route) and chart.score(change) < TIE * chart.score(best):
                best = change
        if best == route:
            return route
        route = best


def _promising(chart: Chart, change: Route, route: Route) -> bool:
    if not isinstance(chart.risk, LogLoss):
        return True
    area = LeakArea(chart.radio, chart.risk.density)
    return chart.score(change, area) < _SCREEN * chart.score(route, area)


def _changes(chart: Chart, route: Route) -> Iterator[Route]:
    costs = chart.burdens(chart.along(route))
    for first in range(len(route) - 1):
        for last in range(first + 1, min(first + 2 + _MOST_REPLACED, len(route))):
            allowed = costs[first:last].sum()
            if last > first + 1:  # Otherwise relays are only added, and must lower the cost.
                allowed += (_DEAREST - 1) * costs.sum()
            for cost, relays in _bridges(chart, route, route[first], route[last]):
                if cost < allowed:
                    yield (*route[: first + 1], *relays, *route[last:])


def _bridges(chart: Chart, route: Route, start: int, end: int) -> Iterator[tuple[float, Route]]:
    """Cheap ways from one node of a route to another, over up to two relays that are not on it."""
    outward, inward = chart.burdens(chart.outward(start)), chart.burdens(chart.inward(end))
    yield outward[end], ()
    detours = outward + inward
    detours[list(route)] = inf
    for relay in np.argsort(detours, kind="stable")[:_RELAYS_TRIED].tolist():
        yield detours[relay], (relay,)
    pairs = []
    for relay in np.argsort(outward, kind="stable")[:_FIRST_OF_PAIRS].tolist():
        if relay not in route:
            onward = chart.burdens(chart.outward(relay)) + inward
            onward[list(route)] = inf
            pairs.append((outward[relay] + onward.min(), (relay, int(onward.argmin()))))
    yield from sorted(pairs)[:_PAIRS_TRIED]
