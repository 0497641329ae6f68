"""A route's SCP: by theory, and by sending packets."""

from netsim.engine.bursts import Tally, send_packets
from netsim.engine.network import Network
from netsim.secrecy.curves import Curve, approximate_curve, exact_curve, half_density
from scenarios.measures.statistics import published, wilson
from scenarios.results import RouteResult, Scp
from scenarios.scenario import Scenario
from scenarios.support.progress import Progress

__all__: list[str] = []


def measure(network: Network, scenario: Scenario, progress: Progress) -> RouteResult:
    """End routing, and measure the route that the tables then give."""
    network.stop_routing()
    route = network.route(*network.pair)
    tallies = [_send(network, scenario, density, progress) for density in scenario.density]
    if route is None:
        return no_route(scenario)
    progress("exact SCP", 0, None)
    hops = network.world.hops(route, scenario.radio)
    exact, approximate = exact_curve(hops, scenario.radio), approximate_curve(hops, scenario.radio)
    figures = tuple(
        _figures(density, exact, approximate, tally)
        for density, tally in zip(scenario.density, tallies, strict=True)
    )
    half = exact and half_density(exact)
    return RouteResult(network.world.names(route), figures, half and float(f"{half:.6g}"))


def no_route(scenario: Scenario) -> RouteResult:
    zeros = (
        Scp(density, 0.0, 0.0, 0.0, 0.0, 0.0, scenario.packets, 0) for density in scenario.density
    )
    return RouteResult(None, tuple(zeros), None)


def _figures(density: float, exact: Curve | None, approximate: Curve | None, tally: Tally) -> Scp:
    simulated, low, high = wilson(tally.secure, tally.sent) if tally.sent else (None, None, None)
    return Scp(
        density=density,
        exact=published(exact(density)) if exact else None,
        approximate=published(approximate(density)) if approximate else None,
        simulated=simulated,
        low=low,
        high=high,
        packets=tally.sent,
        delivered=tally.delivered,
    )


def _send(network: Network, scenario: Scenario, density: float, progress: Progress) -> Tally:
    tally = Tally()
    for tally in send_packets(network, scenario.packets, density):
        progress(f"packets at density {density:g}", tally.sent, scenario.packets)
    return tally
