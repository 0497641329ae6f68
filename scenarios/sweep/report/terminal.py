"""A finished sweep as text."""

from rich.console import Console

from scenarios.support.text import counted, printable
from scenarios.sweep.plan.axes import label_text
from scenarios.sweep.results import Estimate, Group, SweepResult
from scenarios.views.terminal import print_facts, print_notes, print_table

__all__: list[str] = []

_MOST_ROWS = 40


def show_sweep(console: Console, result: SweepResult) -> None:
    made = f"{result.runs - result.reused:,} run now, {result.reused:,} reused"
    facts = [
        ("Runs", f"{result.runs:,}: {made}, {result.failed:,} failed"),
        ("Results", printable(str(result.results_csv))),
        ("Beside it", "summary.csv, scp.png, slots.png"),
    ]
    print_facts(console, facts)
    groups = result.summary[:_MOST_ROWS]
    keys = list(groups[0].settings)
    with_density = len({group.density for group in groups}) > 1
    figures = [
        name
        for name in ("exact", "simulated")
        if any(getattr(group, name).mean is not None for group in groups)
    ]
    headings = [*keys, *["density"] * with_density, *(f"{name} SCP" for name in figures), "slots"]
    rows = [_row(group, with_density, figures) for group in groups]
    print_table(console, headings, rows, left=len(keys))
    notes = [f"Means of {counted(result.seeds, 'seed')}; ± spans the 95% interval."]
    if len(result.summary) > len(groups):
        notes.append(f"These are the first {len(groups)} of {len(result.summary):,} rows.")
    print_notes(console, notes)


def _row(group: Group, with_density: bool, figures: list[str]) -> list[str]:
    return [
        *(printable(label_text(label)) for label in group.settings.values()),
        *[f"{group.density:g}"] * with_density,
        *(_estimate(getattr(group, name), 4) for name in figures),
        "failed" if group.failed == group.runs else _estimate(group.slots, 1),
    ]


def _estimate(estimate: Estimate, decimals: int) -> str:
    mean, low, high = estimate
    if mean is None:
        return "-"
    if low is None or high is None:
        return f"{mean:.{decimals}f}"
    return f"{mean:.{decimals}f} ±{max(high - mean, mean - low):.{decimals}f}"
