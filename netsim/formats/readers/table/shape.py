"""How a table is laid out: what separates its cells, and which line is its header."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from netsim.errors import InputError, quoted
from netsim.formats.limits import check_column_count
from netsim.formats.reading import Reading
from netsim.formats.text.headings import (
    AXES,
    NAME_ROLES,
    UNITS,
    is_point,
    meaning_of,
    names_a_position,
    words_of,
)
from netsim.formats.text.lines import BLANK_SEPARATORS, SEPARATORS, Line, cells_of, is_row
from netsim.formats.text.numbers import is_missing, number_in
from netsim.formats.text.points import SHAPE, coordinates

__all__: list[str] = []

_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 2_000_000
_PROSE = re.compile(r"and|are|is|the|of|for|with|then|coordinates|positions|locations|values")
_TWO_NUMBERS = re.compile(r"[-+\d.,]+\s+[-+\d.,]+")
_WORD_AND_FRACTION = re.compile(rf"{_TWO_NUMBERS.pattern}|\S+ (-\d+|-?\d+[.,]\d+)")


@dataclass
class Shape:
    """The layout of a table: its separator, its width and its header."""

    separator: str
    width: int
    """The usual number of cells in a row."""
    first_row: Line
    header: Line | None
    headings: list[str]


def shape_of(lines: Sequence[Line], reading: Reading) -> Shape:
    """The shape under the separator that makes most sense of the first lines."""
    separators = list(SEPARATORS)
    if reading.delimiter:
        separators = list(BLANK_SEPARATORS) if reading.delimiter == "space" else [reading.delimiter]
    sample = list(_sample(lines))
    tried = [found for name in separators if (found := _tried(name, sample, lines, reading))]
    if not tried:
        for line in sample[:1]:
            if any(names_a_position(cells_of(line.text, name), reading) for name in separators):
                below = f"; {sample[1].place} is {quoted(sample[1].text)}" if sample[1:] else ""
                raise InputError(
                    f"no row under the header has the two numbers of a position{below}"
                )
        start = f"{sample[0].place}: " if sample else ""
        first = f"; it begins {quoted(sample[0].text)}" if sample else ""
        raise InputError(
            f"{start}found no row with the two numbers of a position, and it is in no other "
            f"format that netsim reads{first}"
        )
    shape = max(tried, key=lambda found: found[0])[1]
    check_column_count(shape.width)
    return shape


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    return cells[: max((place + 1 for place, cell in enumerate(cells) if cell), default=0)]


def _sample(lines: Sequence[Line]) -> Iterator[Line]:
    size = 0
    for count, line in enumerate(line for line in lines if not line.comment_mark):
        yield line
        size += len(line.text)
        if count > _SAMPLE_LINES or size > _SAMPLE_CHARACTERS:
            return


def _tried(
    separator: str, sample: list[Line], lines: Sequence[Line], reading: Reading
) -> tuple[tuple[int, ...], Shape] | None:
    """The shape under one separator, after a score."""
    split = [(line, cells_of(line.text, separator)) for line in sample]
    rows = [(line, cells) for line, cells in split if _has_position(cells, separator)]
    if len(rows) > 1 and _heads(rows[0][1], rows[1][1]):
        del rows[0]
    if not rows:
        return None
    widths = Counter(len(cells) for _, cells in rows)
    width = max(widths, key=lambda width: (widths[width], width))
    # A title may hold numbers too, so the header is sought before the first few rows.
    start = rows[min(3, len(rows) - 1)][0]
    above = [line for line in lines if line.number < start.number][-_SAMPLE_LINES:]
    header, headings = _header(above, separator, width, rows[0][0], reading)
    first_row = next(line for line, _ in rows if not header or line.number > header.number)
    rows = [(line, cells) for line, cells in rows if line.number >= first_row.number]
    agrees = bool(header) and len(trimmed(headings)) <= width <= len(headings) + 1
    own_headings = cells_of(header.text, separator) if header else []
    is_alike = len(own_headings) == width
    joined = _WORD_AND_FRACTION if separator == "gaps" else _TWO_NUMBERS
    bare = [cell for line, cells in rows for cell in cells if f'"{cell}"' not in line.text]
    uncut = sum(bool(joined.fullmatch(cell)) for cell in bare)
    # Spaces cut numbers out of any notes, so a header that another separator fits goes first.
    is_whole = not uncut or names_a_position(own_headings, reading)
    is_plain = is_alike and separator not in BLANK_SEPARATORS and is_whole
    score = (is_plain, len(rows), agrees, -uncut, is_alike, widths[width])
    return score, Shape(separator, width, first_row, header, headings)


def _has_position(cells: list[str], separator: str) -> bool:
    if is_row(cells):
        return True
    is_cut = len(cells) > 1 and separator not in BLANK_SEPARATORS
    return is_cut and any(
        coordinates("pos", cell) for cell in cells if re.search(r"[(\[]|\d, ?-?\d+\.", cell)
    )


def _heads(cells: list[str], row: list[str]) -> bool:
    """Whether cells with numbers among them, such as years, still are the header of this row."""
    pairs = zip(cells, row, strict=False)
    return names_a_position([cell for cell, below in pairs if number_in(below)], Reading())


def _header(
    above: list[Line], separator: str, width: int, first_row: Line, reading: Reading
) -> tuple[Line | None, list[str]]:
    """Of the lines that may be the header, the last that fits the rows. Comments rank lower."""
    found = []
    for line in above:
        is_on_top = line.number < first_row.number
        if not is_on_top and (line.comment_mark or is_row(cells_of(line.text, separator))):
            continue
        for is_own, headings in _as_headings(line, separator):
            fits = len(trimmed(headings)) <= width <= len(headings)
            is_row_like = is_own and not line.comment_mark
            if any(map(number_in, headings)) and not (is_row_like and fits):
                continue
            is_named = names_a_position(headings, reading)
            if is_named:
                may_fit = fits or len(headings) == width - 1
                is_header = (may_fit or is_row_like) and not _is_prose(headings, line)
            else:
                is_named = any(map(is_point, headings))
                has_point = is_named or bool(SHAPE.search(first_row.text))
                has_point = has_point and separator != "space" and not SHAPE.search(line.text)
                is_header = is_row_like and fits and (has_point or _is_chosen(headings, reading))
            if is_header:
                rank = (not line.comment_mark, fits, is_named, is_on_top, line.number, is_own)
                found.append((rank, line, headings))
    if not found:
        return None, []
    _, line, headings = max(found, key=lambda candidate: candidate[0])
    return line, headings


def _is_prose(headings: list[str], line: Line) -> bool:
    """Whether the headings are only the words of a sentence, such as "x and y"."""
    return " " in line.text and any(_PROSE.fullmatch(heading.lower()) for heading in headings)


def _is_chosen(cells: list[str], reading: Reading) -> bool:
    """Whether there are words in both columns that the user gave, by number, for the position."""
    choices = {reading.columns.get(axis) for axis in AXES}
    chosen = [cell for number, cell in enumerate(cells, 1) if str(number) in choices]
    return len(chosen) == 2 and not any(is_missing(cell) or number_in(cell) for cell in chosen)


def _as_headings(line: Line, separator: str) -> Iterator[tuple[bool, list[str]]]:
    """The ways to read a line as headings, and whether each uses the rows' own separator."""
    texts = [line.text[:100_000]]
    if lead := re.match(r"\s*[A-Za-z ]+[:=]\s+", line.text):
        texts = [texts[0][lead.end() :], *texts[bool(line.comment_mark) :]]
    for text in texts:
        for name in SEPARATORS:
            cells = cells_of(text, name)
            is_own = name == separator or {name, separator} <= set(BLANK_SEPARATORS)
            if 1 < len(cells) <= 1001:
                yield is_own, _with_units(cells) if name == "space" else cells
                if name == "space":
                    yield is_own, _with_units(cells, eagerly=True)


def _with_units(words: list[str], eagerly: bool = False) -> list[str]:
    """Join what spaces tore apart: X (m), x in m, Node ID. Eagerly, also power dBm and X axis."""
    headings: list[str] = []
    for word in words:
        last = headings[-1] if headings else ""
        is_open = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        is_remark = word.startswith(("(", "[")) and not last.startswith(("(", "["))
        is_unit = word == "in" or (last.endswith(" in") and word.lower() in UNITS)
        if eagerly and not meaning_of(word).role and not _PROSE.fullmatch(word):
            is_unit = is_unit or bool(meaning_of(f"{last} {word}").sure_role)
        is_kind = words_of(word) in (["id"], ["name"], ["no"]) and meaning_of(last).remoteness > 1
        is_kind = is_kind and meaning_of(last).role in NAME_ROLES
        if last and not number_in(word) and (is_open or is_remark or is_unit or is_kind):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings
