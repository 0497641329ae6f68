"""SCP against density."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios.results import RouteResult, Scp
from scenarios.views.plots import DENSITY_LABEL, SCP_LABEL, colour, new_axes

__all__: list[str] = []


def scp_axes(title: str) -> tuple[Figure, Axes]:
    figure, axes = new_axes(DENSITY_LABEL, SCP_LABEL, title)
    axes.set(xscale="log", ylim=(-0.02, 1.02))
    return figure, axes


def draw_scp(
    result: RouteResult,
    densities: Sequence[float],
    curves: Mapping[str, Sequence[float]],
    title: str,
) -> Figure:
    """The curves of theory, and the simulated points with their intervals."""
    figure, axes = scp_axes(title if result.route else f"{title}: no route")
    axes.set_xlim(densities[0], densities[-1])
    for name, values in curves.items():
        exact = name == "exact"
        axes.plot(densities, values, "-" if exact else "--", color=colour(not exact), label=name)
    draw_simulated(axes, result.scp, "black", "simulated, with 95% interval")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False)
    return figure


def draw_simulated(
    axes: Axes, figures: Sequence[Scp], ink: str, label: str | None = None, shape: str = "o"
) -> None:
    points = [
        (at.density, at.simulated, at.simulated - at.low, at.high - at.simulated)
        for at in figures
        if at.density > 0
        and at.simulated is not None
        and at.low is not None
        and at.high is not None
    ]
    if points:
        x, y, *errors = zip(*points, strict=True)
        axes.errorbar(x, y, errors, fmt=shape, color=ink, markersize=4, capsize=3, label=label)
