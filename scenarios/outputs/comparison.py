"""The files of `netsim compare --out`."""

from pathlib import Path

from netsim.secrecy.curves import exact_curve
from netsim.world.state import World
from scenarios.outputs.timeline import write_timeline_files
from scenarios.plots import maps, scp
from scenarios.plots.saving import write_picture
from scenarios.results import Comparison
from scenarios.scenario import Scenario
from scenarios.support.files import write_text

__all__: list[str] = []


def write_comparison_files(
    folder: Path, comparison: Comparison, scenario: Scenario, world: World
) -> None:
    write_text(folder / "result.json", comparison.to_json())
    address, methods = world.topology.address, comparison.methods
    routes = {name: result.route for name, result in methods.items()}
    pair = address(comparison.source), address(comparison.destination)
    ways = {name: result.route or result.no_route for name, result in methods.items()}
    write_picture(folder / "route.png", maps.draw_map, world, ways, pair, "", scenario.radio)
    if timelines := {name: each.timeline for name, each in methods.items() if each.timeline}:
        write_timeline_files(folder, timelines, [event.slot for event in scenario.events])

    densities = scp.densities_to_draw(methods.values())
    curves = {}
    for name, route in routes.items():
        hops = route and world.hops([address(node) for node in route], scenario.radio)
        if curve := hops and exact_curve(hops, scenario.radio):
            curves[name] = [curve(density) for density in densities]
    title = scp.title_for(scenario)
    write_picture(folder / "scp.png", scp.draw_methods, methods, densities, curves, title)
