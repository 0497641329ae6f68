import click


@click.command()
def topology() -> None:
    raise click.ClickException("not built yet")
