"""A page of some slots of a run, and the page on a small laptop's screen."""

import html
import json
import re
import shlex
from pathlib import Path

import pytest

from netsim import Topology
from scenarios import Replay, Scenario
from scenarios.replay import recording, write_replay
from tests.support import cli, refusal
from tests.tracing import FIVE, fading, five, lines_of, moving, stormy, traced

pytestmark = pytest.mark.usefixtures("no_plots")
UNEQUAL = Topology(FIVE.positions, names=FIVE.names, powers=[1, 2, 1, 3, 1])
RUN = shlex.split('run line:4 --range 10 --duration 60 --event "30 fail 2" --flow "0 3 every 4"')
STATES = """slots => slots.map(slot => {
    goTo(endOfSlot(slot));
    const { world, traffic, flights, moment } = scene;
    const tables = names.map((_, node) => tableAt(node, moment).rows
        .filter(row => !row.withdrawn)
        .map(row => [
            rowKey(row), row.cost, row.via, row.metric, row.step.slot,
            rowKey(choicesAt(node, moment).get(row.to) ?? {}) === rowKey(row),
            offersAt(node, row, moment).map(offer => [offer.send.id, offer.total.toPrecision(7)]),
        ]).sort());
    const texts = ["route", "now", "traffic", "scp", "centralised", "message-count"];
    return [
        tables, world.positions.flat().map(at => at.toFixed(6)), world.links, [...world.down],
        flights, [...traffic.waiting], texts.map(id => byId(id).textContent),
    ];
})"""
CUT_OFF = """() => [...document.querySelectorAll("body, body *")].filter(part => {
    if (!part.clientWidth || part.matches("select, input")) return false;
    const scrolls = part.matches(".scroller, #now.focused, #packet");
    const { overflowY } = getComputedStyle(part);
    const hides = overflowY !== "visible" || part.matches("body, .card");
    return part.scrollWidth > part.clientWidth + 1 && hides
        || (hides && !scrolls && part.scrollHeight > part.clientHeight + 1);
}).map(part => part.id || part.textContent)"""


def data_of(page):
    return json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', Path(page).read_text())[1])


def command_in(page):
    text = re.search(r'<code id="command">(.*?)</code>', Path(page).read_text())[1]
    return shlex.split(html.unescape(text))[1:]


@pytest.mark.parametrize(
    ("scenario", "first"),
    [
        (stormy(topology=UNEQUAL, all_pairs=True, max_slots=45, packets=0), 32),
        (moving(duration=40, delay="0:2", loss=0.2, timeout=8, refresh=2, event="9 fail 3"), 27),
        (moving(duration=30, protocol="pareto-dv"), 18),
        (fading(duration=150, battery=25), 122),
    ],
    ids=["stormy", "moving", "pareto", "frames"],
)
def test_a_page_of_some_slots_shows_them_as_the_whole_page_does(replay, tmp_path, scenario, first):
    page, slots = replay(scenario), [first, first + 3]
    whole = page.evaluate(STATES, slots)
    write_replay(tmp_path / "trace", tmp_path / "page.html", first + 10, first_slot=first)
    page.reload()
    assert page.inner_text("#slot").startswith(f"Slot {first} of ")
    assert f"holds slots {first} to {first + 10} of " in page.inner_text("#shortfall")
    assert page.evaluate(STATES, slots) == whole
    assert page.evaluate("[player.listed[0].slot >= run.first, lastSlot]") == [True, first + 10]


