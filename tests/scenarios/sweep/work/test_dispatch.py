"""Batching, on an engine that answers at once."""

from concurrent.futures import Future

from hypothesis import given
from hypothesis import strategies as st

from scenarios.sweep.plan.jobs import Job
from scenarios.sweep.work.dispatch import DIED, run_all
from scenarios.sweep.work.outcome import Finished
from scenarios.sweep.work.worker import Report, Run

JOB = Job("key", "line:2", None, {})


class Instant:
    """It has time for so many runs a batch. A fatal run takes down all that is under way."""

    def __init__(self, time_for, fatal=()):
        self.time_for, self.fatal = time_for, fatal
        self.under_way, self.doomed = {}, set()
        self.batches = self.most_runs_under_way = 0

    def workers(self):
        return 2

    def submit(self, runs):
        self.under_way[future := Future()] = runs
        future.set_result(None)
        self.batches += 1
        waiting = [run.seed for batch in self.under_way.values() for run in batch]
        self.most_runs_under_way = max(self.most_runs_under_way, len(waiting))
        if any(seed in self.fatal for seed in waiting):
            self.doomed |= self.under_way.keys()
        return future

    def report(self, future):
        runs = self.under_way.pop(future)[: self.time_for]
        finished = [Finished("key", run.seed, "fine", True) for run in runs]
        return None if future in self.doomed else Report(finished, [])


def outcomes(count, engine):
    batches = run_all((Run(JOB, seed) for seed in range(count)), engine)
    return sorted((run.seed, run.outcome) for batch in batches for run in batch)


@given(st.integers(0, 200), st.integers(1, 30), st.sets(st.integers(0, 200), max_size=5))
def test_each_run_finishes_once_and_only_fatal_ones_are_blamed(count, time_for, fatal):
    expected = [(seed, DIED.to_json() if seed in fatal else "fine") for seed in range(count)]
    assert outcomes(count, Instant(time_for, fatal)) == expected


def test_quick_runs_travel_in_large_batches_of_which_few_are_under_way():
    engine = Instant(time_for=10**6)
    assert len(outcomes(50_000, engine)) == 50_000
    assert engine.batches < 200
    assert engine.most_runs_under_way <= 2048
