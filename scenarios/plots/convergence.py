"""The convergence curve as a picture."""

from collections.abc import Sequence
from math import nan
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from scenarios.measures.convergence import ConvergenceCurve, Point
from scenarios.plots.style import colour, literal

__all__: list[str] = []

_ROUND = [1, 2, 5, 10]


def draw_convergence(curve: ConvergenceCurve, last_slot: int, protocol: str) -> Figure:
    """The SCP above and the message count below, over the same slots."""
    figure = Figure(figsize=(7, 5.6), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    end = max(last_slot, 1) * 1.03
    above.set(title=f"Convergence of {literal(protocol)}", ylim=(-0.03, 1.03), xlim=(0, end))
    above.set_ylabel(f"Exact SCP at density {curve.density:g}")
    if curve.has_formula:
        _steps(above, curve.scp, end, color=colour(0), linewidth=2.5, label="the source's route")
        _steps(above, curve.centralised, end, color=colour(1), linestyle="--", label="centralised")
    else:
        above.text(end / 2, 0.5, "No formula gives the exact SCP for this model.", ha="center")
    _steps(below, curve.messages, end, color=colour(2), linewidth=2)
    below.set(
        xlabel="Slot", ylabel="Messages sent so far", ylim=(0, curve.messages[-1][1] * 1.05 + 1)
    )
    below.xaxis.set_major_locator(MaxNLocator(8, steps=_ROUND, integer=True))
    below.yaxis.set_major_locator(MaxNLocator(5, steps=_ROUND, integer=True))
    for axes in (above, below):
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e8e8e8", linewidth=0.7)
        if curve.event_slots:
            label = "event" if axes is below else None
            full_height = axes.get_xaxis_transform()
            axes.vlines(
                curve.event_slots,
                0,
                1,
                colors="#555555",
                linestyles=":",
                label=label,
                transform=full_height,
            )
    if curve.has_formula or curve.event_slots:
        figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def _steps(axes: Axes, points: Sequence[Point], end: float, **style: Any) -> None:
    """A value that was not computed leaves a gap. Then the others get dots, lest they vanish."""
    slots = [slot for slot, _ in points]
    values = [nan if value is None else value for _, value in points]
    if any(value is None for _, value in points):
        style |= {"marker": ".", "markersize": 4, "label": f"{style['label']} (sampled)"}
    axes.plot([*slots, end], [*values, values[-1]], drawstyle="steps-post", **style)
