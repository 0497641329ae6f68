"""A whole position in one value, and values within values."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from netsim.formats.text.headings import is_point, words_of
from netsim.formats.text.numbers import number_in

__all__: list[str] = []

_WELL_KNOWN_POINT = re.compile(r"(?:SRID=(\d+);)?\s*POINT\s*Z?\s*(\(.*\))", re.IGNORECASE)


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
