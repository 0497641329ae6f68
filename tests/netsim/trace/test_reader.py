"""Trace files as they really arrive: compressed, resaved, cut off, damaged, or something else."""

import gzip
import json
import sys
import warnings
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netsim import InputError, InputWarning
from netsim.trace import reader
from netsim.trace.schema import KINDS
from scenarios import Simulation, run
from scenarios.traces import Trace, write_trace
from tests.support import SAMPLES, cli, cli_json, refusal
from tests.tracing import five, lines_of, rewritten, traced

SAMPLE = SAMPLES / "trace-format-1.jsonl"
HEADER, RECORDS = lines_of(SAMPLE)
TEXT = SAMPLE.read_text()


def saved(folder, data):
    (folder / "trace").write_bytes(data if isinstance(data, bytes) else data.encode())
    return folder / "trace"


def test_the_sample_of_format_1_opens(tmp_path):
    trace = Trace(SAMPLE)
    assert trace.header["format"] == 1
    assert {record["kind"] for record in trace} == set(KINDS) - {"try", "fate", "positions"}
    assert trace.table("0") == [("2", 1, 20.0**4, "2"), ("2", 2, 2 * 10.0**4, "1")]
    assert trace.scenario().event == ("4 cut 0 1", "9 join 0 1", "9 move 2 20 0")
    assert cli("replay", SAMPLE, "--out", tmp_path / "page.html").exit_code == 0


def test_the_sample_with_movement_and_flows_opens_and_runs_again(tmp_path):
    with warnings.catch_warnings(action="error"):
        trace = Trace(SAMPLES / "trace-format-1-flows.jsonl")
        fates = [record["fate"] for record in trace.records(kinds="fate")]
    assert {"try", "positions", "send"} <= {record["kind"] for record in trace}
    assert run(trace.scenario()).traffic.delivered == fates.count("delivered") > 0
    assert trace.why("0").entry.via == "1"
    assert cli("replay", trace.path, "--out", tmp_path / "page.html").exit_code == 0


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(TEXT.encode()),
        gzip.compress(TEXT[:900].encode()) + gzip.compress(TEXT[900:].encode()),
        gzip.compress(TEXT.encode("utf-16")),
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r"),
        "\n" + TEXT.replace("\n", " \n\n"),
        TEXT.rstrip(),
    ],
    ids=range(9),
)
def test_however_it_is_saved_and_named_a_trace_reads_the_same(tmp_path, data):
    assert list(Trace(saved(tmp_path, data))) == RECORDS


def test_a_name_ending_in_gz_compresses_to_the_same_bytes_each_time(tmp_path):
    plain, first, second = (traced(five(), tmp_path, name) for name in ("t", "a.gz", "b.GZ"))
    assert first.read_bytes() == second.read_bytes()
    assert gzip.decompress(first.read_bytes()) == plain.read_bytes()


def test_a_trace_cut_in_mid_line_opens_up_to_the_cut(tmp_path):
    for cut in range(TEXT.index("\n") + 2, len(TEXT), 97):
        if "\n" in TEXT[cut - 1 : cut + 1]:
            continue
        whole_lines = TEXT.count("\n", 0, cut)
        with pytest.warns(InputWarning, match=f"cut off at line {whole_lines + 1};"):
            assert list(Trace(saved(tmp_path, TEXT[:cut]))) == RECORDS[: whole_lines - 1]


@pytest.mark.parametrize("settings", [{"packets": 1}, {"max_slots": 0, "packets": 0}])
def test_a_new_trace_cut_at_the_end_of_any_line_says_so(tmp_path, settings):
    path = traced(five(**settings), tmp_path)
    lines, (_, records) = path.read_text().splitlines(keepends=True), lines_of(path)
    assert all({"id", "slot", "kind", "node"} <= set(record) for record in records)
    with warnings.catch_warnings(action="error"):
        assert list(Trace(path)) == records
        assert list(Trace(saved(tmp_path, TEXT[: TEXT.index("\n", 3000) + 1])))
    for kept in range(1, len(lines)):
        with pytest.warns(InputWarning, match=f"cut off after line {kept},"):
            assert list(Trace(saved(tmp_path, "".join(lines[:kept])))) == records[: kept - 1]


def test_the_trace_of_a_run_that_broke_off_has_every_record_and_says_so(tmp_path):
    simulation = Simulation(five())
    with pytest.raises(KeyboardInterrupt), write_trace(simulation, tmp_path / "t"):
        records = simulation.step()
        raise KeyboardInterrupt
    with pytest.warns(InputWarning, match="its run did not finish"):
        assert list(Trace(tmp_path / "t")) == records


def test_cut_off_gzip_gives_every_whole_line_before_the_cut(tmp_path):
    packed = gzip.compress(TEXT.encode())
    for cut in [*range(2, len(packed), 37), len(packed) - 1]:
        whole_lines = zlib.decompressobj(31).decompress(packed[:cut]).count(b"\n")
        if whole_lines:
            with pytest.warns(InputWarning, match="cut off"):
                assert list(Trace(saved(tmp_path, packed[:cut]))) == RECORDS[: whole_lines - 1]
        else:
            with pytest.raises(InputError, match="cut off in its header"):
                Trace(saved(tmp_path, packed[:cut]))