def test_the_box_goes_to_a_slot_and_the_list_to_each_lost_packet(replay, tmp_path):
    scenario = five(duration=200, flow="S D every 1 from 5", event="12 fail C", retries=0)
    page = replay(scenario)
    write_replay(tmp_path / "trace", tmp_path / "page.html", 24, first_slot=10)
    page.reload()
    lost = [r for r in lines_of(tmp_path / "trace")[1] if r.get("fate") not in (None, "delivered")]
    lost = [record for record in lost if record["slot"] <= 24]
    assert page.locator("#lost li").count() == len(lost) > 2
    page.click("#lost li >> nth=2")
    assert page.inner_text("#slot") == f"Slot {lost[2]['slot']} of 200"
    assert f"packet {lost[2]['packet']} (bound for D) is lost" in page.inner_text("#now")
    assert re.search(r"SCP 0.000000, centralised 0.[1-9].* 0 of 100", page.inner_text("#now"))
    for typed in ("20", "120", "201", "x"):
        page.fill("#go-to", "")
        page.type("#go-to", typed + "\n")
        assert page.inner_text("#slot") == "Slot 20 of 200"
    assert "--from 70 --until 170" in page.inner_text("#command")
    assert page.evaluate("byId('go-to').validationMessage") == "The run has slots 1 to 200."


def test_no_text_is_cut_off_at_1366_by_768(replay, tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "MOST_STEPS", 900)
    scenario = moving(topology="random:16:400", range=170, loss=0.3, timeout=3, refresh=1)
    with pytest.warns(match="keeps the first"):
        page = replay(scenario.replace(event="9 fail 3", draws=10, retries=0, warm_up=1))
    usual = page.viewport_size
    page.set_viewport_size({"width": 1366, "height": 768})
    moments = [f"endOfSlot({slot})" for slot in (0, 4, 9, 12, 15)]
    for kind in ("send", "table", "event", "try", "fate"):
        moments.append(f"justAfter(steps.findLast(step => step.kind === '{kind}'))")
    moments.append("justAfter(Object.assign(undelivered.at(-1), {number: 1234567}))")
    cut = {at: page.evaluate(f"goTo({at}), ({CUT_OFF})()") for at in moments}
    page.set_viewport_size(usual)
    assert {at: parts for at, parts in cut.items() if parts} == {}


def test_a_run_and_its_trace_give_one_page_whose_commands_work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli(*RUN, "--replay", "25:40", "--out", "out").stderr == ""
    assert cli(*RUN, "--trace", "my run.gz").exit_code == 0
    assert cli("replay", "my run.gz", "--from", 25, "--until", 40, "--out", "a.html").stderr == ""
    pages = {"out/replay.html": "other-slots/replay.html", "a.html": "other-slots.html"}
    live, read = (data_of(page) | {"command": None} for page in pages)
    assert live == read
    assert live["scps"]
    for page, other in pages.items():
        assert cli(*command_in(page)).exit_code == 0
        assert (data_of(other)["first"], data_of(other)["cut"]) == (41, 56)
    assert "Replay(run, first_slot=39, until=49)" in Replay("my run.gz", first_slot=50).html
    assert cli(*RUN, "--replay", "none", "--out", "out").exit_code == 0
    assert {file.stem for file in Path("out").iterdir()} & {"replay", "convergence"} == {
        "convergence"
    }


def test_a_moving_run_that_cannot_fit_keeps_a_short_start_unless_asked(tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "MOST_ITEMS", 2000)
    path, page, kept = traced(moving(), tmp_path), tmp_path / "page.html", []
    for first_slot, words in [(0, "would have over"), (1, "has over")]:
        with pytest.warns(match=words):
            write_replay(path, page, first_slot=first_slot)
        kept.append(data_of(page)["cut"])
    assert 0 < kept[0] < kept[1] < 60 / 2


def test_slots_that_make_no_sense(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for slots in ("9:3", "soon", "-4", ":0", "1:2:3"):
        assert "like 2500:2700" in refusal(*RUN, "--out", "out", "--replay", slots)
    assert "last slot, 60" in refusal(*RUN, "--out", "out", "--replay", "61:")
    assert "no replay is written" in cli("run", "line:3", "--out", "out", "--replay", "99:").stderr
    assert "no effect without --out" in cli(*RUN, "--replay", "none").stderr
    command = ("replay", traced(five(duration=20), tmp_path), "--out", "a.html")
    assert "ends in slot 20" in refusal(*command, "--from", 21)
    assert "before slot 9" in refusal(*command, "--from", 9, "--until", 8)
    assert Scenario(topology="line:3", replay=(5, None)).replay == "5:"
