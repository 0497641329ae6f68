"""GeoJSON, whose positions are degrees unless it declares another system."""

from collections.abc import Iterator
from typing import Any

from netsim.errors import InputError, quoted
from netsim.formats.limits import check_entry_count
from netsim.formats.listing import DEGREES, Listing
from netsim.formats.readers.features import Feature, listing_of
from netsim.formats.reading import Reading, some
from netsim.formats.text.points import declared_system

__all__: list[str] = []

_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "MultiPoint", "Point")
_MEMBERS = ("type", "geometry", "geometry_name", "properties", "coordinates", "bbox", "crs")


def is_geojson(value: Any) -> bool:
    """A list of features, or one on each line, counts too."""
    first = value[0] if isinstance(value, list) and value else value
    if not (isinstance(first, dict) and first.get("type") in _TYPES):
        return False
    return bool(first.keys() & {"features", "geometry", "geometries", "coordinates"})


def read_geojson(value: Any, reading: Reading) -> Listing:
    systems: set[str | None] = set()
    features, count = [], 0
    for number, item in enumerate(_items(value, systems), 1):
        place = f"entry {number}"
        is_feature = "coordinates" not in item and "geometries" not in item
        geometry, properties = item.get("geometry") if is_feature else item, item.get("properties")
        if not (isinstance(geometry or {}, dict) and isinstance(properties or {}, dict)):
            raise InputError(f"{place}: it is not a GeoJSON feature")
        own = {key: value for key, value in item.items() if key not in _MEMBERS}
        points: list[Any] = []
        others = 0
        for shape in _items(geometry or {}, systems):
            kind, given = shape.get("type", "Point"), shape.get("coordinates")
            if kind == "MultiPoint" and isinstance(given, list) and given:
                points += given
            elif kind in ("Point", "MultiPoint"):
                points.append(given)
            else:
                others += 1
        check_entry_count(count := count + len(points))
        features.append(Feature(place, own | (properties or {}), points, others))
    declared = sorted(filter(None, systems))
    if len(declared) > 1:
        raise InputError(f"it declares several coordinate systems: {some(declared)}")
    reading.facts["Format"] = "GeoJSON"
    return listing_of(features, declared[0] if declared else DEGREES, reading)


def _items(value: Any, systems: set[str | None]) -> Iterator[dict[str, Any]]:
    """What lists and collections hold. The systems declared on the way are added to `systems`."""
    if isinstance(value, list):
        for item in value:
            yield from _items(item, systems)
        return
    if not isinstance(value, dict):
        raise InputError(f"expected a GeoJSON feature, not {quoted(value)}")
    systems.add(declared_system(value))
    if (members := value.get("features", value.get("geometries"))) is None:
        yield value
    else:
        yield from _items(members, systems)
