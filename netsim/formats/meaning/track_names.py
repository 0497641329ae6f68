"""Which column names the nodes of a table with times, if its rows are records of movement."""

from itertools import pairwise

from netsim.errors import InputError, quoted
from netsim.formats.listing import INDEX, Listing, as_name
from netsim.formats.meaning.content import are_distinct
from netsim.formats.meaning.hints import columns_option
from netsim.formats.meaning.suggestions import IF_TRACKS
from netsim.formats.meaning.time_parts import TimeParts, first_cells
from netsim.formats.reading import Reading
from netsim.formats.text.clock import is_clock_time, is_date
from netsim.formats.text.headings import (
    AXES,
    BY_NODE,
    NAME_ROLES,
    has_columns_by_node,
    meaning_of,
    words_of,
)
from netsim.formats.text.numbers import number_in, whole_numbers
from netsim.formats.text.points import coordinates

__all__: list[str] = []

_MOVERS = (
    "node sensor mote knoten vehicle veh car taxi cab bus uav drone robot agent user person "
    "pedestrian ship vessel mmsi icao24 callsign animal individual tag track object entity device "
    "tracker bike boat truck train flight aircraft player"
)
_NAMING = ("id", "name", "identifier", "label", "no", "nr", "num", "number", "local")
_LIKELY_ENDINGS = {"id", "name", "identifier", "trip"}
# How surely a column names the nodes, the surest first.
_KNOWN, _LIKELY, _POSSIBLE = range(3)


def no_name(place: str, heading: str) -> InputError:
    return InputError(f"{place}: the record has no name in {quoted(heading)}; fill in every row")


