"""Times of day and dates, as people and programs write them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np

from netsim.arrays import Floats

__all__: list[str] = []

CLOCK, _DATE = "a time of day", "a date"
_STAMP = re.compile(
    r"(.*?)(?:T?(?<![\d:])(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?i:([ap])m)? ?"
    r"(?:(?:UTC|GMT)?([-+]\d\d):?(\d\d)?|([A-Z]{1,5}))?( \d{4})?)?"
)
COMPACT = re.compile(
    r"((?:19|20)\d\d)-?([01]\d)-?([0-3]\d)[T_ ]?([0-2]\d)([-.]?)([0-5]\d)\5([0-5]\d)(?!\d)"
)
_CLEAR_DATES = ("%Y %m %d", "%Y %b %d", "%d %b %Y", "%b %d %Y", "%d %b %y", "%b %d %y")
_UNCLEAR_DATES = {
    "day-first": ("%d %m %Y", "%d %m %y"),
    "month-first": ("%m %d %Y", "%m %d %y"),
    "year-first": ("%y %m %d",),
}
_SIXTIES = np.array([[1], [2], [4], [5]])
"""Where the digits of the minutes and seconds stand, after the first colon."""


def is_clock_time(text: str) -> bool:
    """Whether the text is a time of day, with or without a date."""
    return ":" in text and stamp_in(text) is not None


def is_date(text: str) -> bool:
    """Whether the text is a date, with or without a time of day."""
    return bool((stamp := stamp_in(text)) and stamp[1])


def hours_and_seconds(cells: Sequence[Any]) -> tuple[list[str], Floats]:
    """Each time as the text of its full hour, of which a file has few, and the seconds after it.

    >>> hours_and_seconds(["1 May 20 9:01:02.5 PM", "noon"])
    (['1 May 20 9:00:00.0 PM', 'noon'], array([62.5,  0. ]))
    """
    try:
        text = "\0".join(cells)
    except TypeError:
        text = "\0".join("" if cell is None else str(cell) for cell in cells)
    if text.count("\0") >= len(cells):
        return list(map(str, cells)), np.zeros(len(cells))
    codes = np.frombuffer(bytearray(text + "\0" * 20, "utf-8", "replace"), np.uint8)
    digits = codes - ord("0")  # Any other character wraps round to over 9.
    at = np.flatnonzero(codes == ord(":"))
    at = at[(codes[at + 3] == ord(":")) & ((digits[at - 2] > 9) | (digits[at - 3] > 9))]
    at = at[(digits[at + _SIXTIES] <= [[5], [9], [5], [9]]).all(axis=0)]
    values = np.array([600.0, 60, 10, 1]) @ digits[at + _SIXTIES]
    codes[at + _SIXTIES] = ord("0")
    goes_on = np.flatnonzero((codes[at + 6] == ord(".")) | (codes[at + 6] == ord(",")))
    for decimal in range(1, 10):
        if not len(goes_on := goes_on[digits[at[goes_on] + 6 + decimal] <= 9]):
            break
        values[goes_on] += digits[at[goes_on] + 6 + decimal] / 10**decimal
        codes[at[goes_on] + 6 + decimal] = ord("0")
    seconds = np.zeros(len(cells))
    seconds[np.flatnonzero(codes == 0).searchsorted(at)] = values
    return codes[:-20].tobytes().decode().split("\0"), seconds


def stamp_in(text: str) -> tuple[str, str, float] | None:
    """The kind of a date or clock time, the text of its date, and the seconds from its midnight."""
    if compact := COMPACT.match(text):
        text = compact.expand(r"\1-\2-\3 \4:\6:\7") + text[compact.end() :]
    if len(text) > 80 or not (match := _STAMP.fullmatch(text)):
        return None
    date, hour, minute, second, half, zone_hours, zone_minutes, zone, year = match.groups("")
    if date := (date + year).strip(" ,_"):
        if int(hour or 0) > 24 or all(day_of(date, order) is None for order in _UNCLEAR_DATES):
            return None
    elif not second:  # 10:07 may be hours or minutes.
        return None
    if half in ("a", "A") and int(hour) > 12:
        return None
    hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour or 0)
    seconds = 3600 * hours + 60 * int(minute or 0) + float(second.replace(",", ".") or 0)
    kind = _DATE if date else CLOCK
    if zone_hours or zone in ("Z", "UTC", "GMT"):
        ahead = 3600 * int(zone_hours or 0) + 60 * int(zone_hours[:1] + (zone_minutes or "0"))
        return f"{kind} with a time zone", date, seconds - ahead
    return f"{kind} in {zone}" if zone else kind, date, seconds


@lru_cache(maxsize=1 << 14)
def day_of(date: str, order: str) -> int | None:
    """The days from 1970 to a date, if it can be read in this order."""
    words = re.findall(r"\d+|[a-z]+", date.lower())
    words = [word if word.isdigit() else word[:3] for word in words]
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun) ", "", " ".join(words))
    for form in (*_CLEAR_DATES, *_UNCLEAR_DATES[order]) if text.count(" ") == 2 else ():
        with suppress(ValueError):
            return (datetime.strptime(text, form) - datetime(1970, 1, 1)).days
    return None
