"""The links of a JSON file, and the ids by which they know the nodes."""

from typing import Any

from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing, as_name
from netsim.formats.reading import Reading

__all__: list[str] = []

LINK_KEYS = ("links", "edges", "connections", "adjacency")
_NEIGHBOUR_KEYS = ("neighbours", "neighbors", "links", "connections")
_END_KEYS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("node1", "node2"),
    ("u", "v"),
    ("a", "b"),
)

Link = tuple[Any, Any]


def add_links(
    listing: Listing, nodes: list[dict[str, Any]], holder: dict[str, Any], reading: Reading
) -> None:
    """Give the listing the links beside or within its nodes, and ids if it is a graph."""
    ids = [_lowered(node).get("id") for node in nodes]
    is_graph = any(isinstance(holder.get(key), list | dict) for key in LINK_KEYS)
    if is_graph and None not in ids:
        listing.ids = list(map(as_name, ids))
    if reading.ignore_links:
        return
    listing.directed = holder.get("directed") is True
    listing.links = _listed_links(holder, ids) or _neighbour_links(nodes)


def _lowered(value: dict[str, Any]) -> dict[str, Any]:
    """With keys in lower case. Cytoscape keeps everything under `data`."""
    inner = value.get("data")
    value = inner | value if isinstance(inner, dict) else value
    return {key.lower(): item for key, item in value.items()}


def _end(value: Any) -> Any:
    """A link's end is a node's key, or the node itself."""
    node = _lowered(value) if isinstance(value, dict) else {"id": value}
    return node.get("id", node.get("name", node.get("label")))


def _listed_links(holder: dict[str, Any], ids: list[Any]) -> list[Link]:
    links: list[Link] = []
    for key in LINK_KEYS:
        listed = holder.get(key)
        if key == "adjacency" and isinstance(listed, list):
            if None in ids or len(listed) != len(ids) or not all(map(_holds_objects, listed)):
                raise _unclear(key, listed)
            links += [(a, _end(b)) for a, ends in zip(ids, listed, strict=True) for b in ends]
        elif isinstance(listed, dict) and all(isinstance(ends, list) for ends in listed.values()):
            links += [(a, _end(b)) for a, ends in listed.items() for b in ends]
        elif isinstance(listed, list | dict):
            links += map(_link, listed.values() if isinstance(listed, dict) else listed)
    return links


def _holds_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _link(value: Any) -> Link:
    if isinstance(value, list) and len(value) in (2, 3):
        return value[0], value[1]
    if isinstance(value, dict):
        ends = _lowered(value)
        for first, second in _END_KEYS:
            if first in ends and second in ends:
                return _end(ends[first]), _end(ends[second])
    raise _unclear("a link", value)


def _neighbour_links(nodes: list[dict[str, Any]]) -> list[Link]:
    return [
        (place if _end(node) is None else _end(node), _end(neighbour))
        for place, node in enumerate(map(_lowered, nodes))
        for key in _NEIGHBOUR_KEYS
        if isinstance(node.get(key), list)
        for neighbour in node[key]
    ]


def _unclear(what: str, value: Any) -> InputError:
    return InputError(
        f"{what} names no source and target: {quoted(value)}; mend it, or give --ignore-links"
    )
