"""The exact SCP as a *risk* to minimise, for whole routes and for parts of them.

Adding a transmitter, raising a power or raising the route's cost S never lowers the risk. So some
of a route's transmitters, with lower bounds on their powers and on S, bound its risk from below.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import exp

import numpy as np

from netsim import Radio
from netsim.secrecy.colluding import disc_area, leak_areas
from netsim.secrecy.noncolluding import (
    breach_areas,
    disc_breach_areas,
    minus_log_scp,
    scp_from_breach_areas,
)
from netsim.space.arrays import Floats

__all__: list[str] = []

_RUNGS = np.array([1, 1.25, 1.8, 4, 16])
# Past these densities every SCP is 1 or 0. Within them, risks still tell routes apart.
_SPARSEST, _DENSEST = 1e-100, 1e100


@dataclass(frozen=True)
class Risk(ABC):
    radio: Radio
    density: float

    @abstractmethod
    def at_least(self, transmitters: Floats, strengths: Floats, boosts: Floats) -> Floats:
        """Lower bounds on the risk with the strengths multiplied by each boost; exact at 1."""

    @abstractmethod
    def scp(self, risk: float) -> float: ...


class LeakArea(Risk):
    """Colluding eavesdroppers that stay put."""

    def at_least(self, transmitters: Floats, strengths: Floats, boosts: Floats) -> Floats:
        # The area is concave and rising in the boost, so chords and the last rung lie below it.
        rungs = _RUNGS[: np.searchsorted(_RUNGS, boosts.max()) + 1]
        return np.interp(
            boosts, rungs, leak_areas(transmitters, strengths, self.radio.alpha, rungs)
        )

    def scp(self, risk: float) -> float:
        return exp(-self.density * risk) if risk else 1.0


class LogLoss(Risk):
    """−log SCP, against non-colluding eavesdroppers that stay put."""

    def at_least(self, transmitters: Floats, strengths: Floats, boosts: Floats) -> Floats:
        if not strengths.any():
            return np.zeros_like(boosts)
        areas = breach_areas(transmitters, strengths, self.radio.alpha)
        return minus_log_scp(areas, self.density, np.minimum(boosts, _RUNGS[-1]))

    def scp(self, risk: float) -> float:
        return exp(-risk)


class SeparateDiscs(Risk):
    """Eavesdroppers drawn anew each slot, to whom only the sum of the squared radii matters."""

    def at_least(self, transmitters: Floats, strengths: Floats, boosts: Floats) -> Floats:
        return np.asarray((strengths**self.radio.delta).sum() * boosts**self.radio.delta)

    def scp(self, risk: float) -> float:
        alpha, density = self.radio.alpha, self.density * risk if risk else 0.0
        if self.radio.colluding:
            return exp(-density * disc_area(1, alpha))
        return scp_from_breach_areas(disc_breach_areas(1, alpha), density)


def risk_for(radio: Radio, density: float) -> Risk:
    density = min(max(density, _SPARSEST), _DENSEST)
    if radio.redraw == "slot":
        return SeparateDiscs(radio, density)
    return LeakArea(radio, density) if radio.colluding else LogLoss(radio, density)
