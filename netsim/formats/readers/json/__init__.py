"""JSON: lists of nodes, networkx's node-link data, and their near relations."""

import json
import re
from collections import Counter
from typing import Any

from netsim.errors import InputError, quoted
from netsim.formats.limits import check_brackets, check_entry_count
from netsim.formats.listing import LENGTHS, Listing, check_format
from netsim.formats.readers.json.geojson import is_geojson, read_geojson
from netsim.formats.readers.json.links import add_links
from netsim.formats.readers.json.search import find_nodes
from netsim.formats.readers.table import read_table
from netsim.formats.reading import Reading
from netsim.formats.text.ends import lowered
from netsim.formats.text.headings import ONLY_LINKS, names_a_position
from netsim.formats.text.points import declared_system, flattened

__all__: list[str] = []

_START = re.compile(r'(?:\s*+//.*+)*+\s*+(?:\{\s*+["}\']|\[\s*+[\[{\]])')
# A log may describe itself in one line of JSON, above the header of a table.
_TITLE = re.compile(r'\s*+\{.*\}[ \t]*+(?=[\r\n]\s*+"?\w[^{}\r\n]*+[\r\n][^{}]*+\Z)')
_STRINGS = r'"(?:[^"\\]++|\\.)*+"?'
# Files that are edited by hand have comments, and commas after their last items.
_LAX = re.compile(r"//|,\s*+[\]}]")
_LIBERTIES = re.compile(rf"({_STRINGS})|//[^\r\n]*+|,(?=(?:\s++|//[^\r\n]*+)*+[\]}}])")
_OWN_KEYS = {"format", "nodes", "links", "components", "skipped"}


def is_json(text: str, suffixes: list[str]) -> bool:
    is_named = any(suffix.lower() in (".json", ".geojson", ".jsonl") for suffix in suffixes[-2:])
    return (is_named and text.lstrip().startswith(("{", "["))) or bool(_START.match(text))


def read_json(text: str, reading: Reading) -> Listing:
    if title := _TITLE.match(text):
        reading.warn("its first line is JSON, and is taken as the title of a table")
        return read_table(re.sub(r"[^\r\n]", "", title[0]) + text[title.end() :], reading)
    text = _LIBERTIES.sub(lambda found: found[1] or "", text) if _LAX.search(text) else text
    check_brackets(text, _STRINGS)
    reading.facts["Format"] = "JSON"
    document = _parsed(text)
    if is_geojson(document):
        listing = read_geojson(document, reading)
        add_links(listing, [{}], document if isinstance(document, dict) else {}, reading)
        return listing
    holder, nodes = find_nodes(document, reading)
    if holder.get("type") == "Topology" and "transform" in holder:
        raise InputError("it is TopoJSON, whose positions are encoded; convert it to GeoJSON")
    if isinstance(nodes, list) and any(_is_bare_link(node, reading) for node in nodes):
        holder |= {"edges": [node for node in nodes if _is_bare_link(node, reading)]}
        nodes = [node for node in nodes if not _is_bare_link(node, reading)]
        if not nodes:
            raise InputError(ONLY_LINKS)
    check_entry_count(len(nodes))
    if isinstance(nodes, dict):
        nodes = [_named(name, value) for name, value in nodes.items()]
    places = [f"entry {number}" for number in range(1, len(nodes) + 1)]
    if nodes and all(isinstance(node, list) for node in nodes):
        listing = _of_arrays(nodes, places, reading)
    elif is_geojson(nodes):
        listing = read_geojson({"crs": declared_system(holder), "features": nodes}, reading)
    else:
        for place, node in zip(places, nodes, strict=True):
            if not isinstance(node, dict):
                raise InputError(f"{place}: expected a node with a position, not {quoted(node)}")
        listing = Listing.of_objects(nodes, places)
    inner = [value for value in holder.values() if isinstance(value, dict)]
    listing.system = next(filter(None, map(declared_system, [holder, *inner])), listing.system)
    if holder.keys() >= _OWN_KEYS and isinstance(holder["links"], int):
        _read_own_summary(holder, listing, reading)
    else:
        add_links(listing, nodes, holder, reading)
    return listing


def _parsed(text: str) -> Any:
    """One value, or a list of the values of JSON Lines."""
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats, strict=False)
    blanks = re.compile(r"\s*")
    values, end = [], 0
    try:
        while (start := blanks.match(text, end).end()) < len(text):  # type: ignore[union-attr]
            value, end = decoder.raw_decode(text, start)
            values.append(value)
            check_entry_count(len(values))
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: it is not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("it holds a number with too many digits") from None
    return values[0] if len(values) == 1 else values


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(repeated)} is repeated within one object")
    return values


def _named(name: str, value: Any) -> Any:
    if isinstance(value, dict):
        return {"id": name} | value
    return {"id": name, "pos": value} if value is None or _is_short(value) else value


def _is_short(value: Any) -> bool:
    return isinstance(value, list) and len(value) in (2, 3)


def _of_arrays(rows: list[list[Any]], places: list[str], reading: Reading) -> Listing:
    width = len(rows[0])
    for place, row in zip(places, rows, strict=True):
        if len(row) != width:
            raise InputError(f"{place}: it has {len(row)} values where the first has {width}")
    if all(isinstance(cell, str) for cell in rows[0]) and names_a_position(rows[0], reading):
        return Listing(rows[0], rows[1:], places[1:])
    if width == 2 and all(isinstance(row[1], dict) or _is_short(row[1]) for row in rows):
        return Listing.of_objects([_named(name, value) for name, value in rows], places)
    return Listing.of_rows(rows, places, width)


def _read_own_summary(summary: dict[str, Any], listing: Listing, reading: Reading) -> None:
    """What `netsim topology --json` prints."""
    check_format(summary["format"])
    listing.system = LENGTHS
    if isinstance(summary["skipped"], list):
        listing.stamp.skipped = list(map(str, summary["skipped"]))
    count = len(listing.rows)
    if summary["links"] != count * (count - 1) // 2 and not reading.ignore_links:
        reading.warn("it counts its links but does not list them, so any two nodes may be linked")


def _is_bare_link(item: Any, reading: Reading) -> bool:
    """Cytoscape may list the links among the nodes."""
    has_ends = isinstance(item, dict) and lowered(item).keys() >= {"source", "target"}
    return has_ends and not names_a_position([heading for heading, _ in flattened(item)], reading)
