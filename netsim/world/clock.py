"""Slots and their phases, on SimPy's clock."""

import gc
from collections import deque
from collections.abc import Generator, Iterator
from enum import IntEnum
from itertools import count
from typing import Any

import simpy

__all__: list[str] = []

Process = Generator[simpy.Event, Any, None]


class Phase(IntEnum):
    """What happens in a slot, in this order. Each phase is one tick of SimPy's time."""

    EVENTS = 0
    SEND = 1
    DELIVER = 2
    UPDATE = 3


PHASES = len(Phase)


def exhaust(slot: Iterator[None]) -> None:
    """Run the rest of a slot without pausing, and leave garbage collection until after it.

    A slot's messages all live to its end, so in a large network the collector would walk them
    again and again, for a fifth of the time, and find nothing.
    """
    collecting = gc.isenabled()
    gc.disable()
    try:
        deque(slot, maxlen=0)
    finally:
        if collecting:
            gc.enable()


class Clock:
    """Wakes sleeping processes at the phases that they, or others, ask for.

    A process sleeps on an event that carries no data, and finds its mail in its own inbox. So there
    is no pending `get` to abandon, and a timer and a message in one slot cannot hide each other.
    All who are due at one tick share one timeout, and wake in the order in which they joined.
    """

    def __init__(self) -> None:
        self.env = simpy.Environment()
        self.slot = 0
        """The slot under way, or the last one finished."""
        self._tick_reached = PHASES - 1
        self._numbers = count()
        self._wakeups: dict[int, simpy.Event] = {}
        self._due: dict[int, set[int]] = {}

    def join(self) -> int:
        """A number for a new process to sleep and be woken by."""
        return next(self._numbers)

    def sleep(self, sleeper: int) -> simpy.Event:
        """The event to yield. Its value is the phase in which the process wakes."""
        wakeup = self._wakeups[sleeper] = simpy.Event(self.env)
        return wakeup

    def wake(self, sleeper: int, slot: int, phase: Phase) -> None:
        """Have a process woken at a later phase. Asking twice wakes it once."""
        tick = slot * PHASES + phase
        due = self._due.get(tick)
        if due is None:
            due = self._due[tick] = set()
            self.env.timeout(tick - self.env.now, tick).callbacks.append(self._wake_all)
        due.add(sleeper)

    def next_slot_with(self, phase: Phase) -> int:
        """The first slot in which this phase is still to come."""
        return self.slot + (self._tick_reached >= self.slot * PHASES + phase)

    def skip(self, slots: int) -> None:
        """Pass over some slots. Whoever was due in them is not woken."""
        self.slot += slots
        self._tick_reached = (self.slot + 1) * PHASES - 1
        for tick, due in self._due.items():
            if tick <= self._tick_reached:
                due.clear()

    def run_slot(self) -> Iterator[None]:
        """Run the next slot, pausing after each SimPy event."""
        self.slot += 1
        env, end = self.env, (self.slot + 1) * PHASES
        while env.peek() < end:
            try:
                env.step()
            except Exception as copy:
                # SimPy raises a copy of a process's exception, caused by the original.
                original = copy.__cause__ or copy
                raise original from original.__cause__
            yield
        self._tick_reached = end - 1

    def _wake_all(self, timeout: simpy.Event) -> None:
        tick: Any = timeout.value
        self._tick_reached = tick
        for sleeper in sorted(self._due.pop(tick)):
            self._wakeups[sleeper].succeed(tick % PHASES)
