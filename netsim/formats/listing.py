"""What every reader yields: nodes as the file lists them, before their values mean anything."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from netsim.errors import InputError, quoted
from netsim.formats.headings import is_point, words_of
from netsim.formats.numbers import number_in
from netsim.limits import MAX_NODES, check_node_count

__all__: list[str] = []

FILE_FORMAT = 1
STAMP = "netsim"
"""The column or graph attribute in which our own files keep their `Stamp`."""

_MOST_COLUMNS = 1000
_WELL_KNOWN_POINT = re.compile(r"(?:SRID=(\d+);)?\s*POINT\s*Z?\s*(\(.*\))", re.IGNORECASE)


@dataclass
class Stamp:
    """What a file that we wrote says beside its nodes and links."""

    format: int = FILE_FORMAT
    own_links: bool = False
    pair: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    """By id, the names that the format cannot hold."""

    def to_json(self) -> str:
        return json.dumps({key: value for key, value in vars(self).items() if value})

    @classmethod
    def from_json(cls, text: str) -> Self:
        try:
            values = json.loads(text)
            check_format(values["format"])
            stamp = cls(**values)
            names = [*stamp.pair, *stamp.skipped, *stamp.names.values()]
            if all(isinstance(name, str) for name in names) and len(stamp.pair) in (0, 2):
                return stamp
        except (json.JSONDecodeError, TypeError, KeyError, AttributeError, RecursionError):
            pass
        raise InputError(f"its {STAMP!r} value is damaged: {quoted(text)}")


@dataclass
class Listing:
    """A table of nodes. A cell is text, a number, or None where the node has no value."""

    headings: list[str]
    rows: list[list[Any]]
    places: list[str]
    """Where each row is in the file, for messages."""
    roles: dict[str, int] | None = None
    """The column of each role, where headings do not tell."""
    ids: list[str] | None = None
    """In a graph file, what tells the nodes apart."""
    links: list[tuple[str, str]] | None = None
    link_keys: list[str] | None = None
    """What the links call the nodes, if not by their ids or else their names."""
    directed: bool = False
    in_degrees: bool = False
    """The file says that x and y are longitude and latitude."""
    delimiter: str | None = None
    stamp: Stamp = field(default_factory=Stamp)

    def column(self, number: int) -> list[Any]:
        return [row[number] for row in self.rows]

    @classmethod
    def of_objects(cls, nodes: Sequence[Mapping[str, Any]], places: list[str]) -> Self:
        """From each node's attributes. Nested ones get headings such as `position.x`."""
        check_row_count(len(nodes))
        flat = [dict(flattened(node)) for node in nodes]
        headings = list(dict.fromkeys(heading for node in flat for heading in node))
        check_column_count(len(headings))
        return cls(headings, [[node.get(heading) for heading in headings] for node in flat], places)


def check_format(version: object) -> None:
    if version != FILE_FORMAT:
        raise InputError(
            f"it has format {quoted(version)}, and this version of netsim reads format "
            f"{FILE_FORMAT}; upgrade secure-netsim"
        )


def check_row_count(count: int) -> None:
    if count > MAX_NODES:
        check_node_count(count)


def check_column_count(count: int) -> None:
    if count > _MOST_COLUMNS:
        raise InputError(f"{count:,} columns are over the limit of {_MOST_COLUMNS:,}")


def is_degrees(system: object) -> bool:
    """Whether the name of a coordinate system is that of plain longitude and latitude."""
    return bool(re.search(r"\b4326\b|crs84|longlat|^wgs ?84$", str(system), re.IGNORECASE))


def coordinates(heading: str, value: object) -> dict[str, Any]:
    """A whole position in one value, such as [1, 2] or "(1, 2)", as a value for each axis."""
    if not is_point(heading):
        return {}
    words = words_of(heading)
    axes = ("x", "y", "z")
    if words[0].startswith("lat"):
        axes = ("latitude", "longitude", "z")
    elif words[0].startswith(("lon", "lng")):
        axes = ("longitude", "latitude", "z")
    if isinstance(value, str):
        if point := _WELL_KNOWN_POINT.fullmatch(value):
            value, axes = point[2], ("longitude", "latitude", "z") if is_degrees(point[1]) else axes
        inner = re.sub(r"np\.\w+|array|[()\[\]!]", "", value).strip()
        parts = (
            re.split(r"\s*;\s*|,?\s+", inner) if re.search(r"[;\s]", inner) else inner.split(",")
        )
        value = parts if all(map(number_in, parts)) else None
    if isinstance(value, list | tuple) and len(value) in (2, 3):
        return {f"{heading}.{axis}": part for axis, part in zip(axes, value, strict=False)}
    return {}


def flattened(node: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in node.items():
        if isinstance(value, Mapping) and value.get("type") == "Point" and "coordinates" in value:
            yield from coordinates("lonlat", value["coordinates"]).items()
        elif isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            for heading, cell in (coordinates(key, value) or {key: value}).items():
                yield prefix + heading, cell