class NameColumns:
    """The columns that may name the nodes, judged against the column of times."""

    def __init__(self, listing: Listing, time: int, chosen: dict[str, int]) -> None:
        self._listing, self._time, self._chosen = listing, time, chosen
        parts = TimeParts(listing, time, chosen.values())
        self.times = list(map(as_name, parts.whole_times(listing.batch())))
        roles = [meaning_of(heading).role for heading in listing.headings]
        self._axes = [column for role, column in chosen.items() if role in AXES]
        self._axes = self._axes or [column for column, role in enumerate(roles) if role in AXES]
        self._ranks = {
            column: rank
            for column, role in enumerate(roles)
            if column not in (time, *parts.used.values(), *chosen.values())
            if role in (None, *NAME_ROLES)
            if (rank := self._rank(column)) is not None
        }

    def name(self, reading: Reading, is_sure: bool, is_meant: bool) -> int | None:
        """The column that names the moving nodes, or None if each row is a node."""
        listing, chosen = self._listing, self._chosen.get("name")
        is_long = listing.rest is not None  # Its nodes may come again only in the rest.
        if chosen is not None and (self._recurs(chosen) or listing.headings[chosen] != INDEX):
            return chosen if is_long or self._recurs(chosen) else None
        if reading.columns.get("name") == "":
            return None
        again = [column for column in self._ranks if is_long or self._recurs(column)]
        named = [column for column in again if self._ranks[column] < _POSSIBLE]
        fitting = [column for column in again if self._has_one_row_a_time(column)]
        likely = [column for column in named if column in fitting] or named
        rank = min(map(self._ranks.__getitem__, likely), default=_POSSIBLE)
        distinct = [] if is_meant else [c for c in self._ranks if self._is_distinct(c)]
        has_names = any(self._ranks[column] <= rank for column in distinct)
        is_clear = rank == _KNOWN or (is_sure and rank == _LIKELY and likely[0] in fitting)
        if likely and (is_meant or (is_clear and not has_names)):
            return self._only(self._rivals(named, fitting), reading)
        others = [column for column in fitting if len(set(listing.texts(column))) > 1]
        others = [column for column in others if column in named or not has_names]
        share_times = len(set(self.times)) < len(self.times)  # So they are not those of one track.
        if len(others) == 1 and is_meant and share_times and not (is_long or self._has_ids()):
            return others[0]
        if others:
            roles = {"name": min(others, key=self._order), "time": self._time}
            option = columns_option(listing, reading, roles)
            doubt = f"{IF_TRACKS}, give {option}"
            is_refused = is_meant
        elif has_names or named or len(set(self.times)) < 2 or self._has_ids():
            return None
        elif share_times:
            if reading.movement:
                heading = quoted(listing.headings[self._time])
                raise InputError(f"it has times ({heading}), but no column that names the nodes")
            return None
        elif not (is_meant or is_sure or self._is_in_order()):
            return None
        else:
            doubt = (
                f"it has times ({quoted(listing.headings[self._time])}) and no names, so it looks "
                "like the track of one node, and a network needs at least two"
            ) + f"; {BY_NODE}" * has_columns_by_node(listing.headings)
            is_refused = is_meant or (is_sure and self._is_in_order())
        if is_refused:
            option = columns_option(listing, reading, {"time": None})
            raise InputError(doubt + f"; to make each row a node, give {option}" * (not is_meant))
        reading.warn(f"each row is read as a node, but {doubt}")
        return None

    def refuse_as_still(self) -> None:
        """Give the cause, if the names are plain to see. To ask for the columns would not help."""
        listing = self._listing
        known = [column for column, rank in self._ranks.items() if rank == _KNOWN]
        for column in [self._chosen["name"]] if "name" in self._chosen else known[:1]:
            names, heading = listing.texts(column), listing.headings[column]
            if "" in names and len(set(self.times)) > 1:
                raise no_name(listing.places[names.index("")], heading)
            if "name" in self._chosen or not self._is_distinct(column):
                raise InputError(
                    f"it has no movement, since no name in {quoted(heading)} comes at two "
                    f"different times in {quoted(listing.headings[self._time])}"
                )

    def _rank(self, column: int) -> int | None:
        heading, cells = self._listing.headings[column], first_cells(self._listing, column)
        meaning, words = meaning_of(heading), words_of(heading[:200])
        if not cells or any(
            is_clock_time(c) or is_date(c) or coordinates(heading, c) for c in cells
        ):
            return None
        if meaning.role in ("name", "id") or (not self._listing.has_header and column == 0):
            return _KNOWN
        if meaning.role or _names_a_mover(words) or set(words[-1:]) & _LIKELY_ENDINGS:
            return _LIKELY
        if any(map(number_in, cells)):
            return _POSSIBLE if whole_numbers(cells) and not self._is_distinct(column) else None
        is_leading = column < min(self._axes, default=0) and self._is_distinct(column)
        return _LIKELY if is_leading else _POSSIBLE

    def _rivals(self, named: list[int], fitting: list[int]) -> list[int]:
        """The columns between which neither the headings nor the cells decide."""
        is_long = self._listing.rest is not None
        own = [column for column in named if self._is_headed_as_node(column)]
        varied = [c for c in fitting if is_long or len(set(self._listing.texts(c))) > 1]
        others = varied if set(named) & set(varied) else named
        return sorted(set(own) & set(fitting) or {*own, *others}, key=self._order)

    def _order(self, column: int) -> tuple[int, bool]:
        """The surest first, with a name before an id."""
        return self._ranks[column], meaning_of(self._listing.headings[column]).role != "name"

    def _is_headed_as_node(self, column: int) -> bool:
        """As `id` and `taxi_id` are, and `stop_id` or `zone_id` are not."""
        heading = self._listing.headings[column]
        is_bare = meaning_of(heading).remoteness == 0 and self._ranks[column] == _KNOWN
        return is_bare or _names_a_mover(words_of(heading[:200]))

    def _only(self, columns: list[int], reading: Reading) -> int:
        """The first, if all tell the same nodes apart. A long table's start cannot show that."""
        listing = self._listing
        texts = [listing.texts(column) for column in columns]
        counts = {len(set(each)) for each in (*texts, zip(*texts, strict=True))}
        if len(counts) > 1 or (len(columns) > 1 and listing.rest is not None):
            options = [columns_option(listing, reading, {"name": column}) for column in columns]
            raise InputError(f"several columns may name its nodes; give {' or '.join(options)}")
        return columns[0]

    def _records(self, column: int) -> set[tuple[str, str]]:
        pairs = zip(self._listing.texts(column), self.times, strict=True)
        return {(name, time) for name, time in pairs if name}

    def _recurs(self, column: int) -> bool:
        records = self._records(column)
        return len(records) > len({name for name, _ in records})

    def _is_distinct(self, column: int) -> bool:
        return are_distinct(self._listing.texts(column))

    def _has_one_row_a_time(self, column: int) -> bool:
        """Nearly so, since a few clashes are faults, to be reported as such."""
        rows = {tuple(map(str, row)) for row in self._listing.rows if row[column] not in ("", None)}
        return len(self._records(column)) > 0.75 * len(rows)

    def _has_ids(self) -> bool:
        return any(rank == _KNOWN for rank in self._ranks.values()) or "name" in self._chosen

    def _is_in_order(self) -> bool:
        numbers = [number.value for number in map(number_in, self.times) if number]
        rises = {after > before for before, after in pairwise(numbers)}
        return len(rises) < 2


def _names_a_mover(words: list[str]) -> bool:
    words = [word for word in words if word not in _NAMING]
    return any({word, word.removesuffix("id")} & set(_MOVERS.split()) for word in words[-1:])
