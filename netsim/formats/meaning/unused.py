"""What a file has and the topology has not. All that looks like positions or links is named."""

import re
from math import isclose

from netsim.errors import quoted
from netsim.formats.listing import STAMP, Listing
from netsim.formats.meaning.hints import columns_option
from netsim.formats.meaning.links import neighbour_columns
from netsim.formats.reading import Reading, some
from netsim.formats.text.ends import names_links
from netsim.formats.text.headings import AXES, GLOBE, PLANE, meaning_of
from netsim.formats.text.numbers import is_missing, number_in

__all__: list[str] = []

_CELLS_TRIED = 200
_FILLED_KEY = re.compile(r"""['"](\w+)['"]: *\[[^\]]""")


def report_unused(
    listing: Listing, roles: dict[str, int], names: list[str], reading: Reading
) -> None:
    headings = listing.headings
    used = {role: column for role, column in roles.items() if role != "z"}
    reading.facts["Columns"] = ", ".join(f"{r} = {quoted(headings[c])}" for r, c in used.items())
    taken = {*used.values(), *([] if reading.ignore_links else neighbour_columns(listing))}
    unused = [
        column
        for column, heading in enumerate(headings)
        if heading not in ("", STAMP) and column not in taken
    ]
    if given := [c for c in unused if any(cell is not None for cell in listing.column(c))]:
        reading.facts["Not used"] = some([headings[column] for column in given])
    filled = [column for column in unused if not all(map(is_missing, listing.column(column)))]
    if not reading.columns.keys() & AXES:
        _warn_of_positions(
            listing, sorted(used[axis] for axis in AXES if axis in used), filled, reading
        )
    if not reading.ignore_links and not listing.links:
        _warn_of_links(listing, {*names, *(listing.ids or ())}, names, filled, reading)


def _warn_of_positions(
    listing: Listing, used: list[int], unused: list[int], reading: Reading
) -> None:
    others: dict[str | None, list[int]] = {}
    for column in unused:
        if (meaning := meaning_of(listing.headings[column])).unit != "px":
            others.setdefault(meaning.role, []).append(column)
    is_plane = meaning_of(listing.headings[used[0]]).role in PLANE
    for axes in (PLANE, GLOBE):
        if reading.coordinates and (axes == PLANE) != is_plane:
            continue
        for pair in zip(*(others.get(axis, []) for axis in axes), strict=False):
            if not all(any(_repeats(listing, column, own) for own in used) for column in pair):
                own, other = (
                    " and ".join(quoted(listing.headings[column]) for column in columns)
                    for columns in (used, pair)
                )
                option = columns_option(listing, reading, dict(zip(axes, pair, strict=True)))
                reading.warn(
                    f"it has two kinds of position, and {own} are used; for {other}, give {option}"
                )


def _repeats(listing: Listing, column: int, other: int) -> bool:
    """Whether the column holds the other's numbers again, perhaps rounded."""
    pairs = [(number_in(row[column]), number_in(row[other])) for row in listing.rows]
    return all(b and isclose(a.value, b.value, rel_tol=1e-5, abs_tol=1e-5) for a, b in pairs if a)


def _warn_of_links(
    listing: Listing, keys: set[str], names: list[str], unused: list[int], reading: Reading
) -> None:
    suspects = [
        listing.headings[column] for column in unused if _holds_links(listing, column, keys, names)
    ]
    matrix = [listing.headings[column] for column in unused if listing.headings[column] in keys]
    if suspects := suspects or (matrix if 2 * len(matrix) > len(names) else []):
        reading.warn(
            f"{some(suspects)} is not read as links; those need a graph or a table of links"
        )


def _holds_links(listing: Listing, column: int, keys: set[str], names: list[str]) -> bool:
    """Whether the heading or a key within the cells says so, or most cells name other nodes."""
    rows = zip(names, listing.column(column), strict=True)
    cells = [(name, str(cell)) for name, cell in rows if not is_missing(cell)][:_CELLS_TRIED]
    if any(map(names_links, listing.headings[column].split("."))):
        return not all(re.search(r"(?i)://|^(true|false|yes|no)$", text) for _, text in cells)
    if any(names_links(key) for _, text in cells for key in _FILLED_KEY.findall(text)):
        return True
    count = 0
    for name, text in cells:
        words = {text} if text in keys else set(re.findall(r"[^\s,;|\[\]()'\"]+", text[:1000]))
        is_other = bool(words - {name}) and name not in words and words <= keys
        count += is_other and not all(map(number_in, words))
    return count > max(1, len(cells) / 2)
