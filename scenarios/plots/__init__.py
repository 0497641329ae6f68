"""Results as pictures, in your own axes and style. See docs/python.md."""

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

from netsim import InputError
from netsim.lazy import on_first_use

if TYPE_CHECKING:
    from scenarios.plots.public import (
        plot_convergence,
        plot_leaks,
        plot_route,
        plot_scp,
        plot_sweep,
        plot_timeline,
        plot_topology,
    )

__all__ = [
    "plot_convergence",
    "plot_leaks",
    "plot_route",
    "plot_scp",
    "plot_sweep",
    "plot_timeline",
    "plot_topology",
]

__getattr__ = on_first_use(__name__, {"public": tuple(__all__)})


def _import_matplotlib() -> None:
    """It would refuse to load under an MPLBACKEND that it does not know, though we use none."""
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    except UnicodeDecodeError:
        raise InputError("matplotlib cannot read your matplotlibrc; save it as UTF-8") from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


if "matplotlib" not in sys.modules:
    _import_matplotlib()
