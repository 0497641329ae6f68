"""The timers of adverts, with defaults that suit the medium. docs/faults.md gives the reasons."""

import warnings
from dataclasses import dataclass
from math import ceil, exp, log
from typing import NamedTuple, Self

from netsim.errors import InputError, InputWarning
from netsim.limits import MAX_SLOT
from netsim.medium.access import Access
from netsim.medium.conditions import Conditions

__all__: list[str] = []

_IDLE_REFRESH = 16
_BUSY_REFRESH = 4
# Where a turn holds one frame, refreshes take at most one in so many of the turns or the slots.
_TURNS_A_REFRESH = 4
# The default time-out mistakes a run of losses for a dead neighbour about this rarely.
_FALSE_ALARM = 1e-9
_FALSE_ALARM_WHILE_MOVING = 1e-3
# Refreshes are far apart under random access, and a neighbour may be long gone after a few.
_TRIES_WHILE_MOVING_AT_RANDOM = 3
_FALSE_ALARM_WORTH_A_WARNING = 1e-6


class Load(NamedTuple):
    """What a network asks of its medium."""

    node_count: int
    most_neighbours: int
    has_flows: bool = False
    moves: bool = False


class _Refreshes(NamedTuple):
    """How a node's repeated adverts reach one neighbour."""

    period: int
    """The slots between two; under random access, their mean at the longest wait."""
    miss: float
    """The chance that one does not arrive."""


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
    damping: float = 0.0
    """A change in a route's metric below this share waits for the refresh."""

    @classmethod
    def suited_to(
        cls,
        conditions: Conditions,
        load: Load,
        refresh: int | None = None,
        timeout: int | None = None,
        triggered: bool = True,
        damping: float = 0.0,
    ) -> Self:
        """The given timers, with defaults for the rest under which a network converges."""
        access, longest_delay = conditions.access(load.node_count), conditions.delay[1]
        if refresh is None:
            refresh = _default_refresh(access, load, busy=bool(conditions.loss) or not triggered)
        period, miss = _refreshes(access, load, refresh, conditions.loss)
        lossy = 0 < miss < 1
        if timeout is None:
            false_alarm = _FALSE_ALARM_WHILE_MOVING if load.moves else _FALSE_ALARM
            tries = ceil(log(false_alarm) / log(miss)) if lossy else 1
            if load.moves and access.is_random:
                tries = min(tries, _TRIES_WHILE_MOVING_AT_RANDOM)
            timeout = tries * period + longest_delay + 1
        elif timeout < period + longest_delay:
            raise InputError(
                f"a timeout of {timeout} would drop live neighbours: their adverts can be "
                f"{period + longest_delay} slots old (the refresh period plus the delay)"
            )
        elif lossy and not load.moves:
            _warn_of_false_alarms(timeout, miss ** ((timeout - longest_delay) // period))
        first_try = ceil(access.turn_length) if triggered and not damping else period
        retries = period * ceil(2 * log(load.node_count) / -log(miss)) if lossy else 0
        return cls(refresh, timeout, triggered, first_try + retries + longest_delay, damping)

    def ample_slots(self, hop_limit: int) -> int:
        """Enough slots to notice a loss, count up to the hop limit, and route again."""
        return min(2 * self.timeout + (4 * hop_limit + 40) * self.hop_time, MAX_SLOT)


def _default_refresh(access: Access, load: Load, busy: bool) -> int:
    refresh = _BUSY_REFRESH if busy else _IDLE_REFRESH
    if access.is_random:
        refresh = max(refresh, _TURNS_A_REFRESH * load.most_neighbours)
    if access.one_frame_a_turn and load.has_flows:
        refresh = max(refresh, ceil(_TURNS_A_REFRESH * access.turn_length))
    return min(refresh, MAX_SLOT)


def _refreshes(access: Access, load: Load, refresh: int, loss: float) -> _Refreshes:
    turn = access.turn_length
    if not access.is_random:
        return _Refreshes(round(ceil(refresh / turn) * turn), loss)
    period = refresh + ceil(turn) - 1
    # Neighbours send at every chance if they have packets, and else about twice as often as due.
    sending = min(1 / turn if load.has_flows else min(1 / turn, 2 / period), 0.5)
    heard = (1 - loss) * (1 - sending) ** max(1, load.most_neighbours)
    # The wait for a turn has a long tail, so arrivals count as a Poisson stream.
    return _Refreshes(period, exp(-max(heard, 1e-9)) if loss < 1 else 1)


def _warn_of_false_alarms(timeout: int, chance: float) -> None:
    if chance > _FALSE_ALARM_WORTH_A_WARNING:
        message = (
            f"at this loss, a timeout of {timeout} gives up a live neighbour after about one "
            f"advert in {1 / chance:,.0f}, so tables can change again after they have converged"
        )
        warnings.warn(message, InputWarning, stacklevel=3)
