"""What GraphML and GML share: a networkx graph as a listing."""

from typing import TYPE_CHECKING, Any

from netsim.errors import quoted
from netsim.formats.listing import STAMP, Listing, Stamp, is_degrees

if TYPE_CHECKING:
    import networkx as nx

__all__: list[str] = []


def listing_of(graph: "nx.Graph[Any]") -> Listing:
    defaults = graph.graph.get("node_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    listing = Listing.of_objects(
        [defaults | attributes for attributes in graph.nodes.values()],
        [f"node {quoted(node)}" for node in graph],
    )
    listing.ids = list(map(str, graph))
    listing.links = [(str(a), str(b)) for a, b in graph.edges()]
    listing.directed = graph.is_directed()
    listing.in_degrees = is_degrees(graph.graph.get("crs"))
    if STAMP in graph.graph:
        listing.stamp = Stamp.from_json(graph.graph[STAMP])
    return listing
