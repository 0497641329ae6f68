"""The hop-indexed routing table, as one array that is never changed in place.

`table[hops, field, column]` describes the cheapest route of exactly that many hops to the column's
destination, provided that it costs less than every route of fewer hops. Otherwise all its fields
are infinite. So the least cost within a hop budget is that of the last entry at or below it.
Of equally cheap routes, the one through the first neighbour in order of address is kept.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from netsim.space.arrays import Floats, Ints

__all__: list[str] = []

COST, POWER, VIA = range(3)
FIELDS = 3


def blank(depth: int, columns: int) -> Floats:
    table = np.empty((depth, FIELDS, columns))
    table.fill(np.inf)
    return table


def own_table(address: int, column: int | None, columns: int) -> Floats:
    """A node's table before it has heard anything: a route of no hops, if it is a destination."""
    table = blank(1, columns)
    if column is not None:
        table[0, :, column] = 0, 0, address
    return table


def routes_through(
    best: Ints, heard: Floats, neighbours: Ints, link_costs: Floats, power: float
) -> Floats:
    """For each row and column, the route of neighbour `best[row, column]`, one hop longer."""
    places = _places(*heard.shape[1:])
    routes: Floats = heard.take(best[:, None] * places.size + places)
    routes[:, COST] += link_costs[best]
    routes[:, POWER] += power
    routes[:, VIA] = neighbours[best]
    return routes


@lru_cache(maxsize=64)
def _places(depth: int, fields: int, columns: int) -> Ints:
    return np.arange(depth * fields * columns).reshape(depth, fields, columns)


def trimmed(table: Floats) -> Floats:
    """The table without the empty rows at its end."""
    rows, _ = (table[:, COST] < np.inf).nonzero()
    return table[: rows[-1] + 1 if len(rows) else 1]


def routes_in(
    table: Floats, destinations: Sequence[int]
) -> list[tuple[int, int, float, int, float]]:
    """Each entry's destination, hops, cost, next hop and summed power."""
    columns, hops = np.nonzero(np.inf > table[:, COST].T)
    return [
        (destinations[column], hop_count, cost, int(via), power)
        for column, hop_count, (cost, power, via) in zip(
            columns.tolist(), hops.tolist(), table[hops, :, columns].tolist(), strict=True
        )
    ]
