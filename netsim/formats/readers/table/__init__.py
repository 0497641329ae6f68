"""Tables of nodes, as people and spreadsheets save them."""

import json
import re
from collections.abc import Iterator, Sequence

from netsim.errors import InputError, quoted
from netsim.formats.limits import check_record_count
from netsim.formats.listing import LENGTHS, LINKS, STAMP, Listing, Stamp
from netsim.formats.readers.table.links import links_in
from netsim.formats.readers.table.long import RestOfTable, with_whole_cells
from netsim.formats.readers.table.points import spread_points
from netsim.formats.readers.table.rows import rows_of
from netsim.formats.readers.table.sections import sections_of
from netsim.formats.readers.table.shape import Shape, shape_of, trimmed
from netsim.formats.reading import Reading
from netsim.formats.spreadsheet import as_typed
from netsim.formats.text.headings import AXES, ONLY_LINKS, meaning_of, no_position
from netsim.formats.text.lines import (
    BLANK_SEPARATORS,
    Line,
    TooManyRowsError,
    cells_of,
    is_row,
    lines_of,
)
from netsim.formats.text.numbers import counts_up, is_missing, number_in
from netsim.formats.text.points import system_in_titles
from netsim.formats.text.source import pieces_of

__all__: list[str] = []

_SEPARATED = {"gaps": "spaces", "space": "spaces", "bar": "bars"}
_ENOUGH_LINES = 200
_SUMO = {"time": "timestep_time", "name": "vehicle_id", "x": "vehicle_x", "y": "vehicle_y"}


def read_table(text: str, reading: Reading) -> Listing:
    if re.search(r"EDGE_WEIGHT_TYPE\s*:\s*GEO\b", text[:2000]):
        raise InputError("its positions are TSPLIB's degrees.minutes; convert them to degrees")
    if text.startswith("%%MatrixMarket matrix coordinate"):
        raise InputError(ONLY_LINKS)
    try:
        return _table(_without_empty_steps(lines_of(text)), reading)[0]
    except TooManyRowsError as error:
        check_record_count(text.count("\n"))
        return read_long_table(pieces_of(text), reading, error)


def read_long_table(pieces: Iterator[str], reading: Reading, refusal: InputError) -> Listing:
    """A table with too many rows for nodes. `refusal` is raised unless its start is a table."""
    lines, next_line, pieces = list[Line](), 1, with_whole_cells(pieces)
    try:
        for piece in pieces:
            lines = _without_empty_steps(lines + lines_of(piece, next_line))
            next_line += piece.count("\n")
            if len(lines) > _ENOUGH_LINES:
                break
        listing, shape = _table(lines, reading)
    except InputError as error:
        raise (
            error if re.match(r"line \d+: (the row|there is)", str(error)) else refusal
        ) from None
    listing.rest = RestOfTable(listing, shape, lines, reading).batches(pieces, next_line)
    return listing


def _without_empty_steps(lines: list[Line]) -> list[Line]:
    """SUMO has a row for each step with no vehicle, and hours of them may come first."""
    if not lines or _SUMO["time"] not in lines[0].text:
        return lines
    return [line for line in lines if not re.fullmatch(r"[\d.:]+[;,\t]{3,}", line.text)]


def _table(lines: list[Line], reading: Reading) -> tuple[Listing, Shape]:
    if all(line.comment_mark or not re.search(r"\d", line.text) for line in lines):
        lines = [_uncommented(line) for line in lines]
    is_own = any(re.search(rf"[,;\t]{STAMP}\b", line.text) for line in lines[:1])
    lines, links = (lines, []) if is_own else sections_of(lines, reading)
    shape = shape_of(lines, reading)
    separator = _SEPARATED.get(shape.separator, f"{shape.separator}s")
    header = f"header on {shape.header.place}" if shape.header else "no header"
    reading.facts["Format"] = f"table with {separator}, {header}"

    start = shape.header.number + 1 if shape.header else _start(lines, shape, reading)
    body = [line for line in lines if line.number >= start]
    headings, rows = rows_of([line for line in body if not line.comment_mark], shape, reading)
    cells, places = list(rows.values()), [line.place for line in rows]
    listing = (
        Listing(headings, cells, places)
        if shape.header
        else Listing.of_rows(cells, places, shape.width)
    )
    listing.delimiter = shape.separator
    _warn_of_hidden_rows(lines, shape, reading)
    if set(headings) >= set(_SUMO.values()) and not reading.columns:
        reading.columns |= _SUMO
        if "person_x" in headings:
            reading.warn("its persons are left out; only vehicles are nodes")
    if STAMP in headings and any(listing.column(headings.index(STAMP))):
        _read_own_columns(listing, reading)
        return listing, shape
    listing.system = system_in_titles([line.text for line in lines if line.number < start], reading)
    spread_points(listing)
    if shape.header:
        _warn_of_title(listing, shape.header, reading)
    if links and not reading.ignore_links:
        listing.links = links_in(links, listing, reading)
        reading.facts["Format"] += f", and links from {links[0].place}"
    return listing, shape


