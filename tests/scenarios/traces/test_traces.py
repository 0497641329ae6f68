"""Questions to a trace, from Python and from the terminal."""

import os
import subprocess
import sys
from itertools import pairwise
from math import dist, gamma
from pathlib import Path

import pytest
from hypothesis import given, settings
from rich.cells import cell_len

from netsim import InputError, Topology
from scenarios import Scenario, Simulation, measure_path, run
from scenarios.traces import Trace, write_trace
from tests.support import HOSTILE_NAMES, cli, cli_json, refusal
from tests.tracing import (
    FIVE,
    HOSTILE,
    PROTOCOLS,
    Eccentric,
    five,
    lines_of,
    stormy,
    traced,
    troubled_scenarios,
)


@pytest.fixture(scope="module")
def calm(tmp_path_factory):
    return traced(five(), tmp_path_factory.mktemp("calm"))


@pytest.fixture(scope="module")
def storm(tmp_path_factory):
    return traced(stormy(all_pairs=True), tmp_path_factory.mktemp("storm"))


def path_of(chain):
    return [chain.node, *(hop.send["node"] for hop in chain.hops)]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_table_at_any_slot_is_the_live_one(tmp_path, protocol):
    simulation = Simulation(stormy(protocol=protocol, all_pairs=True, max_slots=60))
    with write_trace(simulation, tmp_path / "t.gz"):
        live = {slot: simulation.table("B") for slot in simulation.slots()}
    trace = Trace(tmp_path / "t.gz")
    for slot in (1, 5, 11, 12, 40, 44):
        assert trace.table("B", slot) == live[slot]
    assert trace.table("B") == simulation.table("B") != []


@settings(max_examples=20)
@given(troubled_scenarios(protocols=("secure-dv", "classic-dv", "refined-dv")))
def test_a_chain_runs_back_to_the_destination_through_messages_that_offered_the_route(
    tmp_path_factory, scenario
):
    trace = Trace(traced(scenario.replace(max_slots=30), tmp_path_factory.getbasetemp()))
    for entry in trace.table("0")[-3:]:
        chain = trace.chain("0", destination=entry.destination, hops=entry.hops)
        assert (chain.entry, chain.inherited, len(chain.hops)) == (entry, True, entry.hops)
        assert (path_of(chain)[1], path_of(chain)[-1]) == (entry.via, entry.destination)
        for behind, (send, receive, table) in enumerate(chain.hops, 1):
            assert receive["message"] == send["id"]
            assert receive["id"] in table["causes"]
            offers = [route[:2] for route in send["advert"]["routes"]]
            assert [entry.destination, entry.hops - behind] in offers
        for later, earlier in pairwise(chain.hops):
            assert earlier.table["node"] == later.send["node"]
            assert earlier.table["id"] < later.send["id"]


@pytest.mark.parametrize("eavesdroppers", ["colluding", "non-colluding"])
def test_the_chain_is_the_route_that_a_node_would_send_by(tmp_path, eavesdroppers):
    positions = Simulation(Scenario(topology="random:9", seed=4)).topology.positions
    topology = Topology(positions, powers=[1, 3, 2] * 3)
    scenario = Scenario(topology=topology, eavesdroppers=eavesdroppers, all_pairs=True, packets=0)
    result = run(scenario.replace(trace=tmp_path / "t"))
    trace, not_the_cheapest = Trace(tmp_path / "t"), 0
    for route in result.routes[::2]:
        chain = trace.chain(route[0], destination=route[-1])
        assert path_of(chain) == route
        hops = pairwise(map(int, route))
        cost = sum(dist(positions[a], positions[b]) ** 4 / topology.powers[a] for a, b in hops)
        assert chain.entry.cost == pytest.approx(cost)
        others = [at.cost for at in trace.table(route[0]) if at.destination == route[-1]]
        not_the_cheapest += chain.entry.cost > min(others)
    assert not_the_cheapest


