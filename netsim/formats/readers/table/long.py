"""The later rows of a table whose start has shown how it is laid out."""

import csv
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, zip_longest
from typing import Any

from netsim.errors import InputError
from netsim.formats.listing import Batch, Listing
from netsim.formats.readers.table.points import point_columns
from netsim.formats.readers.table.rows import rows_of
from netsim.formats.readers.table.shape import Shape
from netsim.formats.reading import Reading
from netsim.formats.text.lines import Line, cells_of, lines_of

__all__: list[str] = []

_SIGNS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
_COMMENTS = ("\n#", " #", "\t#", '\n"#', "\n%", " %", "\n//", " //", "\n; ")
_COMMENT = re.compile(r'^\s*(?:"?#|%|//|; )|\d\s+(?:#|//)')
_RULES = "-=_+:* \t"
_LEADING_ROWS = 5
_LONGEST_OPEN_ROW = 10_000
_MARK = "\x01"

Columns = list[Sequence[Any]]


class RestOfTable:
    """Cuts plain rows quickly, and the others as those of a short table."""

    def __init__(self, start: Listing, shape: Shape, lines: list[Line], reading: Reading) -> None:
        self._reading, self._sign = reading, _SIGNS.get(shape.separator)
        self._points = list(point_columns(start))
        self._width = len(start.headings) - sum(len(column.axes) for column in self._points)
        self._shape = replace(shape, headings=start.headings[: self._width] * bool(shape.header))
        by_place = {line.place: line for line in lines}
        rows = [by_place[place] for place in start.places]
        self._titles = {line.text for line in lines if line.number < rows[0].number}
        self._leading = rows[:_LEADING_ROWS]
        counts = [len(cells_of(row.text, shape.separator)) for row in rows if self._sign]
        self._least = min([self._width, *(count for count in counts if count > 2)])
        """The fewest cells in a plain row. Some programs leave out the empty ones at its end."""

    def batches(self, pieces: Iterator[str], first_line: int) -> Iterator[Batch]:
        for piece in pieces:
            lines = piece.removesuffix("\n").split("\n")
            numbers: Sequence[int] = range(first_line, first_line + len(lines))
            if "" in lines:
                numbers, lines = array("I", compress(numbers, lines)), list(filter(None, lines))
            if not (columns := self._at_once(lines)):
                rows = self._one_by_one(lines, numbers) or self._carefully(piece, first_line)
                numbers, columns = array("I", rows), self._columns(rows.values())
            if numbers:
                for column in self._points:
                    columns += column.spread(columns[column.number])
                yield Batch.on_lines(columns, numbers)
            first_line += piece.count("\n")

    def _at_once(self, lines: list[str]) -> Columns:
        """Empty, unless each line has a cell for each column and nothing else."""
        if self._may_hold_asides(lines):
            return []
        # Each row begins with a cell that marks it, so that one cut serves all rows.
        sign, step = self._sign or " ", self._width + 1
        cells = self._cells(f"{sign}{_MARK}{sign}".join(["", *lines])[1:])
        if len(cells) != step * len(lines) or cells[::step].count(_MARK) != len(lines):
            return []
        return [cells[column::step] for column in range(1, step)]

    def _cells(self, text: str) -> list[str]:
        """Empty, if it takes more care to cut them."""
        if not (sign := self._sign):
            return [] if '"' in text else text.split()
        blanks = f" {sign}", f"{sign} ", "\xa0", *["\t"] * (sign != "\t")
        if text.endswith(" ") or _holds(text, blanks):
            return [] if '"' in text else list(map(str.strip, text.split(sign)))
        try:
            quoted = csv.reader([text], delimiter=sign, strict=True)
            return next(quoted) if '"' in text else text.split(sign)
        except csv.Error:
            return []

    def _one_by_one(self, lines: list[str], numbers: Sequence[int]) -> dict[int, list[str]]:
        """The rows by line, with care only where it is needed. Empty if a cell may span lines."""
        try:
            cut = csv.reader(lines, delimiter=self._sign or " ", strict=True)
            rows = list(cut if self._sign else map(str.split, lines))
        except csv.Error:
            return {}
        if len(rows) != len(lines) or (not self._sign and any('"' in line for line in lines)):
            return {}
        least, width, has_asides = self._least, self._width, self._may_hold_asides(lines)
        odd = {
            number: line
            for number, line, row in zip(numbers, lines, rows, strict=True)
            if len(row) < least
            or any(row[width:])
            or not row[0].strip(_RULES)
            or ('"' in line and ('" ' in line or ' "' in line))
            or (has_asides and (line in self._titles or _COMMENT.search(line)))
        }
        plain = zip(numbers, rows, strict=True)
        found = {number: list(map(str.strip, row)) for number, row in plain if number not in odd}
        if not odd:
            return found
        # With the last line among them, no other is taken for a footer.
        odd[numbers[-1]] = lines[-1]
        found.pop(numbers[-1], None)
        text = "\n".join(odd.get(number, "") for number in range(numbers[0], numbers[-1] + 1))
        return dict(sorted((found | self._carefully(text, numbers[0])).items()))

    def _carefully(self, text: str, first_line: int) -> dict[int, list[str]]:
        """The table's first rows go before the others, to show which columns hold numbers."""
        lines = [line for line in lines_of(text, first_line) if not line.comment_mark]
        rows = rows_of(self._leading + lines, self._shape, self._reading)[1]
        if any(len(cells) != self._width for cells in rows.values()):
            raise InputError(f"line {first_line}: the rows from here on do not fit the columns")
        return {line.number: cells for line, cells in rows.items() if line.number >= first_line}

    def _columns(self, rows: Iterable[list[str]]) -> Columns:
        padded = zip_longest([""] * self._width, *rows, fillvalue="")
        return [column[1:] for column, _ in zip(padded, range(self._width), strict=False)]

    def _may_hold_asides(self, lines: list[str]) -> bool:
        """Whether there may be comments, or the titles again."""
        return _holds("\n".join(["", *lines]), _COMMENTS) or not self._titles.isdisjoint(lines)


def with_whole_cells(pieces: Iterator[str]) -> Iterator[str]:
    """The pieces, none of which ends at a line break within a quoted cell."""
    open_row = ""
    for piece in pieces:
        piece, open_row = open_row + piece, ""
        if '"' in piece and piece.count('"') % 2:
            start = piece.rfind("\n", 0, piece.rfind('"')) + 1
            if start and len(piece) - start < _LONGEST_OPEN_ROW:  # The quote may never close.
                piece, open_row = piece[:start], piece[start:]
        yield piece
    if open_row:
        yield open_row


def _holds(text: str, parts: Iterable[str]) -> bool:
    # A search for one character is many times faster, and mostly settles it.
    return any(all(sign in text for sign in part) and part in text for part in parts)
