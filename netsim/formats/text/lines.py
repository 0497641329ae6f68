"""Cutting a table's text into lines and cells. Only a quoted cell keeps its outer spaces."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from netsim.errors import InputError
from netsim.formats.text.numbers import number_in
from netsim.limits import MAX_NODES

__all__: list[str] = []

# The likeliest first. Gaps of two spaces or more let an aligned table have spaces in its names.
SEPARATORS = {
    "tab": r"\t",
    "semicolon": ";",
    "bar": r"\|",
    "comma": ",",
    "gaps": r"\s{2,}|\t",
    "space": r"\s+",
}
BLANK_SEPARATORS = ("gaps", "space")
MAX_LINE = 1_000_000
MAX_OTHER_LINES = 100_000

# A spreadsheet writes these in place of a value, so a row that begins with one is no comment.
_FAILED_CELL = (
    r"#(?:(?:DIV/0!|N/A|NAME\?|(?:REF|VALUE|NUM|NULL)!)[,;|\t]|#{3,}+[,;])[^\r\n1-9]*+[1-9]"
)
_COMMENT = rf"[ \t]*(?:(?!{_FAILED_CELL})#+|//+|%+|;(?= [A-Za-z][^;\r\n]*+(?!;)))"
_QUOTED = r'"(?:[^"]++|"")*+"'
_LINE = re.compile(
    rf'({_COMMENT})?((?(1)[^\r\n]*|(?:[^"\r\n]++|(?<![^,;|\s]){_QUOTED}(?![^,;|\s])|")*+))'
    r"(?:\r*\n|\r|$)"
)
_EMPTY = re.compile(r'(?:[\s,;|]|"")*+|(?=.*(?:---|===|___))[-=_+:|*\s]*+')
_REMARK = re.compile(r"(?<=[0-9])(?: +|\s+(?=\S+\s))(?:#|//)")
_CELLS = {
    name: re.compile(
        rf'(?:[^\S\t]*+"((?:[^"]++|"")*+)"(?:(?={separator})|[^\S\t]*+)|(.*?))(?:({separator})|\Z)',
        re.DOTALL,
    )
    for name, separator in SEPARATORS.items()
}


class Line(NamedTuple):
    """One numbered line of a table's text."""

    number: int
    text: str
    comment_mark: str

    @property
    def place(self) -> str:
        return f"line {self.number}"


class TooManyRowsError(InputError):
    """A table is too long to be a list of nodes."""


def lines_of(text: str, first_number: int = 1) -> list[Line]:
    """The lines that hold anything. One goes on where a quoted cell has a line break."""
    lines: list[Line] = []
    rows = 0
    for count, line in enumerate(_every_line(text, first_number)):
        if len(line.text) > MAX_LINE:
            raise InputError(f"{line.place}: it is over the limit of {MAX_LINE:,} characters")
        if not _EMPTY.fullmatch(line.text):
            lines.append(line)
            rows += not line.comment_mark
        if rows > MAX_NODES + 100 or count - rows > MAX_OTHER_LINES:
            raise TooManyRowsError(
                f"it is over the limit of {MAX_NODES:,} nodes and {MAX_OTHER_LINES:,} other lines"
            )
    # A spreadsheet that held each row in one cell quotes the whole row.
    if all(re.fullmatch(_QUOTED, line.text) for line in lines if holds_numbers(line.text[1:-1])):
        return [line._replace(text=_unwrapped(line.text)) for line in lines]
    return lines


def cells_of(text: str, separator: str) -> list[str]:
    """The cells of a line, without a remark after its numbers.

    >>> cells_of('"A, B ", 1.5,2  # by the door', "comma")
    ['A, B ', '1.5', '2']
    """
    if remark := _REMARK.search(text):
        cells = _split(text[: remark.start()], separator)
        if is_row(cells) and number_in(cells[-1]) and text.count('"', 0, remark.start()) % 2 == 0:
            return cells
    return _split(text, separator)


def is_row(cells: Sequence[object]) -> bool:
    """Whether there are numbers enough for a position."""
    numbers = filter(None, map(number_in, cells))
    return bool(next(numbers, None) and next(numbers, None))


def holds_numbers(text: str) -> bool:
    """Whether the text would be a row with some separator."""
    return is_row(re.split(r'[\s,;|"]+', text[:1000]))


def aligned_cells(lines: Sequence[Line]) -> list[list[str]]:
    """The cells of lines that are cut wherever all of them have a blank."""
    texts = [(" " * len(line.comment_mark) + line.text[:1000]).expandtabs() for line in lines]
    filled = {place for text in texts for place, sign in enumerate(text) if not sign.isspace()}
    outline = "".join("x" if place in filled else " " for place in range(max(filled) + 1))
    spans = [column.span() for column in re.finditer("x+", outline)]
    return [[text[start:end].strip() for start, end in spans] for text in texts]


def _every_line(text: str, number: int) -> Iterator[Line]:
    for match in _LINE.finditer(text):
        yield Line(number, match[2], match[1] or "")
        number += 1 + len(re.findall(r"\r*\n|\r", match[2]))


def _unwrapped(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text


def _split(text: str, separator: str) -> list[str]:
    if separator in BLANK_SEPARATORS:
        text = text.strip()
    if '"' not in text:
        cells = re.split(SEPARATORS[separator], text)
        return [cell.strip() for cell in cells]
    cells = []
    for match in _CELLS[separator].finditer(text):
        cells.append(match[2].strip() if match[1] is None else match[1].replace('""', '"'))
        if match[3] is None:
            break
    return cells
