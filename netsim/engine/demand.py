"""In a plain run no packet travels until routing ends, so an on-demand protocol must be asked.

Its sources are asked at the start. After an event, the protocol is told what the next packet
would tell it: that the source has no route, or that a link or an entry on the way is gone.
"""

from collections.abc import Callable, Sequence

from netsim.engine.context import Setup
from netsim.engine.node.process import Node
from netsim.protocol import Packet, defines
from netsim.world.walk import Walk

__all__: list[str] = []

_MOST_ROUNDS = 8


class Demand:
    def __init__(
        self, nodes: Sequence[Node], setup: Setup, walk: Callable[[int, int], Walk]
    ) -> None:
        self.rounds = 0
        """How often the routes may still be looked at, each time the network has settled."""
        self._nodes, self._walk = nodes, walk
        on_demand = not setup.flows and defines(setup.protocol, "on_no_route")
        sources, destinations = setup.settings.sources, setup.settings.destinations
        self._pairs = [(a, b) for a in sources for b in destinations if a != b] if on_demand else []
        self._asked: set[tuple[int, int]] = set()

    def renew(self) -> None:
        """An event may have broken some routes, or made others possible."""
        self.rounds, self._asked = _MOST_ROUNDS * bool(self._pairs), set()

    def look(self) -> bool:
        """Tell the nodes of each pair that has no route, and say whether any was told."""
        told = [self._tell(*pair) for pair in self._pairs]
        self.rounds = max(0, self.rounds - 1) if any(told) else 0
        return any(told)

    def _tell(self, source: int, destination: int) -> bool:
        walk = self._walk(source, destination)
        if walk.route or (stack := self._nodes[walk.path[-1]].stack) is None:
            return False
        if walk.budget is not None:
            self._asked.discard((source, destination))
            stack.note_dead_end(
                Packet(destination, walk.budget - len(walk.path) + 1), walk.unreached
            )
        elif (source, destination) in self._asked:  # It has looked in vain.
            return False
        else:
            self._asked.add((source, destination))
            stack.ask_for_route(destination)
        return True
