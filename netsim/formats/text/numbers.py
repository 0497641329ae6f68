"""Numbers as people write them: either decimal mark, grouped digits, units and degrees."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

import numpy as np

from netsim.arrays import Floats
from netsim.errors import InputError, quoted
from netsim.formats.reading import DecimalMark, Reading
from netsim.formats.text.headings import UNITS

__all__: list[str] = []

_MISSING = frozenset(
    ("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "--", "?", "\\n")
)
_SIGNS = str.maketrans(dict.fromkeys("−–\u2010\u2011\u2012\u2014", "-") | {"’": "'", "º": "°"})
_LONGEST = 400
# Most cells are so plain that they need no second look. 1.234 may be over a thousand.
_PLAIN = re.compile(r"-?[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_QUANTITY = re.compile(r"([-+]?) ?([0-9.,][0-9.,' ]*?(?:[eE][-+]?[0-9]+)?) ?([A-Za-z]*)")
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{group}' ])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?(?<![{mark}](?<=,))(?:[eE][-+]?[0-9]+)?"
    )
    for mark, group in (".,", ",.")
}
_PART = r"([0-9]+(?:[.,][0-9]+)?)"
_ANGLE = re.compile(
    rf"([-+NSEW]?) ?{_PART}(?: ?°|(?=[ :NSEW]|$))(?:[ :]?{_PART} ?['\u2032]?"
    rf"(?:(?<![0-9])[ :]?|[ :])(?:{_PART} ?(?:\"|''|\u2032\u2032|”)?)?|[ :]?{_PART})? ?([NSEW]?)"
)


class Number(NamedTuple):
    """A cell's value with either decimal mark, or None with one that does not fit."""

    point: float | None
    comma: float | None
    unit: str | None = None

    @property
    def value(self) -> float:
        """With whichever mark fits; the point, if both do."""
        return self.point or self.comma or 0.0


def is_missing(cell: object) -> bool:
    if isinstance(cell, str):
        return cell.strip().translate(_SIGNS).lower() in _MISSING
    return cell is None or cell != cell or cell == []


def number_in(cell: object) -> Number | None:
    """What the cell may mean, if it is a number.

    >>> number_in("−1,5 m")
    Number(point=None, comma=-1.5, unit='m')
    >>> number_in("1,234")
    Number(point=1234.0, comma=1.234, unit=None)
    """
    if isinstance(cell, str):
        return _written(cell) if len(cell) <= _LONGEST else None
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return None
    value = float(cell) if abs(cell) < 1e308 else inf
    return Number(value, value)


def plain_numbers(cells: Sequence[Any], mark: DecimalMark) -> Floats | None:
    """Many cells' values at once, if each is a finite number with no unit and no grouped digits."""
    try:
        if isinstance(cells[0], str):
            text = "\0".join(cells)
            if "_" in text or (mark == "comma" and "." in text):
                return None
            cells = text.replace(",", ".").split("\0") if mark == "comma" else cells
        values = np.fromiter(map(float, cells), float, len(cells))
    except (TypeError, ValueError, OverflowError):
        return None
    return values if np.isfinite(values).all() else None


def decimal_mark(
    cells: Sequence[tuple[str, object]], delimiter: str | None, reading: Reading
) -> DecimalMark:
    """The mark with which to read cells such as 1,234. Each cell comes with its place."""
    if reading.decimal:
        return reading.decimal
    read = [(place, cell, number) for place, cell in cells if (number := number_in(cell))]
    by_point = any(number.comma is None for _, _, number in read)
    by_comma = any(number.point is None for _, _, number in read)
    doubtful = [
        (place, cell, number)
        for place, cell, number in read
        if number.point != number.comma and None not in number[:2]
    ]
    if not doubtful:
        return "comma" if by_comma else "point"
    marks = {"," if "," in str(cell) else "." for _, cell, _ in doubtful}
    # Beside 950, the likely meaning of 1.200 is no longer a fraction.
    has_hundreds = any(re.fullmatch(r"-?\d{3}", str(cell)) for _, cell, _ in read)
    mark: DecimalMark | None = None
    if by_point != by_comma:
        mark = "point" if by_point else "comma"
        doubtful = [entry for entry in doubtful if ("," if by_point else ".") in str(entry[1])]
    elif not by_point and marks == {"."} and delimiter != "semicolon":
        return "point"
    elif not by_point and len(marks) == 1 and delimiter == "semicolon" and not has_hundreds:
        mark = "point" if marks == {"."} else "comma"
    for place, cell, number in doubtful[:1]:
        if mark is None:
            raise InputError(
                f"{place}: {quoted(cell)} is ambiguous: it may be {number.point:g} or "
                f"{number.comma:g}; give --decimal point or --decimal comma"
            )
        other = "comma" if mark == "point" else "point"
        reading.warn(
            f"{place}: {quoted(cell)} was read as {getattr(number, mark):g}; if it is "
            f"{getattr(number, other):g}, give --decimal {other}"
        )
    return mark or "point"


@lru_cache(maxsize=1 << 16)
def _written(cell: str) -> Number | None:
    if _PLAIN.fullmatch(cell):
        return Number(float(cell), None if "." in cell else float(cell))
    text = unicodedata.normalize("NFKC", cell.translate(_SIGNS)).strip()
    if quantity := _QUANTITY.fullmatch(text):
        sign, digits, unit = quantity.groups()
        point, comma = (_value(sign, digits, mark) for mark in ".,")
        is_hemisphere = unit == "W" and not sign
        if (point, comma) != (None, None) and (not unit or unit.lower() in UNITS):
            return Number(point, comma, "W" if is_hemisphere else UNITS.get(unit.lower()))
    return _angle(text) if re.search("[°NSEW]", text) else None


def _value(sign: str, digits: str, mark: str) -> float | None:
    if not (match := _DIGITS[mark].fullmatch(digits)):
        return None
    try:
        return float(sign + digits.replace(match["group"] or " ", "").replace(mark, "."))
    except ValueError:
        return None


def _angle(text: str) -> Number | None:
    """Degrees, perhaps with minutes and seconds. The unit is the hemisphere, if there is one."""
    if not (angle := _ANGLE.fullmatch(text)):
        return None
    before, *written, after = angle.groups()
    parts = [float(part.replace(",", ".")) for part in written if part]
    # N1 and S2 are names.
    if (before and after) or max(parts[1:], default=0) > 60 or re.fullmatch(r"[NSEW] ?\d+", text):
        return None
    value = sum(part / 60**place for place, part in enumerate(parts))
    value = -value if before == "-" else value
    return Number(value, value, (before + after).strip("+-") or "deg")


def counts_up(cells: Sequence[object]) -> bool:
    """Whether the cells are whole numbers that rise by one."""
    values = whole_numbers(cells)
    return bool(values) and all(after == before + 1 for before, after in pairwise(values))


def whole_numbers(cells: Sequence[object]) -> list[int]:
    """The cells' values if all are whole, or else none."""
    values = [
        number.point if number and not number.unit else None for number in map(number_in, cells)
    ]
    whole = [int(value) for value in values if value is not None and value.is_integer()]
    return whole if len(whole) == len(values) else []
