"""What people run: describe a `Scenario`, then `run` it or step through its `Simulation`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scenarios.comparison import Comparison, compare
    from scenarios.experiment import measure_path, run
    from scenarios.results import Result, RouteResult, Scp
    from scenarios.scenario import Scenario
    from scenarios.simulation import Simulation

__all__ = [
    "Comparison",
    "Result",
    "RouteResult",
    "Scenario",
    "Scp",
    "Simulation",
    "compare",
    "measure_path",
    "run",
]

# Imported on first use, so that `netsim --help` need not wait for numpy.
_HOMES = {
    "Comparison": "comparison",
    "Result": "results",
    "RouteResult": "results",
    "Scenario": "scenario",
    "Scp": "results",
    "Simulation": "simulation",
    "compare": "comparison",
    "measure_path": "experiment",
    "run": "experiment",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
