"""As much of a run as one page can hold, from its first slot on."""

import numpy as np

from netsim.arrays import Floats
from netsim.trace.schema import duration_in
from netsim.trace.tracer import Record
from netsim.trace.why.rules import Rules
from netsim.world.events import Event
from scenarios.measures.convergence import Addresses, History
from scenarios.replay.prologue import Prologue
from scenarios.replay.steps import Steps
from scenarios.traces.header import event_of, given_route

__all__: list[str] = []

MOST_STEPS = 100_000
MOST_ITEMS = 1_000_000
MOST_PACKETS = 25
_ITEMS = "receptions, routes and table changes"
# The share of those items at which a page stops if it cannot be whole, and no slots were chosen.
_SHORT_START = 0.25
# A node turns where its step from one slot to the next changes by this share of the map.
_TURN = 1e-12


class Recording:
    """The records of a run, packed for a replay.

    Takes records until it `is_full`, and then keeps the slots that it has whole. `first_slot` and
    `until` are the slots that it is asked to hold.
    """

    def __init__(
        self, header: Record, rules: Rules, first_slot: int = 0, until: int | None = None
    ) -> None:
        self.header, self.rules, self.until = header, rules, until
        self.first_slot = first_slot if first_slot > 1 else 0
        self.before = dict.fromkeys(("steps", "messages", "delivered", "lost"), 0)
        """How many of each come before the first slot."""
        self._prologue = Prologue(header) if self.first_slot else None
        self.is_full = False
        self._is_default = not first_slot and until is None
        self.too_large = ""
        """The limit that was passed, in words."""
        self.last_slot = 0
        """The last slot that it has whole."""
        self.history = History()
        self.packed = Steps(header, rules)
        self.given_route = tuple(self.packed.addresses(given_route(header) or [])) or None
        # The slot under way: its number, its events, and how things stand in it.
        self._slot, self._events = 0, list[Event]()
        self._route: Addresses = self.given_route
        self._messages = 0
        self._positions: Floats | None = None
        self._places: dict[int, Floats] = {}
        self._whole = 0, 0

    def add(self, record: Record) -> None:
        kind = record["kind"]
        if self.is_full or (kind in ("forward", "verdict") and record["packet"] > MOST_PACKETS):
            return
        if self._prologue and record["slot"] < self.first_slot:
            self._prologue.add(record)
            return
        if self.until is not None and record["slot"] > self.until:
            self.end_slot()
            self.is_full = True
            return
        if self._prologue:
            self.end_slot()
        if record["slot"] != self._slot:
            self.end_slot()
            self._slot = record["slot"]
            self.last_slot = self._slot - 1
            if self._is_hopeless():
                self._give_up(f"it would have over {MOST_ITEMS:,} {_ITEMS}")
                return
        self.packed.add(record)
        self._follow(record)
        if len(self.packed.steps) > MOST_STEPS:
            self._give_up(f"it has over {MOST_STEPS:,} steps")
        elif self.packed.items > MOST_ITEMS:
            self._give_up(f"it has over {MOST_ITEMS:,} {_ITEMS}")

    def end_slot(self) -> None:
        """The latest slot has no more records. Only the end of the run needs to say so."""
        if self.is_full:
            return
        if self._prologue:
            self._end_prologue(self._prologue)
        self.history.events += self._events
        self.history.note(self._slot, self._route, self._messages, self._positions)
        self.last_slot, self._events = self._slot, []
        self._whole = len(self.packed.steps), len(self.packed.adverts)

    @property
    def is_empty(self) -> bool:
        """Whether even its first slot was too large."""
        return bool(self.too_large) and self.last_slot < max(1, self.first_slot)

    def shortfall(self) -> str:
        """What the page lacks, as a warning says it."""
        kept = f"the first {self.last_slot:,} slots"
        if self.first_slot:
            kept = f"slots {self.first_slot:,} to {self.last_slot:,}"
        return f"too large to replay whole: {self.too_large}; the page keeps {kept}"

    def tracks(self) -> list[list[list[float]]] | None:
        """If nodes move: for each, the slot, x and y at which it starts, turns and ends."""
        places = {slot: at for slot, at in self._places.items() if slot <= self.last_slot}
        if not places:
            return None
        slots, points = np.array(list(places)), np.array(list(places.values()))
        steps = np.diff(points, axis=0) / np.diff(slots)[:, None, None]
        turns = np.ones(points.shape[:2], dtype=bool)
        turns[1:-1] = np.abs(np.diff(steps, axis=0)).max(axis=2) > _TURN * np.abs(points).max()
        return [
            np.column_stack([slots[kept], points[kept, node]]).tolist()
            for node, kept in enumerate(turns.T)
        ]

    def _is_hopeless(self) -> bool:
        """Under movement, records come at an even rate, so it is soon plain that they won't fit.

        To fill the page with a start that nobody asked for would take longer than the run.
        """
        duration, items = duration_in(self.header), self.packed.items
        if not (self._is_default and self._places and duration):
            return False
        is_long = items > _SHORT_START * MOST_ITEMS and self.last_slot >= 1
        return is_long and items / self.last_slot * duration > 2 * MOST_ITEMS

    def _end_prologue(self, prologue: Prologue) -> None:
        for record in prologue.records():
            self._slot = record["slot"]
            self.packed.add(record, is_early=True)
            self._follow(record)
        self.before |= {"steps": len(self.packed.steps), **prologue.counts}
        self._slot, self._messages = self.first_slot - 1, self.before["messages"]
        self._prologue = None

    def _follow(self, record: Record) -> None:
        if "route" in record:
            self._route = tuple(self.packed.addresses(record["route"] or [])) or None
        if record["kind"] == "send":
            self._messages += 1
        elif record["kind"] == "positions":
            self._move(record["positions"])
        elif event := event_of(record):
            self._events.append(event)

    def _move(self, moved: dict[str, list[float]]) -> None:
        if self._positions is None:
            positions = np.array([(node["x"], node["y"]) for node in self.header["nodes"]], float)
        else:
            self._places.setdefault(self._slot - 1, self._positions)  # They may have stood still.
            positions = self._positions.copy()
        positions[self.packed.addresses(list(moved))] = np.reshape(list(moved.values()), (-1, 2))
        self._positions = self._places[self._slot] = positions

    def _give_up(self, reason: str) -> None:
        self.too_large, self.is_full = reason, True
        steps, adverts = self._whole
        del self.packed.steps[steps:]
        while len(self.packed.adverts) > adverts:
            self.packed.adverts.popitem()
