"""Delivery, SCP and control traffic over the time of a run."""

from collections.abc import Callable, Mapping, Sequence
from math import nan
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios.plots.style import colour, dashes, literal
from scenarios.results import Period

__all__: list[str] = []

Timelines = Mapping[str, Sequence[Period]]
"""The periods of each protocol's run."""


def draw_timeline(timelines: Timelines, event_slots: Sequence[int]) -> Figure:
    figure = Figure(figsize=(7, 7), layout="constrained")
    panels = figure.subplots(3, sharex=True, height_ratios=(2, 3, 2))
    for axes, draw in zip(panels, (draw_delivery, draw_scp, draw_control), strict=True):
        draw(axes, timelines)
        mark_events(axes, event_slots)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e8e8e8", linewidth=0.7)
        axes.label_outer()
    first = next(iter(timelines.values()))[0]
    each = "slot" if first.last_slot == 1 else f"{first.last_slot:,} slots"
    panels[0].set_title(f"Means over each {each}; packets count where they start")
    figure.legend(
        *panels[1].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return figure


def draw_delivery(axes: Axes, timelines: Timelines) -> None:
    _draw_each(axes, timelines, lambda at: 100 * at.delivered / at.sent if at.sent else None)
    axes.set(ylabel="Delivered (%)", ylim=(-4, 104))


def draw_scp(axes: Axes, timelines: Timelines) -> None:
    """The exact SCP at the first density, or the simulated one where no formula is known."""
    periods = next(iter(timelines.values()))
    kind = "exact" if any(at.scp[0].exact is not None for at in periods) else "simulated"
    _draw_each(axes, timelines, lambda at: getattr(at.scp[0], kind))
    if kind == "exact":
        style = {"color": "black", "linestyle": "--", "linewidth": 1, "label": "centralised"}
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
        axes.axvline(slot - 1, color="#555555", linestyle=":", label=None if number else "event")


def _draw_each(axes: Axes, timelines: Timelines, value: Callable[[Period], float | None]) -> None:
    for number, (name, periods) in enumerate(timelines.items()):
        style = {"color": colour(number), "linestyle": dashes(number), "linewidth": 1.8}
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