def _uncommented(line: Line) -> Line:
    """Where every row is a comment, the mark is the start of its name: #1, #2."""
    is_name = line.comment_mark and line.text[:1].isalnum()
    return Line(line.number, line.comment_mark + line.text, "") if is_name else line


def _start(lines: Sequence[Line], shape: Shape, reading: Reading) -> int:
    """Where a table with no header begins. A faulty first row must not pass for a title."""
    start, first = shape.first_row.number, cells_of(shape.first_row.text, shape.separator)
    if first == ["", *map(str, range(len(first) - 1))]:
        return start + 1  # pandas' header for columns without names
    for line in reversed([line for line in lines if line.number < start]):
        cells = trimmed(cells_of(line.text, shape.separator))
        roles = [meaning_of(word).role for word in re.findall(r"\w+", line.text[:1000])]
        axes = [role for role in roles if role in AXES]
        is_told = reading.columns.keys() & AXES
        stands_apart = line.number < start - 1 and " " in "".join(cells) and not axes
        if stands_apart and not line.comment_mark and not all(map(number_in, cells[1:])):
            if len(cells) == len(first):
                reading.warn(f"{line.place} is taken as a title: {quoted(line.text)}")
        elif not line.comment_mark and _resembles(cells, first, shape, line):
            start = line.number
        elif is_told:
            continue
        elif not line.comment_mark and _is_header(cells, first, shape, bool(axes)):
            raise InputError(f"{line.place}: {no_position(cells)}")
        elif axes[:2] not in ([], ["x"], ["y"], ["x", "y"]):
            reading.warn(f"{line.place} does not fit the columns, so they are read as x, then y")
        elif not line.comment_mark and (len(cells) == len(first) or any(map(number_in, cells[1:]))):
            reading.warn(f"{line.place} is taken as a title: {quoted(line.text)}")
    return start


def _resembles(cells: list[str], row: list[str], shape: Shape, line: Line) -> bool:
    """Whether a line above the first good row is a row too."""
    if len(cells) < 2:
        is_padded = len(cells_of(line.text, shape.separator)) == len(row)
        return is_padded and len(row) > 2 and " " not in "".join(cells)
    if len(cells) > len(row):
        return False
    if number_in(cells[0]) and number_in(row[0]):
        return len(cells) == len(row) or all(map(number_in, cells))
    values = [cell for cell, below in zip(cells, row, strict=False) if number_in(below)]
    numeric = [is_missing(cell) or bool(re.match(r"\W?\d", cell)) for cell in values]
    if shape.separator in BLANK_SEPARATORS:
        return len(cells) == len(row) and all(numeric)
    return any(numeric) and (len(cells) == len(row) or all(numeric))


def _is_header(cells: list[str], row: list[str], shape: Shape, names_an_axis: bool) -> bool:
    """With spaces for separators, a title of as many words looks just like a header."""
    if len(cells) != len(trimmed(row)):
        return False
    is_links = "target" in map(str.lower, cells)
    return shape.separator not in BLANK_SEPARATORS or names_an_axis or is_links


def _warn_of_hidden_rows(lines: Sequence[Line], shape: Shape, reading: Reading) -> None:
    for line in lines:
        is_above = shape.header is not None and line.number < shape.header.number
        if line.text[:1].isalnum() if line.comment_mark else is_above:
            cells = cells_of(line.text, shape.separator)
            if len(cells) == shape.width and is_row(cells):
                what = "a comment" if line.comment_mark else "a title, above the header"
                reading.warn(f"{line.place} looks like a node, but is taken as {what}")
                return


def _warn_of_title(listing: Listing, header: Line, reading: Reading) -> None:
    # A title such as "x y plot" would pass for the header of `id x y`.
    roles = [meaning_of(heading).role for heading in listing.headings]
    is_doubtful = roles == ["x", "y", None] and header.text.split() == listing.headings
    if is_doubtful and len(listing.rows) > 2 and counts_up(listing.column(0)):
        reading.warn(f"{header.place} is read as the header, though x counts up as ids do")


def _read_own_columns(listing: Listing, reading: Reading) -> None:
    """What `netsim topology --out` adds to a plain table."""
    headings = listing.headings
    listing.stamp = Stamp.from_json(next(filter(None, listing.column(headings.index(STAMP)))))
    listing.system = LENGTHS
    if "name" not in headings:
        return
    name = headings.index("name")
    listing.link_keys = list(map(as_typed, listing.column(name)))
    for row, key in zip(listing.rows, listing.link_keys, strict=True):
        row[name] = listing.stamp.names.get(key, key)
    if LINKS not in headings or reading.ignore_links:
        listing.stamp.own_links = False
        return
    column = headings.index(LINKS)
    listing.links = [
        (key, neighbour)
        for key, place, row in zip(listing.link_keys, listing.places, listing.rows, strict=True)
        for neighbour in _neighbours(row[column], place)
    ]
    headings[column] = ""


def _neighbours(cell: str, place: str) -> list[str]:
    try:
        names = json.loads(cell or "[]")
    except (ValueError, RecursionError):
        names = None
    if not isinstance(names, list):
        raise InputError(f'{place}: links must be like ["A", "B"], not {quoted(cell)}')
    return list(map(str, names))
