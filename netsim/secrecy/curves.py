"""A route's SCP as a function of density. The integrals are done once, when the curve is made."""

from collections.abc import Callable
from math import exp, log, prod

import numpy as np

from netsim.radio import Hops, Radio
from netsim.secrecy.colluding import colocated_area, disc_area, leak_area
from netsim.secrecy.noncolluding import breach_areas, disc_breach_areas, scp_from_breach_areas
from netsim.space.arrays import Floats

__all__: list[str] = []

Curve = Callable[[float], float]

NO_FORMULA = (
    "no formula is known for randomize-and-forward against non-colluding eavesdroppers "
    "that stay put, since the same eavesdroppers tie the hops together"
)


def has_exact_formula(radio: Radio) -> bool:
    return radio.colluding or radio.relaying == "df" or radio.redraw == "slot"


def exact_leak_area(hops: Hops, radio: Radio) -> float:
    """The area that colluding eavesdroppers must stay out of, in the route's own units."""
    return sum(
        leak_area(hops.transmitters[heard], hops.strengths[heard], radio.alpha)
        for heard in radio.fields(len(hops.costs))
    )


def exact_curve(hops: Hops, radio: Radio) -> Curve | None:
    """The exact SCP on the unbounded plane, or None where there is `NO_FORMULA`."""
    if not has_exact_formula(radio):
        return None
    if radio.colluding:
        return _leak_curve(hops, exact_leak_area(hops, radio))
    # Independent fields add their areas within a codeword; codewords then multiply their SCPs.
    per_field = np.array(
        [
            breach_areas(hops.transmitters[heard], hops.strengths[heard], radio.alpha)
            for heard in radio.fields(len(hops.costs))
        ]
    )
    return _breach_curve(hops, hops.codewords.combined(np.add, per_field))


def approximate_curve(hops: Hops, radio: Radio) -> Curve | None:
    """The paper's approximation. It covers only decode-and-forward, and ignores `redraw`."""
    if radio.relaying != "df":
        return None
    if radio.colluding:
        return _leak_curve(hops, float(colocated_area(hops.strengths, radio.alpha)))
    return _leak_curve(hops, disc_area(hops.strengths.sum(), radio.alpha))


def before_jensen_curve(hops: Hops, radio: Radio) -> Curve:
    """The paper's non-colluding approximation, before it applies Jensen's inequality."""
    return _breach_curve(hops, disc_breach_areas(hops.strengths.sum(), radio.alpha)[None])


def half_density(curve: Curve) -> float | None:
    """The density at which the SCP is one half, or None if it never falls so far."""
    low, high = log(1e-300), log(1e300)
    if not curve(exp(low)) > 0.5 > curve(exp(high)):
        return None
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (middle, high) if curve(exp(middle)) > 0.5 else (low, middle)
    return exp(low)


def _leak_curve(hops: Hops, area: float) -> Curve:
    return lambda density: exp(-float(hops.scaled_density(density)) * area) if area else 1.0


def _breach_curve(hops: Hops, areas_by_codeword: Floats) -> Curve:
    exposed = [areas for areas in areas_by_codeword if areas.any()]
    return lambda density: float(
        prod(scp_from_breach_areas(areas, float(hops.scaled_density(density))) for areas in exposed)
    )
