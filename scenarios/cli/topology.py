"""`netsim topology`."""

from pathlib import Path
from typing import Any

import click

from scenarios.cli import options

__all__: list[str] = []


@click.command(epilog=options.TOPOLOGY_HELP)
@options.topology
@options.option("--out", "FILE", "Draw it (.png, .svg, .pdf) or convert it (.csv, .graphml).")
@options.as_json
def topology(as_json: bool, out: str | None, **settings: Any) -> None:
    """Show what was read, and draw or convert it."""
    from scenarios import Scenario
    from scenarios.cli.reporting import reporting
    from scenarios.survey import survey

    with reporting():
        found = survey(Scenario(**options.given(settings)), None if out is None else Path(out))
    if as_json:
        click.echo(found.to_json(), nl=False)
    else:
        from scenarios.views import terminal, topology_summary

        topology_summary.show_topology(terminal.new_console(), found)
