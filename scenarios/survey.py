"""What a scenario's topology holds, and that topology as a picture or in another format."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from netsim import InputError, Topology
from netsim.errors import quoted
from netsim.formats.writing import to_csv, to_graphml
from netsim.world import World
from scenarios.files import prepare_file, write_text
from scenarios.loading import choose_pair, load_topology
from scenarios.results import RESULT_FORMAT, Document
from scenarios.scenario import Scenario

__all__: list[str] = []

_CONVERTERS = {".csv": to_csv, ".graphml": to_graphml}
_PICTURES = (".png", ".svg", ".pdf")
_LARGEST_DRAWN = 1e150


@dataclass(frozen=True)
class Survey(Document):
    """A topology at one range. `reading` tells how its file was read, as texts by label."""

    topology: Topology
    range: float | None
    reading: dict[str, str]
    pair: tuple[int, int]
    links: int
    components: int
    isolated: int
    extent: list[list[float]]
    """The least and the greatest of x, of y, and of the powers."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": RESULT_FORMAT,
            "nodes": self.topology.described(),
            "links": self.links,
            "components": self.components,
            "skipped": list(self.topology.skipped),
        }


def survey(scenario: Scenario, out: Path | None = None) -> Survey:
    """Look at the topology, and draw or convert it as the suffix of `out` says."""
    if out:
        _prepare(out, scenario)
    reading: dict[str, str] = {}
    topology = load_topology(scenario, reading.__setitem__)
    values = np.column_stack([topology.positions, topology.powers])
    if np.abs(topology.positions).max() > _LARGEST_DRAWN:
        raise InputError(f"positions lie beyond {_LARGEST_DRAWN:g}; use another unit of length")
    found = Survey(
        topology,
        scenario.range,
        reading,
        choose_pair(scenario, topology),
        *_connectivity(topology, scenario.range),
        extent=np.column_stack([values.min(axis=0), values.max(axis=0)]).tolist(),
    )
    if out and out.suffix.lower() in _CONVERTERS:
        _convert(found, out)
    elif out:
        _draw(found, out)
    return found


def _prepare(out: Path, scenario: Scenario) -> None:
    if out.suffix.lower() not in (*_PICTURES, *_CONVERTERS):
        raise InputError(
            f"cannot tell what to write as {quoted(out.name)}; end it in "
            f"{', '.join(_PICTURES)} for a map, or {' or '.join(_CONVERTERS)} to convert"
        )
    prepare_file(out, keep=[scenario.topology])


def _connectivity(topology: Topology, link_range: float | None) -> tuple[int, int, int]:
    """The numbers of links, components and isolated nodes."""
    if topology.links is None and link_range is None:
        # A full mesh may be too large to list, and need not be.
        return len(topology) * (len(topology) - 1) // 2, 1, 0
    links = topology.linked(link_range)
    return len(links), links.component_count(), int((links.degrees == 0).sum())


def _convert(found: Survey, out: Path) -> None:
    topology = found.topology
    if found.range is not None:
        topology = topology.with_links(topology.linked(found.range).pairs())
    write_text(out, _CONVERTERS[out.suffix.lower()](topology))


def _draw(found: Survey, out: Path) -> None:
    from scenarios.views import maps, plots, topology_summary

    topology = found.topology
    if topology.links is None and found.range is None:
        topology = topology.with_links([])
    title = topology_summary.headline(found)
    figure = maps.draw_map(World(topology, found.range), {}, found.pair, title)
    if unit := found.reading.get("Unit", "").partition(",")[0]:
        figure.axes[0].set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    plots.save(figure, out)
