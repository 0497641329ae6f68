"""One packet of a flow, and all that has happened to it."""

from dataclasses import dataclass, field
from typing import Any, Literal

from netsim.protocol import Packet
from netsim.space.arrays import Floats
from netsim.world.state import World

__all__: list[str] = []

Loss = Literal["no_route", "link", "budget", "queue", "node_down", "under_way"]
Fate = Literal["delivered"] | Loss


@dataclass(eq=False, slots=True)
class FlowPacket:
    number: int
    flow: int
    destination: int
    start: int
    """The slot in which it was due at its source."""
    path: list[int]
    """The nodes that it has reached."""
    header: Packet | None = None
    """None until the source has launched it."""
    tries: list[tuple[float, float, float, float, int, bool]] = field(default_factory=list)
    """For each transmission: x and y of both ends, the sender, and whether it got through."""

    def note_try(self, positions: Floats, receiver: int, through: bool) -> None:
        sender, at = self.path[-1], positions.item
        places = at(sender, 0), at(sender, 1), at(receiver, 0), at(receiver, 1)
        self.tries.append((*places, sender, through))

    def try_fields(self, world: World, receiver: int, failure: str | None) -> dict[str, Any]:
        """The latest try, for the trace."""
        return {
            "packet": self.number,
            "flow": self.flow,
            "destination": world.topology.names[self.destination],
            "to": world.topology.names[receiver],
            "budget": self.header and int(self.header.budget),
            "x": self.tries[-1][0],
            "y": self.tries[-1][1],
            "outcome": failure or "received",
        }

    def fate_fields(self, world: World, fate: Fate) -> dict[str, Any]:
        return {
            "packet": self.number,
            "flow": self.flow,
            "destination": world.topology.names[self.destination],
            "start": self.start,
            "path": world.names(self.path),
            "fate": fate,
        }