def test_for_link_state_the_chain_is_the_way_that_the_news_came(tmp_path):
    path = traced(Scenario(topology="line:4", range=10, protocol="link-state"), tmp_path)
    chain = Trace(path).chain("0")
    assert (path_of(chain), chain.inherited) == (["0", "1", "2", "3"], False)
    assert "latest news came this way" in cli("trace", path, "--why", "0").stdout


@settings(max_examples=15)
@given(troubled_scenarios())
def test_a_trace_runs_again_to_the_same_bytes(tmp_path_factory, scenario):
    folder = tmp_path_factory.getbasetemp()
    first = traced(scenario.replace(max_slots=20), folder, "first")
    assert traced(Trace(first).scenario(), folder).read_bytes() == first.read_bytes()


def test_links_powers_and_a_given_path_run_again_too(tmp_path):
    links = [(0, 1), (1, 2), (2, 4), (0, 3)]
    topology = Topology(FIVE.positions, HOSTILE_NAMES, powers=[1, 2, 3, 4, 5], links=links)
    path = [HOSTILE_NAMES[node] for node in (0, 1, 2)]
    for action, scenario in (
        (run, five(topology=topology)),
        (measure_path, five(topology=topology, path=path)),
    ):
        action(scenario.replace(trace=tmp_path / "a"))
        action(Trace(tmp_path / "a").scenario().replace(trace=tmp_path / "b"))
        assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_injected_events_run_again(tmp_path):
    simulation = Simulation(stormy(topology=HOSTILE, event=["3 fail '$a_{$'"]))
    with write_trace(simulation, tmp_path / "stepped"):
        simulation.step()
        simulation.inject("3 fail '$a_{$'")
        simulation.inject("move '[/bold]' 20.125 -3")
        simulation.converge()
        simulation.inject("recover '$a_{$'")
        result = simulation.finish()
    scenario = Trace(tmp_path / "stepped").scenario()
    assert len(scenario.event) == 4
    assert run(scenario.replace(trace=tmp_path / "again")).scp == result.scp
    assert lines_of(tmp_path / "again")[1] == lines_of(tmp_path / "stepped")[1]


def test_a_trace_cannot_begin_late(tmp_path):
    simulation = Simulation(five())
    simulation.step()
    with pytest.raises(InputError, match="before the first slot"):
        write_trace(simulation, tmp_path / "t").__enter__()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
@pytest.mark.parametrize("topology", ["line:2", "random:12"])
def test_a_full_disk_gets_a_message(topology):
    assert "No space left" in refusal("run", topology, "--packets", 0, "--trace", "/dev/full")


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ((), lambda r: True),
        (("--node", "A", "--node", "D"), lambda r: r["node"] in "AD"),
        (("--kind", "drop, event"), lambda r: r["kind"] in ("drop", "event")),
        (("--slot", "12"), lambda r: r["slot"] == 12),
        (("--slots", ":3"), lambda r: r["slot"] <= 3),
        (("--slots", "40:"), lambda r: r["slot"] >= 40),
        (("--slots", "3-9", "--kind", "send"), lambda r: 3 <= r["slot"] <= 9 and "advert" in r),
    ],
)
def test_filters(storm, options, wanted):
    header, records = lines_of(storm)
    expected = list(filter(wanted, records))
    assert expected
    assert cli_json("trace", storm, *options) == {
        "format": 1,
        "header": header,
        "records": expected,
    }
    firsts = [
        line.split()[0]
        for line in cli("trace", storm, *options).stdout.splitlines()
        if line[:7].strip()
    ]
    assert firsts == ["id", *(f"#{record['id']}" for record in expected)]


