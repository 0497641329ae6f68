"""Leak areas: against colluding eavesdroppers, SCP = exp(−density × leak area)."""

from math import gamma, pi

import numpy as np
from scipy.special import poch

from netsim.radio.reception import NEAREST
from netsim.secrecy.quadrature import ORDER, plane_rule, stretched_axes, stretched_grid
from netsim.space.arrays import Floats
from netsim.space.geometry import path_losses

__all__: list[str] = []

# Outside the rule's square only the first order in r^−α is kept. This share of the area is lost.
_TAIL_TOLERANCE = 1e-8
_PAIRS_AT_ONCE = 1 << 16
# A product of path losses of a higher degree could overflow at the grid's edge.
_MOST_DEGREE = 56

_LOG_STEP = 0.4
_GAINS = np.exp(np.arange(-26, 24, _LOG_STEP))


def gains_at(places: Floats, transmitters: Floats, strengths: Floats, alpha: float) -> Floats:
    """strength / r^α from each transmitter (rows) to each place: vast, but finite, at r = 0."""
    with np.errstate(over="ignore"):
        losses = path_losses(transmitters, places[:, 0], places[:, 1], alpha)
        return np.asarray((strengths[:, None] / (losses + NEAREST)).clip(max=1 / NEAREST))


def disc_area(strength: float, alpha: float, antennas: int = 1) -> float:
    """The leak area of a lone transmitter."""
    delta = 2 / alpha
    return float(pi * poch(antennas, delta) * gamma(1 - delta) * strength**delta)


def leak_area(transmitters: Floats, strengths: Floats, alpha: float, antennas: int = 1) -> float:
    """∫ 1 − Π (1 + strength / r^α)^−antennas over the plane."""
    return float(leak_areas(transmitters, strengths, alpha, np.ones(1), antennas)[0])


def leak_areas(
    transmitters: Floats, strengths: Floats, alpha: float, boosts: Floats, antennas: int = 1
) -> Floats:
    """`leak_area` with all strengths multiplied by each boost, from 1 to about 16, on one rule."""
    if not strengths.all():
        transmitters, strengths = transmitters[strengths > 0], strengths[strengths > 0]
    if len(strengths) <= 1:
        return disc_area(strengths.sum(), alpha, antennas) * boosts ** (2 / alpha)

    def over(x: Floats, y: Floats, weights: Floats) -> Floats:
        losses = path_losses(transmitters, x, y, alpha).reshape(len(strengths), -1)
        areas = np.empty(len(boosts))
        with np.errstate(divide="ignore", over="ignore"):  # On a transmitter, 1/∞ = 0 is right.
            gains = np.divide(strengths[:, None], losses, out=losses)
            for place, boost in enumerate(boosts.tolist()):
                # The gains are needed no more after a lone boost of 1, the usual case.
                factors = gains if len(boosts) == 1 and boost == 1 else gains * boost
                factors += 1
                unheard = 1 / np.multiply.reduce(factors)
                heard = 1 - (unheard**antennas if antennas > 1 else unheard)
                areas[place] = heard @ weights.ravel()
        return areas

    if antennas == 1 and (grid := stretched_grid(transmitters, strengths, alpha)):
        return over(*grid)
    combined, reach = antennas * strengths, _TAIL_TOLERANCE ** (1 / (2 - 2 * alpha))
    rule = plane_rule(transmitters, combined, alpha, reach, ORDER if antennas == 1 else ORDER + 2)
    tail: Floats = boosts * (combined * rule.box.integral_outside(transmitters, alpha)).sum()
    pieces = rule.pieces(max(256, _PAIRS_AT_ONCE // len(strengths)))
    return sum((over(*piece) for piece in pieces), tail)


def leak_area_of_each(
    transmitters: Floats, strengths: Floats, alpha: float, antennas: int
) -> Floats:
    """`leak_area` of many journeys (the last axis), on coarser grids that are good to 1e-7."""
    if len(strengths) == 1:
        return np.asarray(disc_area(1, alpha, antennas) * strengths[0] ** (2 / alpha))
    counts, nodes, weights = stretched_axes(transmitters, strengths, alpha)
    on_grid = counts[0] * (antennas == 1 and len(strengths) * alpha <= _MOST_DEGREE) > 0
    # r² in leak radii is a term in x plus a term in y, which a matrix product adds fastest.
    terms = np.ones((2, strengths.shape[1], len(strengths), 2, nodes.shape[2]))
    squares = (nodes[:, :, None] - transmitters.transpose(1, 2, 0)[..., None]) ** 2
    squares *= np.where(on_grid, strengths, 1).T[..., None] ** (-2 / alpha)
    terms[0, :, :, 0], terms[1, :, :, 1] = squares
    across, up = terms[0].swapaxes(2, 3), terms[1]
    areas = np.empty(strengths.shape[1])
    for one, (columns, rows) in enumerate(counts.T.tolist()):
        if on_grid[one]:
            losses = across[one, :, :columns] @ up[one, :, :, :rows]
            losses **= int(alpha) // 2
            unheard = np.multiply.reduce(losses)
            losses += 1
            unheard /= np.multiply.reduce(losses)
            areas[one] = weights[0, one, :columns] @ (1 - unheard) @ weights[1, one, :rows]
        else:
            areas[one] = leak_area(transmitters[..., one], strengths[:, one], alpha, antennas)
    return areas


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
