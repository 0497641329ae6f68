"""A finished sweep as text."""

from rich.console import Console

from scenarios.results.sweep import OUTPUTS, Estimate, Group, SweepResult, label_text
from scenarios.support.text import counted, printable
from scenarios.views.terminal import print_facts, print_notes, print_table

__all__: list[str] = []

_MOST_ROWS = 40
# A column's heading, and its decimals.
_OF_ROUTES = {"exact": ("exact SCP", 4), "simulated": ("simulated SCP", 4), "slots": ("slots", 1)}
_OF_TRAFFIC = {
    "traffic_exact": ("exact SCP", 3),
    "traffic_centralised": ("centralised", 3),
    "traffic_delivery": ("delivered", 3),
    "bytes": ("bytes", 0),
}


def show_sweep(console: Console, result: SweepResult) -> None:
    made = f"{result.runs - result.reused:,} run now, {result.reused:,} reused"
    beside = (name for name in OUTPUTS[1:-1] if (result.folder / name).exists())
    facts = [
        ("Runs", f"{result.runs:,}: {made}, {result.failed:,} failed"),
        ("Results", printable(str(result.results_csv))),
        ("Beside it", ", ".join(beside)),
    ]
    print_facts(console, facts)
    groups = result.summary[:_MOST_ROWS]
    keys = [printable(key) for key in groups[0].settings]
    with_density = len({group.density for group in groups}) > 1
    figures = _figures(groups)
    headings = [*keys, *["density"] * with_density, *(title for title, _ in figures.values())]
    rows = [_row(group, with_density, figures) for group in groups]
    print_table(console, headings, rows, left=len(keys))
    notes = [f"Means of {counted(result.seeds, 'seed')}; ± spans the 95% interval."]
    if groups[0].has_traffic:
        notes.append("The figures are of all packets sent; summary.csv has the other intervals.")
    if len(result.summary) > len(groups):
        notes.append(f"These are the first {len(groups)} of {len(result.summary):,} rows.")
    print_notes(console, notes)


def _figures(groups: list[Group]) -> dict[str, tuple[str, int]]:
    """The figures to show: those of the flows if there are any, and no SCP that is unknown."""

    def known(column: str) -> bool:
        return any(group.estimate(column).mean is not None for group in groups)

    figures = _OF_TRAFFIC if groups[0].has_traffic else _OF_ROUTES
    if groups[0].has_traffic and not known("traffic_exact"):
        figures = {"traffic_simulated": ("simulated SCP", 3)} | figures
    return {name: figures[name] for name in figures if name in ("slots", "bytes") or known(name)}


def _row(group: Group, with_density: bool, figures: dict[str, tuple[str, int]]) -> list[str]:
    estimates = [group.estimate(name) for name in figures]
    if group.has_traffic:  # There is no room for all their intervals.
        estimates[1:] = (Estimate(estimate.mean) for estimate in estimates[1:])
    cells = list(map(_estimate, estimates, (decimals for _, decimals in figures.values())))
    return [
        *(printable(label_text(label)) for label in group.settings.values()),
        *[f"{group.density:g}"] * with_density,
        *cells[:-1],
        "failed" if group.failed == group.runs else cells[-1],
    ]


def _estimate(estimate: Estimate, decimals: int) -> str:
    mean, low, high = estimate
    if mean is None:
        return "-"
    if low is None or high is None:
        return f"{mean:,.{decimals}f}"
    return f"{mean:,.{decimals}f} ±{max(high - mean, mean - low):,.{decimals}f}"
