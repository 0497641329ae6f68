"""KML's placemarks, in whichever folder they are."""

from xml.etree.ElementTree import Element

from netsim.errors import InputError
from netsim.formats.listing import DEGREES, Listing
from netsim.formats.readers.features import Feature, listing_of
from netsim.formats.reading import Reading
from netsim.formats.text.headings import folded

__all__: list[str] = []

_OTHER_SHAPES = ("LineString", "LinearRing", "Track", "Model")


def read_kml(root: Element, reading: Reading) -> Listing:
    features = []
    for number, mark in enumerate(root.iter("Placemark"), 1):
        others = sum(shape.tag in _OTHER_SHAPES for shape in mark.iter())
        points = [_point(point) for point in mark.iter("Point")] or ([] if others else [None])
        features.append(Feature(f"placemark {number}", _attributes(mark), points, others))
    if root.find(".//NetworkLink") is not None:
        if not features:
            raise InputError("it only points to other files; save the places themselves as KML")
        reading.warn("the other files to which it points are not read")
    reading.facts["Format"] = "KML"
    return listing_of(features, DEGREES, reading).numbered()


def _attributes(mark: Element) -> dict[str, str]:
    values = {data.get("name", ""): data.findtext("value", "") for data in mark.iter("Data")}
    values |= {data.get("name", ""): data.text or "" for data in mark.iter("SimpleData")}
    if name := mark.findtext("name", "").strip():
        values = {
            key: value for key, value in values.items() if folded(key) not in ("name", "label")
        }
        values["name"] = name
    return {key: value.strip() for key, value in values.items()}


def _point(point: Element) -> list[str] | str | None:
    """The text itself where it is no position, so that the refusal can show it."""
    text = point.findtext("coordinates", "").strip()
    parts = [part.strip() for part in text.split(",")]
    return parts if len(parts) in (2, 3) else text or None
