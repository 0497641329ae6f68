"""How files call their links, and the two ends of one."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

__all__: list[str] = []

_PAIRS = (
    "source-target from-to src-dst src-dest source-destination source-dest node1-node2 "
    "nodea-nodeb nodea-nodez sender-receiver u-v a-b"
)
_ENDS = [pair.split("-") for pair in _PAIRS.split()]
_FAR_END = ("target", "to", "dst", "dest", "neighbour", "neighbor", "peer")
_NODE_KEYS = ("id", "name", "label", "node", "node_id", "nodeid", "hostname")
_LINKS = re.compile(
    r"(?:wifi|radio|mesh|node)?(?:(?:up)?links?|edges|edge(?=list)|arcs|connections"
    r"|(?:connect|link)(?:s|ed)(?:to|with)|neighbou?rs?|adj(?:acen(?:t|cy|cies))?|peers|parent"
    r"|nexthop|connectivity)(?:to|nodes?)?(?:ids?|list|matrix|table)?"
)


def names_links(key: str) -> bool:
    """Whether a heading or a key stands for links.

    >>> [names_links(key) for key in ("Connected to", "edgeList", "link_quality")]
    [True, True, False]
    """
    return bool(_LINKS.fullmatch(re.sub(r"[\W_]", "", key[:200].lower())))


def end_columns(headings: Sequence[str]) -> tuple[int, int] | None:
    """Which two headings are those of a link's ends."""
    words = [
        re.sub(r"(?<=\w\w)[\W_]?(?:node|(?:node[\W_]?)?id)$|[\W_]", "", text.lower())
        for text in headings
    ]
    for first, second in _ENDS:
        if first in words and second in words:
            return words.index(first), words.index(second)
    return None


def lowered(value: dict[str, Any]) -> dict[str, Any]:
    """With keys in lower case. Cytoscape keeps everything under `data`."""
    inner = value.get("data")
    value = inner | value if isinstance(inner, dict) else value
    return {key.lower(): item for key, item in value.items()}


def end_of(value: Any) -> Any:
    """A link's end is given by a node's key, or by an object that holds it."""
    if not isinstance(value, dict):
        return value
    keys = lowered(value)
    return next((end_of(keys[key]) for key in (*_FAR_END, *_NODE_KEYS) if key in keys), None)


def ends_of(value: Any) -> tuple[Any, Any] | None:
    """Both ends, if the value is an object that names them."""
    keys = lowered(value) if isinstance(value, dict) else {}
    if not (columns := _end_keys(tuple(keys))):
        return None
    ends = list(keys.values())
    return end_of(ends[columns[0]]), end_of(ends[columns[1]])


_end_keys = lru_cache(maxsize=256)(end_columns)
