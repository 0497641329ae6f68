"""How large a network may be. Anything larger is refused before any work."""

from netsim.errors import InputError

__all__: list[str] = []

MAX_NODES = 20_000
MAX_LINKS = 2_000_000
MAX_TABLE_ENTRIES = 200_000_000
MAX_SLOT = 1_000_000
MAX_DURATION = 10_000_000
MAX_FLOWS = 10_000
MAX_PACKETS_UNDER_WAY = 1_000_000
MAX_IN_FLIGHT = 10_000_000
"""Receptions in flight, as expected before a run. A run that reaches twice as many is stopped."""
MAX_WAITING = 1_000_000
"""Messages and timers that wait in all nodes together."""
MAX_ALPHA = 20.0
MAX_ANTENNAS = 128
MAX_JAMMERS = 100
MAX_FIXED_EAVESDROPPERS = 1000
MAX_FADING_SHAPE = 10_000


def check_node_count(count: int) -> None:
    if count < 2:
        raise InputError(f"a network needs at least two nodes, and this one has {count}")
    if count > MAX_NODES:
        raise InputError(f"{count:,} nodes are over the limit of {MAX_NODES:,}; use fewer nodes")


def check_link_count(count: int) -> None:
    if count > MAX_LINKS:
        raise InputError(
            f"{count:,} links are over the limit of {MAX_LINKS:,}; "
            "give a shorter --range or use fewer nodes"
        )
