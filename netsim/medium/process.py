"""The broadcast medium for control messages: range, access, loss and delay."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from netsim.medium.conditions import Conditions
from netsim.neighbourhood import Message
from netsim.space.arrays import Bools, Floats, Ints
from netsim.trace.tracer import Tracer
from netsim.world.clock import Clock, Phase, Process
from netsim.world.state import World

__all__: list[str] = []

Deliver = Callable[[int, list[Message], list[float]], None]


class Copies(NamedTuple):
    """Messages on their way, with an element for each message and receiver."""

    messages: NDArray[Any]
    receivers: Ints
    distances: Floats

    def pick(self, which: Bools | Ints) -> Self:
        return type(self)(self.messages[which], self.receivers[which], self.distances[which])

    def addressed(self) -> Iterator[tuple[Message, int]]:
        return zip(self.messages.tolist(), self.receivers.tolist(), strict=True)


class Medium:
    """One process that carries all of a slot's broadcasts, and hands each node one inbox."""

    def __init__(
        self,
        clock: Clock,
        world: World,
        conditions: Conditions,
        rng: np.random.Generator,
        tracer: Tracer,
        deliver: Deliver,
    ) -> None:
        self.messages = 0
        self.deliveries = 0
        self._clock, self._world, self._conditions = clock, world, conditions
        self._rng, self._tracer, self._deliver = rng, tracer, deliver
        self._frame = conditions.frame(len(world.topology))
        self._address_type = np.min_scalar_type(len(world.topology))
        self._on_air: list[Message] = []
        self._in_flight: defaultdict[int, list[Copies]] = defaultdict(list)
        self._sleeper = clock.join()
        clock.env.process(self._carry())

    def next_turn(self, address: int, slot: int) -> int:
        """The first slot from this one on in which a node may send."""
        return slot + (address + 1 - slot) % self._frame

    def broadcast(self, message: Message) -> None:
        self.messages += 1
        self._on_air.append(message)
        self._clock.wake(self._sleeper, message.slot, Phase.DELIVER)

    def close(self) -> None:
        """Drop what is still in flight."""
        for slot in sorted(self._in_flight):
            for copies in self._in_flight.pop(slot):
                self._drop(copies, "stopped")

    def _carry(self) -> Process:
        while True:
            yield self._clock.sleep(self._sleeper)
            if self._on_air:
                self._delay(self._lose_some(self._fan_out()))
            if arrivals := self._in_flight.pop(self._clock.slot, None):
                self._hand_over(_merged(arrivals))

    def _fan_out(self) -> Copies:
        messages, self._on_air = sorted(self._on_air, key=lambda message: message.sender), []
        links = self._world.links
        senders = np.array([message.sender for message in messages])
        used = links.of_each(senders)
        repeated = np.fromiter(messages, dtype=object).repeat(links.degrees[senders])
        return Copies(repeated, links.neighbours[used], links.distances[used])

    def _lose_some(self, copies: Copies) -> Copies:
        if not self._conditions.loss:
            return copies
        lost = self._rng.random(len(copies.receivers)) < self._conditions.loss
        self._drop(copies.pick(lost), "loss")
        return copies.pick(~lost)

    def _delay(self, copies: Copies) -> None:
        now = self._clock.slot
        least, most = self._conditions.delay
        if least == most:
            batches = {least: copies}
        else:
            delays = self._rng.integers(least, most, len(copies.receivers), endpoint=True)
            batches = {int(delay): copies.pick(delays == delay) for delay in np.unique(delays)}
        for delay, batch in batches.items():
            self._in_flight[now + delay].append(batch)
            if delay:
                self._clock.wake(self._sleeper, now + delay, Phase.DELIVER)

    def _hand_over(self, copies: Copies) -> None:
        listening = self._world.alive[copies.receivers]
        if not listening.all():
            self._drop(copies.pick(~listening), "down")
            copies = copies.pick(listening)
        # On a narrow type, numpy's stable sort is a radix sort.
        copies = copies.pick(np.argsort(copies.receivers.astype(self._address_type), kind="stable"))
        self.deliveries += len(copies.receivers)
        if self._tracer.on:
            self._tracer.received(copies.addressed())
        messages, distances = copies.messages.tolist(), copies.distances.tolist()
        counts = np.bincount(copies.receivers)
        receivers = np.flatnonzero(counts)
        start = 0
        for receiver, stop in zip(
            receivers.tolist(), counts[receivers].cumsum().tolist(), strict=True
        ):
            self._deliver(receiver, messages[start:stop], distances[start:stop])
            start = stop

    def _drop(self, copies: Copies, reason: str) -> None:
        if self._tracer.on:
            self._tracer.dropped(copies.addressed(), reason)


def _merged(batches: list[Copies]) -> Copies:
    """Batches, oldest first, as one: in order of sender, and a sender's newest message first."""
    if len(batches) == 1:
        return batches[0]
    copies = Copies(*(np.concatenate(column) for column in zip(*reversed(batches), strict=True)))
    return copies.pick(np.argsort([message.sender for message in copies.messages], kind="stable"))
