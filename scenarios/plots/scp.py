"""SCP against density."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios.plots.style import (
    DENSITY_LABEL,
    SCP_LABEL,
    colour,
    dashes,
    literal,
    marker,
    new_axes,
)
from scenarios.results import RouteResult, Scp
from scenarios.scenario import Scenario
from scenarios.support.text import sharing_a_route

__all__: list[str] = []


def title_for(scenario: Scenario) -> str:
    return f"{scenario.eavesdroppers.capitalize()} eavesdroppers, α = {scenario.alpha:g}"


def densities_to_draw(results: Iterable[RouteResult]) -> list[float]:
    """From below the least density asked for to above the greatest, and past each curve's fall."""
    marks = []
    for result in results:
        marks += [figures.density for figures in result.scp if figures.density > 0]
        if result.half_density:
            marks += [result.half_density / 30, result.half_density * 5]
    exponents = np.clip(np.log10(marks or [1e-5]), -100, 100)
    return list(np.logspace(exponents.min() - 0.3, exponents.max() + 0.3, 400).tolist())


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


def draw_methods(
    methods: Mapping[str, RouteResult],
    densities: Sequence[float],
    curves: Mapping[str, Sequence[float]],
    title: str,
) -> Figure:
    """The exact curve and the simulated points of each distinct route."""
    figure, axes = scp_axes(f"{title}; lines exact, marks simulated")
    axes.set_xlim(densities[0], densities[-1])
    routes = sharing_a_route({name: result.route for name, result in methods.items()})
    for number, names in enumerate(routes.values()):
        ink, first, label = colour(number), names[0], ", ".join(map(literal, names))
        if first in curves:
            axes.plot(densities, curves[first], color=ink, linestyle=dashes(number), label=label)
        own_label = None if first in curves else label
        draw_simulated(axes, methods[first].scp, ink, own_label, marker(number))
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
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
