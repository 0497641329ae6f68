"""results.csv and summary.csv, written from the store in the grid's order."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from netsim.formats.spreadsheet import as_text
from scenarios.results.sweep import Group, Label
from scenarios.support.files import written_whole
from scenarios.support.progress import Progress
from scenarios.support.text import printable
from scenarios.sweep.plan.grid import Grid
from scenarios.sweep.report.summary import Tally
from scenarios.sweep.work.outcome import Figures, Outcome
from scenarios.sweep.work.store import Store

__all__: list[str] = []

_ROUTING_COLUMNS = ("route", "hops", "same_route", "slots", "messages")
_SCP_COLUMNS = ("exact", "approximate", "simulated", "low", "high")
_UNCLEAR_NAME = re.compile(r'[>"]|^\s|\s$|^$')


@dataclass
class Totals:
    groups: list[Group] = field(default_factory=list)
    failed: int = 0
    unconverged: int = 0
    first_error: str | None = None

    def count(self, outcome: Outcome) -> None:
        self.failed += outcome.error is not None
        # A run with flows lasts its duration, and is not meant to converge.
        has_flows = "traffic_sent" in (outcome.at(0).further or ())
        self.unconverged += outcome.converged is False and not has_flows
        self.first_error = self.first_error or outcome.error


def write_results(path: Path, grid: Grid, store: Store, progress: Progress) -> Totals:
    """Write a row for each run and density, and sum them up on the way."""
    totals, done = Totals(), 0
    header = [*grid.labels(grid.points[0]), "seed", "density", *_ROUTING_COLUMNS, *_SCP_COLUMNS]
    further = grid.further_columns
    with _table(path, [*header, "error", "bytes", *further]) as write, store.reading():
        for point in grid.points:
            labels = grid.labels(point)
            tallies = [Tally(further) for _ in point.densities]
            for seed in grid.seeds:
                outcome = store.outcome(point.job.key, seed)
                totals.count(outcome)
                for number, density in enumerate(point.densities):
                    figures = outcome.at(number)
                    tallies[number].add(outcome, figures)
                    write([*labels.values(), seed, density, *_cells(outcome, figures, further)])
                done += 1
                progress("writing the results", done, grid.runs)
            for tally, density in zip(tallies, point.densities, strict=True):
                totals.groups.append(tally.group(labels, density))
    return totals


def write_summary(path: Path, groups: list[Group]) -> None:
    with _table(path, groups[0].cells()) as write:
        for group in groups:
            write(group.cells().values())


def route_cell(route: list[str]) -> str:
    """The names in order. One that could be misread is written as a JSON string.

    >>> print(route_cell(["A", "node B", "C>D"]))
    A > node B > "C>D"
    """
    return " > ".join(
        json.dumps(name, ensure_ascii=False) if _UNCLEAR_NAME.search(name) else name
        for name in route
    )


def _cells(outcome: Outcome, figures: Figures, further: list[str]) -> list[Label]:
    route = route_cell(outcome.route) if outcome.route else None
    routing = route, outcome.hops, outcome.same_route, outcome.slots, outcome.messages
    scp = figures.exact, figures.approximate, figures.simulated, figures.low, figures.high
    return [
        *routing,
        *scp,
        outcome.error,
        outcome.bytes,
        *map((figures.further or {}).get, further),
    ]


@contextmanager
def _table(path: Path, header: Iterable[str]) -> Iterator[Callable[[Iterable[Label]], object]]:
    with written_whole(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        yield lambda row: writer.writerow(
            [_harmless(cell) if isinstance(cell, str) else cell for cell in row]
        )


def _harmless(text: str) -> str:
    shown = text if text.isprintable() else printable(text)
    return as_text(shown)
