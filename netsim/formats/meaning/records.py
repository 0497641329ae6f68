"""From the rows of a table of time, name and position to each node's track."""

import re
from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from netsim.arrays import Floats, Ints
from netsim.errors import InputError, quoted
from netsim.formats.limits import check_record_count
from netsim.formats.listing import Batch, Listing, as_name
from netsim.formats.meaning.points import Points
from netsim.formats.meaning.quantities import Quantities
from netsim.formats.meaning.time_parts import TimeParts
from netsim.formats.meaning.track_names import no_name
from netsim.formats.reading import Reading
from netsim.formats.text.times import Times
from netsim.limits import MAX_NODES
from netsim.mobility.tracks import Tracks

__all__: list[str] = []

_YEAR = 365 * 86_400


class Records(Quantities):
    """The quantities of a table that lists its nodes at several times.

    `nodes` has a row for each node. Positions are those of all records, by node and then by time.
    """

    def __init__(self, listing: Listing, roles: dict[str, int], reading: Reading) -> None:
        points = Points(listing, roles, reading)
        rows = _Rows(listing, roles, points, reading)
        for batch in chain([listing.batch()], listing.rest or ()):
            rows.add(batch)
        self._owners, self._times, self._points, numbers = rows.in_order()
        self._unit = points.unit
        self.time_parts = rows.time_parts.used
        """The columns that were read with the times."""
        self.firsts = np.flatnonzero(np.diff(self._owners, prepend=-1))
        """The earliest record of each node that has a position."""
        placed = self._owners[self.firsts].tolist()
        self.nodes = rows.of_nodes(dict(zip(placed, numbers[self.firsts].tolist(), strict=True)))
        super().__init__(self.nodes, roles, points.reading)
        self.placed = placed

    def lengths(self) -> tuple[Floats, str | None]:
        return self._points, self._unit

    def degrees(self) -> tuple[Floats, Floats]:
        return self._points[:, 0], self._points[:, 1]

    def names(self, every_name: list[str]) -> list[str]:
        """The name in each record."""
        names: list[str] = np.array(every_name, dtype=object)[self._owners].tolist()
        return names

    def tracks(self, positions: Floats, reading: Reading) -> Tracks | None:
        """The movement through the records' positions on the plane, if it was asked for."""
        times = self._times
        reading.facts["Records"] = f"{len(times):,}, from {times.min():g} s to {times.max():g} s"
        if reading.movement:
            return Tracks.through(self._owners, times, positions, self.nodes.presence)
        if len(times) > len(self.firsts):
            reading.warn(
                "it lists nodes at several times, and only the earliest position of each is used; "
                "its movement is not played without --mobility file"
            )
        return None