def test_the_commands_warn_once_of_a_cut_and_go_on(tmp_path):
    path = saved(tmp_path, TEXT[:-20])
    for done in cli("trace", path), cli("replay", path, "--out", tmp_path / "page.html"):
        assert (done.exit_code, done.stderr.count("Warning"), "cut off" in done.stderr) == (
            0,
            1,
            True,
        )
    assert cli_json("trace", path)["records"] == RECORDS[:-1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "is empty"),
        (TEXT[:50], "cut off in its header"),
        ('{"format": 2, "all": "new"}\n', "format 2, which is newer than format 1"),
        (TEXT.replace('"format":1', '"format":"one"'), "unknown trace format 'one'"),
        ("name,x,y\nA,0,0\n", "is not a trace"),
        ('{"format": 1,\n "route": null}\n', "is not a trace"),
        ('{"format": 1, "route": null}\n', "is not a trace"),
        (TEXT.split("\n", 1)[1], "is not a trace"),
        (bytes(range(256)), "is not a trace"),
        (b"\x1f\x8b" + bytes(range(256)), "gzip data is damaged"),
        (gzip.compress(TEXT.encode())[:-8] + bytes(8), "gzip data is damaged"),
        (TEXT.replace('"name":"1"', '"name":"0"'), "line 1: two nodes are named '0'"),
        (TEXT.replace('"source":"0"', '"source":"Z"'), "line 1: the header cannot have 'Z'"),
        (TEXT.replace('{"id":2,', '{"id":2,,'), "line 3: this is not JSON, from column 9"),
        (TEXT.replace('{"id":2,', '{"id":1,'), "line 3: ids must rise"),
        (TEXT.replace('{"id":2,', "{"), "line 3: the record has no 'id'"),
        (TEXT.replace('{"id":2,"slot":1', '{"id":2,"slot":0'), "line 3: slot 0 comes after"),
        (TEXT.replace('{"id":2,', '{"é":0,"id":2,').encode("latin-1"), "line 3: this is not UTF-8"),
        (TEXT + TEXT, f"line {len(RECORDS) + 2}: the record has no 'id'"),
        (TEXT + "[1]\n", "not a JSON object"),
        (TEXT + "[" * 100_000 + "\n", "nested too deeply"),
        (TEXT + '{"a":' * 60 + "1" + "}" * 60 + "\n", "nested more than 50 deep"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 45 else "",
)
def test_what_is_not_a_sound_trace_is_refused_with_the_cause(tmp_path, data, message):
    path, page = saved(tmp_path, data), tmp_path / "page.html"
    assert message in refusal("trace", path, "--json")
    assert message in refusal("replay", path, "--out", page)
    assert not page.exists()


def test_a_missing_file_a_folder_and_an_endless_line_are_refused(tmp_path, monkeypatch):
    assert "No such file" in refusal("trace", tmp_path / "absent")
    assert "must be a file" in refusal("trace", tmp_path)
    monkeypatch.setattr(reader, "MAX_LINE", 100)
    assert "line 1: over 100 characters" in refusal("trace", SAMPLE)


def places_in(value, path=()):
    """The path to each value inside a JSON value."""
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield (*path, key)
        if isinstance(item, dict | list):
            yield from places_in(item, (*path, key))


ONE_OF_EACH = {(r["kind"], r.get("action")): line for line, r in reversed([*enumerate(RECORDS, 1)])}
PLACES = [p for p in places_in([HEADER, *RECORDS]) if p[0] in (0, *ONE_OF_EACH.values())]
ODD_VALUES = [None, True, -1, 0, 1.5, 10**400, 1e308, float("nan"), "", "0", "Z", [], [[]], {}, ...]


@settings(max_examples=60)
@given(st.sampled_from(PLACES), st.sampled_from(ODD_VALUES))
def test_no_value_in_any_place_ends_in_a_traceback(tmp_path_factory, place, odd):
    holder = lines = json.loads(json.dumps([HEADER, *RECORDS]))
    for key in place[:-1]:
        holder = holder[key]
    if odd is ...:
        del holder[place[-1]]
    else:
        holder[place[-1]] = odd
    folder = tmp_path_factory.getbasetemp()
    path = rewritten(folder / "odd.jsonl", lines[0], lines[1:])
    for question in ((), ("--destination", "2", "--json"), ("--why", "0"), ("--table", "0")):
        assert cli("trace", path, *question).exit_code in (0, 2)
    assert cli("replay", path, "--out", folder / "odd.html").exit_code in (0, 2)


def test_a_trace_cannot_make_us_import_its_protocol_or_write_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "planted.py").write_text("")
    planted = {"protocol": "planted:Protocol", "out": "there", "topology": "other.toml"}
    path = rewritten(tmp_path / "t", HEADER | {"settings": HEADER["settings"] | planted}, RECORDS)
    assert cli("trace", path, "--why", "0").exit_code == 0
    assert cli("replay", path, "--out", "page.html").exit_code == 0
    scenario = Trace(path).scenario()
    assert (scenario.protocol, scenario.out) == ("planted:Protocol", None)
    assert "planted" not in sys.modules
