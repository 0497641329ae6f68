"""Each reason for a missing route, in the result and in the terminal."""

import json

import networkx as nx
import pytest
from hypothesis import given, settings

from netsim import Packet, Protocol
from scenarios import Scenario, Simulation, compare, run
from tests.support import cli, cli_json
from tests.tracing import five, troubled_scenarios


def scripted(next_hops, budget=4):
    """A protocol with a fixed next hop for each node of the five, S, A, B, C and D."""

    class Scripted(Protocol):
        def update(self, news):
            return False

        def table(self):
            return []

        def launch(self, destination):
            return Packet(destination, budget)

        def next_hop(self, packet):
            via = next_hops.get(self.node.name)
            return via and "SABCD".index(via)

    return Scripted


@pytest.mark.parametrize(
    ("changes", "reason", "path", "more"),
    [
        ({"protocol": scripted({"S": "A", "A": "B", "B": "A"})}, "loop", "SABAB", {}),
        ({"protocol": scripted({"S": "A"})}, "no_entry", "SA", {}),
        ({"hop_limit": 1}, "no_entry", "S", {}),
        ({"protocol": scripted({"S": "A", "A": "B", "B": "D"}, budget=2)}, "budget", "SAB", {}),
        ({"protocol": scripted({"S": "D"})}, "broken_link", "S", {"unreached": "D"}),
        ({"event": "6 fail C", "max_slots": 7}, "broken_link", "SA", {"unreached": "C"}),
        ({"range": 12}, "disconnected", "S", {"connected_pair": ["S", "B"]}),
        ({"range": 1}, "disconnected", "S", {}),
        (
            {"event": "6 fail D", "max_slots": 7},
            "disconnected",
            "SAC",
            {"unreached": "D", "down": ["D"], "connected_pair": ["S", "C"]},
        ),
        ({"event": "6 fail S"}, "disconnected", "S", {"down": ["S"], "connected_pair": ["A", "D"]}),
    ],
)
def test_each_reason(changes, reason, path, more):
    result = json.loads(run(five(**changes)).to_json())
    assert result["route"] is None
    assert result["no_route"] == {"reason": reason, "path": list(path), **more}


def test_a_result_with_a_route_has_no_reason():
    assert "no_route" not in run(five()).to_dict()


@settings(max_examples=40)
@given(troubled_scenarios())
def test_a_pair_is_called_disconnected_just_when_networkx_finds_no_path(scenario):
    simulation = Simulation(scenario.replace(range=28, max_slots=20, packets=0))
    result, world = simulation.finish(), simulation.network.world
    graph = nx.empty_graph(world.topology.names)
    graph.add_edges_from(map(world.names, world.live_links().pairs()))
    missing, connected = result.no_route, nx.has_path(graph, result.source, result.destination)
    assert (missing is None) == (result.route is not None)
    assert connected != (missing is not None and missing.reason == "disconnected")
    if missing:
        assert missing.path[0] == result.source
        assert nx.is_path(graph, missing.path)
    if not connected and graph.edges:
        assert len(nx.shortest_path(graph, *missing.connected_pair)) > 1


def test_a_default_pair_that_is_split_gets_the_cause_and_a_pair_that_works(tmp_path):
    places = {"a": 0, "b": 10, "c": 20, "lone": 90}
    nodes = [{"id": name, "x": x, "y": 0} for name, x in places.items()]
    links = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
    (path := tmp_path / "split.json").write_text(json.dumps({"nodes": nodes, "links": links}))
    for command in ("run", "compare"):
        text = cli(command, path, "--packets", 0).stdout
        assert "from a to lone" in text
        assert "disconnected" in text
        assert "--source a --destination c" in text
    assert cli_json("run", path, "--source", "a", "--destination", "c")["route"] == ["a", "b", "c"]


def test_each_method_of_a_comparison_has_its_own_reason():
    scenario = Scenario(topology="line:4", range=10, hop_limit=2, packets=0)
    methods = compare(scenario.replace(methods="direct,secure-dv,centralised")).methods
    reasons = [method.no_route and method.no_route.reason for method in methods.values()]
    assert reasons == ["broken_link", "no_entry", None]
