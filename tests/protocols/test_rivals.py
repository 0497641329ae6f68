from math import dist
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netsim import InputError, Radio, Topology
from netsim.secrecy import approximate_scp, exact_scp
from protocols import centralised_route
from scenarios import Scenario, run
from tests.oracles import (
    alphas,
    best_by_enumeration,
    cost_of,
    graph_of,
    kinds,
    layouts,
    paper_metric,
    positions_of,
    powers_of,
    ranges,
    seeds,
    within_sampling_error,
)


def all_routes(topology, **settings):
    result = run(Scenario(topology=topology, packets=0, all_pairs=True, **settings))
    assert result.converged
    return result, {(route[0], route[-1]): route for route in result.routes}


def shortest_paths(graph, exponent):
    def weight(a, b, _):
        return dist(graph.nodes[a]["pos"], graph.nodes[b]["pos"]) ** exponent

    found = nx.all_pairs_dijkstra_path(graph, weight=weight)
    return {(a, b): path for a, paths in found for b, path in paths.items() if a != b}


@given(layouts(12), alphas, ranges)
def test_classic_dv_is_dijkstra(topology, alpha, link_range):
    _, found = all_routes(topology, protocol="classic-dv", alpha=alpha, range=link_range)
    assert found == shortest_paths(graph_of(topology, link_range), alpha)


@given(layouts(10), ranges)
def test_min_hop_takes_the_first_of_the_shortest_paths(topology, link_range):
    _, found = all_routes(topology, protocol="min-hop", range=link_range)
    graph = graph_of(topology, link_range)
    assert found == {
        pair: min(nx.all_shortest_paths(graph, *pair)) for pair in shortest_paths(graph, 0)
    }


@given(st.one_of(layouts(8), layouts(7, unequal=True)), kinds, ranges)
def test_link_state_finds_the_centralised_routes(topology, kind, link_range):
    result, _ = all_routes(topology, protocol="link-state", eavesdroppers=kind, range=link_range)
    assert result.same_pairs == result.pairs


@given(layouts(8, unequal=True), alphas, ranges)
def test_pareto_labels_find_the_least_product(topology, alpha, link_range):
    graph = graph_of(topology, link_range)
    best = best_by_enumeration(
        graph, "0", "1", lambda r: paper_metric(graph, r, alpha, "non-colluding")
    )
    assert centralised_route(topology, "0", "1", Radio(alpha, colluding=False), link_range) == best


@given(layouts(7, unequal=True), alphas)
def test_against_colluders_the_front_is_scored_by_the_approximation(topology, alpha):
    graph = graph_of(topology)
    sums = {
        tuple(route): (sum(powers_of(graph, route)), cost_of(graph, route, alpha))
        for route in nx.all_simple_paths(graph, "0", "1")
    }
    front = [
        list(route)
        for route, (power, cost) in sums.items()
        if not any(p <= power * (1 + 1e-12) and c < cost for p, c in sums.values())
    ]
    best = max(
        front,
        key=lambda r: approximate_scp(
            positions_of(graph, r), 1e-6, alpha, True, powers_of(graph, r)
        ),
    )
    assert centralised_route(topology, "0", "1", Radio(alpha)) == best


@settings(max_examples=150)
@given(seeds, st.integers(2, 45), alphas, st.booleans(), ranges, st.sampled_from([0.1, 1, 6, None]))
def test_bounding_the_labels_changes_no_route(seed, count, alpha, colluding, link_range, decades):
    rng = np.random.default_rng(seed)
    if decades:
        positions, powers = rng.uniform(0, 50, (count, 2)), 10 ** rng.uniform(0, decades, count)
    else:  # Ties, and nodes at one point.
        positions, powers = 10 * rng.integers(0, 5, (count, 2)), rng.integers(1, 4, count)
    question = Topology(positions, powers=powers), "0", "1", Radio(alpha, colluding), link_range
    from_all_labels = centralised_route(*question)
    with mock.patch("protocols.pareto.labels._BOUNDED_FROM", 0):
        assert centralised_route(*question) == from_all_labels


@given(layouts(12, unequal=True), alphas, ranges, st.sampled_from(["secure-dv", "link-state"]))
def test_fresh_codewords_route_by_squared_length(topology, alpha, link_range, protocol):
    result, found = all_routes(
        topology, relaying="raf", alpha=alpha, range=link_range, protocol=protocol
    )
    assert found == shortest_paths(graph_of(topology, link_range), 2)
    assert result.same_pairs == result.pairs


@given(layouts(12), alphas, ranges)
def test_power_control_routes_by_half_the_exponent(topology, alpha, link_range):
    result, found = all_routes(topology, power_control=True, alpha=alpha, range=link_range)
    assert found == shortest_paths(graph_of(topology, link_range), alpha / 2)
    assert result.same_pairs == result.pairs


def test_power_control_reaches_the_channel_and_the_exact_scp():
    path = [(0, 0), (3, 0), (13, 0), (19, 0)]
    result = run(Scenario(topology=Topology(path), power_control=True, density=5e-4))
    (figures,) = result.scp
    assert figures.exact == pytest.approx(exact_scp(path, 5e-4, powers=[9, 100, 36]))
    assert within_sampling_error(figures.simulated, figures.exact, figures.packets)
    assert not within_sampling_error(figures.simulated, exact_scp(path, 5e-4), figures.packets)


def test_power_control_with_fresh_codewords_is_refused():
    with pytest.raises(InputError, match="equally secure at any power"):
        Scenario(topology="line:3", power_control=True, relaying="raf")
