"""From the cells of a listing to lengths in one unit, degrees and linear powers."""

from math import degrees, inf, isfinite

import numpy as np

from netsim.arrays import Floats
from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing
from netsim.formats.meaning.hints import columns_option
from netsim.formats.reading import Reading
from netsim.formats.text.headings import GLOBE, METRES, PLANE, meaning_of
from netsim.formats.text.numbers import decimal_mark, is_missing, number_in

__all__: list[str] = []

_MILLIWATTS = {"mw": 1.0, "w": 1e3, "kw": 1e6}
_DECIBELS = {"dbm": 0.0, "db": 0.0, "dbw": 30.0}
_HEMISPHERES = {"latitude": {"N": 1, "S": -1}, "longitude": {"E": 1, "W": -1}}
_ROUND_THE_GLOBE = 4e7
_DEGREES = {"latitude": 90, "longitude": 360}


class Quantities:
    """The numbers of the nodes that have a position."""

    def __init__(self, listing: Listing, roles: dict[str, int], reading: Reading) -> None:
        self._listing, self._roles, self._reading = listing, roles, reading
        self.axes = PLANE if "x" in roles else GLOBE
        self.placed = [row for row in range(len(listing.rows)) if self._has_position(row)]
        """The rows that have a position."""
        cells = [
            (listing.places[row], self._cell(row, role))
            for row in self.placed
            for role in ("x", "y", "z", "power", "power_dbm")
            if role in roles and (role != "z" or "x" in roles)
        ]
        self._mark = decimal_mark(cells, listing.delimiter, reading)

    def heights(self) -> Floats:
        cells = [self._cell(row, "z") for row in self.placed if "z" in self._roles]
        return np.array([number.value for number in map(number_in, cells) if number])

    def degrees(self) -> tuple[Floats, Floats]:
        """The latitudes and the longitudes."""
        angles = np.array([[self._angle(row, axis) for axis in GLOBE] for row in self.placed])
        return angles[:, 0], angles[:, 1]

    def latitude_first(self) -> str:
        """The option that takes the latitude from the column of x or the longitude."""
        x, y = PLANE if self.axes == PLANE else ("longitude", "latitude")
        return self._option({"latitude": self._roles[x], "longitude": self._roles[y]})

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
            option = self._option({"power_dbm": self._roles[role]})
            hint = "" if unit else f"; if it is in dBm, give {option}"
            raise self._refusal(row, role, f"does not give a finite power above 0{hint}")
        return value

    def lengths(self) -> tuple[Floats, str | None]:
        """An x and a y for each node, and their unit if the file gives it."""
        values = {(row, axis): self._value(row, axis) for row in self.placed for axis in "xy"}
        units = {unit for _, unit in values.values() if unit}
        for (row, axis), (_, unit) in values.items():
            if unit not in METRES and (len(units) > 1 or unit not in (None, "px")):
                is_angle = unit in ("deg", "rad", "N", "S", "E", "W")
                is_first = unit in _HEMISPHERES["latitude" if axis == "x" else "longitude"]
                option = self.latitude_first() if is_first else "--coordinates degrees"
                hint = f"; for degrees, give {option}" if is_angle else ""
                raise self._refusal(row, axis, f"is not in a known unit of length{hint}")
        lengths = [value for value, _ in values.values()]
        if len(units) > 1:
            self._reading.warn(f"lengths in {' and '.join(sorted(units))} are converted to metres")
            lengths, units = [value * METRES[str(unit)] for value, unit in values.values()], {"m"}
        return np.reshape(lengths, (-1, 2)), units.pop() if units else None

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
            longitudes = [self._value(each, "longitude")[0] for each in self.placed]
            hint = "for lengths, give --coordinates lengths"
            if abs(value) > _ROUND_THE_GLOBE:
                hint = "if it is in degrees times 10,000,000, divide the positions by that"
            elif abs(value) <= 180 and max(map(abs, longitudes)) <= 90:
                hint = f"if the axes are swapped, give {self.latitude_first()}; {hint}"
            raise self._refusal(
                row, axis, f"is not a {axis}: it is beyond ±{_DEGREES[axis]}°; {hint}"
            )
        return value

    def _has_position(self, row: int) -> bool:
        given = [axis for axis in self.axes if not is_missing(self._cell(row, axis))]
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
        value = number.value if value is None else value
        if not isfinite(value):
            raise self._refusal(row, role, "is not a finite number")
        return value, number.unit or meaning_of(self._listing.headings[self._roles[role]]).unit

    def _option(self, roles: dict[str, int]) -> str:
        return columns_option(self._listing, self._reading, roles, self._roles)

    def _cell(self, row: int, role: str) -> object:
        return self._listing.rows[row][self._roles[role]]

    def _heading(self, role: str) -> str:
        return quoted(self._listing.headings[self._roles[role]])

    def _refusal(self, row: int, role: str, fault: str) -> InputError:
        cell = quoted(self._cell(row, role))
        return InputError(f"{self._listing.places[row]}: {cell} in {self._heading(role)} {fault}")
