"""From a column of times, of whichever kind, to seconds."""

import re
from collections.abc import Callable, Sequence
from math import isfinite
from typing import Any, get_args

import numpy as np

from netsim.arrays import Floats, Ints
from netsim.errors import InputError, quoted
from netsim.formats.reading import Dates, DecimalMark, Reading
from netsim.formats.text.clock import CLOCK, COMPACT, day_of, hours_and_seconds, stamp_in
from netsim.formats.text.numbers import number_in, plain_numbers
from netsim.formats.text.time_headings import (
    SECONDS,
    factor_in,
    names_clock_digits,
    unit_in,
    unknown_unit,
)

__all__: list[str] = []

_DAY = 86_400
_TWELVE_DIGITS = re.compile(r"(\d\d|20\d\d)(0[1-9]|1[0-2])[0-3]\d[0-2]\d([0-5]\d){1,2}")

_DURATION = re.compile(r"(\d{1,6}) days?,? (\S+)")
_WITH_UNIT = re.compile(r"(.{,40}\d) ?([a-zμ]+)")
_NUMBER, _LENGTH = "a number", "a length of time"
_HOURS_KEPT = 100_000
RECENT = 9e8
"""The seconds from 1970 to 1998."""
EPOCH = 1e8
"""No recording lasts three years, so more seconds than these count from 1970."""


