"""Means over seeds, with 95% intervals, in memory that does not grow with the seeds."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf, sqrt

from scenarios.measures.statistics import published, student_95, wilson
from scenarios.results.sweep import UNKNOWN, Estimate, Group, Label, is_probability
from scenarios.sweep.columns import OF_DELIVERED
from scenarios.sweep.work.outcome import Figures, Outcome

__all__: list[str] = []


class Tally:
    """Gathers the runs of one combination at one density."""

    def __init__(self, further_columns: Sequence[str] = ()) -> None:
        self._runs = self._failed = self._packets = 0
        self._routed = self._converged = self._same_route = 0
        # The ends of one run's interval have no mean worth showing.
        self._further = [name for name in further_columns if not name.endswith(("_low", "_high"))]
        self._means = defaultdict[str, _Mean](_Mean)

    def add(self, outcome: Outcome, figures: Figures) -> None:
        self._runs += 1
        if outcome.error is not None:
            self._failed += 1
            return
        self._routed += outcome.route is not None
        self._converged += bool(outcome.converged)
        self._same_route += bool(outcome.same_route)
        self._packets += figures.packets
        values = {
            "exact": figures.exact,
            "approximate": figures.approximate,
            "simulated": figures.simulated if figures.packets else None,
            "slots": outcome.slots,
            "messages": outcome.messages,
            "hops": outcome.hops,
            "bytes": outcome.bytes,
        }
        for name, value in (values | (figures.further or {})).items():
            self._means[name].add(value)

    def group(self, settings: dict[str, Label], density: float) -> Group:
        return Group(
            settings,
            density,
            self._runs,
            self._failed,
            exact=self._mean("exact", most=1.0),
            approximate=self._mean("approximate", most=1.0),
            simulated=self._no_surer_than_its_packets(self._mean("simulated", most=1.0)),
            slots=self._mean("slots"),
            messages=self._mean("messages"),
            hops=self._mean("hops"),
            routed=_share(self._routed, self._runs - self._failed),
            converged=_share(self._converged, self._runs - self._failed),
            same_route=_share(self._same_route, self._runs - self._failed),
            bytes=self._mean("bytes"),
            further={
                name: self._mean(name, 1.0 if is_probability(name) else inf)
                for name in self._further
            },
        )

    def _mean(self, name: str, most: float = inf) -> Estimate:
        # Where a figure is not computed, runs with no route still have a 0: not a fair sample.
        mean = self._means[name]
        is_fair = mean.count == self._runs - self._failed or name in ("hops", *OF_DELIVERED)
        return mean.estimate(most) if is_fair else UNKNOWN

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

    def estimate(self, most: float) -> Estimate:
        """With Student's interval, cut to the values that the figure can take."""
        count, mean = self.count, self._mean
        if count < 2:
            return Estimate(mean) if count else UNKNOWN
        half = student_95(count - 1) * sqrt(self._squares / (count - 1) / count)
        return Estimate(*map(published, (mean, max(mean - half, 0.0), min(mean + half, most))))


def _share(successes: int, trials: int) -> Estimate:
    return Estimate(*map(published, wilson(successes, trials))) if trials else UNKNOWN
