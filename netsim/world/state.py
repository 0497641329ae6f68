"""The true state of the network: positions, links, and who is alive."""

from collections.abc import Sequence

import numpy as np

from netsim.radio import Hops, Radio
from netsim.space.arrays import Floats, Ints
from netsim.space.geometry import lengths
from netsim.space.links import Links, pairs_in_range
from netsim.topology import Topology
from netsim.world.events import Event

__all__: list[str] = []


class World:
    """The network as it really stands. Nodes never see this."""

    def __init__(
        self, topology: Topology, link_range: float | None, positions: Floats | None = None
    ) -> None:
        self.topology = topology
        self.positions = (topology.positions if positions is None else positions).copy()
        self.alive = np.ones(len(topology), dtype=bool)
        self._range = link_range
        self._cut: set[tuple[int, int]] = set()
        self._live_links: Links | None = None
        self.links = self._linked()
        """The links that carry a signal, whether or not the nodes at their ends are alive."""

    def live_links(self) -> Links:
        """The links between live nodes: the same object for as long as nothing changes."""
        if self._live_links is None:
            self._live_links = self.links
            if not self.alive.all():
                pairs = self.links.pairs()
                self._live_links = Links.between(
                    self.positions, pairs[self.alive[pairs].all(axis=1)]
                )
        return self._live_links

    def as_topology(self) -> Topology:
        """The topology with the nodes where they stand now."""
        own = self.topology
        if np.array_equal(self.positions, own.positions):
            return own
        return Topology(self.positions, own.names, own.powers, own.links, own.pair, own.skipped)

    def distance(self, first: int, second: int) -> float:
        return float(lengths(self.positions[first] - self.positions[second]))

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
        nodes, self._live_links = event.addresses(self.topology), None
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
        self.links = self._linked()
        return True

    def move_to(self, positions: Floats) -> Ints:
        """Put all nodes in new places, and return the addresses of those that moved."""
        moved = np.flatnonzero((positions != self.positions).any(axis=1))
        if len(moved):
            self.positions, self._live_links = positions, None
            self.links = self._linked()
        return moved

    def _linked(self) -> Links:
        if not self._cut:
            return Links.in_range(self.positions, self._range, self.topology.links)
        pairs = pairs_in_range(self.positions, self._range, self.topology.links)
        for cut in self._cut:
            pairs = pairs[(pairs != cut).any(axis=1)]
        return Links.between(self.positions, pairs)
