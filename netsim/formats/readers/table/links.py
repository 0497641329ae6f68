"""A table of links: a section of a text file, or a sheet of a workbook."""

from collections.abc import Sequence

from netsim.errors import quoted
from netsim.formats.listing import Listing
from netsim.formats.readers.table.rows import END
from netsim.formats.readers.table.sections import LINKS_TITLE, loose_cells
from netsim.formats.readers.table.shape import trimmed
from netsim.formats.reading import Reading
from netsim.formats.text.ends import end_columns
from netsim.formats.text.headings import NAME_ROLES, meaning_of
from netsim.formats.text.lines import Line
from netsim.formats.text.numbers import counts_up, number_in

__all__: list[str] = []

_DIAGONAL = ("0", "0.0", "", "-")


def links_in(lines: Sequence[Line], nodes: Listing, reading: Reading) -> list[tuple[str, str]]:
    """The links of a table with a row for each link, or for each node and its neighbours."""
    known = node_keys(nodes)
    columns = None
    rows: list[list[str]] = []
    for line in lines:
        cells = trimmed(loose_cells(line))
        is_text = not any(cell in known or number_in(cell) for cell in cells)
        if is_text and (ends := end_columns(cells)):
            columns = ends
        elif line.comment_mark or LINKS_TITLE.fullmatch(line.text):
            continue
        elif len(cells) > 1 and not is_text:
            rows.append(cells)
        elif is_text and len(cells) > (0 if rows else 1) and not END.fullmatch(line.text.strip()):
            reading.warn(f"{line.place} is not read as a link: {quoted(line.text)}")
    if columns:
        return _at(rows, *columns)
    if _is_matrix(rows):
        reading.warn("its matrix of links is not read, so any two nodes may be linked")
        return []
    return _guessed(rows, known, reading)


def node_keys(nodes: Listing) -> set[str]:
    """All by which links may call the nodes: the cells that tell one node from the others."""
    keys: set[str] = set()
    for column, heading in enumerate(nodes.headings):
        texts = nodes.texts(column)
        is_id = column < 2 and all(map(str.isdecimal, texts)) and counts_up(texts)
        if is_id or column == 0 or meaning_of(heading).role in NAME_ROLES:
            keys.update(texts)
        elif len(set(texts)) == len(texts):
            keys.update(text for text in texts if not number_in(text))
    return keys - {""}


def _is_matrix(rows: list[list[str]]) -> bool:
    """Whether the rows are zeros and ones, or a square with nothing on its diagonal."""
    if len(rows) > 3 and all(len(row) > 3 and {"0", "1"}.issuperset(row[1:]) for row in rows[1:]):
        return True
    return any(
        len(body) > 2
        and all(
            len(row) >= len(body) and row[n - len(body)] in _DIAGONAL for n, row in enumerate(body)
        )
        for body in (rows, rows[1:])
    )


def _guessed(rows: list[list[str]], known: set[str], reading: Reading) -> list[tuple[str, str]]:
    """With no header, the ends come first, or after a name for the link."""
    if all(cell in known and not number_in(cell) for row in rows for cell in row):
        return [(row[0], cell) for row in rows for cell in row[1:]]
    thirds = [row[2] for row in rows if len(row) > 2]
    if thirds and known.issuperset(thirds):
        if known.isdisjoint(row[0] for row in rows):
            return _at(rows, 1, 2)
        reading.warn(
            "its links have no header, and their first two columns are read as the ends; if they "
            "are not, head the right ones source and target"
        )
    return _at(rows, 0, 1)


def _at(rows: list[list[str]], first: int, second: int) -> list[tuple[str, str]]:
    padding = [""] * max(first, second)
    return [(cells[first], cells[second]) for cells in (row + padding for row in rows)]
