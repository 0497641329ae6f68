"""A whole position in one value, its coordinate system, and values within values."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from netsim.formats.reading import Reading, some
from netsim.formats.text.ends import names_links
from netsim.formats.text.headings import is_point, words_of
from netsim.formats.text.numbers import number_in

__all__: list[str] = []

SHAPE = re.compile(
    r"\s*(?:SRID=(\d+)\s*;\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)"
    r"\s*(ZM|Z|M)?\s*(?:EMPTY\b|(?=\())",
    re.IGNORECASE,
)
"""The start of a geometry in well-known text, with its SRID, its kind and its further axes."""
_SYSTEM = re.compile(
    r"crs|srs|srid|epsg(code)?|srsname|proj4|projection|spatialreference"
    r"|coord(inate)?(reference)?sys(tem)?"
)
_SYSTEM_IN_TEXT = re.compile(r"(?i)\b(?:epsg|srid)\W{1,3}\d{4,6}\b|\+proj=[^,;\t]*")
_SYSTEM_NAMES = ("latestWkid", "wkid", "code", "name", "urn", "wkt", "init", "href")


@lru_cache(maxsize=4096)
def names_a_system(key: str) -> bool:
    return bool(_SYSTEM.fullmatch(re.sub(r"[\W_]", "", key[:200].lower())))


def declared_system(holder: Mapping[str, Any]) -> str | None:
    """The coordinate system that one of the keys declares, in any of GeoJSON's or Esri's ways."""
    value = next((item for key, item in holder.items() if item and names_a_system(key)), None)
    if not isinstance(value, Mapping):
        return None if value is None else str(value)
    inner = value["properties"] if isinstance(value.get("properties"), Mapping) else value
    names = [str(inner[key]) for key in _SYSTEM_NAMES if inner.get(key)]
    return names[0] if names and "$schema" not in value else json.dumps(value)


def system_in_titles(titles: list[str], reading: Reading) -> str | None:
    """The coordinate system that the titles, comments or headings above the nodes name."""
    names = [name for title in titles for name in _SYSTEM_IN_TEXT.findall(title)]
    found = {re.sub(r"(?i)^(epsg|srid)\W*", "EPSG:", name) for name in names}
    if len(found) > 1:
        reading.warn(f"it names several coordinate systems; none is used: {some(sorted(found))}")
    return found.pop() if len(found) == 1 else None


def coordinates(heading: str, value: object) -> dict[str, Any]:
    """A whole position in one value, such as [1, 2] or "POINT (1 2)", as a value for each axis."""
    if isinstance(value, str) and (shape := SHAPE.match(value)):
        parts = re.sub(r"[()]", " ", value[shape.end() :]).split()
        if not shape[2].upper().endswith("POINT") or "," in value or len(parts) < 2:
            return {}
        name = heading if is_point(heading) else "geometry"
        axes = "xy" if (shape[3] or "").upper() == "M" else "xyz"
        point = {f"{name}.{axis}": part for axis, part in zip(axes, parts, strict=False)}
        return point | ({f"{name}.srid": shape[1]} if shape[1] else {})
    if not is_point(heading):
        return {}
    if isinstance(value, str):
        inner = re.sub(r"np\.\w+|array|[()\[\]!]", "", value).strip()
        parts = (
            re.split(r"\s*;\s*|,?\s+", inner) if re.search(r"[;\s]", inner) else inner.split(",")
        )
        value = parts if all(map(number_in, parts)) else None
    if isinstance(value, list | tuple) and len(value) in (2, 3):
        return {f"{heading}.{a}": part for a, part in zip(_axes(heading), value, strict=False)}
    return {}


def flattened(node: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value after its path, such as `position.x`. Links stay whole."""
    for key, value in node.items():
        if not isinstance(value, Mapping) or names_links(key):
            for heading, cell in (coordinates(key, value) or {key: value}).items():
                yield prefix + heading, cell
        elif names_a_system(key):
            yield prefix + key, declared_system({key: value})
        elif value.get("type") == "Point" and "coordinates" in value:
            system = declared_system(value)
            yield from coordinates("geometry" if system else "lonlat", value["coordinates"]).items()
            yield from [("geometry.srid", system)] if system else []
        else:
            yield from flattened(value, f"{prefix}{key}.")


def _axes(heading: str) -> tuple[str, str, str]:
    first = words_of(heading)[0]
    if first.startswith("lat"):
        return "latitude", "longitude", "z"
    return ("longitude", "latitude", "z") if first.startswith(("lon", "lng")) else ("x", "y", "z")
