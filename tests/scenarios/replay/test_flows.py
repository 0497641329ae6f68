"""Movement and flows on the page, in Chromium."""

import numpy as np
import pytest

from netsim import Protocol
from scenarios import Scenario, Simulation
from scenarios.replay import recording
from tests.netsim.formats.recorded import table
from tests.scenarios.replay.page import TROUBLE, pixels_of, press, rows
from tests.tracing import fading, five, lines_of, moving

PACKET = 0x5B, 0x2A, 0x86


def test_nodes_and_links_are_where_the_simulation_had_them(replay):
    scenario = moving(start=2, event=["10 fail 3", "15 cut 0 5"])
    page, simulation = replay(scenario), Simulation(scenario)
    for slot in simulation.slots():
        if slot % 7 == 1:
            page.locator("#slider").fill(str(slot))
            world = page.evaluate("scene.world")
            assert np.array(world["positions"]) == pytest.approx(simulation.positions)
            links = simulation.network.world.live_links().pairs().tolist()
            assert sorted(map(sorted, world["links"])) == links
            assert f": {' → '.join(simulation.route() or ['none'])}" in page.inner_text("#route")
    assert page.evaluate("run.tracks.flat().length") < 12 * 15
    page.click("#table [data-entry] .opener >> nth=0")
    assert rows(page, ".offers tr")[1][4] == f"{float(rows(page)[0][2]):.6g}"


def test_a_node_is_drawn_only_while_it_is_there(replay, tmp_path):
    rows = [(0, "a", 0, 0), (0, "b", 20, 0), (5, "c", 10, 5), (10, "c", 10, -5)]
    rows += [(20, "a", 0, 0), (20, "b", 20, 0)]
    (path := tmp_path / "cars.csv").write_text(table(rows))
    page = replay(Scenario(topology=path, mobility="file", duration=20, slot_time=1, packets=0))
    for slot, drawn in [(3, [0, 1]), (8, [0, 1, 2]), (18, [0, 1])]:
        page.locator("#slider").fill(str(slot))
        assert sorted(page.evaluate("labels.map(label => label.node)")) == drawn
        assert page.evaluate("spots.filter(Boolean).length") == len(drawn)
    assert pixels_of(page, *TROUBLE) == 0


def test_packets_travel_and_die_where_the_trace_says(replay, tmp_path):
    page = replay(five(duration=30, flow="S D every 2 from 5", event="12 fail C", retries=1))
    fates = [record for record in lines_of(tmp_path / "trace")[1] if record["kind"] == "fate"]
    lost = [fate for fate in fates if fate["fate"] == "link"]
    assert pixels_of(page, *PACKET) == 0
    press(page, "p", "p")
    assert page.inner_text("#now").startswith("A passes packet 1 (bound for D) to C")
    assert pixels_of(page, *PACKET) > 100
    press(page, "p", "p")
    assert page.inner_text("#now").startswith("At D, packet 1 (bound for D) is delivered")
    press(page, "l")
    assert page.inner_text("#slot") == f"Slot {lost[0]['slot']} of 30"
    assert f"At A, packet {lost[0]['packet']} (bound for D) is lost" in page.inner_text("#now")
    assert page.evaluate("[...lossNotes(scene)]") == [[1, "tries used up"]]
    assert "none, as B sends to C, which is down" in page.inner_text("#route")
    page.locator("#slider").fill("30")
    delivered = sum(fate["fate"] == "delivered" for fate in fates)
    assert page.inner_text("#traffic") == f"Packets: {delivered} delivered, {len(lost)} lost"


class Asking(Protocol):
    """Broadcasts once, and answers each broadcast with a unicast."""

    def on_start(self):
        self.node.send("who is there?")

    def on_message(self, sender, distance, message):
        if message.endswith("?"):
            self.node.send("here", to=sender)
        return False


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (moving(duration=12, mac="aloha", access=0.4, delay="0:2"), ["collision", "new places"]),
        (five(protocol=Asking, loss=0.3, packets=0), ["to all in range", "to S"]),
        (
            fading(duration=200, battery=25),
            ["lost to fading", " dB", "too weak", "in 2 frames", "A frame of", "battery has run"],
        ),
        (fading(duration=150, protocol="centralised"), ["SINR", "is delivered"]),
    ],
)
def test_every_step_has_its_words(replay, scenario, words):
    page = replay(scenario)
    texts = page.evaluate("steps.map(step => (goTo(justAfter(step)), byId('now').textContent))")
    assert all(word in " ".join(texts) for word in words)
    assert not any(word in " ".join(texts) for word in ("undefined", "NaN", "null"))


def test_the_page_names_the_medium_and_takes_no_offer_from_a_weak_link(replay):
    page = replay(fading(duration=200))
    for words in ("SINR of 2 (3.0 dB)", "CSMA", "frames of 16 bytes", "batteries of 60"):
        assert words in page.inner_text("body")
    heard = """steps.filter(step => step.weak).flatMap(step => step.weak.map(
        node => heardBy(node, justAfter(step)).has(sendOf(step).node)))"""
    assert set(page.evaluate(heard)) == {False}


def test_a_page_that_keeps_only_the_start_says_so(replay, monkeypatch):
    monkeypatch.setattr(recording, "MOST_STEPS", 200)
    with pytest.warns(match="keeps the first"):
        page = replay(moving())
    last = page.get_attribute("#slider", "max")
    assert f"keeps the first {last} slots" in page.inner_text("#shortfall")
