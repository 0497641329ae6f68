"""Breach areas: against non-colluding eavesdroppers, SCP = E exp(−density × A(t)).

Here t ~ Exp(1) is the weakest hop's SNR over its mean, and the breach area A(t) integrates, over
the plane, the chance that an eavesdropper's MRC total beats that SNR. Areas are arrays over `SNRS`.
"""

from functools import lru_cache
from math import acosh, ceil, cos, gamma, log, pi, sin, sqrt

import numpy as np
from numpy.typing import NDArray

from netsim.secrecy.quadrature import ORDER, plane_rule
from netsim.space.arrays import Floats
from netsim.space.geometry import path_losses

__all__: list[str] = []

Complexes = NDArray[np.complex128]

SNRS = np.exp(np.arange(-36, 3.6, 0.125))
_CHANCES = SNRS * np.exp(-SNRS)
# Weaker hops are so rare that their areas may be continued as a power of t.
_WEAKEST = 1e-6
_RESOLVED = SNRS >= _WEAKEST

_CONTOUR_DIGITS = log(1e8)
_CONTOUR_SCALE = 0.25
# Hops are multiplied out as polynomials in s, in groups too small to cancel or overflow.
_GROUP = 8
_GREATEST_GAIN = 1e20
_VALUES_AT_ONCE = 1 << 15


def scp_from_breach_areas(areas: Floats, density: float) -> float:
    """Average exp(−density × A(t)) over the weakest hop's SNR."""
    with np.errstate(over="ignore"):
        return float((_CHANCES * np.exp(-density * areas)).sum() / _CHANCES.sum())


def minus_log_scp(areas: Floats, density: float, boosts: Floats) -> Floats:
    """−log SCP, precise at both ends, with the weakest hop's mean SNR divided by each boost."""
    snrs = np.outer(boosts, SNRS)
    log_chances = np.log(snrs / _CHANCES.sum()) - snrs
    outage = (np.exp(log_chances) * -np.expm1(-density * areas)).sum(axis=1)
    if (outage < 0.5).all():
        return np.asarray(-np.log1p(-outage))
    log_scp = np.logaddexp.reduce(log_chances - density * areas, axis=1)
    return np.asarray(-np.where(outage < 0.5, np.log1p(-outage.clip(max=0.5)), log_scp))


def disc_breach_areas(strength: float, alpha: float) -> Floats:
    """A(t) of a lone transmitter."""
    delta = 2 / alpha
    return np.asarray(pi * gamma(1 + delta) * (strength / SNRS) ** delta)


def breach_areas(transmitters: Floats, strengths: Floats, alpha: float) -> Floats:
    """A(t) of a route, by inverting its Laplace transform C(s)/s.

    C(s) is the leak area with each strength multiplied by s. Unlike the closed form for a sum of
    exponentials, this stays accurate where transmitters are equally far away.
    """
    lower_bound = disc_breach_areas(strengths.max(), alpha)
    transmitters, strengths = transmitters[strengths > 0], strengths[strengths > 0]
    if len(strengths) <= 1:
        return lower_bound
    nodes, inversion = _contour(len(strengths))
    node_powers = nodes ** np.arange(_GROUP + 1)[:, None]
    # The total of n equally near transmitters crosses a threshold √n times as sharply as one's.
    crowding = 2 * strengths.max() ** (1 / alpha) / max(np.ptp(transmitters, axis=0).max(), 1e-9)
    order = ORDER - 1 + ceil(0.7 * sqrt(len(strengths) * min(1, crowding)))
    # Past this reach an eavesdropper needs a fade of 20 times the mean to beat the weakest SNR.
    rule = plane_rule(transmitters, strengths, alpha, (20 / _WEAKEST) ** (1 / alpha), order)
    transform = np.zeros_like(nodes)
    for x, y, weights in rule.pieces(max(1024, (1 << 18) // len(strengths))):
        losses = path_losses(transmitters, x, y, alpha)
        gains = strengths[:, None] / np.maximum(losses, strengths[:, None] / _GREATEST_GAIN)
        transform += _leak_transform(gains, weights, node_powers)
    resolved = (inversion * transform).imag.sum(axis=1)
    continued = resolved[0] * (SNRS[_RESOLVED][0] / SNRS[~_RESOLVED]) ** (2 / alpha)
    return np.asarray(np.maximum(np.concatenate([continued, resolved]), lower_bound))


def _leak_transform(gains: Floats, weights: Floats, node_powers: Complexes) -> Complexes:
    """Σ weight · (1 − Π 1/(1 + s·gain)) over some points, at each contour node s."""
    groups = [_expanded(gains[first : first + _GROUP]) for first in range(0, len(gains), _GROUP)]
    # As pairs of reals, so that the products below are real matrix products.
    powers = node_powers.view(np.float64)
    total = np.zeros(powers.shape[1])
    step = max(1, _VALUES_AT_ONCE // powers.shape[1])
    for start in range(0, len(weights), step):
        points = slice(start, start + step)
        products = ((group[points] @ powers[: group.shape[1]]).view(complex) for group in groups)
        unheard = np.reciprocal(next(products))
        for product in products:
            unheard /= product
        total += weights[points] @ (1 - unheard).view(np.float64)
    return total.view(np.complex128)


def _expanded(gains: Floats) -> Floats:
    """The coefficients of Π (1 + s·gain), a row for each point."""
    coefficients = np.zeros((len(gains) + 1, gains.shape[1]))
    coefficients[0] = 1
    for degree, gain in enumerate(gains, start=1):
        coefficients[1 : degree + 1] += gain * coefficients[:degree]
    return coefficients.T


@lru_cache(maxsize=32)
def _contour(hop_count: int) -> tuple[Complexes, Complexes]:
    """Nodes s on the upper half of a hyperbola, and the matrix that takes C(s) to A(t).

    One hyperbola serves every t. The transform has poles of order up to the hop count on the
    negative axis, so the more hops, the less the contour may lean toward it.
    """
    lean = min(0.6, sqrt(_CONTOUR_DIGITS / 2 / hop_count))
    step = 2 * pi * lean / (_CONTOUR_DIGITS - hop_count * log(cos(2 * lean)))
    end = acosh(_CONTOUR_DIGITS / (_WEAKEST * _CONTOUR_SCALE * sin(lean)))
    angles = 1j * np.arange(step / 2, end, step) - lean
    nodes = _CONTOUR_SCALE * (1 + np.sin(angles))
    slopes = _CONTOUR_SCALE * 1j * np.cos(angles)
    return nodes, np.exp(np.outer(SNRS[_RESOLVED], nodes)) * (slopes / nodes * step / pi)
