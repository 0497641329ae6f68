"""The radio model's settings, and a route as the radio sees it."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from netsim.errors import InputError, quoted
from netsim.limits import MAX_ALPHA
from netsim.relaying import RELAYING_RULES, Relaying
from netsim.space.arrays import Floats
from netsim.space.geometry import lengths

__all__ = ["Radio"]

Redraw = Literal["packet", "slot"]
RelayingName = Literal["df", "raf"]


@dataclass(frozen=True)
class Radio:
    """What the channel, the theory and the routing metrics all assume."""

    alpha: float = 4.0
    colluding: bool = True
    redraw: Redraw = "packet"
    relaying: RelayingName = "df"
    power_control: bool = False

    def __post_init__(self) -> None:
        if not 2 < self.alpha <= MAX_ALPHA:
            raise InputError(f"alpha must be above 2 and at most {MAX_ALPHA:g}, not {self.alpha:g}")
        if self.redraw not in ("packet", "slot"):
            raise InputError(f"redraw must be 'packet' or 'slot', not {quoted(self.redraw)}")
        if self.relaying not in RELAYING_RULES:
            raise InputError(f"relaying must be 'df' or 'raf', not {quoted(self.relaying)}")
        if self.power_control and self.relaying == "raf":
            raise InputError(
                "power-control makes no sense with relaying 'raf': a hop with its own codeword "
                "is equally secure at any power"
            )

    @property
    def delta(self) -> float:
        """δ = 2/α."""
        return 2 / self.alpha

    @property
    def rule(self) -> Relaying:
        return RELAYING_RULES[self.relaying]

    def transmit_powers(self, hop_lengths: Floats, node_powers: Floats) -> Floats:
        """The power that each hop is sent with."""
        return hop_lengths ** (self.alpha / 2) if self.power_control else node_powers

    def fields(self, hop_count: int) -> list[slice]:
        """The hops that each drawing of the eavesdroppers gets to hear."""
        if self.redraw == "packet":
            return [slice(0, hop_count)]
        return [slice(hop, hop + 1) for hop in range(hop_count)]


@dataclass(frozen=True)
class Hops:
    """A route in units that suit it, so that no unit of length or power overflows r^α.

    The source is at the origin, and the longest hop and the greatest power are 1.
    """

    transmitters: Floats
    powers: Floats
    costs: Floats
    """d^α / p for each hop: one over its mean SNR."""
    strengths: Floats
    """p·S, where S sums the costs of the hop's codeword. Its α-th root is the hop's leak radius."""
    origin: Floats
    unit_length: float
    unit_power: float

    @classmethod
    def along(cls, path: ArrayLike, radio: Radio, powers: ArrayLike | None = None) -> Self:
        """The hops between these positions; `powers` has one for each transmitter."""
        points = _checked_points(path)
        hop_lengths = lengths(np.diff(points, axis=0))
        sent = radio.transmit_powers(hop_lengths, _checked_powers(powers, hop_lengths))
        unit_length, unit_power = float(hop_lengths.max()) or 1.0, float(sent.max()) or 1.0
        sent = sent / unit_power
        losses = (hop_lengths / unit_length) ** radio.alpha
        costs = np.divide(losses, sent, out=np.zeros_like(losses), where=losses > 0)
        strengths = sent * radio.rule.per_codeword(np.add, costs)
        transmitters = (points[:-1] - points[0]) / unit_length
        return cls(transmitters, sent, costs, strengths, points[0], unit_length, unit_power)

    def scaled_density(self, density: float) -> float:
        """A density per square unit of the user's length, in the route's own units."""
        return density * self.unit_length * self.unit_length


def _checked_points(path: ArrayLike) -> Floats:
    try:
        points = np.asarray(path, dtype=float)
    except (TypeError, ValueError):
        raise InputError("a path is a list of (x, y) positions") from None
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2:
        raise InputError("a path is a list of at least two (x, y) positions")
    if not np.isfinite(points).all():
        raise InputError("a path's positions must be finite")
    return points


def _checked_powers(powers: ArrayLike | None, hop_lengths: Floats) -> Floats:
    if powers is None:
        return np.ones_like(hop_lengths)
    given = np.asarray(powers, dtype=float)
    if given.shape != hop_lengths.shape:
        raise InputError(f"powers needs one value a hop: {len(hop_lengths)}, not {given.size}")
    if not (np.isfinite(given) & ((given > 0) | ((given == 0) & (hop_lengths == 0)))).all():
        raise InputError("powers must be finite and positive (or 0 on a hop of length zero)")
    return given
