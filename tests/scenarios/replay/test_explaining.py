"""The page's explanations, and its means of getting about a large run, in Chromium."""

from itertools import combinations

import numpy as np
import pytest

from netsim import Topology
from scenarios import Scenario, Trace
from tests.scenarios.replay.page import TROUBLE, click_node, pixels_of, press, rows
from tests.tracing import FIVE, five, stormy

LOSSY = Scenario(topology="random:32", range=18, loss=0.2, event="40 fail 13", packets=5)
MESSAGE = 0xE6, 0x9F, 0x00


def spots(page):
    return np.array(page.evaluate("spots"))


def test_metrics_rows_in_use_and_offers_are_those_of_the_terminal(replay, tmp_path):
    topology = Topology(FIVE.positions, FIVE.names, powers=[1, 2, 0.5, 3, 1])
    page, trace = replay(stormy(topology=topology)), Trace(tmp_path / "trace")
    for slot, node in ((8, "S"), (29, "A"), (33, "A"), (50, "B"), (50, "S")):
        page.locator("#slider").fill(str(slot))
        page.select_option("#node", label=node)
        table, why = trace.rated_table(node, slot), trace.why(node, slot)
        shown = [(row[4], "in use" in row[6]) for row in rows(page)]
        assert shown == [(f"{entry.metric:.6g}", entry.in_use) for entry in table]
        assert f"in use since slot {why.chosen_in}" in page.inner_text("#choice")
        page.click("tr.in-use .opener")
        _, *offers = rows(page, ".offers tr")
        assert [row[0] for row in offers] == [offer.via for offer in why.offers]
        totals = [offer.total for offer in why.offers]
        assert [float(row[4]) for row in offers] == pytest.approx(totals, rel=1e-5)
        assert offers[0][5] == "wins: the cheapest"
        page.click("tr.in-use .opener")
        assert rows(page, ".offers") == []


def test_a_front_shows_each_route_with_its_path(replay, tmp_path):
    page = replay(stormy(protocol="pareto-dv", eavesdropper_at=[(11, 12)]))
    trace = Trace(tmp_path / "trace")
    for slot in 8, 33:
        page.locator("#slider").fill(str(slot))
        page.select_option("#node", label="S")
        shown = sorted((row[4], "in use" in row[6]) for row in rows(page))
        assert shown == sorted((f"{e.metric:.6g}", e.in_use) for e in trace.rated_table("S", slot))
    page.click("tr.in-use .opener")
    path = " > ".join(trace.why("S", 33).entry.further["path"])
    assert f"Path {path}, with cost" in page.inner_text(".offers")


def test_keys_lead_to_the_failure_and_on_to_the_route_that_it_caused(replay):
    page = replay(LOSSY)
    press(page, "e")
    assert page.inner_text("#slot") == "Slot 40 of 110"
    assert page.is_disabled("#next-event")
    while page.is_enabled("#next-route"):
        press(page, "r")
    assert page.inner_text("#slot") == "Slot 93 of 110"
    assert "9 hops: 0 → 25 → 27 → 12" in page.inner_text("#route")
    assert [row[1] for row in rows(page, ".in-use")] == ["9"]
    page.click("#choice >> text=13 fails")
    assert page.inner_text("#now").startswith("13 fails")
    press(page, "R")
    assert page.inner_text("#slot") == "Slot 8 of 110"


def test_packets_have_a_slider_of_their_own(replay):
    page = replay(five())
    assert page.get_attribute("#slider", "max") == "4"
    page.locator("#packet-slider").fill("3")
    assert page.inner_text("#slot") == "Packet 3 of 5"
    assert page.inner_text("#packet h2").startswith("Packet 3")


def test_the_map_zooms_about_the_pointer_pans_and_still_takes_clicks(replay):
    page = replay(five())
    whole, box = spots(page), page.locator("#map").bounding_box()
    x, y = whole[1] + (box["x"], box["y"])
    page.mouse.move(x, y)
    page.mouse.wheel(0, -150)
    page.wait_for_function("view.zoom > 1")
    zoomed = spots(page)
    assert zoomed == pytest.approx(whole[1] + (whole - whole[1]) * np.exp(0.5), abs=1.5)
    page.mouse.down()
    page.mouse.move(x + 40, y + 25, steps=3)
    page.mouse.up()
    assert spots(page) == pytest.approx(zoomed + np.array([40, 25]), abs=1)
    assert page.input_value("#node") == "0"
    click_node(page, 1)
    assert page.input_value("#node") == "1"
    press(page, "+", "0")
    assert spots(page) == pytest.approx(whole)


def test_among_200_nodes_labels_stay_apart_and_messages_leave_the_map_clear(replay):
    scenario = Scenario(topology="random:200", range=8, event="3 fail 13", packets=0, max_slots=14)
    page = replay(scenario)
    press(page, "End")
    assert "Only the selected node's messages" in page.inner_text("#map-note")
    assert 0 < pixels_of(page, *MESSAGE) < 1000
    assert {13, *page.evaluate("scene.way.path")} <= set(page.evaluate("labels.map(l => l.node)"))
    for keys in ("", "++", "++"):
        press(page, *keys)
        labels, points = page.evaluate("labels"), spots(page)
        for first, second in combinations(labels, 2):
            apart = np.abs(np.subtract(first["centre"], second["centre"]))
            assert (apart > np.add(first["half"], second["half"])).any()
        for label in labels:
            gaps = np.maximum(np.abs(points - label["centre"]) - label["half"], 0)
            assert label["hasLeader"] or np.hypot(*gaps.T).argmin() == label["node"]
    assert len(labels) > 0.8 * page.evaluate("mapOf(scene, 0).inSight.size")


def test_long_names_overflow_nothing_and_the_row_in_use_is_in_view(replay):
    names = [f"{place}{'W' * 120}" for place in range(30)]
    topology = Topology([(place, 0) for place in range(30)], names)
    page = replay(Scenario(topology=topology, range=2.5, all_pairs=True, hop_limit=16, packets=0))
    press(page, "End")
    assert page.evaluate("document.documentElement.scrollWidth") == 1280
    assert page.evaluate("document.documentElement.scrollHeight") == 760
    row = page.locator("tr.in-use.watched").bounding_box()
    frame = page.locator("#table-card .scroller").bounding_box()
    assert frame["y"] < row["y"] < row["y"] + row["height"] <= frame["y"] + frame["height"]
    assert page.evaluate("byId('table').parentElement.scrollTop") > 500


def test_an_outage_is_drawn_up_to_where_packets_die_and_the_failed_node_is_labelled(replay):
    page = replay(LOSSY.replace(max_slots=45, packets=0))
    page.locator("#slider").fill("39")
    assert pixels_of(page, *TROUBLE) == 0
    press(page, "End")
    assert "none, as 18 sends to 13, which is down" in page.inner_text("#route")
    assert page.evaluate("scene.way.path") == [0, 25, 27, 18]
    assert pixels_of(page, *TROUBLE) > 400
    assert {11, 13, 18} <= set(page.evaluate("labels.map(label => label.node)"))
