"""A sweep's means against the varied setting."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from scenarios.plots.style import DENSITY_LABEL, SCP_LABEL, colour, literal, marker, tidy
from scenarios.support.text import counted
from scenarios.sweep.plan.axes import Axis, label_text
from scenarios.sweep.report.charts import Chart
from scenarios.sweep.results import UNKNOWN, Estimate, Group, Label

__all__: list[str] = []

_AXIS_LABELS = {
    "density": DENSITY_LABEL,
    "alpha": "Path-loss exponent α",
    "loss": "Loss (chance of missing a frame)",
}
# Series that coincide stay visible through each other's gaps.
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MOST_TICKS = 12
_MOST_MARKERS = 200
_LOG_SPAN = 30
_LONGEST_PATH = 26


class _Series(NamedTuple):
    x: list[float]
    groups: list[Group]
    style: dict[str, Any]


def draw_scp(chart: Chart) -> Figure:
    """The exact SCP as lines, and the simulated one as points."""
    figure, (axes,) = _panels(chart, SCP_LABEL)
    shown = _draw_scp(axes, chart, "exact", "simulated")
    _finish(figure, chart, shown, with_markers=chart.has("simulated"))
    return figure


def draw_traffic(chart: Chart) -> Figure:
    """The flows' SCP beside the centralised one, their delivery, and what routing cost."""
    labels = "SCP of the packets sent", "Share of packets delivered", "Control traffic (bytes)"
    figure, (secrecy, delivery, overhead) = _panels(chart, *labels)
    shown = ""
    if chart.has("traffic_centralised"):
        shown = ", black: centralised"
        style = {"ls": ":"} if chart.along.positions else {"ls": "", "marker": "_", "ms": 24}
        for x, groups, _ in _series(chart):
            means = _columns(_estimates(groups, "traffic_centralised"))[0]
            secrecy.plot(x, means, **_with(style, color="black", zorder=3))
    shown = _draw_scp(secrecy, chart, "traffic_exact", "traffic_simulated") + shown
    _draw_means(delivery, chart, "traffic_delivery")
    _fit_probabilities(delivery)
    _draw_means(overhead, chart, "bytes")
    costs = [group.bytes.mean or 0 for groups in chart.series.values() for group in groups]
    if 0 < _LOG_SPAN * min(costs) <= max(costs):
        overhead.set(yscale="log", ylim=(min(costs) / 2, 2 * max(costs)))
    else:
        overhead.set_ylim(bottom=0)
    _finish(figure, chart, f"on the left, {shown}", with_markers=True)
    return figure


def draw_slots(chart: Chart) -> Figure:
    """The time to converge. A cross marks a mean that takes in runs which never did."""
    figure, (axes,) = _panels(chart, "Slots until the last table change")
    _draw_means(axes, chart, "slots")
    note = ""
    for x, groups, _ in _series(chart):
        cut_short = [UNKNOWN if g.converged.mean == 1 or g.has_traffic else g.slots for g in groups]
        if any(estimate.mean is not None for estimate in cut_short):
            axes.plot(x, _columns(cut_short)[0], "x", color="black", ms=11)
            note = "×: not all runs converged"
    axes.set_ylim(bottom=0)
    _finish(figure, chart, note, with_markers=True)
    return figure


def _draw_scp(axes: Axes, chart: Chart, exact_column: str, simulated_column: str) -> str:
    """Draw the two figures, and say what is shown."""
    for x, groups, style in _series(chart):
        exact, simulated = _estimates(groups, exact_column), _estimates(groups, simulated_column)
        if chart.along.positions is None:
            shift = 0.12 / len(chart.series)
            _draw_points(axes, [at - shift for at in x], exact, _with(style, marker="_", ms=12))
            _draw_points(axes, [at + shift for at in x], simulated, style)
        else:
            _draw_line(axes, x, exact, style)
            _draw_points(axes, x, simulated, style)
    _fit_probabilities(axes)
    shown = {"lines: exact": exact_column, "points: simulated": simulated_column}
    return ", ".join(text for text in shown if chart.has(shown[text])) or "no SCP was computed"


def _draw_means(axes: Axes, chart: Chart, column: str) -> None:
    for x, groups, style in _series(chart):
        estimates = _estimates(groups, column)
        if chart.along.positions is not None:
            axes.plot(x, _columns(estimates)[0], **_with(style, marker=""))
        _draw_points(axes, x, estimates, style)


def _estimates(groups: list[Group], column: str) -> list[Estimate]:
    return [group.estimate(column) for group in groups]


def _fit_probabilities(axes: Axes) -> None:
    low, high = axes.get_ylim()
    margin = 0.03 * (min(high, 1) - max(low, 0))
    axes.set_ylim(max(low, -margin), min(high, 1 + margin))


