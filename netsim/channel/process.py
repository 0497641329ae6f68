"""The channel process: it carries data packets hop by hop, and gives each its verdict."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netsim.channel.overhearing import Drawn
from netsim.channel.report import hop_reports
from netsim.channel.wiretap import Wiretap
from netsim.protocol import Packet
from netsim.radio import Journey, Radio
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
    delivered: int = 0
    secure: int = 0
    disconnected: int = 0
    leaked: int = 0
    """The packets in connection outage and in secrecy outage, if the radio has thresholds."""
    finished: bool = False


class Channel:
    """Carries each transmission, and draws the fading and the eavesdroppers at the last one.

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
        self._wiretaps: dict[tuple[int, ...], Wiretap] = {}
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
        burst.route.append(receiver)
        burst.packet = burst.packet.after_hop()
        if receiver == burst.packet.destination:
            self._judge(burst)
        else:
            self._hand_over(receiver, burst)

    def _judge(self, burst: Burst) -> None:
        wiretap = self._wiretap(tuple(burst.route))
        snrs = wiretap.hop_snrs(burst.size, burst.rng)
        drawn = Drawn(len(snrs)) if burst.shown and self._tracer.on else None
        secure = wiretap.secure(snrs, burst.density, burst.rng, drawn)
        burst.delivered, burst.secure, burst.finished = burst.size, int(secure.sum()), True
        if threshold := self._radio.connect_snr:
            burst.disconnected = int(wiretap.disconnected(snrs, threshold).sum())
        if threshold := self._radio.leak_snr:
            (rng,) = burst.rng.spawn(1)  # Asking for an outage must not change the SCP's draws.
            burst.leaked = int(wiretap.leaked(burst.size, threshold, burst.density, rng).sum())
        if drawn:
            reports = hop_reports(drawn, wiretap.hops[0], self._radio, snrs[:, 0])
            self._tracer.delivered(
                burst.route, burst.packet.budget, burst.density, bool(secure[0]), reports
            )

    def _wiretap(self, route: tuple[int, ...]) -> Wiretap:
        if route not in self._wiretaps:
            world, nodes = self._world, list(route)
            journey = Journey.along(world.positions[nodes], world.topology.powers[nodes[:-1]])
            window = window_around(world.positions, self._window)
            self._wiretaps[route] = Wiretap([journey], self._radio, window)
        return self._wiretaps[route]


def window_around(positions: Floats, side: float | None) -> Box | None:
    """The square that eavesdroppers keep to, centred on the bounding box of all nodes."""
    return None if side is None else Box.square(Box.around(positions).centre, side)
