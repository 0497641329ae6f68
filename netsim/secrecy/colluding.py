"""Leak areas: against colluding eavesdroppers, SCP = exp(−density × leak area)."""

from math import gamma, pi

import numpy as np

from netsim.secrecy.quadrature import plane_rule, stretched_grid
from netsim.space.arrays import Floats
from netsim.space.geometry import path_losses

__all__: list[str] = []

# Outside the rule's square only the first order in r^−α is kept. This share of the area is lost.
_TAIL_TOLERANCE = 1e-8
_PAIRS_AT_ONCE = 1 << 16

_LOG_STEP = 0.4
_GAINS = np.exp(np.arange(-26, 24, _LOG_STEP))


def disc_area(strength: float, alpha: float) -> float:
    """The leak area of a lone transmitter."""
    delta = 2 / alpha
    return float(pi * gamma(1 + delta) * gamma(1 - delta) * strength**delta)


def leak_area(transmitters: Floats, strengths: Floats, alpha: float) -> float:
    """∫ 1 − Π 1/(1 + strength / r^α) over the plane."""
    return float(leak_areas(transmitters, strengths, alpha, np.ones(1))[0])


def leak_areas(transmitters: Floats, strengths: Floats, alpha: float, boosts: Floats) -> Floats:
    """`leak_area` with all strengths multiplied by each boost, from 1 to about 16, on one rule."""
    if not strengths.all():
        transmitters, strengths = transmitters[strengths > 0], strengths[strengths > 0]
    if len(strengths) <= 1:
        return disc_area(strengths.sum(), alpha) * boosts ** (2 / alpha)

    def over(x: Floats, y: Floats, weights: Floats) -> Floats:
        losses = path_losses(transmitters, x, y, alpha).reshape(len(strengths), -1)
        areas = np.empty(len(boosts))
        with np.errstate(divide="ignore", over="ignore"):  # On a transmitter, 1/∞ = 0 is right.
            gains = np.divide(strengths[:, None], losses, out=losses)
            for place, boost in enumerate(boosts.tolist()):
                unheard = 1 / (gains + 1 if boost == 1 else gains * boost + 1).prod(axis=0)
                areas[place] = ((1 - unheard) * weights.ravel()).sum()
        return areas

    if grid := stretched_grid(transmitters, strengths, alpha):
        return over(*grid)
    rule = plane_rule(transmitters, strengths, alpha, _TAIL_TOLERANCE ** (1 / (2 - 2 * alpha)))
    tail: Floats = boosts * (strengths * rule.box.integral_outside(transmitters, alpha)).sum()
    pieces = rule.pieces(max(256, _PAIRS_AT_ONCE // len(strengths)))
    return sum((over(*piece) for piece in pieces), tail)


def colocated_area(strengths: Floats, alpha: float, antennas: int = 1) -> Floats:
    """The leak area with all transmitters (the first axis) at one point: a bound on `leak_area`.

    It is the area of a lone transmitter of the summed strength, plus a remainder that vanishes
    fast at both ends of the logarithmic axis, where the trapezoid rule is all but exact.
    """
    total, delta = antennas * strengths.sum(axis=0), 2 / alpha
    shares = strengths / np.where(total > 0, total, 1)
    together = -np.expm1(-antennas * np.log1p(shares[..., None] * _GAINS).sum(axis=0))
    remainder = (together - _GAINS / (1 + _GAINS)) @ _GAINS**-delta * _LOG_STEP
    return np.asarray((disc_area(1, alpha) + pi * delta * remainder) * total**delta)
