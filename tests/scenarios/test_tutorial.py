"""The tutorial shows the example files as they are, and they do what it says."""

import re

import networkx as nx
import pytest

from scenarios import Scenario, run
from scenarios.check import check_protocol
from tests.oracles import graph_of, scattered
from tests.support import ROOT

FOLDER = ROOT / "scenarios/examples/protocols"
PROTOCOLS = {
    file.name: f"{file}:{file.stem.title().replace('_', '')}" for file in FOLDER.glob("*.py")
}


def test_the_page_shows_each_file_whole():
    page = (ROOT / "docs/write-a-protocol.md").read_text("utf-8")
    shown = dict(re.findall(r"<!-- file: (\S+) -->\n```python\n(.*?)```", page, re.DOTALL))
    assert shown == {name: (FOLDER / name).read_text("utf-8") for name in PROTOCOLS}
    assert len(shown) == 4
    assert max(len(text.splitlines()) for text in shown.values()) <= 40


@pytest.mark.parametrize("name", sorted(PROTOCOLS.keys() - {"flooding.py"}))
def test_it_passes_the_check(name):
    """The page itself checks flooding."""
    assert check_protocol(PROTOCOLS[name]).passed


def test_flooding_finds_the_fewest_hops_and_the_vector_the_least_squares():
    topology = scattered(1, 25)
    graph = graph_of(topology, 20)
    for a, b, link in graph.edges(data=True):
        link["square"] = ((topology.positions[int(a)] - topology.positions[int(b)]) ** 2).sum()
    scenario = Scenario(topology=topology, range=20, packets=0)
    flooded = run(scenario.replace(protocol=PROTOCOLS["flooding.py"]))
    ends = flooded.source, flooded.destination
    assert len(flooded.route) == len(nx.shortest_path(graph, *ends))
    cheapest = run(scenario.replace(protocol=PROTOCOLS["distance_vector.py"])).route
    assert cheapest == nx.shortest_path(graph, *ends, weight="square")
