"""The packets that follow routing: many at a time, along the one route that the tables give."""

from collections.abc import Iterator
from typing import NamedTuple

from netsim.channel.process import Burst
from netsim.engine.network import Network
from netsim.randomness import channel_stream
from netsim.world.clock import exhaust

__all__: list[str] = []

SHOWN_PACKETS = 5
# A burst holds about this many fading gains, which keeps its arrays in the processor's cache.
_BURST_GAINS = 1 << 17
_SMALLEST_BURST = 256


class Tally(NamedTuple):
    sent: int = 0
    delivered: int = 0
    secure: int = 0
    disconnected: int = 0
    leaked: int = 0

    def after(self, burst: Burst) -> "Tally":
        more = burst.size, burst.delivered, burst.secure, burst.disconnected, burst.leaked
        return Tally(*map(sum, zip(self, more, strict=True)))


def send_packets(network: Network, count: int, density: float) -> Iterator[Tally]:
    """Send packets between the pair, and give the running tally after each burst."""
    network.stop_routing()
    source, destination = network.pair
    route = network.route(source, destination)
    packet = network.nodes[source].launch(destination)
    rng, tally = channel_stream(network.seed, density), Tally()
    # Packets that will not arrive draw nothing that matters, so one shows the fate of all.
    full_size = max(_SMALLEST_BURST, _BURST_GAINS // len(route)) if route else 1
    while packet is not None and tally.sent < (count if route else min(count, 1)):
        shown = tally.sent < SHOWN_PACKETS
        size = 1 if shown else min(full_size, count - tally.sent)
        burst = Burst(packet, size, density, rng, [source], shown)
        network.nodes[source].carry(burst)
        while not burst.finished:
            exhaust(network.run_slot())
        if (burst.route if burst.delivered else None) != route:
            raise network.nodes[source].failure(
                "its packets take different routes, so no one route has their SCP; "
                "without --duration, `next_hop` must depend only on the header and the tables"
            )
        tally = tally.after(burst)
        yield tally
