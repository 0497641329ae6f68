"""The files of `netsim compare --out`."""

from pathlib import Path
from typing import TYPE_CHECKING

from netsim.secrecy.curves import exact_curve
from netsim.world import World
from scenarios.files import write_text
from scenarios.scenario import Scenario
from scenarios.views import maps, plots, scp_plot

if TYPE_CHECKING:
    from scenarios.comparison import Comparison

__all__: list[str] = []


def write_comparison_files(
    folder: Path, comparison: "Comparison", scenario: Scenario, world: World
) -> None:
    write_text(folder / "result.json", comparison.to_json())
    address, methods = world.topology.address, comparison.methods
    routes = {name: result.route for name, result in methods.items()}
    pair = address(comparison.source), address(comparison.destination)
    plots.save(maps.draw_map(world, routes, pair), folder / "route.png")

    densities = scp_plot.densities_to_draw(methods.values())
    curves = {}
    for name, route in routes.items():
        hops = route and world.hops([address(node) for node in route], scenario.radio)
        if curve := hops and exact_curve(hops, scenario.radio):
            curves[name] = [curve(density) for density in densities]
    figure = scp_plot.draw_methods(methods, densities, curves, scp_plot.title_for(scenario))
    plots.save(figure, folder / "scp.png")
