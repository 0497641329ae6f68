"""Bring a networkx graph, and compare the paper's route with the true optimum on it."""

import networkx as nx

from netsim import Topology
from scenarios import Scenario, compare

graph = nx.random_geometric_graph(25, radius=0.4, seed=8)
scenario = Scenario(
    topology=Topology.from_networkx(graph),
    methods=["min-hop", "secure-dv", "optimum"],
    density=0.3,
    packets=0,
)

for method, found in compare(scenario).methods.items():
    print(f"{method:10} SCP {found.scp[0].exact:.4f} by {found.route}")