class Times:
    """The cells of a column of times, taken a batch at a time, and their seconds."""

    def __init__(self, heading: str, mark: DecimalMark, reading: Reading) -> None:
        self._heading, self._mark, self._reading = heading, mark, reading
        self._kind = ""
        self._dates: dict[str, tuple[int, str]] = {"": (0, "")}
        """By text: its number and first place. It may take all to tell the day from the month."""
        self._hours: dict[str, complex] = {}
        """By text: the number of its date and its seconds, as a pair that numpy gathers quickly."""
        self._days: list[Ints] = []
        self._seconds: list[Floats] = []

    def add(
        self, cells: Sequence[Any], place: Callable[[int], str], written: Sequence[Any] = ()
    ) -> None:
        """Messages quote the cells as `written`, if other columns have been joined to them."""
        written = written or cells
        seconds = None if COMPACT.match(str(cells[0])) else plain_numbers(cells, self._mark)
        if seconds is not None:
            self._check_kind(_NUMBER, cells[0], place(0))
            self._seconds.append(seconds)
            return
        hours, seconds = hours_and_seconds(cells)
        known = self._hours = self._hours if len(self._hours) < _HOURS_KEPT else {}
        try:
            starts = np.fromiter(map(known.__getitem__, hours), complex, len(hours))
        except KeyError:
            starts = np.empty(len(hours), complex)
            for row, hour in enumerate(hours):
                if hour not in known:
                    known[hour] = complex(*self._read(hour.strip(), written[row], place(row)))
                starts[row] = known[hour]
        self._days.append(starts.real.astype(np.int32))
        self._seconds.append(starts.imag + seconds)

    def seconds(self) -> Floats:
        """All but plain seconds count from the earliest."""
        seconds = np.concatenate(self._seconds)
        if self._kind in (_NUMBER, _LENGTH):
            if self._kind == _NUMBER:
                self._warn_of_heading(seconds, unit := self._unit(seconds))
                seconds = seconds * unit
            if seconds.min() < EPOCH:
                return seconds
        elif self._kind != CLOCK:
            seconds = self._with_days(seconds)
        elif np.diff(np.unique(seconds)).max(initial=0) > _DAY / 2:
            raise InputError(
                f"the times in {quoted(self._heading)} may pass midnight; add the dates"
            )
        # So late after 1970, a float is true to a microsecond and no further.
        return np.asarray(np.round(seconds - seconds.min(), 6))

    def _read(self, text: str, cell: object, place: str) -> tuple[int, float]:
        if stamp := stamp_in(text):
            kind, date, seconds = stamp
        elif (value := self._number(text)) is not None:
            kind, date, seconds = _NUMBER, "", value
        elif (value := self._length(text)) is not None:
            kind, date, seconds = _LENGTH, "", value
        else:
            fault = "is not a time such as 12.5, 10:00:07 or 2020-05-01 10:00:07"
            if re.fullmatch(r"\d+:\d\d([.,]\d+)?", text):
                fault = "may begin with hours or with minutes; write it as hours:minutes:seconds"
            raise InputError(f"{place}: {quoted(cell or '')} in {quoted(self._heading)} {fault}")
        self._check_kind(kind, cell, place)
        return self._dates.setdefault(date, (len(self._dates), place))[0], seconds

    def _number(self, text: str) -> float | None:
        if not (number := number_in(text)) or number.unit or not isfinite(number.value):
            return None
        value: float | None = getattr(number, self._mark)
        return number.value if value is None else value

    def _length(self, text: str) -> float | None:
        """The seconds in a time such as ns-3's +2e9ns, or pandas' 0 days 00:00:02."""
        if (match := _DURATION.fullmatch(text)) and (stamp := stamp_in(match[2])):
            return _DAY * int(match[1]) + stamp[2] if stamp[0] == CLOCK else None
        if (match := _WITH_UNIT.fullmatch(text)) and match[2] in SECONDS:
            return (value := self._number(match[1])) and value * SECONDS[match[2]]
        return None

    def _check_kind(self, kind: str, cell: object, place: str) -> None:
        self._kind = self._kind or kind
        if kind != self._kind:
            raise InputError(
                f"{place}: {quoted(cell)} is {kind}, but the first time is {self._kind}; write all "
                "times alike"
            )

    def _unit(self, numbers: Floats) -> float:
        """How many seconds a 1 stands for."""
        heading, least, most = self._heading, numbers.min(), numbers.max()
        unit = unit_in(heading)
        may_be_digits = unit is None or (unit == 1 and most > 4e9)
        if may_be_digits and self._reading.movement and _are_clock_digits(numbers, heading):
            raise InputError(
                f"the times in {quoted(heading)}, such as {most:.14g}, look like clock times "
                "without colons; write them like 10:00:07 or 2020-05-01 10:00:07"
                + ", or, if they are seconds, head them 'time (s)'"
                * bool(most < 4e9)
            )
        if unit:
            return unit
        for word in ("ms", "us", "ns"):
            if RECENT < least * SECONDS[word] < 4e9:  # From 1998 to 2096.
                self._reading.warn(f"{quoted(heading)} is read as {word} since 1970")
                return SECONDS[word]
        # Spreadsheets and MATLAB count days, and a second is a tiny part of one.
        may_be_days = 30_000 < least < most < least + 30 and (numbers.round(4) != numbers).any()
        # Hardly a recording is from before 1998, but microseconds soon pass such numbers.
        is_doubtful = least < RECENT and (may_be_days or most > EPOCH)
        if most > 4e9 or least < EPOCH < most or (is_doubtful and self._reading.movement):
            raise InputError(
                f"the times from {least:.12g} to {most:.12g} do not look like seconds; put their "
                "unit in the heading, as in 'time (s)', or (ms) or (days)"
            )
        return 1

    def _warn_of_heading(self, numbers: Floats, unit: float) -> None:
        if remark := unknown_unit(self._heading):
            self._reading.warn(f"{quoted(remark)} is no known unit, so a time of 1 is {unit:g} s")
        # Above 0.1, 0.2 and 0.3, `time (0.1 s)` gives the step between the rows, not their unit.
        factor = factor_in(self._heading) or 1
        if (numbers % 1).any() if factor < 1 else factor > 1 and not (numbers % factor).any():
            self._reading.warn(
                f"the times are multiplied by the {factor:g} in {quoted(self._heading)}; if that "
                "is only the step between them, take it out of the heading"
            )

    def _with_days(self, seconds: Floats) -> Floats:
        given, days, dates = self._reading.dates, np.concatenate(self._days), list(self._dates)[1:]
        orders = [given] if given else list(get_args(Dates))
        for date in dates:
            if not (orders := [order for order in orders if day_of(date, order) is not None]):
                like = f"a {given} date" if given else "written like the dates before it"
                raise InputError(f"{self._dates[date][1]}: {quoted(date)} is not {like}")
        calendars = dict.fromkeys(tuple(day_of(date, order) for date in dates) for order in orders)
        first, *others = (seconds + _DAY * np.array([0, *each])[days] for each in calendars)
        # Unless the tracks are played, only the order of the times matters.
        outcome = np.asarray if self._reading.movement else lambda at: at.argsort(kind="stable")
        if any((outcome(first) != outcome(other)).any() for other in others):
            date = next(d for d in dates if len({day_of(d, order) for order in orders}) > 1)
            raise InputError(
                f"{self._dates[date][1]}: the date {quoted(date)} is ambiguous; give --dates "
                + " or --dates ".join(orders)
            )
        return np.asarray(first)


def _are_clock_digits(numbers: Floats, heading: str) -> bool:
    """Whether the numbers are like 105959 and 110000, by their heading or by their digits."""
    if names_clock_digits(heading):
        return True
    for part in (numbers[:1000], numbers):  # The start mostly settles it.
        if (part % 100 >= 60).any() or (part % 10_000 >= 6000).any():
            return False
    values = np.unique(np.floor(numbers))
    if 1e11 < values[0] < 9e11 and _TWELVE_DIGITS.fullmatch(f"{values[0]:.0f}"):
        return True
    if len(values) < (10 if values[-1] >= 10_000 else 30):
        return False
    for count in (values, values // 100):  # Seconds, then minutes.
        sixtieths = np.unique(count % 100)
        if len(sixtieths) > 1 and count[0] // 100 != count[-1] // 100:
            # The step past 59 is like the others on a clock, and 40 too long in a plain number.
            step, past_59 = np.median(np.diff(sixtieths)), sixtieths[0] + 60 - sixtieths[-1]
            if past_59 <= max(2 * step, 15) and past_59 + 40 > 2 * step:
                return True
    return False
