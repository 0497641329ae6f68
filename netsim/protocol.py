"""The interface between a node and the routing protocol that it runs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from netsim.neighbourhood import Neighbour, Neighbourhood, News
from netsim.radio import Radio

__all__ = ["Entry", "NodeView", "Packet", "Protocol", "Settings"]


class Entry(NamedTuple):
    """One line of a routing table. Nodes are given by address."""

    destination: int
    hops: int
    cost: float
    via: int


class Packet(NamedTuple):
    """The header of a data packet."""

    destination: int
    budget: int
    """The hops that it may still take. The node lowers this at each hop, and drops it at 0."""
    path: tuple[int, ...] = ()
    """For source routing: the nodes after the source, one for each hop of the first budget."""

    def after_hop(self) -> "Packet":
        return Packet(self.destination, self.budget - 1, self.path)


@dataclass(frozen=True)
class Settings:
    """What every node is told before it starts. None of it describes the layout."""

    radio: Radio
    sources: Sequence[int]
    destinations: Sequence[int]
    hop_limit: int
    density: float = 1e-5
    """The eavesdropper density to plan for, where the best route depends on it."""
    hop_time: int = 1
    """About the most slots that news takes to cross any one link."""


@dataclass
class NodeView:
    """All that a protocol can see: its own node, and what that node has heard."""

    name: str
    address: int
    position: tuple[float, float]
    power: float
    settings: Settings
    _heard: Neighbourhood

    @property
    def is_destination(self) -> bool:
        return self.address in self.settings.destinations

    def neighbours(self) -> list[Neighbour]:
        """Each neighbour's address, distance and latest advert, in order of address."""
        return list(map(Neighbour, *self.recap()))

    def recap(self) -> tuple[list[int], list[float], list[Any]]:
        """The same as three lists, as in `News`: quicker for a protocol that uses arrays."""
        return self._heard.recap()


class Protocol(ABC):
    """A routing protocol at one node. Subclasses write `update` and `table`.

    A protocol publishes its state as an advert. The node broadcasts it on change, repeats it,
    discards adverts that arrive out of order, and forgets silent neighbours. So a protocol whose
    state follows from `node.neighbours()` survives loss, delay and failures with no code for them.
    """

    alarm: int | None = None
    """Set this to a later slot to have `update` called then, even without news."""

    def __init__(self, node: NodeView) -> None:
        self.node = node

    @abstractmethod
    def update(self, news: News) -> bool:
        """React to a slot's news, and say whether the table or the advert changed.

        This is also called, with no adverts, when the node starts and when it moves.
        """

    @abstractmethod
    def table(self) -> Sequence[Entry]:
        """The routes to other nodes that this node holds."""

    def advertise(self) -> Any:
        """What to tell the neighbours. They all share the object, so it must never change.

        By default it is the table, with an entry of no hops if the node is a destination.
        """
        address = self.node.address
        itself = [Entry(address, 0, 0.0, address)] if self.node.is_destination else []
        return (*itself, *self.table())

    def launch(self, destination: int) -> Packet | None:
        """The header for a packet that starts here, or None if there is no route."""
        return Packet(destination, self.node.settings.hop_limit)

    def next_hop(self, packet: Packet) -> int | None:
        """Where to send a packet: by default along its path, else by the cheapest entry."""
        if packet.path:
            return packet.path[-packet.budget]
        usable = [
            (entry.cost, entry.hops, entry.via)
            for entry in self.table()
            if entry.destination == packet.destination and entry.hops <= packet.budget
        ]
        return min(usable)[-1] if usable else None

    @classmethod
    def describe(cls, advert: Any, names: Sequence[str]) -> dict[str, Any]:
        """What an advert says, as JSON values for the trace."""
        if isinstance(advert, tuple) and all(isinstance(entry, Entry) for entry in advert):
            return {"routes": [[names[to], int(hops), float(cost)] for to, hops, cost, _ in advert]}
        return {"text": repr(advert)}

    @classmethod  # noqa: B027
    def check(cls, settings: Settings) -> None:
        """Raise `InputError`, before the run, if the protocol cannot work with these settings."""

    @classmethod
    def table_entries(cls, node_count: int, settings: Settings) -> int:
        """The most entries that one node may come to hold, for the limit on table size."""
        return len(settings.destinations)
