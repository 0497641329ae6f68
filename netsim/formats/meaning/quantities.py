"""From the cells of a listing to positions in one unit of length, and linear powers."""

from math import degrees, inf, isfinite

import numpy as np

from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing
from netsim.formats.meaning.projection import distortion, project
from netsim.formats.reading import Reading
from netsim.formats.text.headings import GLOBE, METRES, PLANE, meaning_of
from netsim.formats.text.numbers import decimal_mark, is_missing, number_in
from netsim.space.arrays import Floats

__all__: list[str] = []

_MOST_DISTORTION = 0.01
_MILLIWATTS = {"mw": 1.0, "w": 1e3, "kw": 1e6}
_DECIBELS = {"dbm": 0.0, "db": 0.0, "dbw": 30.0}
_HEMISPHERES = {"latitude": {"N": 1, "S": -1}, "longitude": {"E": 1, "W": -1}}
_DEGREES = {"latitude": 90, "longitude": 360}


class Quantities:
    """The numbers of the nodes that have a position."""

    def __init__(self, listing: Listing, roles: dict[str, int], reading: Reading) -> None:
        if listing.in_degrees and "x" in roles and "x" not in reading.columns:
            swap = {"x": "longitude", "y": "latitude"}
            roles = {swap.get(role, role): column for role, column in roles.items()}
        self._listing, self._roles, self._reading = listing, roles, reading
        self._axes = PLANE if "x" in roles else GLOBE
        self.placed = [row for row in range(len(listing.rows)) if self._has_position(row)]
        """The rows that have a position."""
        cells = [
            (listing.places[row], self._cell(row, role))
            for row in self.placed
            for role in ("x", "y", "z", "power", "power_dbm")
            if role in roles and (role != "z" or "x" in roles)
        ]
        self._mark = decimal_mark(cells, listing.delimiter, reading)

    def positions(self) -> Floats:
        positions = self._on_plane() if "x" in self._roles else self._on_globe()
        heights = [number_in(self._cell(row, "z")) for row in self.placed if "z" in self._roles]
        if any(height and (height.point or height.comma) for height in heights):
            sharing = np.unique(positions, axis=0, return_counts=True)[1]
            count = sharing[sharing > 1].sum()
            effect = f"; {count:,} nodes share their position with another" if count else ""
            self._reading.warn(f"the heights ({self._heading('z')}) are dropped{effect}")
        return positions

    def powers(self) -> list[float] | None:
        role = next((role for role in ("power", "power_dbm") if role in self._roles), None)
        if role is None:
            return None
        given = {
            row: self._value(row, role)
            for row in self.placed
            if not is_missing(self._cell(row, role))
        }
        if without := [row for row in self.placed if row not in given]:
            others = f", as for {len(without) - 1:,} more" if len(without) > 1 else ""
            place = self._listing.places[without[0]]
            self._reading.warn(f"{place}: no power is given, so it is 1{others}")
        is_mixed = len({unit for _, unit in given.values()}) > 1
        return [
            self._linear(row, role, *given[row], is_mixed) if row in given else 1.0
            for row in self.placed
        ]

    def _linear(self, row: int, role: str, value: float, unit: str | None, is_mixed: bool) -> float:
        unit = unit.lower() if unit else "dbm" if role == "power_dbm" else None
        if unit in _DECIBELS:
            value = 10 ** ((value + _DECIBELS[unit]) / 10) if value < 3000 else inf
        elif unit in _MILLIWATTS:
            value *= _MILLIWATTS[unit] if is_mixed else 1
        elif unit or is_mixed:
            raise self._refusal(row, role, "is not in the unit of the other powers")
        if not 0 < value < inf:
            hint = "" if unit else "; if it is in dBm, head the column power_dbm"
            raise self._refusal(row, role, f"does not give a finite power above 0{hint}")
        return value

    def _on_plane(self) -> Floats:
        values = {(row, axis): self._value(row, axis) for row in self.placed for axis in "xy"}
        units = {unit for _, unit in values.values() if unit}
        for (row, axis), (_, unit) in values.items():
            if unit not in METRES and (len(units) > 1 or unit not in (None, "px")):
                hint = "; for degrees, give --columns latitude=NAME,longitude=NAME"
                raise self._refusal(row, axis, f"is not in a known unit of length{hint}")
        lengths = [value for value, _ in values.values()]
        if len(units) > 1:
            self._reading.warn(f"lengths in {' and '.join(sorted(units))} are converted to metres")
            lengths, units = [value * METRES[str(unit)] for value, unit in values.values()], {"m"}
        positions = np.reshape(lengths, (-1, 2))
        if units:
            self._reading.facts["Unit"] = units.pop()
        elif _resemble_degrees(positions):
            self._reading.warn(
                "the positions are taken as lengths; if they are degrees, give --columns "
                "latitude=NAME,longitude=NAME"
            )
        return positions

    def _on_globe(self) -> Floats:
        latitudes, longitudes = np.array(
            [[self._angle(row, axis) for axis in self._axes] for row in self.placed]
        ).T
        positions = project(latitudes, longitudes)
        self._reading.facts["Unit"] = "m, projected from latitude and longitude"
        if (error := distortion(latitudes, longitudes, positions)) > _MOST_DISTORTION:
            self._reading.warn(
                f"the map is so large that distances on the plane are off by over "
                f"{_MOST_DISTORTION:.0%} (up to {error:.1%})"
            )
        return positions

    def _angle(self, row: int, axis: str) -> float:
        value, unit = self._value(row, axis)
        if unit in _HEMISPHERES[axis]:
            value *= _HEMISPHERES[axis][unit]
        elif unit in (None, "deg", "rad"):
            sign = meaning_of(self._listing.headings[self._roles[axis]]).sign
            value = sign * (degrees(value) if unit == "rad" else value)
        else:
            raise self._refusal(row, axis, f"is not a {axis}")
        if abs(value) > _DEGREES[axis]:
            raise self._refusal(row, axis, f"is not a {axis}: it is beyond ±{_DEGREES[axis]}°")
        return value

    def _has_position(self, row: int) -> bool:
        given = [axis for axis in self._axes if not is_missing(self._cell(row, axis))]
        for axis in given:
            if not number_in(self._cell(row, axis)):
                raise self._refusal(row, axis, "is not a finite number")
        return len(given) == 2

    def _value(self, row: int, role: str) -> tuple[float, str | None]:
        cell = self._cell(row, role)
        if not (number := number_in(cell)):
            raise self._refusal(row, role, "is not a finite number")
        # No angle runs into thousands, so its one mark is the decimal mark.
        mark = ("comma" if "," in str(cell) else "point") if role in _DEGREES else self._mark
        value: float | None = getattr(number, mark)
        if value is None and self._reading.decimal:
            raise self._refusal(row, role, f"is not a number with a decimal {mark}")
        value = (number.point or number.comma or 0.0) if value is None else value
        if not isfinite(value):
            raise self._refusal(row, role, "is not a finite number")
        return value, number.unit or meaning_of(self._listing.headings[self._roles[role]]).unit

    def _cell(self, row: int, role: str) -> object:
        return self._listing.rows[row][self._roles[role]]

    def _heading(self, role: str) -> str:
        return quoted(self._listing.headings[self._roles[role]])

    def _refusal(self, row: int, role: str, fault: str) -> InputError:
        cell = quoted(self._cell(row, role))
        return InputError(f"{self._listing.places[row]}: {cell} in {self._heading(role)} {fault}")


def _resemble_degrees(positions: Floats) -> bool:
    """A small patch, far from the origin, at numbers that degrees can have."""
    near, far = np.sort(np.abs(positions).max(axis=0))
    return bool(
        0 < np.ptp(positions, axis=0).max() < min(1, far / 50) and near <= 90 and far <= 180
    )
