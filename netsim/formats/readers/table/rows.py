"""Fitting each line of a table to its columns. A cell never slips into the wrong one."""

import re
from itertools import pairwise, takewhile
from statistics import mode

from netsim.errors import InputError, quoted
from netsim.formats.listing import STAMP
from netsim.formats.readers.table.shape import Shape, trimmed
from netsim.formats.reading import Reading
from netsim.formats.text.clock import is_clock_time, is_date
from netsim.formats.text.headings import AXES, NAME_ROLES, UNITS, meaning_of, words_of
from netsim.formats.text.lines import (
    BLANK_SEPARATORS,
    Line,
    aligned_cells,
    cells_of,
    holds_numbers,
    is_row,
)
from netsim.formats.text.numbers import counts_up, is_missing, number_in
from netsim.formats.text.time_headings import (
    is_known_remark,
    is_other_unit,
    may_name_a_time,
    names_a_time,
)

__all__: list[str] = []

Rows = dict[Line, list[str]]

END = re.compile(r"eof|end|\(\d+ rows\)|\[\d+ rows x \d+ columns\]", re.IGNORECASE)
_NO_UNIT = re.compile(r"^\W*$|:|UTC|GMT|ISO", re.IGNORECASE)
_SUMMARY = re.compile(r"(total|sum|mean|average|summe|mittelwert):?", re.IGNORECASE)


def rows_of(lines: list[Line], shape: Shape, reading: Reading) -> tuple[list[str], Rows]:
    """The headings, if there are any, and as many cells for each node."""
    headings = list(shape.headings)
    rows = {line: cells_of(line.text, shape.separator) for line in lines}
    rows = {line: cells for line, cells in rows.items() if not _is_aside(line, cells, shape)}
    if STAMP not in headings:
        _drop_footer(rows, shape, reading)
    if shape.header:
        headings = _with_unit_row(headings, rows)
        if shape.separator in BLANK_SEPARATORS and (aligned := _aligned(rows, shape.header, shape)):
            return aligned
        if _has_index(headings, shape.header, rows):
            headings.insert(0, "")
    elif shape.separator == "space" and len(set(map(len, rows.values()))) > 1:
        rows = {line: _with_whole_name(cells) for line, cells in rows.items()}
        shape.width = mode(len(cells) for cells in rows.values() if is_row(cells))
    width = len(headings) or shape.width
    whole = [cells for cells in rows.values() if len(cells) == width]
    numeric = [any(number_in(cells[column]) for cells in whole) for column in range(width)]
    for column, heading in enumerate(headings):
        numeric[column] |= meaning_of(heading).sure_role in AXES
    _warn_if_cut_off(rows, numeric, reading)
    return headings, {line: _fitted(line, cells, numeric, shape) for line, cells in rows.items()}


def _is_aside(line: Line, cells: list[str], shape: Shape) -> bool:
    """The header again, or a comment that a spreadsheet has quoted."""
    if shape.header and line.text.strip() == shape.header.text.strip():
        return True
    return not any(cells) or (cells[0].startswith("#") and not any(cells[1:]))


def _drop_footer(rows: Rows, shape: Shape, reading: Reading) -> None:
    for line, cells in reversed(list(rows.items())):
        if shape.separator in BLANK_SEPARATORS:
            words = sum(not number_in(cell) and not is_missing(cell) for cell in cells)
            is_text = words > 1 and len(cells) != shape.width and not number_in(cells[0])
        else:
            is_text = len(cells) == 1 or (not any(cells[1:]) and len(cells[0].split()) > 2)
            is_text = is_text and " " in cells[0]
        ends_in_numbers = is_row(re.split(r"[\s,;|]+", line.text.strip())[-3:])
        if _SUMMARY.fullmatch(cells[0]) or (is_text and not ends_in_numbers):
            reading.warn(f"{line.place} is taken as a footer: {quoted(line.text)}")
        elif not END.fullmatch(line.text.strip()):
            return
        del rows[line]


def _warn_if_cut_off(rows: Rows, numeric: list[bool], reading: Reading) -> None:
    short = [line for line, cells in rows.items() if len(cells) > 1 and any(numeric[len(cells) :])]
    if len(rows) > 3 and short == [next(reversed(rows))]:
        reading.warn(f"{short[0].place} lacks numbers at its end, and may have been cut off")


def _with_unit_row(headings: list[str], rows: Rows) -> list[str]:
    """Take units that stand in a row of their own into the headings."""
    for line, cells in list(rows.items())[:1]:
        units = [cell for cell in cells if UNITS.keys() & words_of(cell)]
        is_blank_under_names = not cells[0] and len(cells) > 2
        cells = _under(headings, cells)
        times = [cell for cell in cells if is_other_unit(cell)]
        is_under_time = any(
            cell in times and may_name_a_time(heading) and not re.search(r"\d", cell)
            for heading, cell in zip(headings, cells, strict=False)
        )
        is_units = len(units) > 1 or is_blank_under_names or is_under_time
        if is_units and not any(map(number_in, cells)):
            del rows[line]
            times += [
                cell
                for heading, cell in zip(headings, cells, strict=False)
                if names_a_time(heading) and not is_known_remark(cell)
                if not _NO_UNIT.search(cell)
            ]
            return [
                f"{heading} ({cell.strip('()[]')})" if cell in units + times else heading
                for heading, cell in zip(headings, cells, strict=False)
            ]
    return headings


