"""Scores the routes of one map by their exact SCP."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from netsim import Radio
from netsim.secrecy.noncolluding import disc_breach_areas, minus_log_scp
from netsim.space.arrays import Floats, Ints
from netsim.space.geometry import lengths
from netsim.space.links import Links
from protocols.optimum.risk import Risk, risk_for

__all__: list[str] = []

Route = tuple[int, ...]
T = TypeVar("T")

TIE = 1 - 1e-7
"""Risks this near are beyond the accuracy of the integrals, so the earlier route is kept."""

_CACHED_VALUES = 2_000_000


class Row(NamedTuple):
    """The hops from one node to every other, or from every other to it; infinite if unlinked."""

    costs: Floats
    powers: Floats


class Scorer:
    """Each hop has a power and a cost, and a transmitter's strength is its power times `total`.

    With a fresh codeword for each hop, the strength is d^α whatever the other hops are. That fits
    the same form, with d^α as the power, no cost, and a total of 1.
    """

    def __init__(
        self, links: Links, positions: Floats, powers: Floats, radio: Radio, density: float
    ) -> None:
        unit = float(lengths(np.ptp(positions, axis=0))) or 1.0
        self.links, self.radio = links, radio
        self.positions = (positions - positions[0]) / unit
        self.risk = risk_for(radio, density * unit * unit)
        self._fresh_codewords = radio.relaying == "raf"
        self._unit, self._powers = unit, powers / powers.max()
        self._scores: dict[tuple[Risk, Route], float] = {}
        self.outward = self.cached(lambda node: self._row(node, outward=True))
        self.inward = self.cached(lambda node: self._row(node, outward=False))

    def cached(self, row_of: Callable[[int], T]) -> Callable[[int], T]:
        """Remember rows of a value for each node, in bounded memory."""
        return lru_cache(_CACHED_VALUES // self.links.node_count)(row_of)

    def hops(self, senders: Ints, distances: Floats) -> Row:
        """The cost and power of hops from these senders over these distances."""
        distances = distances / self._unit
        losses = distances**self.radio.alpha
        if self._fresh_codewords:
            return Row(np.zeros_like(losses), losses)
        powers = self.radio.transmit_powers(distances, self._powers[senders])
        return Row(np.divide(losses, powers, out=np.zeros_like(losses), where=losses > 0), powers)

    def along(self, route: Route) -> Row:
        nodes = np.array(route)
        return self.hops(nodes[:-1], self._unit * lengths(np.diff(self.positions[nodes], axis=0)))

    def length_terms(self, hops: Row) -> Floats:
        """The part of each hop that grows with its length, whose sum a good route keeps small."""
        return hops.powers if self._fresh_codewords else hops.costs

    def total(self, cost: Floats | float) -> Floats:
        """What powers are multiplied by on a route of this summed cost."""
        return np.asarray(cost + self._fresh_codewords, dtype=float)

    def score(self, route: Route, risk: Risk | None = None) -> float:
        """The exact risk of a whole route."""
        key = risk or self.risk, route
        if key not in self._scores:
            self._scores[key] = self._score(*key)
        return self._scores[key]

    @property
    def hops_are_independent(self) -> bool:
        """Whether the SCP is a product over the hops, so that the best route is a shortest path."""
        return self._fresh_codewords and self.radio.redraw == "slot"

    def lone_hop_risk(self, power: float) -> float:
        """Where hops are independent: one hop's term in the risk of a route."""
        if self.radio.colluding:
            return float(power**self.radio.delta)
        areas = disc_breach_areas(power, self.radio.alpha)
        return float(minus_log_scp(areas, self.risk.density, np.ones(1))[0]) if power else 0.0

    def _score(self, risk: Risk, route: Route) -> float:
        costs, powers = self.along(route)
        if self.hops_are_independent:
            return sum(map(self.lone_hop_risk, powers.tolist()))
        strengths = powers * self.total(costs.sum())
        return float(risk.at_least(self.positions[list(route[:-1])], strengths, np.ones(1))[0])

    def _row(self, node: int, outward: bool) -> Row:
        own = self.links.of(node)
        others = self.links.neighbours[own]
        row = np.full((2, self.links.node_count), np.inf)
        senders = np.full_like(others, node) if outward else others
        row[:, others] = self.hops(senders, self.links.distances[own])
        return Row(*row)
