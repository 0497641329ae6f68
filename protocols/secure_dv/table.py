"""The hop-indexed routing table, as one array that is never changed in place.

`table[hops, field, column]` describes the cheapest route of exactly that many hops to the column's
destination, provided that it costs less than every route of fewer hops. Otherwise all its fields
are infinite. So the least cost within a hop budget is that of the last entry at or below it.
"""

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


def least_costs(table: Floats, budget: int) -> Floats:
    """For each destination, the least cost within a hop budget."""
    least: Floats = np.minimum.reduce(table[: budget + 1, COST])
    return least


def best_offers(heard: Floats, senders: Ints, link_costs: Floats, own_power: float) -> Floats:
    """The cheapest way through any sender, for each row and column of `heard[sender]`.

    Senders are in order of address, so the first of equals is the one that the tie rule wants.
    """
    _, depth, _, columns = heard.shape
    best = (heard[:, :, COST] + link_costs[:, None, None]).argmin(axis=0)
    places = np.arange(heard[0].size).reshape(depth, FIELDS, columns)
    offers: Floats = heard.take(best[:, None] * places.size + places)
    offers[:, COST] += link_costs[best]
    offers[:, POWER] += own_power
    offers[:, VIA] = senders[best]
    return offers


def improved(table: Floats, first: int, offers: Floats, to_beat: Floats) -> tuple[Floats, range]:
    """The table with offers for the rows from `first` on taken in, and the rows that gained.

    `to_beat` holds the least costs of the rows before `first`. An offer replaces an entry that
    costs more, or as much through the same or a later neighbour.
    """
    stop, offered = first + len(offers), offers[:, COST]
    hopeful = offered < to_beat
    if not np.count_nonzero(hopeful):
        return table, range(0)
    after = blank(max(stop, len(table)), table.shape[2])
    after[: len(table)] = table
    held = after[first:stop]
    if first >= len(table) and len(offers) == 1:  # Each slot of a faultless run adds one row.
        np.copyto(held, offers, where=hopeful[:, None])
        return after, range(first, stop)

    before = held.copy()
    ties = (offered == held[:, COST]) & (offers[:, VIA] <= held[:, VIA])
    np.copyto(held, offers, where=((offered < held[:, COST]) | ties)[:, None])
    costs = after[:, COST]
    useless = costs[1:] >= np.minimum.accumulate(costs[:-1])
    np.copyto(after[1:], np.inf, where=useless[:, None])
    gained = np.flatnonzero((held != before).any(axis=(1, 2))).tolist()
    if not gained:
        return table, range(0)
    depth = np.flatnonzero((costs < np.inf).any(axis=1))[-1] + 1
    return after[:depth], range(first + gained[0], min(first + gained[-1] + 1, depth))
