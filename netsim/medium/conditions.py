"""How imperfect the medium is, and the timers that suit it."""

import warnings
from dataclasses import dataclass
from math import ceil, log
from typing import Literal, Self

from netsim.errors import InputError, InputWarning
from netsim.limits import MAX_SLOT

__all__: list[str] = []

Mac = Literal["parallel", "tdma"]

_IDLE_REFRESH = 16
_BUSY_REFRESH = 4
# The default time-out mistakes a run of losses for a dead neighbour about this rarely.
_FALSE_ALARM = 1e-9
_FALSE_ALARM_WORTH_A_WARNING = 1e-6


@dataclass(frozen=True)
class Conditions:
    """What the medium does to control messages."""

    loss: float = 0.0
    delay: tuple[int, int] = (0, 0)
    mac: Mac = "parallel"

    def frame(self, node_count: int) -> int:
        """Slots from one of a node's turns to send to the next."""
        return node_count if self.mac == "tdma" else 1


@dataclass(frozen=True)
class Timers:
    """When a node speaks, and when it gives a neighbour up."""

    refresh: int
    """An advert is repeated after this many slots."""
    timeout: int
    """An advert is believed for this many slots after it was sent."""
    triggered: bool
    """Whether a change is advertised at once, or waits for the refresh."""
    hop_time: int
    """About the most slots that news takes to cross any one link."""

    @classmethod
    def suited_to(
        cls,
        conditions: Conditions,
        node_count: int,
        refresh: int | None = None,
        timeout: int | None = None,
        triggered: bool = True,
    ) -> Self:
        """The given timers, with defaults for the rest under which a network converges."""
        loss, longest_delay = conditions.loss, conditions.delay[1]
        frame = conditions.frame(node_count)
        if refresh is None:
            refresh = _BUSY_REFRESH if loss or not triggered else _IDLE_REFRESH
        period = ceil(refresh / frame) * frame
        lossy = 0 < loss < 1
        if timeout is None:
            tries = ceil(log(_FALSE_ALARM) / log(loss)) if lossy else 1
            timeout = tries * period + longest_delay + 1
        elif timeout < period + longest_delay:
            raise InputError(
                f"a timeout of {timeout} would drop live neighbours: their adverts can be "
                f"{period + longest_delay} slots old (the refresh period plus the delay)"
            )
        elif lossy:
            _warn_of_false_alarms(timeout, loss ** ((timeout - longest_delay) // period))
        first_try = frame if triggered else period
        retries = period * ceil(2 * log(node_count) / -log(loss)) if lossy else 0
        return cls(refresh, timeout, triggered, first_try + retries + longest_delay)

    def ample_slots(self, hop_limit: int) -> int:
        """Enough slots to notice a loss, count up to the hop limit, and route again."""
        return min(2 * self.timeout + (4 * hop_limit + 40) * self.hop_time, MAX_SLOT)


def _warn_of_false_alarms(timeout: int, chance: float) -> None:
    if chance > _FALSE_ALARM_WORTH_A_WARNING:
        message = (
            f"at this loss, a timeout of {timeout} gives up a live neighbour after about one "
            f"advert in {1 / chance:,.0f}, so tables can change again after they have converged"
        )
        warnings.warn(message, InputWarning, stacklevel=3)
