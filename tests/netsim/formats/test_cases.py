"""Small files that were written for testing, each with one trap, and their relatives.

The figures were computed independently.
"""

import json
import random
import re
from math import dist

import pytest

from netsim import InputError
from tests.support import SAMPLES, cli, cli_json, refusal

CASES = SAMPLES / "cases"


def run(name, *options):
    done = cli("run", CASES / name, *options, "--packets", 0, "--json")
    return json.loads(done.stdout), done.stderr


@pytest.mark.parametrize(
    ("name", "options", "scp"),
    [
        ("degrees_in_pos.json", "--source a --destination d --coordinates degrees", 0.027576),
        ("nad83.geojson", "", 0),
        ("id_time_x_y.dat", "--columns name=1,x=3,y=4", 0.753152),
        ("yed_sizes.graphml", "--range 120", 0.321683),
        ("yed_sizes.gml", "--range 120", 0.321683),
        ("nested_links.json", "--source a --destination c", 0.892777),
    ],
)
def test_the_exact_scp(name, options, scp):
    result, said = run(name, *options.split())
    assert (result["scp"][0]["exact"], said) == (pytest.approx(scp, abs=1e-6), "")


def test_hops_in_mercator_have_their_true_length():
    assert run("mercator.geojson")[0]["scp"][0]["exact"] == pytest.approx(0.32, abs=0.005)


def test_a_section_of_links_decides_the_route():
    result, said = run("two_sections.txt", "--source", "p", "--destination", "s")
    assert (result["route"], said) == (list("pqrs"), "")


@pytest.mark.parametrize(
    ("name", "warning"), [("degrees_in_pos.json", "--coordinates"), ("null_island.csv", "'nofix'")]
)
def test_warnings(name, warning):
    assert warning in run(name)[1]


def test_a_time_is_not_taken_for_x():
    assert "--columns name=1,x=3,y=4" in refusal("run", CASES / "id_time_x_y.dat")


@pytest.mark.parametrize(
    ("name", "names"),
    [("multipoint.geojson", "AB"), ("points.wkt", "012"), ("elements.json", "ab")],
)
def test_the_nodes(name, names):
    assert [node["name"] for node in cli_json("topology", CASES / name)["nodes"]] == list(names)


def test_a_drawing_does_not_overwrite_positions():
    nodes = cli_json("topology", CASES / "yed_own_positions.graphml")["nodes"]
    assert [(node["x"], node["y"]) for node in nodes] == [(0, 0), (10, 0), (20, 0)]


def content(case):
    """That of the file of this name, or else the text itself."""
    return case if "\n" in case or case[0] in "[{" else (CASES / case).read_bytes()


def said(read, case):
    try:
        return read(content(case)).said
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("case", "columns", "metres"),
    [
        ("far_node_with_heights.json", "longitude=2,latitude=3", 1050),
        ("latitude_first.csv", "latitude=x,longitude=y", 685),
        ("opencellid_no_header.csv", "longitude=7,latitude=8", 1227),
    ],
)
def test_the_first_distance(read, case, columns, metres):
    # The node in Sydney draws the centre of the map away from those in Boston.
    positions = read(content(case), columns=columns).positions
    assert dist(*positions[:2]) == pytest.approx(metres, rel=0.02)


