"""The paper's figures and tables, made again by the simulator."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from netsim import InputError
from netsim.errors import quoted
from scenarios.files import prepare_folder, write_text
from scenarios.paper import beyond, ensembles, given_path, snapshot
from scenarios.paper.exhibit import Exhibit, Row, Study
from scenarios.parallel import worker_count
from scenarios.progress import Progress, silent
from scenarios.results import Document
from scenarios.views import plots
from scenarios.views.paper_report import render_report

__all__ = ["Reproduction", "reproduce"]

MAX_LAYOUTS = 100_000
EXHIBITS: dict[str, Callable[[Study], Exhibit]] = {
    "fig1": partial(given_path.simulated_and_exact, "colluding"),
    "fig2": partial(given_path.exact_and_approximate, "colluding"),
    "fig3": partial(given_path.simulated_and_exact, "non-colluding"),
    "fig4": partial(given_path.exact_and_approximate, "non-colluding"),
    "fig5": partial(snapshot.routes_on_the_map, "colluding"),
    "table1": partial(snapshot.scp_of_the_routes, "colluding"),
    "fig6": partial(snapshot.routes_on_the_map, "non-colluding"),
    "table2": partial(snapshot.scp_of_the_routes, "non-colluding"),
    "table3": ensembles.table3,
    "table3-extended": ensembles.table3_extended,
    "beyond": beyond.beyond,
}


@dataclass(frozen=True)
class Reproduction(Document):
    layouts: int
    seed: int
    exhibits: dict[str, list[Row]]
    """The rows of each exhibit's CSV file."""


def reproduce(
    out: str | Path,
    only: Sequence[str] | None = None,
    layouts: int = 1000,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress = silent,
) -> Reproduction:
    """Write each exhibit's data and picture, `paper.json` and `report.html` into a folder."""
    for name in only or ():
        if name not in EXHIBITS:
            valid = ", ".join(sorted(EXHIBITS))
            raise InputError(f"unknown figure or table {quoted(name)}: choose from {valid}")
    if not 2 <= layouts <= MAX_LAYOUTS:
        raise InputError(f"layouts must be from 2 to {MAX_LAYOUTS:,}, not {layouts}")
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed}")
    study = Study(layouts, seed, worker_count(workers), progress)
    folder, names = Path(out), [name for name in EXHIBITS if only is None or name in only]
    files = [f"{name}.{suffix}" for name in names for suffix in ("csv", "png", "pdf")]
    prepare_folder(folder, [*files, "paper.json", "report.html"])

    exhibits = {}
    for name in names:
        progress(name, 0, None)
        exhibit = exhibits[name] = EXHIBITS[name](study)
        write_text(folder / f"{name}.csv", _as_csv(exhibit.rows))
        if exhibit.figure:
            plots.save(exhibit.figure, folder / f"{name}.png")
            plots.save(exhibit.figure, folder / f"{name}.pdf")
    made = Reproduction(layouts, seed, {name: exhibit.rows for name, exhibit in exhibits.items()})
    write_text(folder / "paper.json", made.to_json())
    pictures = {
        name: (folder / f"{name}.png").read_bytes() for name in names if exhibits[name].figure
    }
    remarks = {name: exhibit.remarks for name, exhibit in exhibits.items()}
    write_text(folder / "report.html", render_report(made.exhibits, pictures, remarks, seed))
    return made


def _as_csv(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(
        text, dict.fromkeys(key for row in rows for key in row), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
