"""`netsim run` and `netsim scp`."""

from typing import Any

import click

from scenarios.cli import options

__all__: list[str] = []


@click.command(epilog=options.TOPOLOGY_HELP)
@options.topology
@options.channel
@options.option(
    "--protocol",
    "NAME",
    "secure-dv, refined-dv, classic-dv, min-hop, link-state or module:Class. [secure-dv]",
)
@options.routing
@options.trace
@options.out
@options.as_json
def run(as_json: bool, **settings: Any) -> None:
    """Run a protocol, then measure the SCP of its route."""
    from scenarios import Scenario, experiment
    from scenarios.cli.reporting import reporting

    with reporting() as progress:
        scenario = Scenario(**options.given(settings))
        result = experiment.run(scenario, progress)
    if as_json:
        click.echo(result.to_json(), nl=False)
    else:
        from scenarios.views import terminal

        terminal.show_run(terminal.new_console(), scenario, result)


@click.command(epilog=options.TOPOLOGY_HELP)
@options.option("--path", "A,B,C", "The route. [all nodes in order]")
@options.topology
@options.channel
@options.trace
@options.out
@options.as_json
def scp(as_json: bool, **settings: Any) -> None:
    """Measure the SCP of one given route."""
    from scenarios import Scenario, measure_path
    from scenarios.cli.reporting import reporting

    with reporting() as progress:
        scenario = Scenario(**options.given(settings))
        result = measure_path(scenario, progress)
    if as_json:
        click.echo(result.to_json(), nl=False)
    else:
        from scenarios.views import terminal

        terminal.show_path(terminal.new_console(), scenario, result)
