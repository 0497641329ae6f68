import click


@click.command()
def trace() -> None:
    raise click.ClickException("not built yet")


@click.command()
def replay() -> None:
    raise click.ClickException("not built yet")