MISLEADING = {
    "--coordinates degrees": [
        "far_node_with_heights.json",
        "x,y,z\n10.75,59.91,8\n10.76,59.92,9\n3.38,6.52,5",
        "x,y\n10.7512,59.9139\n10.7531,59.9146\n3.3792,6.5244\n3.3811,6.5201\n0,0",
        "x,y,z\n-74.0061,40.7128,30\n139.6917,35.6895,25\n18.4241,-33.9249,30",
    ],
    "--columns latitude=x,longitude=y if x is the latitude": ["latitude_first.csv"],
    "looks like a list of links": [
        "tossim_gains.txt",
        "gain 0 1 -54.0\ngain 1 0 -55.0\ngain 1 2 -60.1\nnoise 0 -105.0 4.0",
        "0 1 -50\n0 2 -60\n0 3 -70",
        "1,2,0.9\n2,3,0.8\n3,4,0.75",
        "1 2 7\n2 3 4\n3 1 9",
        "1 2 -54 0.9\n2 1 -55 0.8\n2 3 -70 0.4",
        "0 1\n0 2\n1 2\n2 3",
        "[[1, 2], [2, 3], [3, 4]]",
        "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0",
        "0 12.5 30.1\n12.5 0 7.7\n30.1 7.7 0",
        "a b 54 0.9\nb c 55 0.8\nc a 70 0.4",
    ],
    "it lists links, but no positions": [
        "trace.k7",
        '{"channels": [11, 12, 13]}\r\nsrc;dst;pdr\r\n0;1;0,5\r\n',
        "# from to rssi\n10 20 -54\n30 40 -60",
        "# FromNodeId\tToNodeId\n10\t25\n10\t70",
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n2 1 0.5\n3 2 0.7",
        '[{"source": 1, "target": 2}]',
    ],
    "--columns name=5,longitude=7,latitude=8": ["opencellid_no_header.csv"],
    "--columns name=1,longitude=3,latitude=4": ["A 3 8.5213 47.3121\nB 7 8.5342 47.3188"],
    "a row of x and a row of y": [
        "matlab_x_row_y_row.csv",
        "12 30.5 7\n4 18.5 41",
        "x,1,5,9\ny,2,8,3",
        "1 2 3 4 5\n12.5 30 7 55 81\n4.25 18.5 41.5 9 63",
        "[[12.5, 30, 7, 55], [4.25, 18.5, 41.5, 9]]",
    ],
}


@pytest.mark.parametrize(
    ("message", "case"), [(message, case) for message in MISLEADING for case in MISLEADING[message]]
)
def test_a_file_that_misleads_is_called_what_it_is(read, message, case):
    assert message in said(read, case)


@pytest.mark.parametrize(
    "text",
    [
        "1 2 0\n2 3 0\n3 2 1\n4 3 1",
        "relay A 0 0\nrelay B 10 5\nsink C 20 0",
        "1 2 relay\n1 3 relay\n2 3 sink",
        "1 0 5\n2 30 40",
        "1 2\n3 4\n5 6",
        "0 1\n1 0\n1 1\n0 0",
        "0 10\n10 20\n20 0",
    ],
)
def test_nodes_that_only_resemble_links_or_rows_of_axes(read, text):
    assert read(text).said == ""


@pytest.mark.parametrize(
    ("case", "count", "warning"),
    [
        ("opencellid_repeated_cell.csv", 4, "'cell' has repeats"),
        ("cell_id,x,y\n7,0,0\n8,1,1\n8,2,5", 3, "'cell_id' has repeats"),
        ("site,x,y\nA,0,0\nB,1,1\nB,2,5", 3, "'site' has repeats"),
        ("blank_uid.json", 2, "skipped"),
        ("id,x,y\nA,0,0\nspare,,\nB,3,4\nspare,,", 2, r"'spare', 'spare \(line 5\)'"),
        ('{"site": "lab"}\nid,x,y\nA,0,0\nB,3,4', 2, "title"),
    ],
)
def test_a_flaw_that_leaves_the_nodes_clear_is_only_a_warning(read, case, count, warning):
    topology = read(content(case))
    assert (len(topology), bool(re.search(warning, topology.said))) == (count, True)


@pytest.mark.parametrize(
    ("name", "options"),
    [("link_to_unlisted.json", {"skip_unlisted": True}), ("links_sheet_and_another.xlsx", {})],
)
def test_the_links(read, name, options):
    assert read(content(name), **options).links.tolist() == [[0, 1], [1, 2]]


def test_cell_towers_are_not_offered_the_columns_of_tracks(read):
    rng = random.Random(1)
    rows = [
        f"{radio},262,2,{area},{cell},0,{rng.uniform(8, 9):.4f},{rng.uniform(47, 48):.4f},1000"
        for radio in ("GSM", "LTE")
        for area in (310, 415, 420)
        for cell in sorted(rng.sample(range(10**8), 9))
    ]
    for case in ("opencellid_no_header.csv", "opencellid_repeated_cell.csv", "\n".join(rows)):
        assert "that move" not in said(read, case)


def test_with_no_link_to_drop_the_option_is_said_to_be_idle(read):
    for case in ("nested_links.json", "points.wkt"):
        assert "--skip-unlisted is not used" in read(content(case), skip_unlisted=True).said
