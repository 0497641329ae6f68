"""What makes one route better than another: link costs, the metric, and the tie rule.

This is all that the distributed and the centralised algorithms share. A tie goes to the route with
fewer hops, and then to the next hop that comes first in the topology.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import poch

from netsim import Radio
from netsim.space.arrays import Floats, Ints

__all__: list[str] = []

TIE = 1 + 1e-11
"""Scores within this factor are equal."""

_SPLITTER = 2.0**13 + 1


def rounded(values: Floats) -> Floats:
    """The values to 40 significant bits (12 digits).

    Sums of such numbers of like size are exact, so routes that tie on paper tie in floating point
    too, in whatever order their hops are added up.
    """
    scaled = values * _SPLITTER
    return scaled - (scaled - values)


@dataclass(frozen=True)
class Metric(ABC):
    """Scores a route from three sums over its hops; less is better."""

    alpha: float

    def link_costs(self, distances: Floats, powers: Floats | float) -> Floats:
        """The cost of sending over these distances at these powers."""
        return rounded(distances**self.alpha / powers)

    @abstractmethod
    def score(self, hops: Ints, cost: Floats, power: Floats) -> Floats:
        """The metric of routes with these hop counts, summed costs and summed powers."""


class Colluding(Metric):
    """The paper's Algorithm 1: Γ(N+δ)/Γ(N) · (Σd^α)^δ, with unequal powers taken at their mean."""

    def score(self, hops: Ints, cost: Floats, power: Floats) -> Floats:
        delta = 2 / self.alpha
        return np.asarray(poch(hops, delta) * (power / hops * cost) ** delta)


class NonColluding(Metric):
    """The paper's Algorithm 2: (Σp · Σd^α/p)^δ, which for equal powers is (N · Σd^α)^δ."""

    def score(self, hops: Ints, cost: Floats, power: Floats) -> Floats:
        return (power * cost) ** (2 / self.alpha)


@dataclass(frozen=True)
class Shortest(Metric):
    """Σd^exponent, whatever the nodes' powers."""

    exponent: float

    def link_costs(self, distances: Floats, powers: Floats | float) -> Floats:
        return rounded(distances**self.exponent)

    def score(self, hops: Ints, cost: Floats, power: Floats) -> Floats:
        return cost


def metric_for(radio: Radio, density: float = 0.0) -> Metric:
    """The metric that suits a radio model."""
    if radio.relaying == "raf":
        return Shortest(radio.alpha, exponent=2)
    if radio.power_control:
        return Shortest(radio.alpha, exponent=radio.alpha / 2)
    return Colluding(radio.alpha) if radio.colluding else NonColluding(radio.alpha)


def first_best(scores: Floats) -> Ints:
    """Along the first axis, the first score that ties with the least."""
    return np.asarray((scores <= scores.min(axis=0) * TIE).argmax(axis=0))
