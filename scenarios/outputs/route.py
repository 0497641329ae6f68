"""The files of `--out` that show a route and its SCP."""

from functools import partial
from pathlib import Path

from netsim.secrecy.curves import approximate_curve, exact_curve
from scenarios.outputs.timeline import write_timeline_files
from scenarios.plots import maps, scp
from scenarios.plots.saving import write_picture
from scenarios.results import Result, RouteResult
from scenarios.simulation import Simulation
from scenarios.support.files import write_text

__all__: list[str] = []


def write_route_files(folder: Path, simulation: Simulation, result: RouteResult) -> None:
    write_text(folder / "result.json", result.to_json())
    routes: maps.Routes = {"given route": result.route}
    if isinstance(result, Result):
        routes = {
            simulation.scenario.protocol_name: result.route or result.no_route,
            "centralised": result.centralised_route,
        }
    write_picture(
        folder / "route.png",
        partial(maps.draw_map, radio=simulation.scenario.radio, leaks=True),
        simulation.network.world,
        routes,
        simulation.network.pair,
    )
    if isinstance(result, Result) and result.timeline:
        timelines = {simulation.scenario.protocol_name: result.timeline}
        write_timeline_files(folder, timelines, [event.slot for event in result.events])
    densities = scp.densities_to_draw([result])
    curves, title = _theory(simulation, densities), scp.title_for(simulation.scenario)
    write_picture(folder / "scp.png", scp.draw_scp, result, densities, curves, title)


def _theory(simulation: Simulation, densities: list[float]) -> dict[str, list[float]]:
    network, radio = simulation.network, simulation.scenario.radio
    if (route := network.route(*network.pair)) is None:
        return {}
    hops = network.world.hops(route, radio)
    curves = {"exact": exact_curve(hops, radio), "approximate": approximate_curve(hops, radio)}
    return {name: list(map(curve, densities)) for name, curve in curves.items() if curve}
