"""A table of nodes that has a table of links, or of something else, in the same file."""

import re
from collections import Counter
from collections.abc import Sequence

from netsim.errors import quoted
from netsim.formats.listing import Listing
from netsim.formats.readers.table.rows import END
from netsim.formats.readers.table.shape import trimmed
from netsim.formats.reading import Reading, some
from netsim.formats.text.ends import end_columns
from netsim.formats.text.headings import NAME_ROLES, meaning_of, names_a_position
from netsim.formats.text.lines import SEPARATORS, Line, cells_of, holds_numbers
from netsim.formats.text.numbers import counts_up, number_in

__all__: list[str] = []

_TITLE = r"\W*(?:(?:{})(?:[\W_](?:data[\W_])?(?:section|list|table))?)(?:[ :=(]+\d+)?[\W]*"
_LINKS = re.compile(
    _TITLE.format("links?|edges?|edgelist|arcs?|connections?|adjacency|neighbou?rs"), re.I
)
_NODES = re.compile(
    _TITLE.format("nodes?|routers?|vertices|positions|coordinates|node_coord"), re.I
)
_OTHER = re.compile(r"\s*(?:[A-Z_]+_SECTION|[A-Z_]+ \()\s*")
_PUNCTUATION = re.compile(r"[-<>()=:]*")


def sections_of(lines: list[Line], reading: Reading) -> tuple[list[Line], list[Line]]:
    """The lines of the nodes, and those of the links."""
    nodes: list[Line] = []
    links: list[Line] = []
    others: list[Line] = []
    section, starts, has_rows = nodes, Counter[str](), False
    for line in lines:
        cells = _cells(line)
        if _begins_links(line, cells):
            section = links
        elif section is not nodes and (_NODES.fullmatch(line.text) or _is_header(cells, reading)):
            section = nodes
        elif has_rows and _OTHER.fullmatch(line.text) and not _NODES.fullmatch(line.text):
            section = others
        if section is not nodes or line.comment_mark:
            section.append(line)
        elif _joins_two(cells, starts):
            links.append(line)
        elif _is_tagged_link(cells, starts):
            links.append(line._replace(text=re.sub(r"^\W*\w+[\s,;|]+", "", line.text)))
        elif line.text.strip() != ")":
            nodes.append(line)
            starts.update(cells[:1])
            has_rows = has_rows or holds_numbers(line.text) or "(" in line.text[:-1]
    if not has_rows:
        return lines, []
    if titles := [line.text.strip(" (") for line in others if _OTHER.fullmatch(line.text)]:
        reading.warn(f"the sections {some(titles)} are not read")
    return nodes, links


def links_in(lines: Sequence[Line], nodes: Listing, reading: Reading) -> list[tuple[str, str]]:
    """The links of a table with a row for each link, or for each node and its neighbours."""
    known = node_keys(nodes)
    columns = None
    rows: list[list[str]] = []
    for line in lines:
        cells = _cells(line)
        is_text = not any(cell in known or cell.isdecimal() for cell in cells)
        if is_text and (ends := end_columns(cells)):
            columns = ends
        elif line.comment_mark or _LINKS.fullmatch(line.text) or not any(cells):
            continue
        elif len(trimmed(cells)) > 1 and (rows or not is_text):
            rows.append(trimmed(cells))
        elif is_text and rows and not END.fullmatch(line.text.strip()):
            reading.warn(f"{line.place} is not read as a link: {quoted(line.text)}")
    links = _at(rows, *columns) if columns else _guessed(rows, known, reading)
    if not links and any(not line.comment_mark and len(_cells(line)) > 1 for line in lines[1:]):
        reading.warn("its table of links is not understood, so any two nodes may be linked")
    return links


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


def _guessed(rows: list[list[str]], known: set[str], reading: Reading) -> list[tuple[str, str]]:
    """With no header, the ends come first, or after a name for the link."""
    count = len(rows)
    if count > 2 and all(
        len(row) >= count - 1 and all(map(number_in, row[1:])) for row in rows[1:]
    ):
        is_square = len({len(row) for row in rows[1:]}) == 1 and len(rows[1]) <= count + 1
        if is_square and all({"0", "1"}.issuperset(row[1:]) for row in rows[1:]):
            return []  # A matrix.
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


def _cells(line: Line) -> list[str]:
    """Also of `A -> B`, `A-B`, `A: B C` and `L1 ( A B )`."""
    text = line.text[:10_000]
    for separator in ("tab", "semicolon", "bar", "comma"):
        if re.search(SEPARATORS[separator], text):
            return cells_of(text, separator)
    cells = [
        cell.rstrip(":") for cell in cells_of(text, "space") if not _PUNCTUATION.fullmatch(cell)
    ]
    return re.split(r"(?<=\w)<?-+>?(?=\w)", cells[0]) if len(cells) == 1 else cells


def _begins_links(line: Line, cells: list[str]) -> bool:
    if _LINKS.fullmatch(line.text):
        # A comment "edge" may head some of the nodes, and "Edge 1" be one that has no position.
        return not (
            re.search(r"(?i)edge\W*\d*\W*$", line.text)
            and (line.comment_mark or re.search(r"\d", line.text))
        )
    ends = end_columns(cells[:3])
    if not ends or ends[1] != ends[0] + 1 or len(cells[ends[0]]) == 1:
        return False
    return not any(map(number_in, cells)) and not names_a_position(cells, Reading())


def _is_header(cells: list[str], reading: Reading) -> bool:
    return len(cells) > 2 and not any(map(number_in, cells)) and names_a_position(cells, reading)


def _joins_two(cells: list[str], starts: Counter[str]) -> bool:
    """Whether a row begins with two names, each of which began one row above."""
    ends = set(cells[:2])
    return len(ends) == 2 and all(end and starts[end] == 1 and not number_in(end) for end in ends)


def _is_tagged_link(cells: list[str], starts: Counter[str]) -> bool:
    """Whether the row is like `link A B`, below rows like `node A 1 2`."""
    is_link = len(cells) > 2 and cells[0].lower() in ("link", "edge", "e")
    return (
        is_link
        and not starts[cells[0]]
        and max(starts[tag] for tag in ("node", "n", "v", "NODE", "Node")) > 1
    )
