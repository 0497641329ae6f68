"""`netsim topology`."""

from pathlib import Path
from typing import Any

import click

from scenarios.cli import options
from scenarios.cli.reporting import reporting

__all__: list[str] = []


@options.on_a_topology("nodes.csv --range 15 --out nodes.png")
@options.option("--out", "FILE", "Draw it (.png, .svg, .pdf) or convert it (.csv, .graphml).")
def topology(as_json: bool, out: str | None, **settings: Any) -> None:
    """Show what was read, and draw or convert it."""
    from scenarios import Scenario
    from scenarios.measures.topology import summarise
    from scenarios.outputs.topology import prepare_topology_file, write_topology_file
    from scenarios.views.terminal import new_console
    from scenarios.views.topology import show_topology

    with reporting():
        scenario = Scenario(**options.given(settings))
        if out is not None:
            prepare_topology_file(Path(out), scenario)
        found = summarise(scenario)
        if out is not None:
            write_topology_file(Path(out), found)
    if as_json:
        click.echo(found.to_json(), nl=False)
    else:
        show_topology(new_console(), found)
