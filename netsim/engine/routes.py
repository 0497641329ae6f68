"""Where the nodes' own tables take a packet, and why it stops if it does not arrive."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, Protocol

import numpy as np

from netsim.protocol import Packet
from netsim.space.arrays import Ints
from netsim.space.links import Links
from netsim.world.state import World

__all__: list[str] = []

Reason = Literal["disconnected", "loop", "no_entry", "budget", "broken_link"]


class Forwarder(Protocol):
    """What a walk asks of a node."""

    def launch(self, destination: int) -> Packet | None: ...

    def next_hop(self, packet: Packet) -> int | None: ...


class Walk(NamedTuple):
    """The way of one packet, if nothing changed while it travelled."""

    path: list[int]
    """The nodes that it reaches, from the source on."""
    budget: int | None
    """Its hop budget at the source, or None if the source had no route to launch it on."""
    reason: Reason | None = None
    """Why it does not arrive, or None if it does."""
    unreached: int | None = None
    """The next hop that the last node chose, if that one is down or out of reach."""

    @property
    def route(self) -> list[int] | None:
        return None if self.reason else self.path


def walk(nodes: Sequence[Forwarder], world: World, source: int, destination: int) -> Walk:
    """Follow a packet from node to node, until it arrives or can go no farther."""
    packet = nodes[source].launch(destination)
    path, budget = [source], packet.budget if packet else None
    there = None
    while packet and path[-1] != destination:
        there = nodes[path[-1]].next_hop(packet)
        if there is None or not world.carries(path[-1], there):
            break
        path.append(there)
        packet = packet.after_hop()

    if path[-1] == destination:
        return Walk(path, budget)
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
    return Walk(path, budget, reason, there)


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
