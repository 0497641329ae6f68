import json
from math import dist

import numpy as np
import pytest
from pyproj import CRS, Transformer

from netsim import InputError
from netsim.formats.writing import to_csv, to_graphml
from netsim.world.layouts import built_in
from tests.support import cli

OSLO = [(10.7512, 59.9139), (10.7531, 59.9146), (10.757, 59.9161)]


def table(points, header="x,y"):
    return header + "".join(f"\n{x},{y}" for x, y in points)


def geojson(points, crs):
    geometry = {"type": "MultiPoint", "coordinates": points}
    return json.dumps({"type": "Feature", "crs": crs, "geometry": geometry})


def in_system(name, points=OSLO):
    transformer = Transformer.from_crs("EPSG:4326", name, always_xy=True)
    return [transformer.transform(*point) for point in points]


PLACES = {
    "a street": OSLO,
    "a country": [(13.4, 52.52), (9.99, 53.55), (11.58, 48.14)],
    "Europe": [(-9.14, 38.72), (24.94, 60.17), (23.73, 37.98), (-0.13, 51.51)],
    "the United States": [(-122.33, 47.61), (-74.01, 40.71), (-80.19, 25.76)],
    "Nigeria": [(3.3792, 6.5244), (8.592, 12.0022), (7.0498, 4.8156), (13.151, 11.8311)],
    "Africa": [(-17.4677, 14.7167), (31.2357, 30.0444), (18.4241, -33.9249)],
    "the world": [(-74.01, 40.71), (139.69, 35.69), (18.42, -33.92)],
    "with no fix": [*OSLO, (0, 0)],
}


@pytest.mark.parametrize("place", PLACES)
def test_degrees_are_noticed_at_any_extent_until_the_user_says_what_they_are(read, place):
    points = PLACES[place]
    assert "--coordinates" in read(table(points)).said
    assert "--coordinates" in read(table(np.flip(points))).said
    as_lengths = read(table(points), coordinates="lengths")
    assert (as_lengths.positions.tolist(), as_lengths.said) == (list(map(list, points)), "")
    as_degrees = read(table(points), coordinates="degrees")
    assert as_degrees.described() == read(table(points, "lon,lat")).described()


@pytest.mark.parametrize(
    "name", ["paper-path", "line:9", "grid:5x5", "random:2", "random:10", "random:32:80"]
)
def test_our_layouts_are_not_taken_for_degrees(read, name):
    for seed in range(5):
        layout = built_in(name, seed)
        texts = to_csv(layout), to_graphml(layout), table(layout.positions)
        assert [read(text).said for text in texts] == ["", "", ""]


@pytest.mark.parametrize("side", [1, 50, 100])
def test_uniform_layouts_are_not_taken_for_degrees(read, side):
    for points in np.random.default_rng(1).uniform(0, side, (10, 20, 2)):
        assert read(table(points.round(4))).said == ""


@pytest.mark.parametrize(
    "crs",
    [
        {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}},
        {"type": "EPSG", "properties": {"code": 3857}},
        {"type": "link", "properties": {"href": "http://example.org/ref/epsg/3857/proj4/"}},
        {"wkid": 102100},
        "+init=epsg:3857",
        "EPSG:900913",
        "+proj=merc +a=6378137 +b=6378137",
        CRS(3857).to_wkt("WKT1_GDAL"),
        CRS(3857).to_json_dict(),
    ],
    ids=range(9),
)
def test_ways_to_name_a_system(read, crs):
    topology = read(geojson(in_system(3857), crs))
    assert topology.positions == pytest.approx(read(table(OSLO, "lon,lat")).positions, abs=0.01)
    assert topology.said == ""


@pytest.mark.parametrize(
    ("start", "row", "end"),
    [
        ("# crs: EPSG:3857\nx,y\n", "{x},{y}\n", ""),
        ("x,y,epsg\n", "{x},{y},3857\n", ""),
        ("", "SRID=3857;POINT({x} {y})\n", ""),
        ("# EPSG:3857\n", "POINT({x} {y})\n", ""),
        ('graph [ crs "epsg:3857"', " node [ id {n} x {x} y {y} ]", "]"),
        (
            '<graphml><key id="c" attr.name="crs"/><graph><data key="c">EPSG:3857</data>',
            '<node id="{n}"><data key="x">{x}</data><data key="y">{y}</data></node>',
            "</graph></graphml>",
        ),
        ('{"graph": {"crs": "epsg:3857"}, "nodes": [', '{{"pos": [{x}, {y}]}},', "]}"),
        (
            '{"spatialReference": {"latestWkid": 3857}, "features": [',
            '{{"attributes": {{"id": {n}}}, "geometry": {{"x": {x}, "y": {y}}}}},',
            "]}",
        ),
    ],
    ids=["comment", "column", "SRID", "WKT", "GML", "GraphML", "node-link", "Esri"],
)
def test_places_to_declare_a_system(read, start, row, end):
    rows = "".join(row.format(n=n, x=x, y=y) for n, (x, y) in enumerate(in_system(3857)))
    topology = read(start + rows + end)
    assert topology.positions == pytest.approx(read(table(OSLO, "lon,lat")).positions, abs=0.01)