def test_the_filter_by_destination_keeps_a_message_with_its_receptions(storm):
    _, records = lines_of(storm)
    about_b = {
        r["id"]
        for r in records
        if any(to[0] == "B" for to in r.get("advert", {}).get("routes", ()))
    }
    kept = cli_json("trace", storm, "--destination", "B")["records"]
    assert {r["id"] for r in kept if r["kind"] == "send"} == about_b
    assert [r for r in kept if "message" in r] == [
        r for r in records if r.get("message") in about_b
    ]
    assert {change["destination"] for r in kept for change in r.get("changes", ())} == {"B"}
    assert {to[0] for r in kept if "advert" in r for to in r["advert"]["routes"]} == {"B"}
    assert not any("packet" in record for record in kept)


def test_the_first_slot_in_words(calm):
    assert cli("trace", calm, "--slot", 1, "--node", "D", "--node", "C").stdout.splitlines() == [
        "     id  slot  node  kind     what",
        "     #1     1  D     send     to D: itself",
        "     #4     1  C     receive  #1 from D",
        f"     #7     1  C     table    to D in 1 hop via D, cost {(10**2 + 4**2) ** 2}",
        "                              because of #4",
    ]


def test_tables_and_chains_in_words_and_as_json(calm):
    entry = {"destination": "D", "hops": 2, "cost": 169**2 + 425**2, "via": "B"}
    rating = {"metric": pytest.approx(gamma(2.5) * entry["cost"] ** 0.5), "in_use": True}
    assert cli_json("trace", calm, "--table", "S", "--slot", 2)["table"] == [entry | rating]
    assert (
        cli("trace", calm, "--table", "S", "--slot", 1).stdout == "Table of S after slot 1: empty\n"
    )
    why = cli_json("trace", calm, "--why", "S", "--hops", 2)
    assert (why["entry"], why["route"]) == (entry, ["S", "A", "C", "D"])
    assert [hop["send"]["node"] for hop in why["chain"]] == ["B", "D"]
    assert cli_json("trace", calm, "--why", "S", "--slot", 1)["chain"] == []
    assert "has no route to D after slot 1" in cli("trace", calm, "--why", "S", "--slot", 1).stdout
    assert "D is the destination" in cli("trace", calm, "--why", "D").stdout
    assert cli("trace", calm, "--kind", "drop").stdout == "No records match.\n"


@pytest.mark.parametrize("protocol", [*PROTOCOLS, Eccentric])
def test_any_name_and_any_advert_stay_text_within_80_columns(tmp_path, protocol):
    names = [*HOSTILE_NAMES, "節点" * 30, "a\nb {other}", "x" * 100, "\ud800"]
    topology = Topology([(place * 10, 0) for place in range(len(names))], names)
    scenario = Scenario(topology=topology, protocol=protocol, range=25, packets=1, max_slots=12)
    path = traced(scenario.replace(event=["9 cut =1+1 'a\nb {other}'"]), tmp_path)
    for question in ((), ("--table", names[0]), ("--why", names[0])):
        text = cli("trace", path, *question).stdout
        assert names[0] in text
        assert "\x1b" not in text
        assert max(map(cell_len, text.splitlines())) <= 80
    text = cli("trace", path).stdout
    assert all(name in text for name in ("$a_{$", "[/bold]", r"\x1b[31mred", r"a\nb {other}"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--node", "Z"), "unknown node 'Z'"),
        (("--table", "Z"), "unknown node 'Z'"),
        (("--table", "S", "--destination", "Z"), "unknown node 'Z'"),
        (("--why", "S", "--destination", "Z"), "unknown node 'Z'"),
        (("--kind", "recieve"), "did you mean 'receive'?"),
        (("--slots", "9:3"), "end before they begin"),
        (("--slots", "-3"), "cannot be negative"),
        (("--slots", "soon"), "slots must be like"),
        (("--slots", "9" * 16), "slots must be like"),
        (("--table", "S", "--why", "S"), "choose one of"),
        (("--hops", "2"), "goes with --why"),
    ],
)
def test_bad_questions_are_refused(calm, options, message):
    assert message in refusal("trace", calm, *options)


def test_a_closed_pipe_ends_the_listing_quietly(storm):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "scenarios.cli", "trace", storm]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")
