"""`netsim sweep`."""

import sys
from typing import Any

import click

from scenarios.cli import options

__all__: list[str] = []

INTERRUPTED = 130


@click.command(
    epilog="FILE.toml is a scenario with a [sweep] table: repeats, and a list of values for each "
    "key to vary. The options from --repeats on override it."
)
@click.argument("study", metavar="FILE.toml")
@options.option("--out", "DIR", "Keep the runs, the tables and the plots here.")
@click.option("--workers", type=int, metavar="N", help="Local processes. [one for each core]")
@options.option("--scheduler", "ADDRESS", "Run on this Dask cluster instead.")
@options.as_json
@options.option("--repeats", "N", "Seeds for each combination. [1]")
@options.option("--seed", "N", "The first seed. [0]")
@options.option("--protocol", "NAME", "A built-in protocol, or module:Class. [secure-dv]")
@options.option("--range", "LENGTH", "The longest link. [unlimited]")
@options.channel
@options.routing
def sweep(study: str, as_json: bool, **settings: Any) -> None:
    """Run a grid of settings in parallel; run it again to resume."""
    import logging

    from scenarios.cli.reporting import reporting
    from scenarios.sweep import run_sweep

    # It would add a traceback to our own message about a lost scheduler.
    logging.getLogger("distributed.client").addFilter(lambda record: not record.exc_info)
    try:
        with reporting() as progress:
            result = run_sweep(study, progress=progress, **options.given(settings))
    except KeyboardInterrupt:
        click.echo("Stopped. Finished runs are kept; the same command runs the rest.", err=True)
        sys.exit(INTERRUPTED)
    if as_json:
        click.echo(result.to_json(), nl=False)
    else:
        from scenarios.views import sweep_terminal, terminal

        sweep_terminal.show_sweep(terminal.new_console(), result)
