"""The map of a network, with routes on it."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from netsim.world.state import World
from scenarios.plots.style import colour, dashes, literal, new_axes
from scenarios.support.text import counted, sharing_a_route

__all__: list[str] = []

_MOST_LINKS = 20_000
_MOST_NAMES = 60
_HALO = withStroke(linewidth=2.5, foreground="white")


def draw_map(
    world: World,
    routes: Mapping[str, list[str] | None],
    pair: Sequence[int] = (),
    title: str = "",
) -> Figure:
    """The nodes, the links unless all pairs have one, and each route. Equal routes share a line."""
    figure, axes = new_axes("x", "y", title, height=6)
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(visible=False)
    _draw_network(axes, world)

    on_routes = set(pair)
    for number, (names, labels) in enumerate(sharing_a_route(routes).items()):
        addresses = [world.topology.address(name) for name in names]
        on_routes.update(addresses)
        x, y = world.positions[addresses].T
        length = counted(len(names) - 1, "hop") if names else "no route"
        axes.plot(
            x,
            y,
            color=colour(number) if names else "none",
            linestyle=dashes(number),
            linewidth=3 if number == 0 else 2,
            label=f"{', '.join(map(literal, labels))} ({length})",
        )
    for address, shape, role in zip(pair, "s*", ("source", "destination"), strict=False):
        x, y = world.positions[address]
        axes.plot(x, y, shape, color="black", markersize=13 if shape == "*" else 8, label=role)

    everyone = range(len(world.topology))
    _name_nodes(axes, world, everyone if len(everyone) <= _MOST_NAMES else sorted(on_routes))
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def _draw_network(axes: Axes, world: World) -> None:
    count, positions, links = len(world.topology), world.positions, world.live_links()
    living = int(world.alive.sum())
    if len(links) < min(living * (living - 1) // 2, _MOST_LINKS):
        segments = list(positions[links.pairs()])
        axes.add_collection(LineCollection(segments, colors="#d5d5d5", linewidths=0.6, zorder=0))
    size = float(np.clip(3000 / count, 1, 22))
    x, y = positions[world.alive].T
    axes.scatter(x, y, s=size, color="#666666", linewidths=0, zorder=3)
    if living < count:
        axes.scatter(*positions[~world.alive].T, marker="x", color="black", label="failed")


def _name_nodes(axes: Axes, world: World, addresses: Sequence[int]) -> None:
    """Nodes at one point share a label."""
    at_point: dict[tuple[float, float], list[str]] = {}
    for address in addresses if len(addresses) <= _MOST_NAMES else ():
        x, y = world.positions[address]
        at_point.setdefault((x, y), []).append(world.topology.names[address])
    for point, names in at_point.items():
        label = literal(", ".join(names))
        axes.annotate(
            label,
            point,
            (5, 5),
            textcoords="offset points",
            fontsize=8,
            path_effects=[_HALO],
            zorder=2.5,
        )
