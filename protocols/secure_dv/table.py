"""The hop-indexed routing table, as one array that is never changed in place.

`table[hops, field, column]` describes the cheapest route of exactly that many hops to the column's
destination, provided that it costs less than every route of fewer hops. Otherwise all its fields
are infinite. So the least cost within a hop budget is that of the last entry at or below it.
"""

import numpy as np

from netsim.arrays import Floats

__all__: list[str] = []

COST, POWER, VIA = range(3)
FIELDS = 3
_FIELD_ROWS = np.arange(FIELDS)[:, None]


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


def best_offers(heard: Floats, senders: Floats, link_costs: Floats, own_power: float) -> Floats:
    """The cheapest way through any sender, for each row and column of `heard[sender]`.

    Senders are in order of address, so the first of equals is the one that the tie rule wants.
    """
    _, depth, _, columns = heard.shape
    # With senders along the last axis, argmin runs on contiguous memory.
    costs = np.add(heard[:, :, COST].transpose(1, 2, 0), link_costs, order="C")
    best = costs.argmin(axis=2)
    rows = np.arange(depth)[:, None, None]
    offers: Floats = heard[best[:, None], rows, _FIELD_ROWS, np.arange(columns)]
    offers[:, COST] += link_costs[best]
    offers[:, POWER] += own_power
    offers[:, VIA] = senders[best]
    return offers


def improved(table: Floats, first: int, offers: Floats) -> tuple[Floats, range]:
    """The table with offers for the rows from `first` on taken in, and the rows that gained.

    An offer replaces an entry that costs more, or as much through the same or a later neighbour.
    """
    stop = first + len(offers)
    offered = offers[:, COST]
    if first >= len(table) and len(offers) == 1:  # Each slot of a faultless run adds one row.
        gains = offered[0] < table[:, COST].min(axis=0)
        if not gains.any():
            return table, range(0)
        grown = blank(stop, table.shape[2])
        grown[: len(table)] = table
        np.copyto(grown[first], offers[0], where=gains)
        return grown, range(first, stop)

    before = np.concatenate([table, blank(max(0, stop - len(table)), table.shape[2])])
    after = before.copy()
    held = after[first:stop]
    ties = (offered == held[:, COST]) & (offers[:, VIA] <= held[:, VIA])
    np.copyto(held, offers, where=((offered < held[:, COST]) | ties)[:, None])
    costs = after[:, COST]
    useless = costs[1:] >= np.minimum.accumulate(costs[:-1])
    np.copyto(after[1:], np.inf, where=useless[:, None])
    gained = np.flatnonzero((held != before[first:stop]).any(axis=(1, 2)))
    if not len(gained):
        return table, range(0)
    depth = np.flatnonzero((costs < np.inf).any(axis=1))[-1] + 1
    return after[:depth], range(first + gained[0], min(first + gained[-1] + 1, depth))
