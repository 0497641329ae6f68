"""The exact SCP of many packets, each with its own transmissions."""

from collections.abc import Sequence

import numpy as np

from netsim.radio import Hops, Journey, Radio
from netsim.radio.hops import alike
from netsim.secrecy.colluding import leak_area_of_each
from netsim.secrecy.curves import exact_curve, fixed_risk, has_exact_formula, noise_risk
from netsim.space.arrays import Floats

__all__: list[str] = []

_AT_ONCE = 64


def exact_scps(
    journeys: Sequence[Journey], radio: Radio, densities: Sequence[float]
) -> Floats | None:
    """The SCP of each journey (rows) at each density, or None where no formula is known."""
    if not has_exact_formula(radio):
        return None
    scps = np.empty((len(journeys), len(densities)))
    for places in alike(journeys, radio):
        for first in range(0, len(places), _AT_ONCE):
            some = places[first : first + _AT_ONCE]
            hops = Hops.of([journeys[place] for place in some], radio)
            scps[some] = (_colluding if radio.colluding else _one_by_one)(hops, radio, densities)
    return scps


def _colluding(hops: Hops, radio: Radio, densities: Sequence[float]) -> Floats:
    areas = sum(
        leak_area_of_each(
            hops.transmitters[heard], hops.strengths[heard], radio.alpha, radio.antennas
        )
        for heard in radio.fields(len(hops.costs))
    )
    risks = noise_risk(hops)
    if radio.eavesdropper_at:
        risks += [fixed_risk(hops[one], radio) for one in range(len(risks))]
    with np.errstate(over="ignore", invalid="ignore"):
        leaks = np.nan_to_num(hops.scaled_density(np.array(densities)[:, None]) * areas)
        return np.asarray(np.exp(-leaks - risks).T)


def _one_by_one(hops: Hops, radio: Radio, densities: Sequence[float]) -> Floats:
    curves = (exact_curve(hops[one], radio) for one in range(len(hops.unit_length)))
    return np.array([[curve(density) for density in densities] for curve in curves if curve])
