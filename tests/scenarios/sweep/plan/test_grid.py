"""Reading a study, and refusing a bad one before any work."""

import codecs
import itertools

import numpy as np
import pytest

from netsim import InputError, Topology
from scenarios import Scenario
from scenarios.support.progress import silent
from scenarios.sweep import run_sweep
from scenarios.sweep.plan.grid import lay_out
from scenarios.sweep.plan.study import read_study
from tests.support import refusal


def grid_of(study, **changes):
    return lay_out(read_study(study, changes), silent)


def rows_of(grid):
    return [tuple(grid.labels(point).values()) for point in grid.points]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no [sweep] table"),
        ("sweep = 3", "one table"),
        ("repeats = 3\n[sweep]", "belongs in the [sweep]"),
        ("trace = 't.jsonl'\n[sweep]", "no traces"),
        ("timeout = 17\n[sweep]\ndelay = ['0:0', '0:9']", "(with delay = '0:9')"),
        ("source = 'nobody'\n[sweep]", "unknown node 'nobody'"),
        ("[sweep]\nalhpa = [3]", "did you mean 'alpha'"),
        ("[sweep]\nrepeat = 3", "did you mean 'repeats'"),
        ("[sweep]\nalpha = 3", "must be a list"),
        ("[sweep]\nprotocol = 'min-hop'", "must be a list"),
        ("[sweep]\nalpha = []", "empty list"),
        ("[sweep]\nalpha = [3, 4, 2]", "alpha must be above 2"),
        ("[sweep]\nalpha = [4, 3, 4.0]", "lists 4.0 twice"),
        ("[sweep]\nalpha = [{a = 1}]", "alpha must be"),
        ("[sweep]\nmax-slots = [1]\nmax_slots = [2]", "given twice"),
        ("[sweep]\nout = ['a', 'b']", "cannot be varied"),
        ("[sweep]\ndensity = [[1e-5, 1e-4]]", "plain list"),
        ("[sweep]\nseed = [1, 1]", "lists 1 twice"),
        ("[sweep]\nseed = [5, 3]\nrepeats = 3", "seed 5 would run twice"),
        ("[sweep]\nrepeats = 0", "repeats must be"),
        ("[sweep]\nrepeats = 2.5", "repeats must be"),
        ("[sweep]\nrepeats = true", "repeats must be"),
        ("[sweep]\nrepeats = [2]", "repeats must be"),
        ("[sweep]\nrepeats = 1000000000000", "limit of 1,000,000"),
        ("[sweep]\nalpha = [3, 4]\nrepeats = 500001", "1,000,002 runs, over the limit"),
        (f"density = {list(range(11))}\n[sweep]\nrepeats = 1000000", "11,000,000 rows"),
        (f"[sweep]\nrange = {list(range(501))}\npackets = {list(range(500))}", "250,500 comb"),
        ("[sweep]\nprotocol = ['secure-dv', 'min-hope']", "did you mean 'min-hop'"),
        ("[sweep]\nprotocol = ['absent:Mine']", "no protocol module"),
        ("[sweep]\nprotocol = ['probe:Prob']", "no protocol class 'Prob'"),
        ("[sweep]\ntopology = ['line:3', 'absent.csv']", "no such file"),
        ("[sweep]\ntopology = ['line:3', 'grid:3']", "malformed"),
        ("[sweep]\ntopology = ['study.toml']", "itself a scenario"),
        ("[sweep]\nevent = ['5 fail 1', '5 fail 77']", "unknown node '77'"),
        (
            "[sweep]\nrelaying = ['df', 'raf']\npower-control = [false, true]",
            "(with relaying = 'raf', power-control = True)",
        ),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_study_is_refused_before_the_folder_is_made(lab, text, cause):
    (lab.folder / "study.toml").write_text(f"topology = 'line:3'\n{text}\n")
    assert cause in refusal("sweep", "study.toml", "--out", "out")
    assert not (lab.folder / "out").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "--out DIR"),
        (["--out", "study.toml"], "not a folder"),
        (["--out", "out", "--workers", "0"], "workers must be"),
        (["--out", "out", "--workers", "2", "--scheduler", "127.0.0.1:1"], "not both"),
        (["--out", "out", "--scheduler", ""], "must be an address"),
    ],
)
def test_bad_options_are_refused(lab, options, cause):
    (lab.folder / "study.toml").write_text("topology = 'line:3'\n[sweep]\n")
    assert cause in refusal("sweep", "study.toml", *options)


def test_a_topology_is_not_written_over(lab):
    (lab.folder / "results.csv").write_text("A 0 0\nB 1 1\n")
    with pytest.raises(InputError, match="it is the input"):
        run_sweep({"topology": "results.csv", "sweep": {}}, ".")


def test_the_first_key_changes_slowest_and_values_are_written_one_way():
    varied = {
        "delay": [0, "1:3", [2, 4]],
        "event": [[], "5 fail 1", ["5 fail 1", "9 recover 1"]],
        "all-pairs": [False, True],
        "alpha": np.arange(3, 5),
    }
    events = ["none", "5 fail 1", "5 fail 1; 9 recover 1"]
    expected = itertools.product(["0:0", "1:3", "2:4"], events, [False, True], [3.0, 4.0])
    assert rows_of(grid_of({"topology": "line:3", "sweep": varied})) == list(expected)


def test_each_listed_seed_starts_its_own_repeats():
    assert grid_of(Scenario(topology="line:3", seed=7), repeats=3).seeds == [7, 8, 9]
    listed = {"seed": [10**30, 2], "repeats": 2}
    assert grid_of({"topology": "line:3", "sweep": listed}).seeds == [10**30, 10**30 + 1, 2, 3]


def test_an_override_fixes_a_varied_key():
    study = {"topology": "line:3", "sweep": {"alpha": [3, 4], "loss": [0, 0.1], "repeats": 9}}
    grid = grid_of(study, alpha=5, repeats="2", sweep={"loss": [0.3]})
    assert (rows_of(grid), grid.first.alpha, grid.runs) == ([(0.3,)], 5, 2)


def test_networks_of_one_size_are_told_apart():
    networks = [Topology([(0, 0), (length, 0)]) for length in (1, 2)]
    assert rows_of(grid_of({"sweep": {"topology": networks}})) == [
        ("2 nodes (1)",),
        ("2 nodes (2)",),
    ]


@pytest.mark.parametrize(("mark", "encoding"), [(codecs.BOM_UTF8, "utf-8"), (b"", "utf-16")])
def test_files_are_found_beside_a_study_saved_on_windows(lab, mark, encoding):
    (folder := lab.folder / "study").mkdir()
    (folder / "né.txt").write_text("A 0 0\nB 3 4\n")
    text = "[sweep]\r\ntopology = ['né.txt', 'line:3']\r\n"
    (folder / "s.toml").write_bytes(mark + text.encode(encoding))
    grid = grid_of("study/s.toml")
    assert rows_of(grid) == [("né.txt",), ("line:3",)]
    assert grid.points[0].job.topology.names == ("A", "B")
