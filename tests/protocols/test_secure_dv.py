from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netsim import Radio, Topology
from netsim.world.layouts import grid
from protocols import centralised_route
from scenarios import Scenario, Simulation, run
from tests.oracles import (
    KINDS,
    REFERENCE_ROUTES,
    alphas,
    best_by_enumeration,
    graph_of,
    kinds,
    layouts,
    paper_metric,
    ranges,
    scattered,
    seeds,
)


def routed(topology, **settings):
    return run(Scenario(topology=topology, packets=0, **settings))


def by_ends(routes):
    return {(route[0], route[-1]): route for route in routes}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("case", REFERENCE_ROUTES)
def test_reference_routes(case, kind):
    settings = {key: case[key] for key in ("alpha", "range", "source", "destination")}
    result = routed(Topology(case["positions"]), eavesdroppers=kind, **settings)
    assert result.route == result.centralised_route == [str(node) for node in case[kind]]


@given(layouts(14), alphas, kinds, ranges)
def test_distributed_equals_centralised_for_every_pair(topology, alpha, kind, link_range):
    result = routed(topology, alpha=alpha, eavesdroppers=kind, range=link_range, all_pairs=True)
    radio, found = Radio(alpha, kind == "colluding"), by_ends(result.routes)
    for pair in permutations(topology.names, 2):
        assert found.get(pair) == centralised_route(topology, *pair, radio, link_range)
    assert result.converged
    assert result.same_pairs == result.pairs == len(topology) * (len(topology) - 1)


@given(layouts(8), alphas, kinds, ranges)
def test_centralised_is_the_least_metric_of_all_simple_paths(topology, alpha, kind, link_range):
    graph = graph_of(topology, link_range)
    best = best_by_enumeration(graph, "0", "1", lambda r: paper_metric(graph, r, alpha, kind))
    assert (
        centralised_route(topology, "0", "1", Radio(alpha, kind == "colluding"), link_range) == best
    )


@given(layouts(8), kinds, ranges, st.integers(1, 5))
def test_after_k_slots_the_route_is_the_best_of_at_most_k_hops(topology, kind, link_range, slots):
    result = routed(topology, eavesdroppers=kind, range=link_range, max_slots=slots)
    graph, ends = graph_of(topology, link_range), (result.source, result.destination)
    best = best_by_enumeration(graph, *ends, lambda r: paper_metric(graph, r, 4, kind), slots)
    assert result.route == best


def test_the_packet_takes_the_sources_route_not_each_relays_own():
    # Alone, C would go straight to E. As the tail of A's longer route, the detour by D pays.
    topology = Topology([(-20, 0), (-10, 0), (0, 0), (6, 5.7), (12, 0)], names="ABCDE")
    scenario = Scenario(topology=topology, source="A", destination="E", all_pairs=True, packets=9)
    simulation, records = Simulation(scenario), []
    simulation.subscribe(records.append)
    result = simulation.finish()
    assert by_ends(result.routes)["C", "E"] == ["C", "E"]
    assert result.route == result.centralised_route == ["A", "B", "C", "D", "E"]
    forwards = [record for record in records if record["kind"] == "forward"][:4]
    assert [(hop["node"], hop["to"], hop["budget"]) for hop in forwards] == [
        ("A", "B", 4),
        ("B", "C", 3),
        ("C", "D", 2),
        ("D", "E", 1),
    ]


