"""Delivery, SCP and control traffic over the time of a run."""

from collections.abc import Callable, Mapping, Sequence
from math import nan
from typing import Any

from matplotlib.axes import Axes

from scenarios.plots.style import dashes, foreground, literal, next_colours
from scenarios.results import Period

__all__: list[str] = []

Timelines = Mapping[str, Sequence[Period]]
"""The periods of each protocol's run."""


def draw_delivery(axes: Axes, timelines: Timelines) -> None:
    _draw_each(axes, timelines, lambda at: 100 * at.delivered / at.sent if at.sent else None)
    axes.set(ylabel="Delivered (%)", ylim=(-4, 104))


def draw_scp(axes: Axes, timelines: Timelines) -> None:
    """The exact SCP at the first density, or the simulated one where no formula is known."""
    periods = next(iter(timelines.values()))
    kind = "exact" if any(at.scp[0].exact is not None for at in periods) else "simulated"
    _draw_each(axes, timelines, lambda at: getattr(at.scp[0], kind))
    if kind == "exact":
        style = {
            "color": foreground(axes),
            "linestyle": "--",
            "linewidth": 1,
            "label": "centralised",
        }
        _draw_steps(axes, periods, lambda at: at.scp[0].centralised, **style)
    axes.set_ylabel(f"{kind.capitalize()} SCP at density {periods[0].scp[0].density:g}")


def draw_control(axes: Axes, timelines: Timelines) -> None:
    _draw_each(axes, timelines, lambda at: at.bytes / (at.last_slot - at.first_slot + 1))
    axes.set_ylabel("Control bytes a slot")
    if len(timelines) > 1:  # Protocols differ by orders of magnitude.
        axes.set_yscale("symlog", linthresh=10)
    axes.set_ylim(bottom=0)


def mark_events(axes: Axes, slots: Sequence[int]) -> None:
    for number, slot in enumerate(sorted(set(slots))):
        label = None if number else "event"
        axes.axvline(slot - 1, color=foreground(axes, 0.67), linestyle=":", label=label)


def _draw_each(axes: Axes, timelines: Timelines, value: Callable[[Period], float | None]) -> None:
    colours = next_colours(axes, len(timelines))
    for number, (name, periods) in enumerate(timelines.items()):
        style = {"color": colours[number], "linestyle": dashes(number)}
        _draw_steps(axes, periods, value, label=literal(name), **style)


def _draw_steps(
    axes: Axes, periods: Sequence[Period], value: Callable[[Period], float | None], **style: Any
) -> None:
    values = [nan if (found := value(period)) is None else found for period in periods]
    edges = [0, *(period.last_slot for period in periods)]
    # Each period has both its ends, so that one between two without packets still shows.
    x = [edge for edge in edges for _ in range(2)][1:-1]
    axes.plot(x, [each for each in values for _ in range(2)], **style)
    axes.set(xlabel="Slot", xlim=(0, edges[-1]))
