"""A node: one SimPy process, which sleeps until it has mail or something is due."""

from collections.abc import Callable
from functools import cache

from netsim.channel.process import Burst
from netsim.engine.context import Context
from netsim.engine.node.stack import Stack
from netsim.errors import ProtocolError
from netsim.neighbourhood import Message
from netsim.protocol import Entry, Packet
from netsim.traffic.packet import FlowPacket
from netsim.world.clock import Phase, Process

__all__: list[str] = []


class Node:
    """While it is down, it has no stack."""

    def __init__(self, address: int, context: Context) -> None:
        self.address = address
        self.stack: Stack | None = None
        self.launch: Callable[[int], Packet | None] = _nowhere
        self.next_hop: Callable[[Packet], int | None] = _nowhere
        self._context, self._clock = context, context.clock
        self._lives = 0
        self._burst: Burst | None = None
        self._sleeper = self._clock.join()
        self._clock.env.process(self._live())

    def _live(self) -> Process:
        while True:
            phase = yield self._clock.sleep(self._sleeper)
            if (burst := self._burst) is not None and phase == Phase.SEND:
                self._burst = None
                self._context.channel.transmit(burst, self.address, self.next_hop(burst.packet))
            elif self.stack is None or not self._context.routing:
                continue
            elif phase == Phase.SEND:
                self.stack.send()
            else:
                self.stack.receive()

    def start(self) -> None:
        """Boot with empty state, ahead of the slot's sending."""
        stack = self.stack = Stack(self.address, self._lives, self._sleeper, self._context)
        self.launch, self.next_hop = stack.host.launch, stack.host.next_hop
        self._lives += 1
        stack.start()

    def fail(self) -> None:
        """Go down, and lose all state."""
        if self.table():
            self._context.last_change = self._clock.slot
        if self.stack:
            self.stack.stop()
        self.stack, self.launch, self.next_hop = None, _nowhere, _nowhere
        if self._context.tracer.on:
            self._context.tracer.failed(self.address)

    def freeze(self) -> None:
        """From now on, give the same answer to the same header, even if the protocol draws lots."""
        self.launch, self.next_hop = cache(self.launch), cache(self.next_hop)

    def table(self) -> list[Entry]:
        return self.stack.host.table() if self.stack else []

    def failure(self, cause: str) -> ProtocolError:
        """An error that blames this node's protocol."""
        return self.stack.host.failure(cause) if self.stack else ProtocolError(cause)

    def wake(self, slot: int, phase: Phase) -> None:
        self._clock.wake(self._sleeper, slot, phase)

    def take(self, packet: FlowPacket) -> None:
        """Take a packet of a flow, at its source or on its way."""
        if self.stack is None:
            self._context.traffic.end(packet, "node_down")
        elif packet.destination == self.address:
            self._context.traffic.end(packet, "delivered")
        else:
            self.stack.take(packet)

    def carry(self, burst: Burst) -> None:
        """Take the packets that follow routing, to forward in the next slot."""
        self._burst = burst
        self.wake(self._clock.slot + 1, Phase.SEND)


class Inboxes:
    """Where the medium puts what has arrived."""

    def __init__(self, nodes: list[Node]) -> None:
        self._nodes = nodes

    def adverts(self, address: int, messages: list[Message], distances: list[float]) -> None:
        self._awake(address).adverts = messages, distances

    def messages(self, address: int, messages: list[Message], distances: list[float]) -> None:
        self._awake(address).messages = messages, distances

    def packet(self, address: int, packet: FlowPacket) -> None:
        packet.path.append(address)
        packet.header = packet.header and packet.header.after_hop()
        self._nodes[address].take(packet)

    def _awake(self, address: int) -> Stack:
        node = self._nodes[address]
        assert node.stack, "the medium hands nothing to a node that is down"
        node.wake(node.stack.requests.now.slot, Phase.UPDATE)
        return node.stack


def _nowhere(_: object) -> None:
    return None
