"""The files of `--out`."""

from pathlib import Path

import numpy as np

from netsim.secrecy.curves import approximate_curve, exact_curve
from scenarios.files import write_text
from scenarios.results import Result, RouteResult
from scenarios.simulation import Simulation

__all__: list[str] = []

ROUTE_FILES = ("result.json", "route.png", "scp.png")


def write_route_files(folder: Path, simulation: Simulation, result: RouteResult) -> None:
    from scenarios.views import maps, plots, scp_plot

    write_text(folder / "result.json", result.to_json())
    routes = {"given route": result.route}
    if isinstance(result, Result):
        routes = {
            simulation.scenario.protocol_name: result.route,
            "centralised": result.centralised_route,
        }
    plots.save(
        maps.draw_map(simulation.network.world, routes, simulation.network.pair),
        folder / "route.png",
    )
    densities = _densities_to_draw(result)
    curves = _theory(simulation, densities)
    scenario = simulation.scenario
    title = f"{scenario.eavesdroppers.capitalize()} eavesdroppers, α = {scenario.alpha:g}"
    plots.save(scp_plot.draw_scp(result, densities, curves, title), folder / "scp.png")


def _densities_to_draw(result: RouteResult) -> list[float]:
    """From below the least density asked for to above the greatest, and past the curve's fall."""
    marks = [figures.density for figures in result.scp if figures.density > 0]
    if result.half_density:
        marks += [result.half_density / 30, result.half_density * 5]
    exponents = np.clip(np.log10(marks or [1e-5]), -100, 100)
    return list(np.logspace(exponents.min() - 0.3, exponents.max() + 0.3, 400).tolist())


def _theory(simulation: Simulation, densities: list[float]) -> dict[str, list[float]]:
    network, radio = simulation.network, simulation.scenario.radio
    if (route := network.route(*network.pair)) is None:
        return {}
    hops = network.world.hops(route, radio)
    curves = {"exact": exact_curve(hops, radio), "approximate": approximate_curve(hops, radio)}
    return {name: list(map(curve, densities)) for name, curve in curves.items() if curve}
