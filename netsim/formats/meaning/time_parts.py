"""The columns that hold a part of each record's time: those that are used, and those in doubt."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

from netsim.arrays import Ints
from netsim.errors import InputError, quoted
from netsim.formats.listing import Batch, Listing
from netsim.formats.reading import Reading, some
from netsim.formats.text.clock import is_clock_time, is_date
from netsim.formats.text.headings import words_of
from netsim.formats.text.numbers import is_missing, number_in
from netsim.formats.text.time_headings import unit_in
from netsim.formats.text.times import EPOCH

__all__: list[str] = []

_CELLS_TRIED = 20
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# For headings, as words in lower case with spaces between them.
_DATE_WORD = "(date|datum|fecha|days?|weekday|doy|jour|week|month|monat|year|jahr|(yy)?yymmdd)"
_DATE = re.compile(rf"((utc|gps|local|of) )*{_DATE_WORD}( (utc|of|[dmy]+|{_DATE_WORD}))*")
_NEAR_DATE = re.compile(rf"(.* )?{_DATE_WORD}( .*)?|hours?|minutes?")
_FRACTION = re.compile(
    r"(.*(time|stamp) )?([mnuμ]s|[mnuμ]secs?|(milli|micro|nano)(s|secs?|seconds?)?|sub ?sec\w*"
    r"|frac(tion)?)( [mnuμ]s)?"
)
_ZONE = re.compile(r"(.* )?(tz|time ?zone|zeitzone|(utc|gmt) ?offset|dst)( .*)?")
# For cells.
_LIKE_A_DATE = re.compile(
    rf"(?i)\d\d?/\d\d?|\d\d?\.\d\d?\.|\d\d?\W*{_MONTH}|{_MONTH}\W*\d\d?|(19|20)\d\d[01]\d[0-3]\d"
)
_LIKE_A_ZONE = re.compile(r"(UTC|GMT)?[-+]\d\d:\d\d|(UTC|GMT)([-+]\d+)?|[CEW]ES?T|[CEMP][SD]T")
_HALF = re.compile(r"(?i)[ap]\.?m\.?")
_TWELVE_HOURS = re.compile(r"(.*[ T])?(0?[1-9]|1[0-2]):[\d:.,]+")
_MIDNIGHT = re.compile(r"[T ]+(0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM) ?(Z|UTC|\+00:?00)?$")
_ROUNDED = re.compile(r"\d[.,]\d{2,5}E\+(09|1\d)")


class TimeParts:
    """A column of times, with the columns of its dates and of AM or PM.

    Other columns that look like a part of the time are watched, since they matter if they vary.
    """

    def __init__(self, listing: Listing, time: int, taken: Collection[int]) -> None:
        self._listing, self._time = listing, time
        self._free = {
            column: cells
            for column in range(len(listing.headings))
            if column != time and column not in taken and (cells := first_cells(listing, column))
        }
        self._cells = cells = first_cells(listing, time)
        self._is_time_of_day = any(map(is_clock_time, cells)) and not any(map(is_date, cells))
        self.used: dict[str, int] = {}
        dated = [column for column, own in self._free.items() if any(map(is_date, own))]
        if self._is_time_of_day and dated:
            self.used["date"] = (self._headed(_DATE, dated) or dated)[0]
        for column in self._filled(_HALF.fullmatch)[:1]:
            if all(map(_TWELVE_HOURS.fullmatch, filter(None, listing.texts(time)))):
                self.used["AM or PM"] = column
        self._watched = list(self._parts_in_doubt())
        self._values = {c: set[str]() for columns, _ in self._watched for c in columns}

    def whole_times(self, batch: Batch) -> Sequence[Any]:
        """Each row's time, with the parts that are used."""
        for column, values in self._values.items():
            if len(values) < 2:
                values.update(c for c in set(map(str, batch.columns[column])) if not is_missing(c))
        times = batch.columns[self._time]
        if "AM or PM" in self.used:
            halves = (str(half).replace(".", "") for half in batch.columns[self.used["AM or PM"]])
            times = [time and f"{time} {half}" for time, half in zip(times, halves, strict=True)]
        if "date" in self.used:
            dates = map(_bare_date, map(str, batch.columns[self.used["date"]]))
            times = [time and f"{date} {time}" for date, time in zip(dates, times, strict=True)]
        return times

    def check(self, batch: Batch, rows: Ints) -> None:
        """Refuse a date or an AM or PM that cannot be read, as the cell that it is."""
        for part, column in self.used.items():
            cells, read = batch.columns[column], _bare_date if part == "date" else _HALF.fullmatch
            like = "a date such as 2020-05-01" if part == "date" else part
            if not all(map(read, set(map(str, cells)))):
                for row in (row for row in rows if not read(str(cells[row]))):
                    cell, heading = quoted(cells[row] or ""), quoted(self._listing.headings[column])
                    raise InputError(f"{batch.place(row)}: {cell} in {heading} is not {like}")

    def doubts(self) -> list[str]:
        """Why the times so far may not be the whole truth, each with its remedy."""
        headings = self._listing.headings
        return rounding(self._listing, self._time) + [
            f"the times in {quoted(headings[self._time])} are read without "
            f"{some([headings[column] for column in varied])}; if that is a part of them, {remedy}"
            for columns, remedy in self._watched
            if (varied := self._varied(columns))
        ]

    def report(self, reading: Reading) -> None:
        """Times of day cannot be played without their dates. Other doubts may be idle."""
        dates = self._varied(self._headed(_DATE, self._values))
        if dates and reading.movement and self._is_time_of_day and "date" not in self.used:
            raise InputError(
                f"the dates in {some([self._listing.headings[column] for column in dates])} "
                "cannot be read; write them in one column, like 2020-05-01"
            )
        for doubt in self.doubts():
            reading.warn(doubt)

    def _parts_in_doubt(self) -> Iterator[tuple[list[int], str]]:
        cells, unit = self._cells, unit_in(self._listing.headings[self._time]) or 1
        least = unit * min((n.value for n in map(number_in, cells) if n), default=0)
        is_clock = any(map(is_clock_time, cells))
        has_dates = least >= EPOCH or any(map(is_date, cells))
        if not has_dates and not self._headed(_DATE, self.used.values()):
            dates = self._filled(lambda cell: is_date(cell) or _LIKE_A_DATE.fullmatch(cell))
            dates += self._headed(_NEAR_DATE, self._free)
            repeated = self._headed(re.compile("hours?|minutes?"), dates) if is_clock else []
            unused = sorted({*dates} - {*self.used.values(), *repeated})
            yield unused, "write each time whole, like 2020-05-01 10:00:07"
        has_fractions = any(re.search(r"[.,]\d*[1-9]\d*\D*$", cell) for cell in cells)
        if unit >= 1 and least < 4e9 and not has_fractions:
            yield self._headed(_FRACTION, self._free), "add it to them as a fraction of a second"
        if is_clock and not any(re.search(r":.*(Z|UTC|GMT|[-+]\d\d:?\d\d)$", c) for c in cells):
            zones = {*self._headed(_ZONE, self._free), *self._filled(_LIKE_A_ZONE.fullmatch)}
            yield sorted(zones), "end each with its offset from UTC, like 10:00:07+02:00"

    def _headed(self, pattern: re.Pattern[str], columns: Collection[int]) -> list[int]:
        headings = self._listing.headings
        return [c for c in columns if pattern.fullmatch(" ".join(words_of(headings[c][:200])))]

    def _filled(self, fits: Callable[[str], object]) -> list[int]:
        return [column for column, cells in self._free.items() if all(map(fits, cells))]

    def _varied(self, columns: list[int]) -> list[int]:
        return [column for column in columns if len(self._values[column]) > 1]


def rounding(listing: Listing, time: int) -> list[str]:
    """The doubt, if the times are as a spreadsheet saves long numbers."""
    return [
        f"times such as {quoted(cell)} have been rounded, as spreadsheets do to long numbers; "
        "save them again from the original, with all their digits"
        for cell in first_cells(listing, time)[:1]
        if _ROUNDED.fullmatch(cell)
    ]


def first_cells(listing: Listing, column: int) -> list[str]:
    cells = (row[column] for row in listing.rows if not is_missing(row[column]))
    return [str(cell) for cell, _ in zip(cells, range(_CELLS_TRIED), strict=False)]


@lru_cache(maxsize=1 << 14)
def _bare_date(cell: str) -> str:
    """Without the midnight that pandas and spreadsheets add, or empty if it is no mere date."""
    date = _MIDNIGHT.sub("", cell[:200].strip())
    return date if ":" not in date and is_date(date) else ""
