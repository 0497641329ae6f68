"""The verdict on a packet's transmissions, from drawn fading and drawn eavesdroppers."""

from collections.abc import Sequence

import numpy as np

from netsim.channel.boxed_field import BoxedField
from netsim.channel.overhearing import Drawn, Field, Overhearing
from netsim.radio import Hops, Journey, Radio
from netsim.radio.hops import stacked
from netsim.space.arrays import Bools, Floats
from netsim.space.geometry import Box

__all__: list[str] = []

# Infinities are meant: a hop of length zero never fails, and a far eavesdropper hears nothing.
_limits_allowed = np.errstate(all="ignore")


class Wiretap:
    """The channel of some journeys that are `alike`, from their senders to all who listen.

    Arrays have a column for each packet, with the packets of one journey side by side.
    """

    @_limits_allowed
    def __init__(self, journeys: Sequence[Journey], radio: Radio, window: Box | None) -> None:
        self._journeys, self._radio = journeys, radio
        self.hops = hops = Hops.of(journeys, radio)
        scaled = None
        if window is not None:
            sides = np.array(window)[:, None] - hops.origin.repeat(2, axis=0)
            scaled = Box(*sides / hops.unit_length)
        self._field: Field = BoxedField(hops, radio, scaled)

    @_limits_allowed
    def hop_snrs(self, each: int, rng: np.random.Generator) -> Floats:
        """Draw each try's SNR over θ, for so many packets a journey. Only hops' are finite."""
        costs = self.hops.costs.repeat(each, axis=1) if len(self._journeys) > 1 else self.hops.costs

        def receivers() -> tuple[Floats, Floats]:
            places = stacked([journey.receivers for journey in self._journeys]).repeat(each, axis=2)
            return places[:, 0], places[:, 1]

        shape = len(costs), each * len(self._journeys)
        gains = self._radio.node_reception.draw(rng, shape, receivers)
        gains /= costs
        return gains if costs.all() else np.where(costs > 0, gains, np.inf)

    @_limits_allowed
    def secure(
        self, snrs: Floats, density: float, rng: np.random.Generator, drawn: Drawn | None = None
    ) -> Bools:
        """Draw the eavesdroppers of packets with these `hop_snrs`, and say which stay secure."""
        floors = self.hops.floor.repeat(snrs.shape[1] // len(self._journeys))
        headroom = self.hops.codewords.combined(np.minimum, snrs) - floors
        burst = Overhearing(self.hops, self._radio, headroom, rng, drawn)
        self._field.overhear(burst, density)
        return burst.secure
