"""What the paper leaves out: its route beside rivals and extensions, over many layouts."""

from math import sqrt
from typing import Any

import numpy as np

from scenarios.experiment import run
from scenarios.measures.statistics import student_95
from scenarios.paper.plots import draw_mean_curves
from scenarios.paper.study import Part, Study
from scenarios.results import Result
from scenarios.scenario import Scenario

__all__: list[str] = []

NODES = 32
RANGE_FOR_MIN_HOP = 25.0
_SHARE = 0.5
_DENSITIES = [float(f"{density:.3g}") for density in np.logspace(-6, -2.5, 22)]
_BASELINE = "secure-dv (the paper's route)"
# In a full mesh the fewest hops is the direct hop, so `min-hop` is also shown with a range.
_METHODS: dict[str, dict[str, Any]] = {
    "direct = min-hop": {"protocol": "min-hop"},
    f"min-hop, range {RANGE_FOR_MIN_HOP:g}": {"protocol": "min-hop", "range": RANGE_FOR_MIN_HOP},
    "classic-dv": {"protocol": "classic-dv"},
    _BASELINE: {},
    "refined-dv": {"protocol": "refined-dv"},
    "power control": {"power_control": True},
    "randomize-and-forward": {"relaying": "raf"},
}


def beyond(study: Study) -> Part:
    seeds = study.seeds(NODES, study.share(_SHARE))
    (outcomes,) = study.map(_results, {"layouts beyond the paper": seeds})
    rows, remarks = [], []
    for method in _METHODS:
        results = [outcome[method] for outcome in outcomes]
        for place, density in enumerate(_DENSITIES):
            mean, half = _interval([result.scp[place].exact or 0.0 for result in results])
            rows.append(
                {"method": method, "density": density, "layouts": len(seeds), "scp": round(mean, 7)}
                | {"low": round(max(0, mean - half), 7), "high": round(min(1, mean + half), 7)}
            )
        if method != _BASELINE:
            remarks.append(_gain(method, results, [outcome[_BASELINE] for outcome in outcomes]))
    title = f"Colluding eavesdroppers, mean of {len(seeds)} layouts of {NODES} nodes"
    return Part(rows, lambda: draw_mean_curves(rows, title), remarks)


def _results(seed: int) -> dict[str, Result]:
    scenario = Scenario(topology=f"random:{NODES}", seed=seed, density=_DENSITIES, packets=0)
    return {method: run(scenario.replace(**changes)) for method, changes in _METHODS.items()}


def _gain(method: str, results: list[Result], baselines: list[Result]) -> str:
    # The leak area is log 2 over the density at which the SCP is one half.
    changes = [
        baseline.half_density / result.half_density - 1
        for result, baseline in zip(results, baselines, strict=True)
        if result.half_density and baseline.half_density
    ]
    if len(changes) < 2:
        return f"{method}: too few layouts have a route."
    mean, half = _interval(changes)
    unrouted = len(results) - len(changes)
    return f"{method}: leak area {mean:+.1%} ± {half:.1%} against the paper's route" + (
        f", leaving out the {unrouted} without a route." if unrouted else "."
    )


def _interval(values: list[float]) -> tuple[float, float]:
    """The mean, and half the width of its 95% interval."""
    spread = student_95(len(values) - 1) * np.std(values, ddof=1)
    return float(np.mean(values)), float(spread / sqrt(len(values)))
