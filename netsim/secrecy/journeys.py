"""The exact SCP of many packets, each with its own transmissions."""

from collections.abc import Sequence

import numpy as np

from netsim.radio import Hops, Journey, Radio
from netsim.radio.hops import alike
from netsim.secrecy.curves import exact_curve, has_exact_formula
from netsim.space.arrays import Floats

__all__: list[str] = []


def exact_scps(
    journeys: Sequence[Journey], radio: Radio, densities: Sequence[float]
) -> Floats | None:
    """The SCP of each journey (rows) at each density, or None where no formula is known."""
    if not has_exact_formula(radio):
        return None
    scps = np.empty((len(journeys), len(densities)))
    for places in alike(journeys, radio):
        hops = Hops.of([journeys[place] for place in places], radio)
        for column, place in enumerate(places):
            if curve := exact_curve(hops[column], radio):
                scps[place] = [curve(density) for density in densities]
    return scps
