"""A summary arranged for plotting: one setting along the axis, and a series for the rest."""

from dataclasses import dataclass
from itertools import chain

from scenarios.sweep.plan.axes import Axis
from scenarios.sweep.plan.grid import Grid
from scenarios.sweep.results import Group, Label

__all__: list[str] = []

MAX_SERIES = 16
_NOTHING_VARIED = Axis("", "", ("all runs",), None, "")


@dataclass(frozen=True)
class Chart:
    along: Axis
    series: dict[tuple[tuple[str, Label], ...], list[Group]]
    """By the other settings that vary: a group for each value of `along`."""
    series_in_all: int
    seeds: int

    def has(self, column: str) -> bool:
        groups = chain(*self.series.values())
        return any(group.estimate(column).mean is not None for group in groups)


def arrange(grid: Grid, groups: list[Group], by_density: bool) -> Chart:
    """Along the first setting that is a number, or else the first of any kind.

    Unless `by_density`, only the first of the densities that share a run is taken.
    """
    densities = grid.first.density
    shared = Axis("density", "density", densities, densities, "density")
    step = 1 if by_density else len(densities)
    axes = [*grid.axes, shared]
    changing = [axis for axis in axes[: None if by_density else -1] if len(axis.labels) > 1]
    along = min(changing, key=lambda axis: axis.positions is None, default=_NOTHING_VARIED)
    series: dict[tuple[tuple[str, Label], ...], list[Group]] = {}
    for group in groups[::step]:
        settings = group.settings | {"density": group.density}
        name = tuple((axis.column, settings[axis.column]) for axis in changing if axis is not along)
        series.setdefault(name, []).append(group)
    return Chart(along, dict(list(series.items())[:MAX_SERIES]), len(series), len(grid.seeds))
