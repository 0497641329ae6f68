"""The way that one packet would take through the nodes' tables."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

__all__: list[str] = []

Reason = Literal["disconnected", "loop", "no_entry", "budget", "broken_link"]


class Walk(NamedTuple):
    """The way of one packet, if nothing changed while it travelled."""

    path: list[int]
    """The nodes that it reaches, from the source on."""
    budget: int | None
    """Its hop budget at the source, or None if the source had no route to launch it on."""
    reason: Reason | None = None
    """Why it does not arrive, or None if it does."""
    unreached: int | None = None
    """The next hop that the last node chose, if that one is down or out of reach."""
    carried: bool = False
    """Whether the source wrote the whole path into the packet."""
    random: bool = False
    """Whether a node on it draws its next hop at random, so that other packets go other ways."""

    @property
    def route(self) -> list[int] | None:
        return None if self.reason else self.path

    def named(self, names: Sequence[str]) -> dict[str, Any]:
        """As a trace holds it."""
        return self._asdict() | {
            "path": [names[node] for node in self.path],
            "unreached": None if self.unreached is None else names[self.unreached],
        }
