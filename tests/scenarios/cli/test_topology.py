import json
import re
import subprocess
import sys

import pytest

from netsim import Topology
from netsim.formats.limits import MAX_BYTES
from netsim.formats.writing import to_csv
from tests.support import HOSTILE_NAMES, SAMPLES, cli, cli_json, public_topology, refusal

NS2_SCENARIO = "scen-800x800-30-500-1.0-1"
# The nodes with a position, those without, and a warning that the file must give.
PUBLIC = {
    "intel_mote_locs.txt": (54, [], ""),
    "intel_mote_locs_xy.txt": (54, [], ""),
    "iotlab_grenoble.csv": (250, [], "heights"),
    "iotlab_strasbourg.csv": (240, [], "heights"),
    "iotlab_lille.json": (232, [], "heights"),
    "default.ns_movements": (2, [], "not played"),
    NS2_SCENARIO: (30, [], "not played"),
    "Geant2012.graphml": (37, ["UA", "MD", "BY"], "over 1%"),
    "BtEurope.gml": (22, ["New York", "Washington"], "'London (16)', 'London (17)'"),
}


@pytest.mark.parametrize("name", PUBLIC)
def test_public_files_open_run_and_convert(name, tmp_path):
    path, (count, skipped, warning) = public_topology(name), PUBLIC[name]
    done = cli("topology", path, "--json")
    summary = json.loads(done.stdout)
    assert (len(summary["nodes"]), summary["skipped"]) == (count, skipped)
    assert warning in done.stderr if warning else done.stderr == ""
    assert "--coordinates" not in done.stderr
    for copy in (tmp_path / "copy.csv", tmp_path / "copy.graphml"):
        cli("topology", path, "--out", copy)
        assert cli_json("topology", copy) == summary
    assert cli_json("run", path, "--packets", 0, "--protocol", "min-hop")["route"]


def test_the_two_intel_files_hold_the_same_points():
    first, second = (
        [(node["x"], node["y"]) for node in cli_json("topology", public_topology(name))["nodes"]]
        for name in ("intel_mote_locs.txt", "intel_mote_locs_xy.txt")
    )
    assert first == second


def test_min_hop_gives_the_hop_counts_that_ns2_lists():
    path = public_topology(NS2_SCENARIO)
    listed = re.findall(r"set-dist (\d+) (\d+) (\d+)", path.read_text())
    options = ("--range", 250, "--protocol", "min-hop", "--all-pairs", "--packets", 0)
    hops = {(r[0], r[-1]): len(r) - 1 for r in cli_json("run", path, *options)["routes"]}
    assert len(listed) == 435
    assert [(hops[a, b], hops[b, a]) for a, b, _ in listed] == [(int(n),) * 2 for *_, n in listed]
    assert cli_json("topology", path, "--range", 250)["links"] == 114


def test_json_of_format_1_is_still_written_and_read():
    sample = SAMPLES / "topology-1.json"
    assert cli("topology", SAMPLES / "scenario-1.toml", "--json").stdout == sample.read_text()
    assert list(json.loads(sample.read_text())) == [
        "format",
        "nodes",
        "links",
        "components",
        "skipped",
    ]
    done = cli("topology", sample, "--json")
    assert json.loads(done.stdout) == json.loads(sample.read_text()) | {"links": 3}
    assert "does not list them" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "links", "components"),
    [
        (["grid:3x4"], 66, 1),
        (["grid:3x4", "--range", 10], 17, 1),
        (["grid:3x4", "--range", 9], 0, 12),
        (["line:20000"], 199_990_000, 1),
        ([SAMPLES / "topology-1.graphml"], 2, 1),
        ([SAMPLES / "topology-1.graphml", "--range", 5], 1, 2),
        ([SAMPLES / "topology-1.graphml", "--ignore-links"], 3, 1),
    ],
)
def test_links_and_components_also_after_converting(arguments, links, components, tmp_path):
    summary = cli_json("topology", *arguments, "--out", tmp_path / "copy.csv")
    assert (summary["links"], summary["components"]) == (links, components)
    assert cli_json("topology", tmp_path / "copy.csv") == summary


def test_options_name_the_columns_for_every_command(tmp_path):
    path = tmp_path / "odd.csv"
    path.write_text("wer;quer;hoch\nP;0;0\nQ;3;4\n")
    assert "--columns" in refusal("topology", path)
    assert cli_json("scp", path, "--columns", "x=quer,y=hoch", "--packets", 0)["route"] == [
        "P",
        "Q",
    ]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_names_stay_text_in_the_terminal_and_the_picture(tmp_path, suffix, start):
    path, picture = tmp_path / "nodes.csv", tmp_path / f"map.{suffix}"
    path.write_text(to_csv(Topology([(x, x * x) for x in range(5)], HOSTILE_NAMES)))
    shown = cli("topology", path, "--out", picture).stdout
    assert all(name.replace("\x1b", r"\x1b") in shown for name in HOSTILE_NAMES)
    assert max(map(len, shown.splitlines())) <= 80
    assert picture.read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--out", "map.xlsx"], ".csv or .graphml"),
        (["--out", "nodes.csv"], "it is the input"),
        (["--out", "nodes.csv/map.png"], "cannot write"),
        (["--columns", "x"], "name=mac,x=2,y=3"),
        (["--columns", "x=1,lat=2"], "not both"),
        (["--encoding", "hex"], "encoding must be"),
        (["--decimal", "dot"], "'point' or 'comma'"),
        (["--range", "-1"], "range must be"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nodes.csv").write_text("A,0,0\nB,1,1\n")
    assert message in refusal("topology", "nodes.csv", *options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["A,0,0\nB,1,1\n"]


def test_a_folder_a_missing_file_and_a_huge_one_are_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    assert "limit of 64 MB" in refusal("topology", tmp_path / "huge.csv")
    assert "cannot read it" in refusal("topology", tmp_path)
    assert "no such file" in refusal("topology", tmp_path / "absent.csv")


def test_reading_a_table_does_not_import_networkx():
    code = (
        "import sys; from netsim.formats import read_topology; read_topology(sys.argv[1]);"
        "print('networkx' in sys.modules)"
    )
    command = [sys.executable, "-c", code, SAMPLES / "topology-1.csv"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "False\n"


def test_the_links_at_an_instant_are_those_that_ns2_lists(tmp_path):
    path, copy = public_topology("scen-670x670-50-600-20-0"), tmp_path / "copy.csv"
    listed = re.findall(r'(?:at (\S+) ")?\$god_ set-dist (\d+) (\d+) (\d+)', path.read_text())
    hops = {(a, b): count for time, a, b, count in listed if float(time or 0) <= 700}
    options = ("--mobility", "file", "--start", 700, "--range", 250)
    summary = cli_json("topology", path, *options, "--out", copy)
    assert summary["links"] == list(hops.values()).count("1")
    assert summary["links"] != cli_json("topology", path, "--range", 250)["links"]
    assert cli_json("topology", copy) == summary
