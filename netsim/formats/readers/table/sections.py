"""A table of nodes that has a table of links, or of something else, in the same file."""

import re
from collections import Counter
from itertools import pairwise

from netsim.errors import InputError
from netsim.formats.reading import Reading, some
from netsim.formats.text.ends import end_columns
from netsim.formats.text.headings import AXES, ONLY_LINKS, is_point, names_a_position
from netsim.formats.text.lines import SEPARATORS, Line, cells_of, holds_numbers
from netsim.formats.text.numbers import number_in

__all__: list[str] = []

_TITLE = r"\W*(?:(?:{})(?:[\W_](?:data[\W_])?(?:section|list|table))?)(?:[ :=(]+\d+)?[\W]*"
LINKS_TITLE = re.compile(
    _TITLE.format("links?|edges?|edgelist|arcs?|connections?|adjacency|neighbou?rs"), re.I
)
_NODES = re.compile(
    _TITLE.format("nodes?|routers?|vertices|positions|coordinates|node_coord"), re.I
)
_OTHER = re.compile(r"\s*(?:[A-Z_]+_SECTION|[A-Z_]+ \()\s*")
_PUNCTUATION = re.compile(r"[-<>()=:]*")
# A comment "edge" may head some of the nodes, and "Edge 1" be one that has no position.
_EDGE_NODES = re.compile(r"(?i)\s*[#%/]+\W*edge\W*|\W*edge\W*\d+\W*")
_NODE_TAGS = ("node", "Node", "NODE", "n", "v")


def sections_of(lines: list[Line], reading: Reading) -> tuple[list[Line], list[Line]]:
    """The lines of the nodes, and those of the links."""
    nodes: list[Line] = []
    links: list[Line] = []
    others: list[Line] = []
    section, starts, has_rows = nodes, Counter[str](), False
    for line in lines:
        cells = loose_cells(line)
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
        if not reading.columns.keys() & AXES:
            _refuse_bare_links(links)
        return lines, []
    if titles := [line.text.strip(" (") for line in others if _OTHER.fullmatch(line.text)]:
        reading.warn(f"the sections {some(titles)} are not read")
    return nodes, links


def _refuse_bare_links(lines: list[Line]) -> None:
    """Refuse rows that fit a header of links, where there are no rows of nodes."""
    for line, below in pairwise(lines[:100]):
        cells = loose_cells(line)
        is_header = _heads_links(cells) and len(cells) == len(loose_cells(below))
        if is_header and not below.comment_mark and not any(map(is_point, cells)):
            raise InputError(f"{line.place}: {ONLY_LINKS}")


def _begins_links(line: Line, cells: list[str]) -> bool:
    if LINKS_TITLE.fullmatch(line.text):
        return not _EDGE_NODES.fullmatch(line.comment_mark + line.text)
    return _heads_links(cells)


def _heads_links(cells: list[str]) -> bool:
    ends = None if any(map(number_in, cells)) else end_columns(cells[:8])
    if not ends or abs(ends[1] - ends[0]) != 1 or len(cells[ends[0]]) == 1:
        return False
    return not names_a_position(cells, Reading())


def _is_header(cells: list[str], reading: Reading) -> bool:
    return len(cells) > 2 and not any(map(number_in, cells)) and names_a_position(cells, reading)


def _joins_two(cells: list[str], starts: Counter[str]) -> bool:
    """Whether a row begins with two names, each of which began one row above."""
    ends = set(cells[:2])
    return len(ends) == 2 and all(end and starts[end] == 1 and not number_in(end) for end in ends)


def _is_tagged_link(cells: list[str], starts: Counter[str]) -> bool:
    """Whether the row is like `link A B`, below rows like `node A 1 2`."""
    is_link = len(cells) > 2 and cells[0].lower() in ("link", "edge", "e")
    return is_link and not starts[cells[0]] and any(starts[tag] > 1 for tag in _NODE_TAGS)


def loose_cells(line: Line) -> list[str]:
    """With whichever separator the line has; also of `A -> B`, `A-B`, `A: B C` and `L1 ( A B )`."""
    text = line.text[:10_000]
    for separator in ("tab", "semicolon", "bar", "comma"):
        if re.search(SEPARATORS[separator], text):
            return cells_of(text, separator)
    cells = [
        cell.rstrip(":") for cell in cells_of(text, "space") if not _PUNCTUATION.fullmatch(cell)
    ]
    return re.split(r"(?<=\w)<?-+>?(?=\w)", cells[0]) if len(cells) == 1 else cells
