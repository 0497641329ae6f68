"""What `netsim topology` shows."""

from rich.console import Console

from netsim.formats.reading import some
from scenarios.survey import Survey
from scenarios.views.terminal import print_facts, print_notes, print_table
from scenarios.views.text import counted, printable

__all__: list[str] = []

_MOST_ROWS = 10


def headline(survey: Survey) -> str:
    nodes, links = counted(len(survey.topology), "node"), counted(survey.links, "link")
    return f"{nodes}, {links}, {counted(survey.components, 'component')}"


def show_topology(console: Console, survey: Survey) -> None:
    topology = survey.topology
    across, up, powers = (_span(*ends) for ends in survey.extent)
    isolated = f"; {counted(survey.isolated, 'node')} with no link" if survey.isolated else ""
    facts = [
        *survey.reading.items(),
        ("Nodes", f"{len(topology):,}"),
        *([("Skipped", f"{some(topology.skipped, 20)} (no position)")] if topology.skipped else []),
        ("Extent", f"x {across}, y {up}"),
        ("Power", powers),
        ("Links", f"{survey.links:,} ({_which_links(survey)})"),
        ("Components", f"{survey.components:,}{isolated}"),
        ("Pair", "from {} to {}".format(*(topology.names[address] for address in survey.pair))),
    ]
    print_facts(console, [(label, printable(text)) for label, text in facts])
    rows = [
        (printable(node["name"]), *(f"{node[key]:.8g}" for key in ("x", "y", "power")))
        for node in topology.described()[:_MOST_ROWS]
    ]
    print_table(console, ("name", "x", "y", "power"), rows, left=1)
    if len(topology) > _MOST_ROWS:
        print_notes(console, [f"And {len(topology) - _MOST_ROWS:,} more; --json lists them all."])


def _span(least: float, most: float) -> str:
    return f"{least:.8g}" if least == most else f"{least:.8g} to {most:.8g}"


def _which_links(survey: Survey) -> str:
    which = "all pairs" if survey.topology.links is None else "the topology's own"
    return which if survey.range is None else f"{which}, up to a length of {survey.range:g}"
