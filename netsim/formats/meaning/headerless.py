"""Which column holds what, in a table with no header."""

import re
from collections.abc import Sequence

import numpy as np

from netsim.errors import InputError
from netsim.formats.listing import Listing
from netsim.formats.reading import Reading, some
from netsim.formats.text.headings import AXES, GLOBE, PLANE
from netsim.formats.text.numbers import counts_up, is_missing, number_in, whole_numbers

__all__: list[str] = []

_AS_ID_X_Y = "it has no header and was read as id, x, y; if not, give --columns"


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
        if "name" not in reading.columns and free[:1] == [0] and _are_names(listing, 0):
            roles["name"] = 0
        return roles

    numeric = [number for number in free if _is_numeric(listing.column(number))]
    texts = [number for number in free if number not in numeric]
    if len(numeric) < 2:
        raise _ambiguous(listing, "no two columns hold numbers")
    names = [number for number in texts if number < numeric[0]][:1]
    if len(numeric) > 2 and not names and "name" not in reading.columns:
        _refuse_times(listing, numeric)
        names = [_id_column(listing, numeric, reading)]
        numeric = numeric[1:]
    texts = [number for number in texts if number < numeric[0] or not names]
    names = [
        number for number in texts if len(set(listing.texts(number))) == len(listing.rows)
    ] + names
    if names and "name" not in reading.columns:
        roles["name"] = names[0]
    _check_spread(listing, numeric, reading)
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
            reading.warn(_AS_ID_X_Y)
    if len(numeric) == 3 and _dimension(listing, numeric[:2]) > _dimension(listing, numeric[1:]):
        reading.warn(_AS_ID_X_Y)
    return numeric[0]


def _further(listing: Listing, numeric: list[int], reading: Reading) -> dict[str, int]:
    """The role of a number after x and y."""
    if len(numeric) == 2 or reading.columns.keys() & {"power", "power_dbm", "z"}:
        return {}
    column = numeric[2]
    values = [number.value for number in map(number_in, listing.column(column)) if number]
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


def _refuse_times(listing: Listing, numeric: list[int]) -> None:
    """A time gives itself away: it is the same for all nodes, or the ids come again."""
    different = len(set(listing.texts(numeric[0])))
    if different == 1 < len(listing.rows):
        raise _ambiguous(listing, f"column {numeric[0] + 1} is the same in every row")
    if len(numeric) == 4 and different < len(listing.rows) and _are_names(listing, numeric[0]):
        raise _ambiguous(listing, "its ids come again, as in `id time x y`", numeric[2:])


def _check_spread(listing: Listing, numeric: list[int], reading: Reading) -> None:
    """A guess must not put the nodes on a line or a point where the next column would not."""
    if len(numeric) < 3 or reading.columns.keys() & {"power", "power_dbm", "z"}:
        return
    x, y, third = numeric[:3]
    spread = _dimension(listing, [x, y])
    if not _varies(listing, x) and _varies(listing, third):
        raise _ambiguous(listing, f"column {x + 1} as x would put all nodes on one line")
    if spread < 2 and _dimension(listing, [x, third]) > spread:
        reading.warn(
            f"it has no header, and as read, all nodes lie on one line; if they should not, give "
            f"--columns x={x + 1},y={third + 1}"
        )


def _varies(listing: Listing, column: int) -> bool:
    return _dimension(listing, [column]) > 0


def _dimension(listing: Listing, columns: list[int]) -> int:
    """0 if the columns put all nodes on one point, 1 if on one line, and else 2."""
    rows = [[number_in(row[column]) for column in columns] for row in listing.rows]
    points = np.array([[n.value for n in row if n] for row in rows if all(row)]).clip(-1e100, 1e100)
    return int(np.linalg.matrix_rank(points - points[0], rtol=1e-9)) if len(points) else 0


def _ambiguous(listing: Listing, cause: str, likely: Sequence[int] = ()) -> InputError:
    """The refusal, with the columns that were found and the likeliest choice among them."""
    columns = range(len(listing.headings))
    numbers = [column for column in columns if _varies(listing, column)]
    if len(numbers) > 2 and _may_name(listing.column(numbers[0])):
        del numbers[0]
    x, y, *_ = likely or (numbers if len(numbers) > 1 else (1, 2))
    names = [f"name={column + 1}," for column in columns[:x] if _are_names(listing, column)]
    return InputError(
        f"{listing.places[0]}: the table is ambiguous: it has no header, and {cause}; its columns "
        f"begin {some(listing.rows[0], 12)}; add a header, or number them, as in --columns "
        f"{''.join(names[:1])}x={x + 1},y={y + 1}"
    )


def _are_names(listing: Listing, column: int) -> bool:
    return _may_name(listing.column(column)) and len(set(listing.texts(column))) > 1


def _is_numeric(cells: Sequence[object]) -> bool:
    """A column with a typing error is still one of numbers, so that the error is reported."""
    given = [cell for cell in cells if not is_missing(cell)]
    return bool(given) and 2 * sum(bool(number_in(cell)) for cell in given) >= len(given)


def _may_name(cells: Sequence[object]) -> bool:
    return not _is_numeric(cells) or all(
        re.fullmatch(r"\d+([a-z]\w*|(\.\d+){3})?", str(cell), re.IGNORECASE) or not number_in(cell)
        for cell in cells
    )
