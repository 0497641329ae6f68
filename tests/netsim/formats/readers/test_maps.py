"""KML, GPX, GeoJSON, well-known text and Cooja."""

import io
import json
import zipfile

import pytest

from netsim import InputError
from netsim.limits import MAX_NODES

PLACES = {"A": (10.75, 59.91), "B": (10.76, 59.92), "C": (10.78, 59.9)}
TABLE = "name,lon,lat\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in PLACES.items())
LINE = "<Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>"


def each(template, between=""):
    return between.join(template.format(name=n, x=x, y=y) for n, (x, y) in PLACES.items())


def kml(mark="<name>{name}</name><Point><coordinates>{x},{y},0</coordinates></Point>", more=""):
    view = "<LookAt><longitude>1</longitude><latitude>2</latitude></LookAt>"
    marks = each(f"<Folder><name>f</name><Placemark>{view}{mark}</Placemark></Folder>")
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}{more}</Document></kml>'


def gpx(tag="wpt", around="{}"):
    points = each(f'<{tag} lat="{{y}}" lon="{{x}}"><name>{{name}}</name></{tag}>')
    return f'<?xml version="1.0"?><gpx version="1.1">{around.format(points)}</gpx>'


def kmz():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
        file.writestr("files/icon.png", b"\x89PNG")
        file.writestr("doc.kml", kml())
    return data.getvalue()


def features(geometry):
    return [
        {"type": "Feature", "properties": {"name": name, "lon": x}, "geometry": geometry([x, y])}
        for name, (x, y) in PLACES.items()
    ]


def point(place):
    return {"type": "Point", "coordinates": place}


def collection(geometry, **more):
    return json.dumps({"type": "FeatureCollection", "features": features(geometry), **more})


SAME_AS_A_TABLE = {
    "KML": kml(),
    "KMZ": kmz(),
    "KML, loosely written": kml(
        "<name><![CDATA[ {name} ]]></name><gx:balloonVisibility>1</gx:balloonVisibility>"
        "<MultiGeometry><Point><coordinates>\n {x}, {y}\n</coordinates></Point></MultiGeometry>"
    ),
    "KML of a GIS": kml(
        '<ExtendedData><SchemaData><SimpleData name="Name">{name}</SimpleData></SchemaData>'
        '<Data name="lat"><value>{y}</value></Data><Data name="lon"><value>{x}</value></Data>'
        "</ExtendedData><Point><coordinates>{x},{y}</coordinates></Point>"
    ),
    "GPX": gpx(),
    "MultiPoint": collection(lambda place: {"type": "MultiPoint", "coordinates": [place]}),
    "collections": collection(lambda p: {"type": "GeometryCollection", "geometries": [point(p)]}),
    "a web service's": collection(point, links=[{"rel": "self", "href": "page"}]),
    "a feature a line": "\n".join(map(json.dumps, features(point))),
    "WKT with names": each("{name};POINT ({x} {y});4326\n").join(["id;shape;srid\n", ""]),
    "WKT with an SRID": each("{name}\tSRID=4269;POINT({x} {y})\n"),
    "deep JSON": json.dumps(
        [
            {"info": {"hostname": n, "location": {"latitude": y, "longitude": x}}}
            for n, (x, y) in PLACES.items()
        ]
    ),
}


@pytest.mark.parametrize("kind", SAME_AS_A_TABLE)
def test_points_on_a_map_equal_a_table_of_degrees(read, kind):
    topology = read(SAME_AS_A_TABLE[kind])
    assert (topology.described(), topology.said) == (read(TABLE).described(), "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (kml(more=LINE), "lines and areas (1 in all) are left out"),
        (kml(more="<NetworkLink/>"), "other files"),
        (kml(more="<Placemark><name>D</name></Placemark>"), "skipped: 'D'"),
        (gpx(around='{}<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>'), "track points are"),
        (gpx("trkpt", "<trk><trkseg>{}</trkseg></trk>"), "each track point is a node"),
        (gpx("rtept", "<rte>{}</rte>"), "each route point is a node"),
    ],
    ids=range(6),
)
def test_what_a_map_has_beside_its_points_is_said(read, text, warning):
    topology = read(text)
    assert topology.described() == read(TABLE).described()
    assert warning in topology.said


def test_placemarks_of_one_name_are_told_apart(read):
    assert read(kml().replace(">B<", ">A<")).names == ("A (0)", "A (1)", "C")


@pytest.mark.parametrize(
    "text",
    [
        "POINT(1 2)\r\npoint z (30 4 0)",
        "Our nodes\n# by hand\nPOINT M (1 2 9)\nPOINT (30 4)",
        'WKT\n"POINT (1 2)"\n"POINT (30 4)"',
        "MULTIPOINT ((1 2),\n (30 4))",
        "MULTIPOINT (1 2, 30 4)",
        "GEOMETRYCOLLECTION (POINT (1 2), POINT (30 4))",
        "POINT (1 2),0\nPOINT (30 4),1",
    ],
)
def test_well_known_text(read, text):
    topology = read(text)
    assert (topology.positions.tolist(), topology.said) == ([[1, 2], [30, 4]], "")


@pytest.mark.parametrize("position", ["<x>{x}</x><y>{y}</y><z>0.0</z>", '<pos x="{x}" y="{y}"/>'])
def test_cooja_simulations(read, position):
    motes = each(
        f"<mote><interface_config>Position{position}</interface_config>"
        "<interface_config>MoteID<id>{name}</id></interface_config></mote>"
    )
    topology = read(
        "<simconf><simulation><radiomedium><transmitting_range>50.0</transmitting_range>"
        f"</radiomedium><motetype>{motes}</motetype></simulation>"
        "<plugin><plugin_config><mote>0</mote></plugin_config></plugin></simconf>"
    )
    assert dict(zip(topology.names, map(tuple, topology.positions), strict=True)) == PLACES
    assert topology.said == "nodes: its radio range, '50.0', is not read; give it as --range"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"<kml>{LINE}</kml>", "no points"),
        (kml().replace("10.75,", "east,"), "placemark 1: 'east'"),
        ("<gpx></gpx>", "no waypoints"),
        ("POINT (1 2)\nPOINT (3 4", "line 2: .* not well-known text"),
        ("POINT (1 2)\nPOINT (3,4)", "line 2: .* not a point"),
        ('{"stations": [{"p": 1, "q": 2}, {"p": 3, "q": 4}]}', "'p', 'q'; name the columns"),
    ],
    ids=range(6),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_lines_do_not_count_towards_the_limit_on_nodes(read):
    points = [{"type": "Point", "coordinates": [8.5, 47.3 + step]} for step in (0, 0.01)]
    lines = [{"type": "LineString", "coordinates": []}] * (MAX_NODES + 1)
    assert len(read(json.dumps({"type": "GeometryCollection", "geometries": points + lines}))) == 2
