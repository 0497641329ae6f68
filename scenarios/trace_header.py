"""A trace's first line: all that it takes to run the scenario again."""

from netsim import Topology
from netsim.trace.tracer import Record
from netsim.trace.writer import TRACE_FORMAT
from scenarios.scenario import Scenario
from scenarios.simulation import Simulation

__all__: list[str] = []

# What only says where things are, or how to read the file whose nodes the header holds.
_LEFT_OUT = {"topology", "trace", "out", "protocol", "methods", "time_limit", "ignore_links"}


def header_of(simulation: Simulation) -> Record:
    scenario, topology = simulation.scenario, simulation.topology
    source, destination = (topology.names[address] for address in simulation.network.pair)
    settings = scenario.model_dump(mode="json", exclude=_LEFT_OUT)
    settings |= {"source": source, "destination": destination, "protocol": scenario.protocol_name}
    links = None if topology.links is None else topology.links.tolist()
    return {
        "format": TRACE_FORMAT,
        "settings": settings,
        "nodes": topology.described(),
        "links": links and [[topology.names[a], topology.names[b]] for a, b in links],
    }


def scenario_of(header: Record) -> Scenario:
    """The scenario that a trace came from. This imports no protocol; running it does."""
    nodes, links = header["nodes"], header["links"]
    addresses = {node["name"]: address for address, node in enumerate(nodes)}
    topology = Topology(
        [(node["x"], node["y"]) for node in nodes],
        names=[node["name"] for node in nodes],
        powers=[node["power"] for node in nodes],
        links=links and [(addresses[a], addresses[b]) for a, b in links],
    )
    settings = {
        key: value for key, value in header["settings"].items() if key not in ("trace", "out")
    }
    return Scenario(**(settings | {"topology": topology}))
