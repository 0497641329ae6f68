"""Where the nodes' own tables take a packet, and why it stops if it does not arrive."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Protocol

import numpy as np

from netsim.protocol import Packet
from netsim.space.arrays import Ints
from netsim.space.links import Links
from netsim.world.state import World
from netsim.world.walk import Reason, Walk

__all__: list[str] = []


class Forwarder(Protocol):
    """What a walk asks of a node."""

    def launch(self, destination: int) -> Packet | None: ...

    def next_hop(self, packet: Packet) -> int | None: ...


def walk(nodes: Sequence[Forwarder], world: World, source: int, destination: int) -> Walk:
    """Follow a packet from node to node, until it arrives or can go no farther."""
    packet = nodes[source].launch(destination)
    budget, carried = (max(0, int(packet.budget)), bool(packet.path)) if packet else (None, False)
    path, there = [source], None
    while packet and path[-1] != destination:
        there = nodes[path[-1]].next_hop(packet)
        if there is None or not world.carries(path[-1], there):
            break
        path.append(there)
        packet = packet.after_hop()

    if path[-1] == destination:
        return Walk(path, budget, carried=carried)
    reason: Reason
    labels = components(world)
    if labels[source] != labels[destination]:
        reason = "disconnected"
    elif len(set(path)) < len(path):
        reason = "loop"
    elif there is not None:
        reason = "broken_link"
    else:
        reason = "budget" if packet and packet.budget <= 0 else "no_entry"
    return Walk(path, budget, reason, there, carried)


def routes_to(
    nodes: Sequence[Forwarder], world: World, destination: int, sources: Iterable[int]
) -> list[list[int] | None]:
    """The route of each source's `walk`. Packets that meet with the same header go on together."""
    rests: dict[tuple[int, Packet], list[int] | None] = {}
    routes = []
    for source in sources:
        here, packet = source, nodes[source].launch(destination)
        walked: list[tuple[int, Packet]] = []
        while packet and here != destination and (here, packet) not in rests:
            walked.append((here, packet))
            there = nodes[here].next_hop(packet)
            if there is not None and world.carries(here, there):
                here, packet = there, packet.after_hop()
            else:
                packet = None
        route = rests.get((here, packet), [here]) if packet else None
        for step in reversed(walked):
            route = rests[step] = route and [step[0], *route]
        routes.append(route)
    return routes


def components(world: World) -> Ints:
    """A label for each node, shared by those that live links join. A failed node is alone."""
    return _labels(world.links, world.alive.tobytes())


@lru_cache(maxsize=1)
def _labels(links: Links, alive: bytes) -> Ints:
    """Cached, because a tracer walks after each change of a table, and links change less often."""
    from scipy.sparse.csgraph import connected_components

    is_alive = np.frombuffer(alive, dtype=bool)
    graph = links.graph((is_alive[links.owners] & is_alive[links.neighbours]).astype(float)).copy()
    graph.eliminate_zeros()
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.intp)
