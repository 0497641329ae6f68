"""The replay page in real Chromium."""

from math import gamma

import pytest

from netsim.secrecy import exact_scp
from scenarios import Scenario, Simulation, measure_path, run
from tests.scenarios.replay.page import as_shown, click_node, pixels_of, press, rows
from tests.support import HOSTILE_NAMES
from tests.tracing import FIVE, HOSTILE, Eccentric, five, lines_of, stormy


def test_a_clicked_node_shows_its_live_table_at_any_slot_in_any_order(replay):
    scenario = stormy(all_pairs=True)
    page, simulation = replay(scenario), Simulation(scenario)
    live = {
        slot: ([simulation.table(name) for name in "SABCD"], simulation.route())
        for slot in simulation.slots()
    }
    for slot in (31, 4, 12, simulation.slot):
        page.locator("#slider").fill(str(slot))
        tables, route = live[slot]
        assert f": {' → '.join(route or ['none'])}" in page.inner_text("#route")
        for address in (1, 2, 0):
            click_node(page, address)
            assert [row[:4] for row in rows(page)] == as_shown(tables[address])


def test_stepping_by_slot_shows_the_curves_figures(replay):
    page = replay(five())
    best = f"{exact_scp(FIVE.positions[[0, 1, 3, 4]], 3e-4):.4f}"
    first = f"{exact_scp(FIVE.positions[[0, 2, 4]], 3e-4):.4f}"

    def figures():
        return [page.inner_text(name) for name in ("#scp", "#centralised", "#message-count")]

    assert figures() == ["0.0000", best, "0"]
    page.click("#next-slot")
    press(page, "ArrowRight")
    assert figures() == [first, best, "4"]
    press(page, "End")
    assert figures() == [best, best, "8"]
    press(page, "Home", "ArrowLeft", "ArrowRight", "ArrowRight", "ArrowLeft")
    assert page.inner_text("#slot").startswith("Slot 1 of")
    assert "1 message sent, 3 receptions, 3 table changes" in page.inner_text("#now")


def test_stepping_by_message_marks_the_change_and_leads_to_its_cause(replay):
    page = replay(five())
    press(page, "ArrowDown")
    assert page.inner_text("#now").split("\n\n") == [
        "D sends #1",
        "heard by A, B, C",
        "to D: itself",
    ]
    click_node(page, 1)
    assert rows(page) == []
    page.click("#next-message")
    metric = f"{gamma(1.5) * 270400**0.5:.6g}"
    assert rows(page, ".latest") == [["D", "1", "270400", "D", metric, "slot 1", "in use, new"]]
    press(page, "ArrowUp")
    assert rows(page) == []
    press(page, "End")
    assert [row[:4] for row in rows(page, ".latest")] == [["D", "2", "35360", "C"]]
    page.click("#cause >> text=from C")
    assert page.inner_text("#now").startswith("C sends #10")
    assert "C sends #10" in page.inner_text("#rows [aria-current]")
    page.click("#rows >> text=S changes its table >> nth=0")
    assert "S → B → D" in page.inner_text("#route")


def test_the_map_draws_messages_and_the_route_only_when_there_are_some(replay):
    page = replay(five())
    message, route = (0xE6, 0x9F, 0x00), (0x00, 0x72, 0xB2)
    assert pixels_of(page, *message) == 0
    page.locator("#slider").fill("1")
    assert pixels_of(page, *message) > 100 > pixels_of(page, *route)
    page.locator("#slider").fill("2")
    assert pixels_of(page, *route) > 1000


def test_a_withdrawal_is_marked_with_the_time_out_behind_it(replay):
    page = replay(five(event="6 fail A", packets=0))
    press(page, "End")
    click_node(page, 1)
    assert "This node is down" in page.inner_text("#cause")
    assert (rows(page), len(rows(page, ".withdrawn"))) == ([], 2)
    click_node(page, 0)
    assert "S gives up A after its silence" in page.inner_text("#cause")
    assert [row[3::3] for row in rows(page, ".latest")] == [["B", "in use, was 53856 via A"]]
    page.check("#only-node")
    assert "B gives up" not in page.inner_text("#rows")


def test_it_plays_pauses_and_stops_at_the_end(replay):
    page = replay(five(packets=0))
    press(page, " ")
    assert page.inner_text("#play") == "Pause"
    page.click("#play")
    assert page.inner_text("#play") == "Play"
    page.select_option("#speed", "10")
    page.select_option("#pace", "message")
    page.click("#play")
    page.wait_for_selector("#play:text-is('Play')")
    assert (page.inner_text("#slot"), page.is_hidden("#next-packet")) == ("Slot 4 of 4", True)


def test_a_packet_goes_hop_by_hop_with_its_totals_until_its_verdict(replay, tmp_path):
    page = replay(five(density=1e-3))
    _, records = lines_of(tmp_path / "trace")
    *hops, verdict = (record for record in records if record.get("packet") == 2)
    page.click("#next-packet")
    press(page, "p")
    widths = []
    for made, hop in enumerate(hops, 1):
        assert f"hop {made} of {len(hops)}" in page.inner_text("#packet h2")
        totals = [hop["overheard"], *(spy["total"] for spy in hop["eavesdroppers"])]
        shown = page.locator("#packet td:last-child").all_inner_texts()
        assert list(map(float, shown)) == pytest.approx(totals, rel=0.01)
        widths.append(page.locator(".meter div").first.bounding_box()["width"])
        press(page, "ArrowDown")
    assert widths == sorted(widths)
    assert page.inner_text("#verdict") == verdict["outcome"]


def test_hostile_names_stay_text(replay):
    page = replay(five(topology=HOSTILE, range=12, all_pairs=True, packets=0))
    press(page, "End")
    shown = [name.replace("\x1b", r"\x1b") for name in HOSTILE_NAMES]
    assert page.locator("#node option").all_inner_texts() == shown
    assert " → ".join(shown) in page.inner_text("#route")
    assert page.title() == f"Replay: secure-dv from {shown[0]} to {shown[-1]}"
    page.select_option("#node", label="[/bold]")
    assert [row[0] for row in rows(page)] == [name for name in shown if name != "[/bold]"]


@pytest.mark.parametrize(
    ("scenario", "action", "ending"),
    [
        (stormy(protocol="link-state", max_slots=10), run, None),
        (five(protocol="refined-dv", relaying="raf", redraw="slot"), run, None),
        (five(protocol=Eccentric), run, "undelivered"),
        (five(relaying="raf", eavesdroppers="non-colluding", density=0), run, "secure"),
        (five(max_slots=0), run, "Before the first slot"),
        (Scenario(topology="paper-path", density=0, packets=2), measure_path, "secure"),
    ],
)
def test_every_step_of_an_unusual_run_can_be_shown(replay, scenario, action, ending):
    page = replay(scenario, action)
    page.evaluate("steps.forEach(() => document.getElementById('next-message').click())")
    assert page.is_disabled("#next-message")
    assert (ending or "") in page.inner_text("#now")
    assert not any(word in page.inner_text("main") for word in ("undefined", "NaN", "null"))


def test_a_full_mesh_of_100_nodes_makes_a_small_page_with_few_elements(replay, tmp_path):
    scenario = Scenario(topology="random:100", packets=0, max_slots=13)
    page, simulation = replay(scenario), Simulation(scenario)
    assert simulation.finish().deliveries > 100_000
    assert (tmp_path / "page.html").stat().st_size < 1_500_000
    press(page, "End")
    page.select_option("#node", "57")
    assert [row[:4] for row in rows(page)] == as_shown(simulation.table("57"))
    assert page.locator("*").count() < 600
