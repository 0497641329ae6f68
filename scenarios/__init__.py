"""What people run: describe a `Scenario`, then `run` it or step through its `Simulation`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scenarios.comparison import Comparison, compare
    from scenarios.experiment import measure_path, run
    from scenarios.replay import write_replay
    from scenarios.results import Result, RouteResult, Scp
    from scenarios.scenario import Scenario
    from scenarios.simulation import Simulation
    from scenarios.traces import Trace, write_trace

__all__ = [
    "Comparison",
    "Result",
    "RouteResult",
    "Scenario",
    "Scp",
    "Simulation",
    "Trace",
    "compare",
    "measure_path",
    "run",
    "write_replay",
    "write_trace",
]

# Imported on first use, so that `netsim --help` need not wait for numpy.
_MODULES = {
    "comparison": ("Comparison", "compare"),
    "experiment": ("measure_path", "run"),
    "replay": ("write_replay",),
    "results": ("Result", "RouteResult", "Scp"),
    "scenario": ("Scenario",),
    "simulation": ("Simulation",),
    "traces": ("Trace", "write_trace"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
