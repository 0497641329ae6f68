"""The curves of the reproduction."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from scenarios.plots.scp import scp_axes
from scenarios.plots.style import colour, marker

__all__: list[str] = []

Rows = Sequence[Mapping[str, Any]]


def draw_hop_curves(rows: Rows, kind: str) -> Figure:
    """For each hop count, the exact SCP beside the simulated or the approximate one."""
    figure, axes = scp_axes(f"{kind.capitalize()} eavesdroppers")
    for hops, group in groupby(rows, itemgetter("hops")):
        ink, column = colour(hops - 1), _columns(list(group))
        density = column["density"]
        axes.plot(density, column["exact"], color=ink, label=f"{hops} hop{'s' * (hops > 1)}")
        if "approximate" in column:
            axes.plot(density, column["approximate"], "--", color=ink)
        else:
            simulated = column["simulated"]
            errors = [simulated - column["low"], column["high"] - simulated]
            axes.errorbar(density, simulated, errors, fmt=marker(hops - 1), color=ink, ms=4)
    other = (
        "dashed: approximate" if "approximate" in rows[0] else "marks: simulated, with 95% interval"
    )
    axes.legend(title=f"lines: exact\n{other}", frameon=False, loc="lower left", alignment="left")
    return figure


def draw_mean_curves(rows: Rows, title: str) -> Figure:
    """Each method's mean SCP, in a band for its 95% interval."""
    figure, axes = scp_axes(title)
    for number, (method, group) in enumerate(groupby(rows, itemgetter("method"))):
        ink, column = colour(number), _columns(list(group))
        density = column["density"]
        axes.fill_between(density, column["low"], column["high"], color=ink, alpha=0.2, lw=0)
        # Staggered marks keep curves apart that all but coincide.
        axes.plot(
            density,
            column["scp"],
            color=ink,
            linewidth=1.2,
            marker=marker(number),
            markersize=5,
            markevery=(number % 3, 3),
            label=method,
        )
    axes.legend(
        title="bands: 95% interval", frameon=False, loc="lower left", alignment="left", fontsize=9
    )
    return figure


def _columns(rows: Rows) -> dict[str, Any]:
    """The numeric columns, with NaN for a missing value."""
    numeric = [key for key, value in rows[0].items() if not isinstance(value, str)]
    return {key: np.array([row[key] for row in rows], dtype=float) for key in numeric}