@pytest.mark.parametrize(
    ("code", "is_kept"),
    [(32632, True), (25833, True), (3035, True), (32620, False), (4087, False), (4807, False)],
)
def test_only_a_projection_that_is_true_at_the_nodes_is_kept(read, code, is_kept):
    points = in_system(code)
    topology = read(geojson(points, f"EPSG:{code}"))
    assert np.array_equal(topology.positions, points) == is_kept
    assert dist(*topology.positions[[0, 2]]) == pytest.approx(406.5, rel=0.01)
    assert topology.said == ""


def test_a_projection_in_feet_says_so(read):
    points = in_system(2263, [(-74, 40.7), (-73.9, 40.8)])
    topology = read(geojson(points, "EPSG:2263"))
    assert np.array_equal(topology.positions, points)
    assert "US survey foot" in topology.said


@pytest.mark.parametrize("crs", ["EPSG:99999", "Amersfoo", "site grid", "EPSG:4978"])
def test_an_unknown_system_gets_a_warning(read, crs):
    text = geojson([(0, 0), (300, 400)], crs)
    assert f"{crs!r}, is unknown" in read(text).said
    assert read(text, coordinates="lengths").said == ""


def test_geojson_in_lengths_needs_the_option(read):
    text = geojson([(0, 0), (300, 400)], None)
    with pytest.raises(InputError, match="--coordinates lengths"):
        read(text)
    assert read(text, coordinates="lengths").positions.tolist() == [[0, 0], [300, 400]]


def test_the_option_chooses_between_two_kinds_of_position(read):
    text = "x,y,lat,lon\n0,0,50,10\n3,4,51,10"
    lengths, degrees = (read(text, coordinates=kind) for kind in ("lengths", "degrees"))
    assert (dist(*lengths.positions), dist(*degrees.positions)) == (
        5,
        pytest.approx(111_239, abs=1),
    )
    assert lengths.said == degrees.said == ""


def test_only_a_node_far_from_the_others_is_taken_for_one_with_no_fix(read):
    assert "no fix" in read(table([*OSLO, (0, 0)], "lon,lat")).said
    assert read(table([(0, 0), (0.01, 0), (0, 0.01)], "lon,lat")).said == ""


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("0 0.0 10 -20\n1 0.0 40 20\n2 0.0 70 60", "name=1,x=3,y=4"),
        ("A 5 10 10\nB 5 20 20", "name=1,x=3,y=4"),
        ("0 0.0 1 2\n1 0.0 5 5\n0 1.0 7 7", "name=1,x=3,y=4,time=2"),
        ("0 1 10 20\n0 2 30 7\n0 3 4 4", "name=2,x=3,y=4"),
        ("0.0 10 20\n0.0 30.5 7\n0.0 4 4", "x=2,y=3"),
    ],
)
def test_a_time_is_refused_with_the_columns_that_read_the_file(read, text, hint):
    with pytest.raises(InputError, match=f"--columns {hint}($|;)"):
        read(text)
    assert len(read(text, columns=hint)) >= 2


def test_a_guess_that_puts_the_nodes_on_a_line_is_said(read):
    assert "--columns name=1,x=2,y=4" in read("A 0 1 5\nB 10 1 9\nC 30 1 2").said
    assert read("1 0 0\n2 10 0\n3 30 0").said == ""


def test_of_nodes_at_several_times_the_earliest_position_is_used(read):
    topology = read("#node time(s) x y\n0 2.0 7 7\n1 0.0 5 5\n0 0.0 1 2")
    assert (topology.positions.tolist(), "several times" in topology.said) == (
        [[1, 2], [5, 5]],
        True,
    )


def test_a_sweep_knows_a_file_by_what_was_read(tmp_path, quick_sweeps):
    (tmp_path / "nodes.csv").write_text(table(OSLO))
    study = tmp_path / "study.toml"
    results = []
    for kind in ("lengths", "degrees"):
        study.write_text(
            f'topology = "nodes.csv"\ncoordinates = "{kind}"\npackets = 0\n[sweep]\nalpha = [4]\n'
        )
        assert cli("sweep", study, "--out", tmp_path / "out", "--workers", 1).exit_code == 0
        results.append((tmp_path / "out" / "results.csv").read_text())
    assert results[0] != results[1]
