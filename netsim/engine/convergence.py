"""Tells when the tables have settled, by watching the network. It knows no right answer."""

from dataclasses import dataclass

from netsim.engine.node import Context, Node
from netsim.world.events import Event

__all__: list[str] = []


@dataclass
class Recovery:
    """What an event cost, up to the last table change before the next slot with an event."""

    event: Event
    messages_before: int
    slots: int = 0
    messages: int = 0
    settled: bool = False


class ConvergenceMonitor:
    """Looks at the network after each slot."""

    def __init__(self, nodes: list[Node], context: Context, longest_delay: int) -> None:
        self.settled = False
        """Whether no table will change before the next event."""
        self.recoveries: list[Recovery] = []
        self._nodes, self._context, self._longest_delay = nodes, context, longest_delay
        self._open: list[Recovery] = []
        self._suspect = 0

    def note(self, events: list[Event]) -> None:
        """Start the accounts of a slot's events."""
        self._open = [Recovery(event, self._context.medium.messages) for event in events]
        self.recoveries += self._open
        self.settled = False

    def look(self) -> None:
        context, slot = self._context, self._context.clock.slot
        if context.last_change == slot:
            self.settled = False
            for recovery in self._open:
                recovery.slots = slot - recovery.event.slot + 1
                recovery.messages = context.medium.messages - recovery.messages_before
        if not self.settled and not context.busy:
            # Until then, a message from before the event may still arrive.
            quiet = not self._open or slot >= self._open[0].event.slot + self._longest_delay
            self.settled = quiet and self._all_up_to_date()
        for recovery in self._open:
            recovery.settled = self.settled

    def _all_up_to_date(self) -> bool:
        # Starting at the node that was behind last time, the check usually ends at once.
        for _ in self._nodes:
            if not self._up_to_date(self._nodes[self._suspect]):
                return False
            self._suspect = (self._suspect + 1) % len(self._nodes)
        return True

    def _up_to_date(self, node: Node) -> bool:
        """Whether a node holds the latest advert, and true distance, of exactly its neighbours."""
        world = self._context.world
        if not world.alive[node.address]:
            return True
        own = world.links.of(node.address)
        latest, distances = node.heard.latest, node.heard.distances
        speaking = 0
        for address, distance in zip(
            world.links.neighbours[own].tolist(), world.links.distances[own].tolist(), strict=True
        ):
            last_advert, held = self._nodes[address].last_advert, latest.get(address)
            if last_advert is not None:
                if (
                    held is None
                    or held.version != last_advert.version
                    or distances[address] != distance
                ):
                    return False
                speaking += 1
        return speaking == len(latest)
