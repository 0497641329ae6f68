"""Improving a route by inserting a relay, or by replacing one or two relays with one or none."""

import time
from collections.abc import Iterator
from math import inf

import numpy as np

from protocols.optimum.chart import TIE, Chart, Route
from protocols.optimum.risk import LeakArea, LogLoss

__all__: list[str] = []

_MOST_REPLACED = 2
_RELAYS_TRIED = 4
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
        outward = chart.burdens(chart.outward(route[first]))
        for last in range(first + 1, min(first + 2 + _MOST_REPLACED, len(route))):
            head, tail = route[: first + 1], route[last:]
            allowed = costs[first:last].sum() + (_DEAREST - 1) * costs.sum()
            if last > first + 1 and outward[route[last]] <= allowed:
                yield head + tail
            detours = outward + chart.burdens(chart.inward(route[last]))
            detours[list(route)] = inf
            if last == first + 1:  # One more transmitter can help only by lowering the cost.
                allowed = costs[first]
            for relay in np.argsort(detours, kind="stable")[:_RELAYS_TRIED].tolist():
                if detours[relay] < allowed:
                    yield (*head, relay, *tail)
