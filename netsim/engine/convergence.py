"""Tells when the tables have settled, by watching the network. It knows no right answer."""

from dataclasses import dataclass

from netsim.engine.context import Context
from netsim.engine.node.process import Node
from netsim.protocol import defines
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

    def __init__(self, nodes: list[Node], context: Context) -> None:
        self.settled = False
        """Whether no table will change before the next event."""
        self.settled_since = 0
        self.recoveries: list[Recovery] = []
        self._nodes, self._context = nodes, context
        self._advertising = nodes if defines(context.setup.protocol, "update") else []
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
        if context.busy or context.medium.has_messages_in_flight:
            self.settled = False
        elif not self.settled:
            # Until then, an advert from before the event may still arrive.
            longest_delay = context.setup.conditions.delay[1]
            quiet = not self._open or slot >= self._open[0].event.slot + longest_delay
            self.settled, self.settled_since = quiet and self._all_up_to_date(), slot
        for recovery in self._open:
            recovery.settled = self.settled

    def _all_up_to_date(self) -> bool:
        # Starting at the node that was behind last time, the check usually ends at once.
        for _ in self._advertising:
            if not self._up_to_date(self._nodes[self._suspect]):
                return False
            self._suspect = (self._suspect + 1) % len(self._nodes)
        return True

    def _up_to_date(self, node: Node) -> bool:
        """Whether a node holds the latest advert, and true distance, of exactly its neighbours."""
        world = self._context.world
        if node.stack is None:
            return True
        own = world.links.of(node.address)
        latest, distances = node.stack.heard.latest, node.stack.heard.distances
        speaking = 0
        for address, distance in zip(
            world.links.neighbours[own].tolist(), world.links.distances[own].tolist(), strict=True
        ):
            other, held = self._nodes[address].stack, latest.get(address)
            if other and (sent := other.advertiser.last):
                if held is None or held.version != sent.version or distances[address] != distance:
                    return False
                speaking += 1
        return speaking == len(latest)
