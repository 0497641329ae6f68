"""The links that a JSON file lists beside its nodes."""

from collections.abc import Iterator
from typing import Any

from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing, as_name
from netsim.formats.reading import Reading, some
from netsim.formats.text.ends import end_of, ends_of, lowered, names_links

__all__: list[str] = []

LINK_KEYS = ("links", "edges", "connections", "adjacency")

Link = tuple[Any, Any]


def add_links(listing: Listing, nodes: list[Any], holder: dict[str, Any], reading: Reading) -> None:
    """Give the listing its links, and ids if it is a graph."""
    ids = [lowered(node).get("id") if isinstance(node, dict) else None for node in nodes]
    own = [key for key in LINK_KEYS if _may_be_links(holder.get(key))]
    if own and None not in ids:
        listing.ids = list(map(as_name, ids))
    if reading.ignore_links:
        return
    listing.directed = holder.get("directed") is True
    links = [link for key in own for link in _links(key, holder[key], ids)]
    others = dict(_lists_of_links({key: holder[key] for key in holder if key not in own}))
    if not links and len(others) == 1:
        [(path, listed)] = others.items()
        if names_links(path.rpartition(".")[2]) and _are_links(listed):
            links = _links(path, others.pop(path), ids)
    if others:
        reading.warn(f"{some(list(others))} looks like links, but is not read as such")
    listing.links = links


def _lists_of_links(holder: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """All that is called links or has their ends, at any depth, after its path."""
    for key, value in holder.items():
        has_ends = isinstance(value, list) and any(map(ends_of, value[:1]))
        if has_ends or (value and _may_be_links(value) and names_links(key)):
            yield prefix + key, value
        elif isinstance(value, dict):
            yield from _lists_of_links(value, f"{prefix}{key}.")


def _may_be_links(value: Any) -> bool:
    """Unlike a count, or the addresses of the next and the last page."""
    if isinstance(value, dict):
        return not any("://" in item for item in value.values() if isinstance(item, str))
    return isinstance(value, list) and not any(
        isinstance(item, dict) and "href" in item for item in value[:1]
    )


def _are_links(listed: Any) -> bool:
    """Objects with two ends, or pairs of names. Numbers might be a matrix."""
    return isinstance(listed, list) and all(
        ends_of(item) or (isinstance(item, list) and list(map(type, item)) == [str, str])
        for item in listed
    )


def _links(key: str, listed: list[Any] | dict[str, Any], ids: list[Any]) -> list[Link]:
    if key == "adjacency" and isinstance(listed, list):
        if None in ids or len(listed) != len(ids) or not all(map(_holds_objects, listed)):
            raise _unclear(key, listed)
        return [(a, end_of(b)) for a, ends in zip(ids, listed, strict=True) for b in ends]
    if isinstance(listed, dict) and all(isinstance(ends, list) for ends in listed.values()):
        return [(a, end_of(b)) for a, ends in listed.items() for b in ends]
    items = list(listed.values() if isinstance(listed, dict) else listed)
    if len(items) == len(ids) == 3 and all(map(_is_matrix_row, items)):
        raise _unclear(key, listed)
    return list(map(_link, items))


def _holds_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _is_matrix_row(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 3 and all(cell in (0, 1) for cell in value)


def _link(value: Any) -> Link:
    if isinstance(value, list) and len(value) in (2, 3):
        return value[0], value[1]
    if ends := ends_of(value):
        return ends
    raise _unclear("a link", value)


def _unclear(what: str, value: Any) -> InputError:
    return InputError(
        f"{what} names no source and target: {quoted(value)}; mend it, or give --ignore-links"
    )