def _under(headings: list[str], units: list[str]) -> list[str]:
    """A cell for each heading. Spaces leave no empty cell under the names."""
    gap = [""] * (len(headings) - len(units))
    is_time_first = may_name_a_time(headings[0]) and is_other_unit(units[0])
    return [units[0], *gap, *units[1:]] if is_time_first else gap + units


def _aligned(rows: Rows, header: Line, shape: Shape) -> tuple[list[str], Rows] | None:
    """Where rows have gaps or names with spaces, their alignment may tell the columns."""
    if all(len(cells) == len(shape.headings) for cells in rows.values()):
        return None
    headings, *cells = aligned_cells([header, *rows])
    if [heading for heading in headings if heading] != shape.headings or not all(headings[1:]):
        return None
    if any(is_row(cell.split()) for row in cells for cell in row[1:]):
        return None
    return headings, dict(zip(rows, cells, strict=True))


def _with_whole_name(cells: list[str]) -> list[str]:
    words = list(takewhile(lambda cell: not number_in(cell), cells))
    return [" ".join(words), *cells[len(words) :]] if words and is_row(cells) else cells


def _has_index(headings: list[str], header: Line, lines: Rows) -> bool:
    """Whether each row starts with a label that has no heading, as R and pandas write them."""
    rows = list(lines.values())
    if not rows or any(len(cells) != len(headings) + 1 for cells in rows):
        return False
    if not any(cells[-1] for cells in rows):
        return False
    first, second = ([cells[column] for cells in rows] for column in (0, 1))
    # With commas, 1,5 may as well be a number.
    if counts_up(first) and all(re.fullmatch(r"\d+(,-?\d+)+", line.text) for line in lines):
        return False
    # R quotes the numbers of its rows, which keep their places when it sorts them.
    is_quoted = all(re.match(r'"\d+"\s', line.text) for line in lines)
    if is_quoted and len(set(first)) == len(first):
        return True
    is_indented = header.text.startswith(" ") and not header.comment_mark
    if is_indented and not any(line.text.startswith(" ") for line in lines):
        return counts_up(first) or not any(map(number_in, first))
    if meaning_of(headings[0]).role in NAME_ROLES:
        return counts_up(first) and (counts_up(second) or not any(map(number_in, second)))
    return counts_up(first) or not any(map(number_in, first))


def _fitted(line: Line, cells: list[str], numeric: list[bool], shape: Shape) -> list[str]:
    width = len(numeric)
    is_blank = shape.separator in BLANK_SEPARATORS
    if len(cells) > width:
        cells = _rejoined(cells, numeric) if is_blank else cells[:width] + trimmed(cells[width:])
    if len(cells) == width:
        return cells
    if len(cells) < width:
        is_name = len(cells) == 1 and not numeric[0] and not holds_numbers(cells[0])
        is_name = is_name or (len(cells) == 1 and width > 2 and cells[0].isdecimal())
        lacks_only_notes = not any(numeric[len(cells) :])
        axes = [meaning_of(heading).sure_role in AXES for heading in shape.headings]
        lacks_only_extras = not is_blank and any(axes) and not any(axes[len(cells) :])
        if is_name or lacks_only_notes or lacks_only_extras:
            return cells + [""] * (width - len(cells))
    hint = ""
    if len(cells) > width:
        has_words = not all(map(number_in, cells))
        hint = "; put quotes around names with spaces" if is_blank and has_words else ""
        hint = "; put quotes around a cell with a comma" if shape.separator == "comma" else hint
        if is_blank and any(is_date(a) and is_clock_time(b) for a, b in pairwise(cells)):
            hint = "; give the date and the time a heading each, as in 'date time'"
    if line.number <= shape.first_row.number and not shape.header:
        hint += "; if it is a title, start it with #"
    elif line == shape.first_row and len(cells) == width + 1 and cells[0] in ("0", "1"):
        hint += "; if the first column numbers the rows, give it a heading"
    others = "the header has" if shape.header else "other rows have"
    raise InputError(
        f"{line.place}: the row has {len(cells)} cell{'s' * (len(cells) > 1)} where {others} "
        f"{width}: {quoted(line.text)}{hint}"
    )


def _rejoined(cells: list[str], numeric: list[bool]) -> list[str]:
    """Put the words of a name or a note together again, if only one column can take them."""
    extra = len(cells) - len(numeric)
    ways = []
    for column in (column for column, is_numeric in enumerate(numeric) if not is_numeric):
        words = cells[column : column + extra + 1]
        way = [*cells[:column], " ".join(words), *cells[column + extra + 1 :]]
        values = [cell for cell, is_numeric in zip(way, numeric, strict=True) if is_numeric]
        edge = words[0] if column == len(numeric) - 1 else words[-1]
        if not number_in(edge) and all(number_in(cell) or is_missing(cell) for cell in values):
            ways.append(way)
    return ways[0] if len(ways) == 1 else cells
