"""Which columns a message offers where the file does not tell. Nothing is read by these."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from netsim.arrays import Floats
from netsim.formats.listing import Listing
from netsim.formats.meaning.chosen import chosen_columns
from netsim.formats.meaning.content import (
    are_degrees,
    are_names,
    is_distinct,
    is_numeric,
    may_name,
    points_in,
    varies,
)
from netsim.formats.meaning.hints import columns_option
from netsim.formats.meaning.lookalikes import TRANSPOSED, may_be_links, may_be_transposed
from netsim.formats.reading import Reading
from netsim.formats.text.headings import AXES, NAME_ROLES, folded, meaning_of
from netsim.formats.text.numbers import counts_up, whole_numbers
from netsim.formats.text.times import RECENT

__all__: list[str] = []

IF_TRACKS = "if its rows are records of nodes that move"
_COLUMNS_TRIED = 12
_GRID = ("row", "col", "column", "i", "j")
_ENOUGH_STEPS = 8
"""So many numbers hardly rise by chance."""


def way_on(listing: Listing, free: Sequence[int], reading: Reading) -> str:
    """What to do about an ambiguous table with no header, whose `free` columns have no role yet."""
    positions = _positions(listing, free)
    if reading.columns.get("time") and positions:
        return f"add a header, or number the columns, as in {_options(listing, reading, positions)}"
    is_transposed = may_be_transposed(listing) and all("x" in way for way in positions)
    lead = f"{TRANSPOSED}; else " * is_transposed
    count = sum(is_numeric(listing.column(column)) for column in free)
    is_links = (count < 4 or count == len(listing.rows)) and may_be_links(listing)
    if not positions or is_links or (is_transposed and len(listing.rows) == 2):
        return f"{lead}if each row is a node, add a header that names x and y"
    if option := tracks_option(listing, reading):
        lead = f"{IF_TRACKS}, give {option}; "
    elif count > 2 and (time := _lone_time(listing, free)) is not None:
        lead += f"if column {time + 1} is a time, it is the track of only one node; "
    before = [column for column in range(min(positions[0].values())) if are_names(listing, column)]
    if before and "name" not in reading.columns:
        name = next((column for column in before if is_distinct(listing, column)), None)
        options = _options(listing, reading, [{"name": name, **way} for way in positions])
    else:
        options = _options(listing, reading, positions)
    return f"{lead}if each row is a node, add a header, or number the columns, as in {options}"


def tracks_option(listing: Listing, reading: Reading) -> str:
    """The option under which the rows are records of movement, or nothing if none would fit."""
    if listing.ids is not None or "time" in reading.columns or reading.columns.get("name") == "":
        return ""
    roles = [meaning_of(heading).role for heading in listing.headings]
    for role, column in chosen_columns(listing.headings, reading).items():
        roles[column] = role
    axes = [column for column, role in enumerate(roles) if role in AXES]
    free = [column for column, role in enumerate(roles) if role in (None, *NAME_ROLES)]
    ways: dict[tuple[int, ...], list[dict[str, int]]] = {}
    for name, time in _names_and_times(listing, free[:_COLUMNS_TRIED]):
        if ("name" in reading.columns and roles[name] != "name") or not _moves(listing, name, axes):
            continue
        others = [column for column in free[:_COLUMNS_TRIED] if column not in (name, time)]
        for way in [{}] if axes else _positions(listing, others):
            doubts = _doubts(listing, name, time)
            ways.setdefault(doubts, []).append({"name": name, **way, "time": time})
    return _options(listing, reading, ways[min(ways)][:2]) if ways else ""


def _options(listing: Listing, reading: Reading, ways: Sequence[Mapping[str, int | None]]) -> str:
    return " or ".join(columns_option(listing, reading, way) for way in ways)


def _positions(listing: Listing, columns: Sequence[int]) -> list[dict[str, int]]:
    """The likeliest two columns, in each order in which they may be a position."""
    for x, y in pairwise(columns):
        if y == x + 1 and are_degrees(listing, x, y):
            ways = [{"longitude": x, "latitude": y}, {"latitude": x, "longitude": y}]
            return [
                way for way in ways if np.abs(points_in(listing, [way["latitude"]])).max() <= 90
            ]
    numbers = [column for column in columns if varies(listing, column)]
    # Ids, times and counts are mostly whole, and come before the position.
    fractions = [column for column in numbers if not whole_numbers(listing.column(column))]
    if len(numbers) > 2 and may_name(listing.column(numbers[0])):
        del numbers[0]
    likely = fractions if len(fractions) > 1 else numbers
    return [{"x": likely[0], "y": likely[1]}] if len(likely) > 1 else []


def _names_and_times(listing: Listing, columns: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Each column whose values come again, with one that runs one way for each of those values."""
    names = sorted(_recurring(listing, columns), key=lambda name: len(set(listing.texts(name))))
    columns = [column for column in columns if names and not counts_up(listing.column(column))]
    times = [
        (column, values)
        for column, values in _numbers(listing, columns)
        if folded(listing.headings[column]) not in _GRID and _may_be_times(values)
    ]
    for name in names:
        owners = np.unique(listing.texts(name), return_inverse=True)[1]
        order = owners.argsort(kind="stable")
        for time, values in times:
            steps = np.sign(np.diff(values[order])[np.diff(owners[order]) == 0])
            # The more columns a table has, the sooner two of them fit by chance.
            needed = len(listing.headings) - 3 if _recur(values) else _ENOUGH_STEPS
            if (
                time != name
                and len(steps) >= min(needed, _ENOUGH_STEPS)
                and abs(steps.mean()) > 0.9
            ):
                yield name, time


def _may_be_times(values: Floats) -> bool:
    """Unlike ids, times are shared, or have fractions, or count from 1970, or order the file."""
    is_in_order = abs(np.sign(np.diff(values)).mean()) > 0.9
    return bool(_recur(values) or (values % 1).any() or values.min() > RECENT or is_in_order)


def _doubts(listing: Listing, name: int, time: int) -> tuple[int, ...]:
    """What speaks against these roles, the gravest first. Two counts may have either role."""
    times, names = points_in(listing, [time]).ravel(), set(listing.texts(name))
    steps, counts = np.diff(np.unique(times)), sorted(whole_numbers(list(names)))
    has_fraction_marks = bool(counts) and not all(map(str.isdecimal, names))
    has_gaps = bool(counts) and (counts[0] > 1 or not counts_up(counts))
    is_uneven = not np.allclose(steps, steps[0])
    return not _recur(times), has_fraction_marks, has_gaps + is_uneven


def _recur(values: Floats) -> bool:
    return 3 * len(np.unique(values)) <= 2 * len(values)


def _recurring(listing: Listing, columns: Sequence[int]) -> Iterator[int]:
    for column in columns:
        texts = listing.texts(column)
        recurs = all(texts) and 1 < len(set(texts)) <= 0.75 * len(texts)
        if recurs and (may_name(texts) or whole_numbers(texts)):
            yield column


def _numbers(listing: Listing, columns: Sequence[int]) -> Iterator[tuple[int, Floats]]:
    for column in columns:
        if len(values := points_in(listing, [column]).ravel()) == len(listing.rows):
            yield column, values


def _moves(listing: Listing, name: int, axes: Sequence[int]) -> bool:
    """Whether names come at new places twice or more, unlike the sectors of a mast or a typo."""
    names = listing.texts(name)
    places = set(zip(names, *map(listing.texts, axes), strict=True))
    return not axes or len(places) > len(set(names)) + 1


def _lone_time(listing: Listing, columns: Sequence[int]) -> int | None:
    """A column that runs one way from row to row, and holds no ids."""
    for column, values in _numbers(listing, columns):
        steps = np.sign(np.diff(values))
        is_unlike_ids = values.min() > RECENT or not may_name(listing.column(column))
        if len(steps) > 3 and abs(steps.mean()) == 1 and is_unlike_ids:
            return column
    return None