def _panels(chart: Chart, *y_labels: str) -> tuple[Figure, list[Axes]]:
    """A figure with axes for each label, side by side."""
    along, count = chart.along, len(y_labels)
    legend_height = 0.22 * len(chart.series) if len(chart.series) > 1 else 0
    size = (7, 4.4) if count == 1 else (4 * count, 3.8)
    figure = Figure(
        (size[0], size[1] + legend_height / _legend_columns(chart)), layout="constrained"
    )
    x_label = _AXIS_LABELS.get(along.title) or literal(along.title.capitalize())
    for place, y_label in enumerate(y_labels, 1):
        axes = figure.add_subplot(1, count, place, xlabel=x_label, ylabel=y_label)
        tidy(axes)
        axes.ticklabel_format(useOffset=False)
        (_name_ticks if along.positions is None else _number_ticks)(axes, along)
    return figure, figure.axes


def _name_ticks(axes: Axes, along: Axis) -> None:
    places = range(0, len(along.labels), ceil(len(along.labels) / (2 * _MOST_TICKS)))
    names = [literal(_short(along.labels[place])) for place in places]
    crowded = len(names) * max(map(len, names)) > 70
    axes.set_xticks(places, names, rotation=30 * crowded, ha="right" if crowded else "center")
    axes.set_xlim(-0.5, len(along.labels) - 0.5)


def _number_ticks(axes: Axes, along: Axis) -> None:
    values = sorted(along.positions or ())
    least = min((value for value in values if value > 0), default=0)
    if least and values[-1] >= _LOG_SPAN * least:
        if values[0] > 0:
            axes.set_xscale("log")
        else:
            axes.set_xscale("symlog", linthresh=least, linscale=0.5)
    if all(isinstance(value, int) for value in values) and len(values) <= _MOST_TICKS:
        axes.set_xticks(values, map(str, values))
        axes.minorticks_off()


def _series(chart: Chart) -> Iterator[_Series]:
    for number, groups in enumerate(chart.series.values()):
        style = {"color": colour(number), "marker": marker(number + number // 8), "mfc": "none"}
        if chart.along.positions is None:
            aside = 0.7 * ((number + 0.5) / len(chart.series) - 0.5)
            x = [place + aside for place in range(len(groups))]
        else:
            order = np.argsort(chart.along.positions)
            x, groups = sorted(chart.along.positions), [groups[place] for place in order]
        yield _Series(x, groups, _with(style, ls=_DASHES[number % len(_DASHES)]))


def _short(label: Label) -> str:
    """Paths differ at their ends, so a long one loses its start."""
    text = label_text(label)
    return f"…{text[-_LONGEST_PATH:]}" if "/" in text and len(text) > _LONGEST_PATH else text


def _with(style: dict[str, Any], **changes: Any) -> dict[str, Any]:
    return style | changes


def _columns(estimates: Sequence[Estimate]) -> Any:
    """The means, lows and highs, with NaN where one is not known."""
    return np.array(estimates, dtype=float).T


def _draw_line(
    axes: Axes, x: list[float], estimates: list[Estimate], style: dict[str, Any]
) -> None:
    mean, low, high = _columns(estimates)
    # The dots keep a point in sight when its neighbours have failed.
    axes.plot(x, mean, **_with(style, marker=".", ms=3))
    axes.fill_between(x, low, high, color=style["color"], alpha=0.12, linewidth=0)


def _draw_points(
    axes: Axes, x: list[float], estimates: list[Estimate], style: dict[str, Any]
) -> None:
    step = ceil(len(x) / _MOST_MARKERS)
    mean, low, high = _columns(estimates[::step])
    if np.isfinite(mean).any():
        axes.plot(x[::step], mean, **_with(style, ls=""))
        axes.vlines(x[::step], low, high, color=style["color"], linewidth=1)


def _finish(figure: Figure, chart: Chart, note: str, with_markers: bool) -> None:
    notes = [f"Mean of {counted(chart.seeds, 'seed')}, with 95% intervals"]
    notes = notes if chart.seeds > 1 else ["One seed"]
    title = "; ".join(filter(None, [*notes, note]))
    if chart.series_in_all > len(chart.series):
        title += f"\nThe first {len(chart.series)} of {chart.series_in_all:,} series"
    figure.suptitle(title, fontsize="medium")
    if len(chart.series) > 1:
        plain = {} if with_markers or chart.along.positions is None else {"marker": ""}
        handles = [Line2D([], [], **_with(series.style, **plain)) for series in _series(chart)]
        figure.legend(
            handles,
            _series_names(chart),
            loc="outside lower center",
            ncols=_legend_columns(chart),
            frameon=False,
            handlelength=3,
        )


def _series_names(chart: Chart) -> list[str]:
    def named(key: str, label: Label) -> str:
        speaks_for_itself = key in ("protocol", "topology", "eavesdroppers", "mobility")
        return literal(_short(label) if speaks_for_itself else f"{key} {_short(label)}")

    return [", ".join(named(*setting) for setting in name) for name in chart.series]


def _legend_columns(chart: Chart) -> int:
    return max(1, min(3, 84 // (max(map(len, _series_names(chart))) + 9)))
