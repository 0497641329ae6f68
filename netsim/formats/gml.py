"""GML, through networkx."""

import re

from netsim.errors import InputError
from netsim.formats.graphs import listing_of
from netsim.formats.listing import Listing, check_row_count
from netsim.formats.reading import Reading, check_brackets

__all__: list[str] = []

_START = re.compile(r'(?:\s++|#[^\r\n]*+|\w++\s++(?:"[^"]*+"|[^\s\[]++))*+graph\s*+\[', re.I)
_STRINGS_AND_COMMENTS = r'"[^"]*+"?|#[^\r\n]*+'
_ITEM = re.compile(r'#[^\n]*+|([^\s\[\]"]++)(\s*+)(\[|"[^"]*+"|[^\s\[\]"]*+)')
_OWN_KEYS = ("graph", "node", "edge", "id", "source", "target", "directed")


def is_gml(text: str) -> bool:
    return bool(_START.match(text))


def read_gml(text: str, reading: Reading) -> Listing:
    check_brackets(text, _STRINGS_AND_COMMENTS)
    check_row_count(len(re.findall(r"\bnode\s*+\[", text)))

    import networkx as nx

    lines = _ITEM.sub(_mended, re.sub(r"\r*\n|\r", "\n", text)).split("\n")
    try:
        graph = nx.parse_gml(lines, label="id")
    except (nx.NetworkXError, TypeError, AttributeError, ValueError, IndexError) as error:
        cause = str(error).partition("\n")[0]
        line = re.search(r" at \((\d+), \d+\)$", cause)
        start = f"line {min(int(line[1]), len(lines))}: " if line else ""
        cause = cause[: line.start()] if line else cause
        raise InputError(f"{start}it is not valid GML: {cause[:120]}") from None
    reading.facts["Format"] = "GML"
    return listing_of(graph)


def _mended(item: re.Match[str]) -> str:
    """A key and its value as networkx takes them, on as many lines as before.

    It would refuse parallel edges, keys with dots and bare words, and read 007 as 7 and 1e-5
    as 1. So the graph becomes a multigraph, and every value a string.
    """
    key, gap, value = item.groups()
    if key is None:
        return ""
    if not value or not re.match(r"[^\W\d]", key):
        return item[0]
    key = key.lower() if key.lower() in _OWN_KEYS else re.sub(r"\W", "_", key, flags=re.ASCII)
    key = f"own_{key}" if key in ("key", "multigraph") or key.startswith("_") else key
    if value == "[":
        return f"{key}{gap}[" + (" multigraph 1 " if key == "graph" else "")
    if key == "directed":
        return item[0]
    words = re.sub(r"\s*\n\s*", " ", value.strip('"'))
    return f'{key}{gap}"{words}"' + "\n" * value.count("\n")
