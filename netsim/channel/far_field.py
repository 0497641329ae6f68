"""Where eavesdroppers must be drawn, so that leaving out the rest biases the SCP by under `BIAS`.

Both bounds hold at every density. docs/model.md gives the proofs.
"""

from functools import cache
from math import e, gamma
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, poch

from netsim.secrecy.colluding import colocated_area
from netsim.space.arrays import Floats
from netsim.space.geometry import Box

__all__: list[str] = []

BIAS = 2e-5
_GROWTH = 1.03


class NearField(NamedTuple):
    """The box in which colluding eavesdroppers are drawn, and what the others hear."""

    box: Box
    far_gains: Floats
    """∫ r^−α over the rest of the plane or window, for each transmitter."""


def colluding_field(
    transmitters: Floats, strengths: Floats, alpha: float, window: Box | None
) -> NearField:
    """The eavesdroppers outside the box enter by their mean, which ignores only their spread."""
    hull = Box.around(transmitters)
    margin = strengths.sum() ** (1 / alpha)
    least_area = colocated_area(strengths, alpha)
    beyond_window = np.zeros(len(strengths))
    if window is not None and window.holds(hull.grown(margin)):
        beyond_window = window.integral_outside(transmitters, alpha)
        least_area -= (strengths * beyond_window).sum()
    while window is None or window.holds(hull.grown(margin)):
        box = hull.grown(margin)
        spreads = strengths**2 * box.integral_outside(transmitters, 2 * alpha)
        spread = (spreads.sum() + np.sqrt(spreads).sum() ** 2) / 2
        allowed = e * BIAS * least_area
        if spread <= allowed:
            return NearField(box, box.integral_outside(transmitters, alpha) - beyond_window)
        # The spread falls no faster than margin^(1−2α), so this step never overshoots by much.
        margin *= max(_GROWTH, (spread / allowed) ** (0.5 / alpha) if allowed > 0 else 2)
    return NearField(window, np.zeros(len(strengths)))


def noncolluding_field(
    transmitters: Floats, exposures: Floats, alpha: float, window: Box | None
) -> Box:
    """A box for each packet, outside which an eavesdropper all but never beats it.

    A packet's exposure is its greatest ratio of transmit power to the SNR that must be beaten.
    """
    margins = (exposures * _rare_fading(len(transmitters), alpha)) ** (1 / alpha)
    boxes = Box.around(transmitters).grown(margins)
    if window is None:
        return boxes
    inside = window.holds(boxes)
    return Box(*(np.where(inside, own, side) for own, side in zip(boxes, window, strict=True)))


@cache
def _rare_fading(hop_count: int, alpha: float) -> float:
    """A sum t of the hops' fading gains G, so large that N·E[(G^δ − t^δ)⁺] hardly counts."""
    delta, total = 2 / alpha, float(hop_count)
    while True:
        above = poch(hop_count, delta) * gammaincc(hop_count + delta, total)
        missed = hop_count * (above - total**delta * gammaincc(hop_count, total))
        if missed <= e * BIAS * (gamma(1 + delta) - missed):
            return total
        total *= _GROWTH