def test_the_message_log_of_a_four_node_line():
    simulation, log = Simulation(Scenario(topology="line:4", range=10)), []
    simulation.subscribe(log.append)
    simulation.converge()

    def gist(record):
        said = record.get("advert", {}).get("routes") or record.get("changes") or record["message"]
        return record["id"], record["slot"], record["kind"], record["node"], said

    def change(hops, via):
        return [{"destination": "3", "hops": hops, "cost": hops * 1e4, "via": via}]

    assert [gist(record) for record in log] == [
        (1, 1, "send", "3", [["3", 0, 0, 0]]),
        (2, 1, "receive", "2", 1),
        (3, 1, "table", "2", change(1, "3")),
        (4, 2, "send", "2", [["3", 1, 1e4, 1]]),
        (5, 2, "receive", "1", 4),
        (6, 2, "receive", "3", 4),
        (7, 2, "table", "1", change(2, "2")),
        (8, 3, "send", "1", [["3", 2, 2e4, 2]]),
        (9, 3, "receive", "0", 8),
        (10, 3, "receive", "2", 8),
        (11, 3, "table", "0", change(3, "1")),
        (12, 4, "send", "0", [["3", 3, 3e4, 3]]),
        (13, 4, "receive", "1", 12),
    ]
    result = simulation.finish()
    assert (result.slots, result.messages, result.deliveries) == (3, 4, 6)


def test_a_node_first_reached_on_the_last_pass():
    result = routed("line:9", range=10)
    assert result.route == result.centralised_route == list("012345678")
    assert result.slots == 8


@pytest.mark.parametrize("protocol", ["secure-dv", "classic-dv", "link-state"])
def test_nodes_at_one_point_make_no_loop_and_no_nan(protocol):
    topology = Topology([(0, 0)] * 3 + [(10, 0)] * 3 + [(20, 0)] * 2)
    result = run(Scenario(topology=topology, all_pairs=True, packets=100, protocol=protocol))
    assert result.converged
    assert len(result.routes) == result.same_pairs == 56
    assert by_ends(result.routes)["2", "7"] == ["2", "3", "7"]
    assert by_ends(result.routes)["2", "0"] == ["2", "0"]
    assert "NaN" not in result.to_json()


def test_nodes_numbered_above_256_get_their_messages():
    result = routed("line:300", range=10)
    assert result.route == [str(node) for node in range(300)]


@pytest.mark.parametrize("alpha", [2.5, 3, 4])
@pytest.mark.parametrize("spacing", [1, 0.1, 7.3])
@pytest.mark.parametrize("medium", [{}, {"loss": 0.3, "delay": "0:2"}, {"mac": "tdma"}], ids=str)
def test_ties_on_a_grid_go_to_fewer_hops_then_the_first_next_hop(alpha, spacing, medium):
    topology = Topology(grid(3, 3).positions * spacing * [1, 1.1] + 0.3)
    result = routed(topology, alpha=alpha, all_pairs=True, **medium)
    graph = graph_of(topology)

    def rank(route):
        return float(f"{paper_metric(graph, route, alpha, 'colluding'):.9g}"), len(route), route

    assert result.same_pairs == result.pairs
    for ends in [("0", "8"), ("8", "0"), ("2", "6"), ("7", "0")]:
        assert by_ends(result.routes)[ends] == best_by_enumeration(graph, *ends, rank, most_hops=4)


@given(seeds, kinds)
def test_with_unequal_powers_the_source_picks_its_best_candidate(seed, kind):
    topology = scattered(seed, 7, unequal=True)
    simulation = Simulation(
        Scenario(topology=topology, source=0, destination=1, eavesdroppers=kind)
    )
    simulation.converge()
    graph = graph_of(topology)

    def candidate(hops):
        route = ["0"]
        for left in range(hops, 0, -1):
            route += [entry.via for entry in simulation.table(route[-1]) if entry.hops == left]
        return route

    def metric(route):
        mean_power = np.mean([graph.nodes[name]["power"] for name in route[:-1]])
        return paper_metric(graph, route, 4, kind) * (mean_power**0.5 if kind == "colluding" else 1)

    assert simulation.route() == min((candidate(e.hops) for e in simulation.table("0")), key=metric)


def test_a_hop_limit_bounds_the_route():
    result = routed("line:7", hop_limit=2)
    assert (result.route, result.same_route) == (["0", "3", "6"], False)


def test_an_unreachable_destination_is_a_result():
    result = run(Scenario(topology="line:3", range=9))
    assert (result.route, result.centralised_route, result.same_route) == (None, None, True)
    assert result.converged
    at = result.scp[0]
    assert (at.exact, at.approximate, at.simulated, at.low, at.high, at.delivered) == (0,) * 6
