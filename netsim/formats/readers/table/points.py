"""A table's columns of whole positions, such as (1, 2), which become a column for each axis."""

import re
from collections.abc import Iterator, Sequence

from netsim.formats.listing import Listing
from netsim.formats.text.numbers import is_missing
from netsim.formats.text.points import SHAPE, coordinates

__all__: list[str] = []

_NUMBER = r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"


class PointColumn:
    """One such column, with the axes that its cells have."""

    def __init__(self, number: int, heading: str, cells: Sequence[str]) -> None:
        self.number, self._heading = number, heading
        points = {cell: coordinates(heading, cell) for cell in cells}
        is_sound = all(points[cell] or _is_no_point(cell) for cell in points)
        self.axes = list({axis: 0 for point in points.values() if is_sound for axis in point})
        # Cells that are written like the first need no second look.
        first = next(filter(points.get, points), "")
        is_plain = re.findall(_NUMBER, first) == [points[first].get(a) for a in self.axes]
        form = f"({_NUMBER})".join(map(re.escape, re.split(_NUMBER, first)))
        self._like_first = re.compile(form if is_plain else "(?!)").fullmatch

    def spread(self, cells: Sequence[str]) -> list[Sequence[str | None]]:
        """The column of each axis."""
        found = zip(cells, map(self._like_first, cells), strict=True)
        points = [match.groups() if match else self._parts(cell) for cell, match in found]
        return list(zip(*points, strict=True))

    def _parts(self, cell: str) -> Sequence[str | None]:
        point = coordinates(self._heading, cell)
        if point or _is_no_point(cell):
            return [point.get(axis) for axis in self.axes]
        return [cell] * len(self.axes)  # To be refused as no number, with its line.


def point_columns(listing: Listing) -> Iterator[PointColumn]:
    for number, heading in enumerate(listing.headings):
        cells = listing.texts(number)
        if any(coordinates(heading, cell) for cell in cells):
            column = PointColumn(number, heading, cells)
            yield from [column] if column.axes else []


def spread_points(listing: Listing) -> None:
    for column in list(point_columns(listing)):
        if not listing.has_header and len(listing.headings) > 1:
            listing.headings[int(column.number == 0)] = "label"
        listing.has_header = True
        listing.headings += column.axes
        parts = column.spread(listing.texts(column.number))
        for row, *point in zip(listing.rows, *parts, strict=True):
            row += point


def _is_no_point(cell: str) -> bool:
    return is_missing(cell) or bool(SHAPE.match(cell))
