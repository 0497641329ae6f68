"""Many verdicts on each of many packets, each with its own transmissions."""

from collections.abc import Sequence

import numpy as np

from netsim.channel.overhearing import VALUES_AT_ONCE
from netsim.channel.wiretap import Wiretap
from netsim.radio import Journey, Radio
from netsim.radio.hops import alike
from netsim.space.arrays import Ints
from netsim.space.geometry import Box

__all__: list[str] = []


def secure_draws(
    journeys: Sequence[Journey],
    radio: Radio,
    window: Box | None,
    density: float,
    draws: int,
    rng: np.random.Generator,
) -> Ints:
    """In how many independent draws of fading and eavesdroppers each journey is secure."""
    counts = np.zeros(len(journeys), dtype=np.intp)
    for group in alike(journeys, radio) if draws else []:
        columns = max(1, VALUES_AT_ONCE // len(journeys[group[0]].through))
        together = max(1, columns // draws)
        for first in range(0, len(group), together):
            places = group[first : first + together]
            wiretap = Wiretap([journeys[place] for place in places], radio, window)
            for done in range(0, draws, columns):
                snrs = wiretap.hop_snrs(min(columns, draws - done), rng)
                secure = wiretap.secure(snrs, density, rng)
                counts[places] += secure.reshape(len(places), -1).sum(axis=1)
    return counts
