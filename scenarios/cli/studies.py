"""`netsim compare` and `netsim paper`."""

from pathlib import Path
from typing import Any

import click

from scenarios.cli import options
from scenarios.cli.reporting import reporting
from scenarios.support.text import printable

__all__: list[str] = []


@options.on_a_topology("random:20 --out compared", "random:12 --methods secure-dv,optimum")
def compare(as_json: bool, **settings: Any) -> None:
    """Set protocols beside the centralised and the optimal route."""
    from scenarios import Scenario, comparison
    from scenarios.support.files import listing_files

    with reporting() as progress, listing_files() as written:
        scenario = Scenario(**options.given(settings))
        result = comparison.compare(scenario, progress)
    if as_json:
        click.echo(result.to_json(), nl=False)
    else:
        from scenarios.views.comparison import show_comparison
        from scenarios.views.terminal import new_console, show_files

        console = new_console()
        show_comparison(console, scenario, result)
        show_files(console, scenario, written)


@click.command()
@options.option("--out", "DIR", "Where to write them.", required=True, type=Path)
@options.option(
    "--only", "NAME,NAME", "fig1 to fig6, table1 to table3, table3-extended, beyond. [all]"
)
@options.option("--layouts", "N", "For Table III; the rest use shares of it. [1000]", default=1000)
@options.option("--seed", "N", "Seeds the layouts and the channel. [0]", default=0)
@options.option("--workers", "N", "Worker processes. [all cores]", type=int)
@options.as_json
def paper(
    out: Path, only: str | None, layouts: int, seed: int, workers: int | None, as_json: bool
) -> None:
    """Reproduce the paper's figures and tables."""
    from scenarios.paper import reproduce

    names = None if only is None else [name.strip() for name in only.split(",")]
    with reporting() as progress:
        made = reproduce(out, names, layouts, seed, workers, progress)
    if as_json:
        click.echo(made.to_json(), nl=False)
    else:
        click.echo(printable(f"Wrote {', '.join(made.exhibits)}."))
        click.echo(
            printable(f"Open {out / 'report.html'} to see them beside the published values.")
        )
