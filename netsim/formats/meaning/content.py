"""What a column's cells show, whatever its heading says."""

import re
from collections.abc import Sequence

import numpy as np

from netsim.arrays import Floats
from netsim.formats.listing import Listing
from netsim.formats.meaning.positions import resemble_degrees
from netsim.formats.text.numbers import is_missing, number_in

__all__: list[str] = []


def are_degrees(listing: Listing, *columns: int) -> bool:
    points = points_in(listing, columns)
    is_fine = (points.round(2) != points).any(axis=0).all()
    return bool(is_fine) and resemble_degrees(points, np.zeros(0))


def varies(listing: Listing, column: int) -> bool:
    return dimension(listing, [column]) > 0


def dimension(listing: Listing, columns: list[int]) -> int:
    """0 if the columns put all nodes on one point, 1 if on one line, and else 2."""
    points = points_in(listing, columns)
    return int(np.linalg.matrix_rank(points - points[0], rtol=1e-9)) if len(points) else 0


def points_in(listing: Listing, columns: Sequence[int]) -> Floats:
    rows = [[number_in(row[column]) for column in columns] for row in listing.rows]
    values = [[number.value for number in row if number] for row in rows if all(row)]
    return np.reshape(values, (-1, len(columns))).clip(-1e100, 1e100)


def is_distinct(listing: Listing, column: int) -> bool:
    return len(set(listing.texts(column))) == len(listing.rows)


def are_distinct(names: Sequence[str]) -> bool:
    """Unlike in `is_distinct`, empty cells are no repeats."""
    given = [name for name in names if name]
    return len(set(given)) == len(given)


def are_names(listing: Listing, column: int) -> bool:
    return may_name(listing.column(column)) and len(set(listing.texts(column))) > 1


def is_numeric(cells: Sequence[object]) -> bool:
    """A column with a typing error is still one of numbers, so that the error is reported."""
    given = [cell for cell in cells if not is_missing(cell)]
    return bool(given) and 2 * sum(bool(number_in(cell)) for cell in given) >= len(given)


def may_name(cells: Sequence[object]) -> bool:
    return not is_numeric(cells) or all(
        re.fullmatch(r"\d+([a-z]\w*|(\.\d+){3})?", str(cell), re.IGNORECASE) or not number_in(cell)
        for cell in cells
    )
