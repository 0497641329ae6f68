"""What a heading says of a column of times: that it is one, and in which unit."""

import re

from netsim.formats.text.headings import BRACKETS, words_of

__all__: list[str] = []

SECONDS = {
    word: seconds
    for seconds, words in {
        1e-12: "ps picosecond picoseconds",
        1e-9: "ns nsec nanos nanosecond nanoseconds",
        1e-6: "us μs usec micros microsecond microseconds",
        1e-3: "ms msec millis millisecond milliseconds",
        1: "s sec secs second seconds sekunden",
        60: "min mins minute minutes minuten",
        3600: "h hr hrs hour hours stunden",
        86_400: "d day days tage",
    }.items()
    for word in words.split()
}
_TIME = re.compile(r"t|ts|(date|sim|unix|gps)?time(stamp|step)?|epoch|utc|zeit(stempel)?|uhrzeit")
_FILLERS = {"date", "stamp", "step", "sim", "simulation", "unix", "gps", "elapsed", "local", "in"}
_NEAR_TIME = {"date", "datum", "frame", "step", "tick", "slot", "round", "iteration", "elapsed"}
_COUNT = re.compile(r"(tick|frame|step|sample|slot)s?|[cd]s")
_DIGITS = re.compile(r"[dmy]*hh?mm(ss+)?|hms")
"""A word for a clock time without its colons."""
_OF_DAY = re.compile(r"\bof day\b|\bday(?= time)")
_NO_FACTOR = r"(?<![^\W_])(?<![-^*.,])(?!(?<=_)\d_|(?i:(?:12|24) ?h|[23]d\b))"
"""Numbers such as those of `t2_s`, `10^-3 s`, `time_2_s` and `time (24h)` are no factors."""
_FACTOR = re.compile(_NO_FACTOR + r"(1 ?/ ?)?(\d*[.,]?\d+(?:[eE]-?\d\d?)?)[ _]?([^\W\d_]+)")


def names_a_time(heading: str) -> bool:
    """Whether a heading says that its column holds the rows' times, and nothing else.

    >>> [names_a_time(heading) for heading in ("Time (ms)", "frame (1/25 s)", "start_time")]
    [True, True, False]
    """
    factor, words = _parts(heading)
    words = ["time" if factor and word in _NEAR_TIME else word for word in words]
    words = [word for word in words if word not in {*_FILLERS, *SECONDS}]
    words = [word for word in words if not _DIGITS.fullmatch(word)]
    return bool(words) and all(map(_TIME.fullmatch, words))


def may_name_a_time(heading: str) -> bool:
    words = words_of(heading[:200])
    is_unit = len(words) == 1 and words[0] in SECONDS and len(words[0]) > 2
    is_unit = is_unit and words[0] not in ("minute", "hour", "day")  # Those are parts of a date.
    if is_unit or words[-1:] in (["when"], ["at"]):
        return True
    return has_a_word_for_time(heading) or not _NEAR_TIME.isdisjoint(words)


def has_a_word_for_time(heading: str) -> bool:
    return any(map(_TIME.fullmatch, words_of(heading[:200])))


def names_clock_digits(heading: str) -> bool:
    return any(map(_DIGITS.fullmatch, words_of(heading[:200])))


def unit_in(heading: str) -> float | None:
    """The seconds in the unit of time that a heading gives.

    >>> [unit_in(heading) for heading in ("t [min]", "time (1/25 s)", "t_10ms", "time of day")]
    [60, 0.04, 0.01, None]
    """
    factor, words = _parts(heading)
    return next(((factor or 1) * SECONDS[word] for word in words if word in SECONDS), None)


def factor_in(heading: str) -> float | None:
    """The number before the unit."""
    return _parts(heading)[0]


def unknown_unit(heading: str) -> str | None:
    """What a heading has in brackets, unless that is a known remark."""
    remarks = BRACKETS.findall(heading[:200])
    return next((remark for remark in remarks if not is_known_remark(remark)), None)


def is_known_remark(text: str) -> bool:
    """Whether the text is a unit of time, or only says what a time is, as UTC does."""
    return names_a_time(f"time {text}")


def is_other_unit(text: str) -> bool:
    """Whether a cell in a row of units says that times are not in seconds.

    >>> [is_other_unit(text) for text in ("[ms]", "1/100 s", "hhmmss", "s", "UTC")]
    [True, True, True, False, False]
    """
    if unit := unit_in(text):
        return unit != 1
    return any(map(_COUNT.fullmatch, words_of(text[:200]))) or names_clock_digits(text)


def _parts(heading: str) -> tuple[float | None, list[str]]:
    """The number before the unit, if there is one, and the other words."""
    heading, factor = re.sub(r"\bsince\b.*", "", heading[:200]), None
    if (found := _FACTOR.search(heading)) and SECONDS.keys() >= set(words_of(found[3])):
        number = float(found[2].replace(",", "."))
        if 0 < number < 1e12:
            factor = 1 / number if found[1] else number
            heading = f"{heading[: found.start()]} {heading[found.start(3) :]}"
    return factor, _OF_DAY.sub("", " ".join(words_of(heading))).split()
