"""The positions in a table of records, which may have millions of rows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netsim.arrays import Floats
from netsim.errors import InputError
from netsim.formats.listing import Batch, Listing
from netsim.formats.meaning.quantities import Quantities
from netsim.formats.reading import Reading
from netsim.formats.text.headings import GLOBE, PLANE
from netsim.formats.text.numbers import decimal_mark, is_missing, number_in, plain_numbers

__all__: list[str] = []


class Points:
    """Reads positions as `Quantities` does, but all at once if the first rows allow it."""

    def __init__(self, listing: Listing, roles: dict[str, int], reading: Reading) -> None:
        self._listing, self._is_plane = listing, "x" in roles
        self._roles = {axis: roles[axis] for axis in (PLANE if self._is_plane else GLOBE)}
        # A position with a doubtful mark is for `Quantities` to ask about.
        cells = [
            (place, row[column])
            for place, row in zip(listing.places, listing.rows, strict=True)
            for column in (roles["time"], *self._roles.values())
            if (number := number_in(row[column]))
            if column == roles["time"] or None in number[:2]
        ]
        self.mark = decimal_mark(cells, listing.delimiter, reading)
        has_points = any(number.comma is None for _, c in cells if (number := number_in(c)))
        is_settled = self.mark == "comma" and not has_points
        self.reading = replace(reading, decimal="comma") if is_settled else reading
        """The reading, with a decimal comma that a few rows by themselves may not show."""
        self.unit: str | None = None
        self._is_plain: bool | None = None

    def of(self, batch: Batch) -> Floats:
        """An x and a y, or a latitude and a longitude, for each row; NaN where it has none."""
        quick = self._at_once(batch)
        if quick is not None and self._is_plain:
            return quick
        rows = list(map(list, zip(*batch.columns, strict=True)))
        listing = replace(self._listing, rows=rows, places=list(map(batch.place, range(len(rows)))))
        quantities = Quantities(listing, self._roles, self.reading)
        points = np.full((len(rows), 2), np.nan)
        if not quantities.placed:
            return points
        if self._is_plane:
            points[quantities.placed], unit = quantities.lengths()
            if self.unit not in (None, unit):
                raise InputError(f"{batch.place(0)}: the unit of length changes below this row")
            self.unit = unit
        else:
            points[quantities.placed] = np.column_stack(quantities.degrees())
        if self._is_plain is None and np.nan_to_num(points).any(axis=0).all():  # 0 hides a factor.
            self._is_plain = quick is not None and np.array_equal(quick, points, equal_nan=True)
        return points

    def _at_once(self, batch: Batch) -> Floats | None:
        first, second = (self._numbers(batch.columns[column]) for column in self._roles.values())
        if first is None or second is None:
            return None
        points = np.column_stack([first, second])
        points[np.isnan(first + second)] = np.nan
        return None if not self._is_plane and (np.abs(points) > (90, 180)).any() else points

    def _numbers(self, cells: Sequence[Any]) -> Floats | None:
        if (values := plain_numbers(cells, self.mark)) is not None:
            return values
        values = np.full(len(cells), np.nan)
        filled = [row for row, cell in enumerate(cells) if not is_missing(cell)]
        if (
            filled
            and (given := plain_numbers([cells[row] for row in filled], self.mark)) is not None
        ):
            values[filled] = given
            return values
        return None
