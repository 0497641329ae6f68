"""GPX: its waypoints or, if it has none, the points of its routes, or else of its tracks."""

from xml.etree.ElementTree import Element

from netsim.errors import InputError
from netsim.formats.listing import DEGREES, Listing
from netsim.formats.readers.features import Feature, listing_of
from netsim.formats.reading import Reading

__all__: list[str] = []

_KINDS = {"wpt": "waypoint", "rtept": "route point", "trkpt": "track point"}


def read_gpx(root: Element, reading: Reading) -> Listing:
    tags = [tag for tag in _KINDS if root.find(f".//{tag}") is not None]
    if not tags:
        raise InputError("it has no waypoints, routes or tracks")
    used, *others = tags
    if others:
        left_out = " and ".join(f"{_KINDS[tag]}s" for tag in others)
        reading.warn(f"the nodes are its {_KINDS[used]}s; its {left_out} are left out")
    elif used != "wpt":
        reading.warn(
            f"it has no waypoints, so each {_KINDS[used]} is a node; any two may be linked"
        )
    features = [
        Feature(
            f"{_KINDS[used]} {number}",
            {"name": point.findtext("name", "").strip()},
            [[point.get("lon"), point.get("lat"), point.findtext("ele")]],
        )
        for number, point in enumerate(root.iter(used), 1)
    ]
    reading.facts["Format"] = "GPX"
    return listing_of(features, DEGREES, reading).numbered()
