"""The true state of the network: positions, links, and who is alive."""

from collections.abc import Sequence

import numpy as np

from netsim.radio import Hops, Radio
from netsim.space.links import Links, pairs_in_range
from netsim.topology import Topology
from netsim.world.events import Event

__all__: list[str] = []


class World:
    """The network as it really stands. Nodes never see this."""

    def __init__(self, topology: Topology, link_range: float | None) -> None:
        self.topology = topology
        self.positions = topology.positions.copy()
        self.alive = np.ones(len(topology), dtype=bool)
        self._range = link_range
        self._cut: set[tuple[int, int]] = set()
        self.links = topology.linked(link_range)
        """The links that carry a signal, whether or not the nodes at their ends are alive."""

    def live_links(self) -> Links:
        """The links between live nodes."""
        if self.alive.all():
            return self.links
        pairs = self.links.pairs()
        return Links.between(self.positions, pairs[self.alive[pairs].all(axis=1)])

    def carries(self, sender: int, receiver: int) -> bool:
        """Whether a packet sent now would reach a live receiver."""
        return self.links.joins(sender, receiver) and bool(self.alive[receiver])

    def names(self, route: Sequence[int] | None) -> list[str] | None:
        """A route by name."""
        names = self.topology.names
        return None if route is None else [names[address] for address in route]

    def hops(self, route: Sequence[int], radio: Radio) -> Hops:
        """A route through these addresses, as the radio sees it."""
        nodes = list(route)
        return Hops.along(self.positions[nodes], radio, self.topology.powers[nodes[:-1]])

    def apply(self, event: Event) -> bool:
        """Let an event happen, and say whether it changed anything."""
        nodes = event.addresses(self.topology)
        if event.action in ("fail", "recover"):
            was_alive = self.alive[nodes[0]]
            self.alive[nodes[0]] = event.action == "recover"
            return bool(was_alive != self.alive[nodes[0]])
        link = (min(nodes), max(nodes))
        if event.action == "move":
            self.positions[nodes[0]] = event.position
        elif (link in self._cut) == (event.action == "cut"):
            return False
        else:
            self._cut ^= {link}
        pairs = pairs_in_range(self.positions, self._range, self.topology.links)
        for cut in self._cut:
            pairs = pairs[(pairs != cut).any(axis=1)]
        self.links = Links.between(self.positions, pairs)
        return True
