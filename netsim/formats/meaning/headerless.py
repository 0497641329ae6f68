"""Which column holds what, in a table with no header."""

import re
from collections.abc import Sequence

from netsim.errors import InputError
from netsim.formats.listing import Listing
from netsim.formats.reading import Reading
from netsim.formats.text.headings import AXES, GLOBE, PLANE
from netsim.formats.text.numbers import counts_up, is_missing, number_in, whole_numbers

__all__: list[str] = []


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
        if "name" not in reading.columns and free[:1] == [0] and _may_name(listing.column(0)):
            roles["name"] = 0
        return roles

    numeric = [number for number in free if _is_numeric(listing.column(number))]
    texts = [number for number in free if number not in numeric]
    if len(numeric) < 2:
        raise _ambiguous(listing, "no two columns hold numbers")
    names = [number for number in texts if number < numeric[0]][:1]
    if len(numeric) > 2 and not names and "name" not in reading.columns:
        names = [_id_column(listing, numeric, reading)]
        numeric = numeric[1:]
    texts = [number for number in texts if number < numeric[0] or not names]
    names = [
        number for number in texts if len(set(listing.texts(number))) == len(listing.rows)
    ] + names
    if names and "name" not in reading.columns:
        roles["name"] = names[0]
    return roles | {"x": numeric[0], "y": numeric[1]} | _further(listing, numeric, reading)


def _id_column(listing: Listing, numeric: list[int], reading: Reading) -> int:
    cells = [cell for cell in listing.column(numeric[0]) if not is_missing(cell)]
    if counts_up(cells):
        if all(map(number_in, listing.column(numeric[0]))) and not _may_name(cells):
            # numpy writes 7 as 7.000000000000000000e+00.
            for row, value in zip(listing.rows, whole_numbers(cells), strict=True):
                row[numeric[0]] = str(value)
        return numeric[0]
    if len(cells) > 3 and counts_up(cells[1:]) and not number_in(cells[0]):
        reading.warn(f"{listing.places[0]} is read as a node; if it is a title, start it with #")
    if not _may_name(cells):
        raise _ambiguous(listing, f"its {len(numeric)} columns of numbers start with no id")
    ids = whole_numbers(cells)
    if ids and max(ids) - min(ids) >= 2 * len(ids):
        if len(numeric) > 3:
            raise _ambiguous(listing, f"its {len(numeric)} columns of numbers start with no id")
        if all(whole_numbers(listing.column(number)) for number in numeric):
            reading.warn("it has no header and was read as id, x, y; if not, give --columns")
    return numeric[0]


def _further(listing: Listing, numeric: list[int], reading: Reading) -> dict[str, int]:
    """The role of a number after x and y."""
    if len(numeric) == 2 or reading.columns.keys() & {"power", "power_dbm", "z"}:
        return {}
    column = numeric[2]
    read = filter(None, map(number_in, listing.column(column)))
    values = [number.point or number.comma or 0 for number in read]
    if len(numeric) == 3 and not any(values):
        return {"z": column}
    may_be_ids = len(values) > 2 and counts_up(listing.column(numeric[0]))
    if len(numeric) > 3 or min(values) <= 0 or may_be_ids:
        raise _ambiguous(listing, f"{len(numeric)} columns of numbers may be the position")
    reading.warn(
        f"it has no header, and column {column + 1} was read as the power; if it is a height, "
        f"give --columns z={column + 1}"
    )
    return {"power": column}


def _ambiguous(listing: Listing, cause: str) -> InputError:
    return InputError(
        f"{listing.places[0]}: the table is ambiguous: it has no header, and {cause}; add a "
        "header, or number the columns, as in --columns name=1,x=2,y=3"
    )


def _is_numeric(cells: Sequence[object]) -> bool:
    """A column with a typing error is still one of numbers, so that the error is reported."""
    given = [cell for cell in cells if not is_missing(cell)]
    return bool(given) and 2 * sum(bool(number_in(cell)) for cell in given) >= len(given)


def _may_name(cells: Sequence[object]) -> bool:
    return not _is_numeric(cells) or all(
        re.fullmatch(r"\d+([a-z]\w*|(\.\d+){3})?", str(cell), re.IGNORECASE) or not number_in(cell)
        for cell in cells
    )
