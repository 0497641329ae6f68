"""Keeping workers busy: batches that suit the runs' length, and few of them under way."""

import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import Any

from netsim import InputWarning
from scenarios.sweep.work.engines import Engine
from scenarios.sweep.work.outcome import Finished, Outcome
from scenarios.sweep.work.worker import Run

__all__: list[str] = []

DIED = Outcome(error="the worker process died during this run, by a crash or for lack of memory")

_LARGEST_BATCH = 512
_BATCHES_A_WORKER = 2
_PATIENCE_SECONDS = 0.5


def run_all(runs: Iterable[Run], engine: Engine) -> Iterator[list[Finished]]:
    """The runs as they finish, in any order, and empty lists while none do.

    When a worker dies, its runs are tried again singly, and then with nothing else under way. So
    only a run that kills its worker becomes an error, and never one that was near it.
    """
    suspects = yield from _round(iter(runs), engine, _LARGEST_BATCH)
    suspects = yield from _round(iter(suspects), engine, 1)
    guilty = yield from _round(iter(suspects), engine, 1, alone=True)
    yield [Finished(run.job.key, run.seed, DIED.to_json(), final=False) for run in guilty]


def _round(
    runs: Iterator[Run], engine: Engine, largest: int, alone: bool = False
) -> Generator[list[Finished], None, list[Run]]:
    """Try each run once, and return those whose worker died."""
    under_way: dict[Future[Any], list[Run]] = {}
    handed_back: deque[Run] = deque()
    lost: list[Run] = []
    size = 1
    while True:
        room = _BATCHES_A_WORKER * engine.workers()
        while len(under_way) < (1 if alone else room) and (batch := _take(size, handed_back, runs)):
            under_way[engine.submit(batch)] = batch
        if not under_way:
            return lost
        finished: list[Finished] = []
        for future in wait(under_way, _PATIENCE_SECONDS, FIRST_COMPLETED).done:
            batch = under_way.pop(future)
            if (report := engine.report(future)) is None:
                lost += batch
                continue
            finished += report.finished
            done = len(report.finished)
            handed_back += batch[done:]
            size = done if done < len(batch) else min(2 * done, largest)
            for message in report.warnings:
                warnings.warn(message, InputWarning, stacklevel=1)
        yield finished


def _take(size: int, handed_back: deque[Run], runs: Iterator[Run]) -> list[Run]:
    batch = [handed_back.popleft() for _ in range(min(size, len(handed_back)))]
    return [*batch, *islice(runs, size - len(batch))]
