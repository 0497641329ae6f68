"""The two promises: programs written against a release keep working, and what it stored opens."""

import csv
import importlib
import json
import shutil
import warnings
from pathlib import Path

import pytest

from scenarios import Trace, run, write_replay
from scenarios.sweep import run_sweep
from tests.release import record

RELEASE = Path(__file__).parent / "cd953e8"
NAMES, FLAGS, RUNS = (
    json.loads((RELEASE / f"{name}.json").read_text()) for name in ("names", "flags", "runs")
)
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """A working directory with the files that the release read and wrote."""
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def assert_kept(old, new, where=""):
    """Keys may be added. Figures may differ only by the rounding of another processor."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{where}.{key}"
            assert_kept(value, new[key], f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for place, (first, second) in enumerate(zip(old, new, strict=True)):
            assert_kept(first, second, f"{where}[{place}]")
    else:
        assert new == (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old), where


def assert_takes_the_same_calls(old, new):
    positional = [[name for name, kind, _ in each if kind in POSITIONAL] for each in (old, new)]
    assert positional[1][: len(positional[0])] == positional[0]
    before, after = ({name: default for name, _, default in each} for each in (old, new))
    for name, default in before.items():
        assert after[name] == default or default == "required", name
    added = [(kind, default) for name, kind, default in new if name not in before]
    assert all(default != "required" or kind.startswith("VAR") for kind, default in added)


@pytest.mark.parametrize("public", NAMES)
def test_a_public_name_keeps_its_place_members_and_signatures(public):
    module_name, name = public.split(":")
    module = importlib.import_module(module_name)
    assert name in module.__all__
    old, new = NAMES[public], json.loads(json.dumps(record.described(getattr(module, name))))
    assert_takes_the_same_calls(old.get("parameters", []), new.get("parameters", []))
    for member, parameters in old.get("members", {}).items():
        assert member in new["members"]
        assert_takes_the_same_calls(parameters or [], new["members"][member] or [])
    assert new.get("unpacks_to") == old.get("unpacks_to")
    assert set(old.get("bases", ())) <= set(new.get("bases", ()))
    assert_kept(old.get("defaults", {}), new.get("defaults"))


def test_each_command_keeps_its_flags():
    assert_kept(FLAGS, record.flags())


@pytest.mark.parametrize("line", RUNS)
def test_a_command_keeps_its_values(line, stored):
    shutil.rmtree("sweep")
    assert_kept(RUNS[line], record.output_of(line))


def test_a_stored_trace_opens_in_silence_replays_and_runs_again_to_the_same_records(stored):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        trace = Trace("trace.jsonl.gz")
        records = list(trace)
    write_replay(trace.path, "replay.html")
    assert "secure-dv from S to =D" in Path("replay.html").read_text("utf-8")
    run(trace.scenario().replace(trace="again.jsonl"))
    assert_kept(records, list(Trace("again.jsonl")))


def as_value(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def test_a_stored_sweep_resumes_with_no_run_made_again(stored):
    def tables():
        paths = (Path("sweep", name) for name in ("results.csv", "summary.csv"))
        return [
            [list(map(as_value, row)) for row in csv.reader(path.read_text().splitlines())]
            for path in paths
        ]

    before = tables()
    result = run_sweep("study.toml", "sweep", workers=1)
    assert (result.runs, result.reused, result.failed) == (8, 8, 0)
    for old, new in zip(before, tables(), strict=True):
        assert_kept(old, [row[: len(old[0])] for row in new])


@pytest.mark.parametrize("name", record.CONVERTED)
def test_a_converted_topology_opens_whole(name, stored):
    assert_kept(RUNS["topology lab.csv --range 15"], record.output_of(f"topology {name}"))
