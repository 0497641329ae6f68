"""The file of `netsim topology --out`: a picture, or the topology in another format."""

from pathlib import Path

from netsim.errors import InputError, quoted
from netsim.formats.writing import to_csv, to_graphml
from netsim.world.state import World
from scenarios.measures.topology import TopologySummary
from scenarios.scenario import Scenario
from scenarios.support.files import prepare_file, write_text
from scenarios.views.topology import headline

__all__: list[str] = []

_CONVERTERS = {".csv": to_csv, ".graphml": to_graphml}
_PICTURES = (".png", ".svg", ".pdf")


def prepare_topology_file(out: Path, scenario: Scenario) -> None:
    if out.suffix.lower() not in (*_PICTURES, *_CONVERTERS):
        raise InputError(
            f"cannot tell what to write as {quoted(out.name)}; end it in "
            f"{', '.join(_PICTURES)} for a map, or {' or '.join(_CONVERTERS)} to convert"
        )
    prepare_file(out, keep=[scenario.topology])


def write_topology_file(out: Path, found: TopologySummary) -> None:
    (_convert if out.suffix.lower() in _CONVERTERS else _draw)(found, out)


def _convert(found: TopologySummary, out: Path) -> None:
    topology = found.topology
    if found.range is not None:
        topology = topology.with_links(topology.linked(found.range).pairs())
    write_text(out, _CONVERTERS[out.suffix.lower()](topology))


def _draw(found: TopologySummary, out: Path) -> None:
    from scenarios.plots import maps, style

    topology = found.topology
    if topology.links is None and found.range is None:
        topology = topology.with_links([])
    figure = maps.draw_map(World(topology, found.range), {}, found.pair, headline(found))
    if unit := found.reading.get("Unit", "").partition(",")[0]:
        figure.axes[0].set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    style.save(figure, out)
