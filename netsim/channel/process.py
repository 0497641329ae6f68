"""The channel process: it carries data packets hop by hop, and gives each its verdict."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from netsim.channel.eavesdroppers import Drawn, Eavesdroppers
from netsim.channel.report import hop_reports
from netsim.protocol import Packet
from netsim.radio import Hops, Radio
from netsim.space.arrays import Floats
from netsim.space.geometry import Box
from netsim.trace.tracer import Tracer
from netsim.world.clock import Clock, Phase, Process
from netsim.world.state import World

__all__: list[str] = []


@dataclass
class Burst:
    """Independent packets that travel together, with an array wherever one has a number."""

    packet: Packet
    size: int
    density: float
    rng: np.random.Generator
    route: list[int]
    """The nodes reached so far."""
    shown: bool = False
    """Whether this is a lone packet for the trace."""
    fading: list[Floats] = field(default_factory=list)
    """The gain of each hop so far, for each packet."""
    delivered: int = 0
    secure: int = 0
    finished: bool = False


class Channel:
    """Hears each transmission and draws its fading; draws the eavesdroppers at the last one.

    Eavesdroppers are passive and independent of the route, so it changes nothing to reveal them,
    and their fading in each of the packet's slots, once it is known which of them can matter.
    """

    def __init__(
        self,
        clock: Clock,
        world: World,
        radio: Radio,
        window: float | None,
        tracer: Tracer,
        hand_over: Callable[[int, Burst], None],
    ) -> None:
        self._clock, self._world, self._radio = clock, world, radio
        self._window, self._tracer, self._hand_over = window, tracer, hand_over
        self._on_air: list[tuple[Burst, int, int | None]] = []
        self._listeners: dict[tuple[int, ...], tuple[Hops, Eavesdroppers]] = {}
        self._sleeper = clock.join()
        clock.env.process(self._carry())

    def transmit(self, burst: Burst, sender: int, receiver: int | None) -> None:
        """Send a burst one hop; with no receiver, it ends at the sender."""
        self._on_air.append((burst, sender, receiver))
        self._clock.wake(self._sleeper, self._clock.slot, Phase.DELIVER)

    def _carry(self) -> Process:
        while True:
            yield self._clock.sleep(self._sleeper)
            while self._on_air:
                self._hop(*self._on_air.pop())

    def _hop(self, burst: Burst, sender: int, receiver: int | None) -> None:
        if receiver is None or not self._world.carries(sender, receiver):
            burst.finished = True
            if burst.shown and self._tracer.on:
                self._tracer.undelivered(burst.route, burst.density)
            return
        burst.fading.append(burst.rng.standard_exponential(burst.size))
        burst.route.append(receiver)
        burst.packet = burst.packet.after_hop()
        if receiver == burst.packet.destination:
            self._judge(burst)
        else:
            self._hand_over(receiver, burst)

    def _judge(self, burst: Burst) -> None:
        hops, eavesdroppers = self._listeners_to(tuple(burst.route))
        snrs = np.array(burst.fading)
        with np.errstate(divide="ignore", over="ignore"):  # A hop of length zero never fails.
            snrs /= hops.costs[:, None]
        drawn = Drawn(len(snrs)) if burst.shown and self._tracer.on else None
        secure = eavesdroppers.judge(snrs, burst.density, burst.rng, drawn)
        burst.delivered, burst.secure, burst.finished = burst.size, int(secure.sum()), True
        if drawn:
            reports = hop_reports(drawn, hops, self._radio, snrs[:, 0])
            self._tracer.delivered(
                burst.route, burst.packet.budget, burst.density, bool(secure[0]), reports
            )

    def _listeners_to(self, route: tuple[int, ...]) -> tuple[Hops, Eavesdroppers]:
        if route not in self._listeners:
            hops = self._world.hops(route, self._radio)
            window = None
            if self._window is not None:
                centre = Box.around(self._world.positions).centre - hops.origin
                window = Box.square(centre / hops.unit_length, self._window / hops.unit_length)
            self._listeners[route] = hops, Eavesdroppers(hops, self._radio, window)
        return self._listeners[route]
