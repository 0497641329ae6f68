"""`netsim trace` on runs with movement, flows and one-off messages."""

from collections import Counter

import pytest
from rich.cells import cell_len

from scenarios import Simulation, Trace, run
from tests.support import cli, cli_json, refusal
from tests.tracing import lines_of, moving, rewritten, traced

BUSY = moving(mac="aloha", access=0.3, loss=0.1, duration=80, packets=2)


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    return traced(BUSY, tmp_path_factory.mktemp("busy"))


def test_the_filters_find_each_flows_fates_and_each_packets_tries(busy):
    for number, flow in enumerate(run(BUSY).to_dict()["flows"]):
        for option in (("--flow", number), ("--destination", flow["destination"])):
            records = cli_json("trace", busy, *option, "--kind", "fate")["records"]
            fates = Counter(record["fate"] for record in records)
            assert fates == +Counter(flow["lost"] | {"delivered": flow["delivered"]})
    longest = max(Trace(busy).records(kinds="fate"), key=lambda fate: len(fate["path"]))
    for packet in (1, longest["packet"]):
        *tries, fate = cli_json("trace", busy, "--packet", packet)["records"]
        assert [each["to"] for each in tries if each["outcome"] == "received"] == fate["path"][1:]


def test_the_new_records_have_words_within_80_columns(busy):
    text = cli("trace", busy).stdout
    assert max(map(cell_len, text.splitlines())) <= 80
    for words in ("in new places", "spoilt by a collision", ": received", "is lost: there is no"):
        assert words in text


@pytest.mark.parametrize(
    ("kind", "damage"),
    [
        ("try", {"to": "nobody"}),
        ("fate", {"fate": "eaten"}),
        ("fate", {"path": []}),
        ("positions", {"positions": {"0": [1]}}),
        ("positions", {"positions": {"nobody": [1, 2]}}),
        ("send", {"once": True, "to": 7}),
        ("table", {"walk": {"path": ["0"], "budget": 1, "reason": "fog", "unreached": None}}),
    ],
)
def test_a_malformed_record_is_refused(busy, tmp_path, kind, damage):
    header, records = lines_of(busy)
    next(record for record in records if record["kind"] == kind).update(damage)
    assert "cannot have" in refusal("trace", rewritten(tmp_path / "t", header, records), "--json")


def test_under_movement_why_follows_the_route_and_prices_links_as_they_were_heard(tmp_path):
    trace, simulation = Trace(traced(moving(), tmp_path)), Simulation(moving())
    routes = {slot: simulation.route() for slot in simulation.slots() if slot % 8 == 0}
    assert len({tuple(route) for route in routes.values() if route}) > 1
    for slot, route in routes.items():
        for here in dict.fromkeys((route or [])[:-1]):
            why, there = trace.why(here, slot), route[route.index(here) + 1]
            assert (why.entry.via, why.choice.origin) == (there, None)
            assert why.offers[0].total == pytest.approx(why.entry.cost)
    assert routes[40].count("0") == 3
    assert "here 3 times" in cli("trace", trace.path, "--why", 0, "--slot", 40).stdout
