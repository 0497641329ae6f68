"""AODV's routing table, and the rules that keep it free of loops.

From one node of a route to the next, the sequence number rises, or it stays and the hops fall.
So no route can come back to a node. Three rules keep this so when a node loses its route:

- However a route ends, its number is raised, and its entry is never deleted.
- A route error can only raise a number.
- A number is at most the slot in which its destination gave it out. A node takes no route whose
  number is below the slot of its own start, so none that may lead through its earlier life.
"""

from dataclasses import dataclass, field
from functools import partial
from math import inf

from netsim import Entry, NodeView, Timer

__all__: list[str] = []


@dataclass(slots=True)
class Route:
    sequence: int
    hops: int
    via: int
    expiry: float = 0
    precursors: set[int | None] = field(default_factory=set)
    """The neighbours that may send along it. None stands for any whose address is not known."""
    timer: Timer | None = None


class Table:
    def __init__(self, node: NodeView) -> None:
        self.valid: dict[int, Route] = {}
        self.invalid: dict[int, Route] = {}
        self.changes = 0
        """How often an entry has come, gone or changed."""
        self._node, self._started = node, node.slot

    def entries(self) -> list[Entry]:
        routes = sorted(self.valid.items())
        return [Entry(to, route.hops, float(route.hops), route.via) for to, route in routes]

    def next_sequence(self, destination: int) -> int:
        """The least sequence number that is newer than any route that this node has held."""
        if route := self.valid.get(destination):
            return route.sequence + 1
        lost = self.invalid.get(destination)
        return lost.sequence if lost else self._started

    def offer(self, destination: int, sequence: int, hops: int, via: int, lifetime: float) -> None:
        """Take a route if it is newer than the one held, or as new and shorter (6.2)."""
        held = self.valid.get(destination)
        newer = sequence >= self.next_sequence(destination)
        shorter = held and sequence == held.sequence and hops < held.hops
        if not (newer or shorter) or lifetime <= 0 or hops > self._node.settings.hop_limit:
            return
        self.changes += held is None or (held.hops, held.via) != (hops, via)
        route = self.valid[destination] = held or Route(sequence, hops, via)
        route.sequence, route.hops, route.via = sequence, hops, via
        self.invalid.pop(destination, None)
        self.keep(destination, lifetime)

    def keep(self, destination: int, lifetime: float) -> None:
        """Let a valid route last for at least so many more slots."""
        route = self.valid[destination]
        route.expiry = max(route.expiry, self._node.slot + lifetime)
        if route.timer is None:
            self._watch(destination)

    def invalidate(self, destination: int, sequence: int = 0) -> Route:
        """End a valid route. The next one must be newer, and have at least this number."""
        route = self.invalid[destination] = self.valid.pop(destination)
        route.sequence = max(route.sequence + 1, sequence)
        if route.timer:
            route.timer.cancel()
        self.changes += 1
        return route

    def _watch(self, destination: int) -> None:
        route = self.valid[destination]
        if route.expiry < inf:
            left = int(route.expiry) - self._node.slot
            route.timer = self._node.after(left, partial(self._expire, destination), True)

    def _expire(self, destination: int) -> bool:
        if self.valid[destination].expiry > self._node.slot:
            self._watch(destination)
            return False
        self.invalidate(destination)
        return True
