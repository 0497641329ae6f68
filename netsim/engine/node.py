"""A node: one SimPy process that drives a protocol."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from netsim.channel.process import Burst, Channel
from netsim.engine import checks
from netsim.errors import ProtocolError, quoted
from netsim.medium.conditions import Timers
from netsim.medium.process import Medium
from netsim.neighbourhood import Message, Neighbourhood, News
from netsim.protocol import Entry, NodeView, Packet, Protocol, Settings
from netsim.trace.tracer import Tracer
from netsim.world.clock import Clock, Phase, Process
from netsim.world.state import World

__all__: list[str] = []

T = TypeVar("T")


@dataclass
class Context:
    """What all nodes are plugged into. Protocols are not given it."""

    clock: Clock
    world: World
    medium: Medium
    channel: Channel
    tracer: Tracer
    timers: Timers
    settings: Settings
    protocol: type[Protocol]
    routing: bool = True
    last_change: int = 0
    """The last slot in which a table changed."""
    busy: set[int] = field(default_factory=set)
    """The nodes that have an advert to send or an alarm set."""


class Node:
    """Sleeps until it has mail or a timer is due. While it is down, it has no protocol."""

    def __init__(self, address: int, context: Context) -> None:
        self.address = address
        self.name = context.world.topology.names[address]
        self.heard = Neighbourhood()
        self.last_advert: Message | None = None
        """The latest message sent since the node started."""
        self._context, self._clock, self._count = (
            context,
            context.clock,
            len(context.world.topology),
        )
        self._protocol: Protocol | None = None
        self._inbox: tuple[list[Message], list[float]] = ([], [])
        self._burst: Burst | None = None
        self._changed = False
        self._send_slot: int | None = None
        self._expiry_slot: int | None = None
        self._sleeper = self._clock.join()
        self._clock.env.process(self._live())

    def _live(self) -> Process:
        while True:
            phase = yield self._clock.sleep(self._sleeper)
            if self._burst is not None and phase == Phase.SEND:
                self._forward(self._burst)
            elif self._protocol is None or not self._context.routing:
                continue
            elif phase == Phase.UPDATE:
                self._listen(self._protocol)
            elif self._send_slot == self._clock.slot:
                self._speak(self._protocol)

    # What the network does to a node.

    def start(self) -> None:
        """Boot with empty state, ahead of the slot's sending."""
        context, slot = self._context, max(1, self._clock.slot)
        x, y = context.world.positions[self.address].tolist()
        power = float(context.world.topology.powers[self.address])
        view = NodeView(self.name, self.address, (x, y), power, context.settings, self.heard)
        self._protocol = self._call(context.protocol, view)
        self._update(self._protocol, News(self._clock.slot), slot)
        if self._clock.slot:  # After a restart, neighbours may still hold the old advert.
            self._plan_advert(slot)

    def fail(self) -> None:
        """Go down, and lose all state."""
        if self.table():
            self._context.last_change = self._clock.slot
        self._protocol = self.last_advert = self._send_slot = self._expiry_slot = None
        self.heard, self._changed = Neighbourhood(), False
        self._context.busy.discard(self.address)
        if self._context.tracer.on:
            self._context.tracer.failed(self.address)

    def move(self, position: tuple[float, float]) -> None:
        """Note the new position, and speak up so that neighbours can measure the new distance."""
        if self._protocol is not None:
            self._protocol.node.position = position
            self._update(self._protocol, News(self._clock.slot, in_step=False), self._clock.slot)
            self._plan_advert(self._clock.slot)

    def receive(self, messages: list[Message], distances: list[float]) -> None:
        self._inbox = (messages, distances)
        self._clock.wake(self._sleeper, self._clock.slot, Phase.UPDATE)

    def carry(self, burst: Burst) -> None:
        """Take data packets, to forward in the next slot."""
        self._burst = burst
        self._clock.wake(self._sleeper, self._clock.slot + 1, Phase.SEND)

    # What may be asked of a node.

    def table(self) -> list[Entry]:
        if self._protocol is None:
            return []
        return self._call(checks.checked_table, self._call(self._protocol.table), self._count)

    def launch(self, destination: int) -> Packet | None:
        if self._protocol is None:
            return None
        packet = self._call(self._protocol.launch, destination)
        return self._call(checks.checked_packet, packet, destination)

    def next_hop(self, packet: Packet) -> int | None:
        if self._protocol is None or packet.budget <= 0:
            return None
        via = self._call(self._protocol.next_hop, packet)
        if via is None:
            return None
        return self._call(checks.checked_address, via, self._count, "the next hop")

    def failure(self, cause: str) -> ProtocolError:
        """An error that blames this node's protocol."""
        return ProtocolError(
            f"protocol {self._context.protocol.__name__} failed at node {quoted(self.name)} "
            f"in slot {self._clock.slot}: {cause}"
        )

    # What a node does.

    def _listen(self, protocol: Protocol) -> None:
        slot = self._clock.slot
        news = self.heard.hear(slot, *self._inbox)
        self._inbox = ([], [])
        if self._expiry_slot in (None, slot) and (lost := self._give_up_the_silent()):
            news = news._replace(lost=lost, in_step=False)
        if protocol.alarm == slot:
            protocol.alarm = None
        elif not (news.senders or news.lost):
            return
        self._update(protocol, news, slot + 1)

    def _give_up_the_silent(self) -> list[int]:
        slot, timeout = self._clock.slot, self._context.timers.timeout
        lost = self.heard.forget(sent_by=slot - timeout)
        if lost and self._context.tracer.on:
            self._context.tracer.timed_out(self.address, lost)
        oldest = self.heard.oldest_slot()
        self._expiry_slot = None if oldest is None else oldest + timeout
        if self._expiry_slot is not None:
            self._clock.wake(self._sleeper, self._expiry_slot, Phase.UPDATE)
        return lost

    def _update(self, protocol: Protocol, news: News, next_send: int) -> None:
        context = self._context
        changed = self._call(protocol.update, news)
        if self._call(checks.checked_change, changed):
            context.last_change = news.slot
            self._plan_advert(next_send)
            if context.tracer.on:
                context.tracer.table_changed(self.address, self.table(), news)
        if protocol.alarm is not None:
            # A move comes early in its slot, when that slot's alarm has yet to ring.
            alarm = self._call(checks.checked_alarm, protocol.alarm, next_send)
            self._clock.wake(self._sleeper, alarm, Phase.UPDATE)
            context.busy.add(self.address)
        elif not self._changed:
            context.busy.discard(self.address)

    def _plan_advert(self, slot: int) -> None:
        self._changed = True
        self._context.busy.add(self.address)
        timers = self._context.timers
        if timers.triggered:
            self._plan_send(slot)
        elif self._send_slot is None:
            self._plan_send(slot + (1 - slot) % timers.refresh)

    def _plan_send(self, slot: int) -> None:
        self._send_slot = self._context.medium.next_turn(self.address, slot)
        self._clock.wake(self._sleeper, self._send_slot, Phase.SEND)

    def _speak(self, protocol: Protocol) -> None:
        context, slot, message = self._context, self._clock.slot, self.last_advert
        if self._changed or message is None:
            previous = message.version if message else 0
            message = Message(self.address, slot, slot, previous, self._call(protocol.advertise))
        else:
            message = Message(self.address, slot, message.version, message.previous, message.advert)
        self.last_advert, self._changed = message, False
        if protocol.alarm is None:
            context.busy.discard(self.address)
        if context.tracer.on:
            names = context.world.topology.names
            context.tracer.sent(message, self._call(protocol.describe, message.advert, names))
        context.medium.broadcast(message)
        self._plan_send(slot + context.timers.refresh)

    def _forward(self, burst: Burst) -> None:
        self._burst = None
        self._context.channel.transmit(burst, self.address, self.next_hop(burst.packet))

    def _call(self, handler: Callable[..., T], *arguments: Any) -> T:
        try:
            return handler(*arguments)
        except checks.BadReturnError as error:
            raise self.failure(str(error)) from None
        except Exception as error:
            raise self.failure(f"{type(error).__name__}: {error}") from error
