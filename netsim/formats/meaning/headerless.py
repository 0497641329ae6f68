"""Which column holds what, in a table with no header."""

import re

from netsim.errors import InputError
from netsim.formats.listing import Listing
from netsim.formats.meaning.content import (
    are_degrees,
    are_names,
    dimension,
    is_distinct,
    is_numeric,
    may_name,
    varies,
)
from netsim.formats.meaning.hints import columns_option
from netsim.formats.meaning.lookalikes import (
    LINKS,
    TRANSPOSED,
    may_be_bare_links,
    may_be_links,
    may_be_transposed,
)
from netsim.formats.meaning.suggestions import way_on
from netsim.formats.reading import Reading, some
from netsim.formats.text.headings import AXES, GLOBE, PLANE
from netsim.formats.text.numbers import counts_up, is_missing, number_in, whole_numbers

__all__: list[str] = []


class _AmbiguousError(Exception):
    """The cause of a doubt about the columns. The refusal adds what to do."""


def roles_by_content(listing: Listing, roles: dict[str, int], reading: Reading) -> dict[str, int]:
    """The roles in `x y`, `id x y` and `id x y power`, beside any columns of text."""
    free = [
        number
        for number in range(len(listing.headings))
        if number not in roles.values() and any(listing.texts(number))
    ]
    if roles.keys() & AXES:
        if not (roles.keys() >= set(PLANE) or roles.keys() >= set(GLOBE)):
            raise InputError("it has no header, so --columns must give both coordinates")
        if "name" not in reading.columns and free[:1] == [0] and are_names(listing, 0):
            if is_distinct(listing, 0) or _ids_come_again(listing, 0):
                return roles | {"name": 0}
            reading.warn("column 1 has repeats, so it does not name the nodes")
        return roles
    try:
        return _guessed(listing, roles, free, reading)
    except _AmbiguousError as doubt:
        raise InputError(
            f"{listing.places[0]}: the table is ambiguous: it has no header, and {doubt}; its "
            f"columns begin {some(listing.rows[0], 12)}; {way_on(listing, free, reading)}"
        ) from None


def _guessed(
    listing: Listing, roles: dict[str, int], free: list[int], reading: Reading
) -> dict[str, int]:
    numeric = [number for number in free if is_numeric(listing.column(number))]
    texts = [number for number in free if number not in numeric]
    if len(numeric) < 2:
        raise _AmbiguousError("no two columns hold numbers")
    is_links = "name" not in reading.columns and may_be_links(listing)
    has_names = any(is_distinct(listing, n) and may_name(listing.column(n)) for n in (0, *texts))
    if is_links and not has_names:
        raise _AmbiguousError(LINKS)
    names = [number for number in texts if number < numeric[0]][:1]
    has_ids = len(numeric) > 2 and not names and "name" not in reading.columns
    if has_ids:
        if len(set(listing.texts(numeric[0]))) == 1 < len(listing.rows):
            raise _AmbiguousError(f"column {numeric[0] + 1} is the same in every row")
        names = [_id_column(listing, numeric, reading)]
        numeric = numeric[1:]
    texts = [number for number in texts if number < numeric[0] or not names]
    names = [number for number in texts if is_distinct(listing, number)] + names
    if names and "name" not in reading.columns:
        roles["name"] = names[0]
    roles |= {"x": numeric[0], "y": numeric[1]}
    roles |= _further(listing, roles, numeric, reading)
    doubt = LINKS if is_links or may_be_bare_links(listing) else None
    if may_be_transposed(listing) and not (has_ids and counts_up(listing.column(0))):
        doubt = TRANSPOSED
    if doubt:
        option = columns_option(listing, reading, roles)
        reading.warn(f"{doubt}; each row is read as a node, and if that is right, give {option}")
    return roles


def _id_column(listing: Listing, numeric: list[int], reading: Reading) -> int:
    cells = [cell for cell in listing.column(numeric[0]) if not is_missing(cell)]
    if counts_up(cells):
        if all(map(number_in, listing.column(numeric[0]))) and not may_name(cells):
            # numpy writes 7 as 7.000000000000000000e+00.
            for row, value in zip(listing.rows, whole_numbers(cells), strict=True):
                row[numeric[0]] = str(value)
        return numeric[0]
    if len(cells) > 3 and counts_up(cells[1:]) and not number_in(cells[0]):
        reading.warn(f"{listing.places[0]} is read as a node; if it is a title, start it with #")
    ids = whole_numbers(cells)
    are_scattered = bool(ids) and max(ids) - min(ids) >= 2 * len(ids)
    if not may_name(cells) or (are_scattered and len(numeric) > 3):
        raise _AmbiguousError(f"its {len(numeric)} columns of numbers start with no id")
    if (are_scattered and all(whole_numbers(listing.column(number)) for number in numeric)) or (
        len(numeric) == 3 and dimension(listing, numeric[:2]) > dimension(listing, numeric[1:])
    ):
        option = columns_option(listing, reading, dict(zip("xyz", numeric, strict=True)))
        reading.warn(f"it has no header and was read as id, x, y; if it is x, y, z, give {option}")
    return numeric[0]


def _further(
    listing: Listing, roles: dict[str, int], numeric: list[int], reading: Reading
) -> dict[str, int]:
    """The role of a number after x and y, unless it may well be a part of the position."""
    if len(numeric) == 2 or reading.columns.keys() & {"power", "power_dbm", "z"}:
        return {}
    x, y, third = numeric[:3]
    if not varies(listing, x) and varies(listing, third):
        raise _AmbiguousError(f"column {x + 1} as x would put all nodes on one line")
    if dimension(listing, [x, third]) > dimension(listing, [x, y]):
        others = {role: column for role, column in roles.items() if role == "name"}
        option = columns_option(listing, reading, others | {"x": x, "y": third})
        reading.warn(
            f"it has no header, and as read, all nodes lie on one line; if they should not, give "
            f"{option}"
        )
    values = [number.value for number in map(number_in, listing.column(third)) if number]
    if len(numeric) == 3 and not any(values):
        return {"z": third}
    may_be_ids = len(values) > 2 and counts_up(listing.column(x))
    may_be_degrees = whole_numbers(listing.column(x)) and are_degrees(listing, y, third)
    may_be_power = len(numeric) == 3 and min(values, default=0) > 0 and "time" not in roles
    if may_be_ids or may_be_degrees or not may_be_power:
        raise _AmbiguousError(f"{len(numeric)} columns of numbers may be the position")
    reading.warn(
        f"it has no header, and column {third + 1} was read as the power; if it is a height, "
        f"give {columns_option(listing, reading, {'z': third})}"
    )
    return {"power": third}


def _ids_come_again(listing: Listing, column: int) -> bool:
    """Unlike a kind of node, such as LTE, an id has digits."""
    has_digits = bool(re.search(r"\d", "".join(listing.texts(column))))
    return has_digits and are_names(listing, column) and not is_distinct(listing, column)
