"""Means over seeds, with 95% intervals, in memory that does not grow with the seeds."""

from math import inf, sqrt

from scenarios.measures.statistics import published, student_95, wilson
from scenarios.sweep.results import Estimate, Group, Label
from scenarios.sweep.work.outcome import Figures, Outcome

__all__: list[str] = []

_UNKNOWN = Estimate()


class Tally:
    """Gathers the runs of one combination at one density."""

    def __init__(self) -> None:
        self._runs = self._failed = self._packets = 0
        self._routed = self._converged = self._same_route = 0
        self._exact, self._approximate, self._simulated = _Mean(), _Mean(), _Mean()
        self._slots, self._messages, self._hops = _Mean(), _Mean(), _Mean()

    def add(self, outcome: Outcome, figures: Figures) -> None:
        self._runs += 1
        if outcome.error is not None:
            self._failed += 1
            return
        self._routed += outcome.route is not None
        self._converged += bool(outcome.converged)
        self._same_route += bool(outcome.same_route)
        self._packets += figures.packets
        self._exact.add(figures.exact)
        self._approximate.add(figures.approximate)
        self._simulated.add(figures.simulated if figures.packets else None)
        self._slots.add(outcome.slots)
        self._messages.add(outcome.messages)
        self._hops.add(outcome.hops)

    def group(self, settings: dict[str, Label], density: float) -> Group:
        return Group(
            settings,
            density,
            self._runs,
            self._failed,
            exact=self._probability(self._exact),
            approximate=self._probability(self._approximate),
            simulated=self._no_surer_than_its_packets(self._probability(self._simulated)),
            slots=self._slots.estimate(),
            messages=self._messages.estimate(),
            hops=self._hops.estimate(),
            routed=_share(self._routed, self._runs - self._failed),
            converged=_share(self._converged, self._runs - self._failed),
            same_route=_share(self._same_route, self._runs - self._failed),
        )

    def _probability(self, mean: "_Mean") -> Estimate:
        # Where a figure is not computed, runs with no route still have a 0: not a fair sample.
        return mean.estimate(most=1.0) if mean.count == self._runs - self._failed else _UNKNOWN

    def _no_surer_than_its_packets(self, simulated: Estimate) -> Estimate:
        """One run, or a few that happen to agree, must not pass for certainty."""
        if simulated.mean is None:
            return simulated
        pooled = _share(round(simulated.mean * self._packets), self._packets)
        ends = [end for end in (*simulated, *pooled) if end is not None]
        return Estimate(simulated.mean, min(ends), max(ends))


class _Mean:
    """Welford's running mean and sum of squared deviations."""

    def __init__(self) -> None:
        self.count, self._mean, self._squares = 0, 0.0, 0.0

    def add(self, value: float | None) -> None:
        if value is not None:
            self.count += 1
            step = value - self._mean
            self._mean += step / self.count
            self._squares += step * (value - self._mean)

    def estimate(self, most: float = inf) -> Estimate:
        """With Student's interval, cut to the values that the figure can take."""
        count, mean = self.count, self._mean
        if count < 2:
            return Estimate(mean) if count else _UNKNOWN
        half = student_95(count - 1) * sqrt(self._squares / (count - 1) / count)
        return Estimate(*map(published, (mean, max(mean - half, 0.0), min(mean + half, most))))


def _share(successes: int, trials: int) -> Estimate:
    return Estimate(*map(published, wilson(successes, trials))) if trials else _UNKNOWN
