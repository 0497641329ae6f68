import click


@click.command()
def sweep() -> None:
    raise click.ClickException("not built yet")