class _Rows:
    """Gathers the rows of a table as arrays, a batch at a time."""

    def __init__(
        self, listing: Listing, roles: dict[str, int], points: Points, reading: Reading
    ) -> None:
        self._listing, self._roles, self._points, self._reading = listing, roles, points, reading
        self.time_parts = TimeParts(listing, roles["time"], roles.values())
        self._times = Times(listing.headings[roles["time"]], points.mark, reading)
        self._addresses = {"": -1}
        self._first_rows: list[tuple[list[Any], str]] = []
        self._parts: list[tuple[Ints, Floats, Ints]] = []
        """For each batch: its records' nodes, their positions and the numbers of their rows."""
        self._starts, self._places = [0], list[Callable[[int], str]]()
        self._gaps: list[int] = []

    def add(self, batch: Batch) -> None:
        start, points, owners = self._starts[-1], self._points.of(batch), self._owners(batch)
        check_record_count(start + len(owners))
        self._starts.append(start + len(owners))
        self._places.append(batch.place)
        is_placed = ~np.isnan(points[:, 0] + points[:, 1])
        self._gaps += (start + np.flatnonzero(~is_placed & (owners >= 0))).tolist()
        for row in np.flatnonzero(is_placed & (owners < 0)).tolist():
            raise no_name(batch.place(row), self._listing.headings[self._roles["name"]])
        times, rows = self.time_parts.whole_times(batch), np.flatnonzero(is_placed)
        self.time_parts.check(batch, rows)
        if len(rows):
            written = batch.columns[self._roles["time"]]
            if not is_placed.all():
                times, written = ([each[row] for row in rows.tolist()] for each in (times, written))
            self._times.add(times, lambda record: batch.place(rows[record]), written)
            self._parts.append((owners[rows], points.take(rows, axis=0), start + rows))

    def in_order(self) -> tuple[Ints, Floats, Floats, Ints]:
        """The records' nodes, times, positions and row numbers, with no record twice."""
        if not self._parts:
            raise InputError("none of its records has a position")
        if self._gaps:
            self._reading.warn(
                f"{self._place(self._gaps[0])}: records with no position are left out "
                f"({len(self._gaps):,} in all)"
            )
        owners, points, numbers = map(np.concatenate, zip(*self._parts, strict=True))
        self._parts.clear()
        self.time_parts.report(self._reading)
        order = _by_node_and_time(owners, times := self._times.seconds())
        owners, times, numbers = owners[order], times[order], numbers[order]
        points = points.take(order, axis=0)
        names = list(self._addresses)[1:]
        _warn_of_respelled(names, self._reading)
        if owners[0] == owners[-1]:
            raise InputError(
                f"{self._place(numbers.min())}: it has the track of only one node, "
                f"{quoted(names[owners[0]])}, and a network needs at least two"
            )
        self._warn_of_unset_clock(times, numbers)
        is_again = (np.diff(owners) == 0) & (np.diff(times) == 0)
        again = np.flatnonzero(is_again)
        for at in again[(points[again] != points[again + 1]).any(axis=1)]:
            remedy = "; else ".join([*self.time_parts.doubts(), "remove one"])
            clash = (
                f"{self._place(numbers[at + 1])}: node {quoted(names[owners[at]])} has two "
                f"positions at one time, here and on {self._place(numbers[at])}; {remedy}"
            )
            if self._reading.movement or at == 0 or owners[at - 1] != owners[at]:
                raise InputError(clash)
            self._reading.warn(f"{clash} to play it")
            break
        kept = np.append(True, ~is_again)
        return owners[kept], times[kept], points.compress(kept, axis=0), numbers[kept]

    def of_nodes(self, earliest: dict[int, int]) -> Listing:
        """A row for each node: its earliest if that is at hand, and else its first."""
        listing, chosen = self._listing, self._first_rows
        for address, row in earliest.items():
            if row < len(listing.rows):
                chosen[address] = listing.rows[row], listing.places[row]
        for role in self._roles.keys() & {"power", "power_dbm"}:
            columns = (listing.texts(self._roles[each]) for each in ("name", role))
            if len(pairs := set(zip(*columns, strict=True))) > len(dict(pairs)):
                self._reading.warn("its powers change with time, but each node keeps its first")
        rows, places = map(list, zip(*chosen, strict=True))
        return replace(listing, rows=rows, places=places, rest=None)

    def _warn_of_unset_clock(self, times: Floats, numbers: Ints) -> None:
        """A receiver that has not yet learnt the time writes a date such as 1970-01-01."""
        is_early = times < times.min() + _YEAR
        if is_early.mean() < 0.5 and times[~is_early].min() > times[is_early].max() + _YEAR:
            self._reading.warn(
                f"{self._place(numbers[times.argmin()])}: its time is over a year before most "
                "others, and is taken as the start; if a clock was not set, remove its records"
            )

    def _owners(self, batch: Batch) -> Ints:
        """The address of each row's node, or -1 where the row has no name."""
        names, known = batch.columns[self._roles["name"]], self._addresses
        with suppress(KeyError, TypeError):  # Most batches hold only text, and no new name.
            return np.fromiter(map(known.__getitem__, names), np.int32, len(names))
        names = list(map(as_name, names))
        for row, name in enumerate(names):
            if name not in known:
                known[name] = len(known) - 1
                self._first_rows.append(([at[row] for at in batch.columns], batch.place(row)))
        if len(known) - 1 > MAX_NODES:
            heading = quoted(self._listing.headings[self._roles["name"]])
            raise InputError(f"the names in {heading} are over the limit of {MAX_NODES:,} nodes")
        return np.fromiter(map(known.__getitem__, names), np.int32, len(names))

    def _place(self, row: int) -> str:
        batch = bisect_right(self._starts, row) - 1
        return self._places[batch](row - self._starts[batch])


def _warn_of_respelled(names: list[str], reading: Reading) -> None:
    """A program that takes ids for numbers may write 1 as 1.0, or 01 as 1."""
    first: dict[str, str] = {}
    for name in names:
        number = re.fullmatch(r"(\d+)([.,]0+)?", name.strip())
        if number and (other := first.setdefault(number[1].lstrip("0"), name)) != name:
            reading.warn(
                f"{quoted(other)} and {quoted(name)} are read as two nodes; if they are one, "
                "write its name in one way"
            )
            return


def _by_node_and_time(owners: Ints, times: Floats) -> Ints:
    order = owners.astype(np.min_scalar_type(MAX_NODES)).argsort(kind="stable")
    goes_back = (np.diff(times[order]) < 0) & (np.diff(owners[order]) == 0)
    return np.lexsort((times, owners)) if goes_back.any() else order
