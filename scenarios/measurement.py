"""A route's SCP: by theory, and by sending packets."""

from functools import cache
from math import sqrt
from statistics import NormalDist

from scipy.special import stdtrit

from netsim.network import Network, Tally
from netsim.secrecy.curves import Curve, approximate_curve, exact_curve, half_density
from scenarios.progress import Progress
from scenarios.results import RouteResult, Scp
from scenarios.scenario import Scenario

__all__: list[str] = []

Z_95 = NormalDist().inv_cdf(0.975)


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


def wilson(successes: int, trials: int) -> tuple[float, float, float]:
    """The share of successes, and the ends of its 95% Wilson interval.

    This is written out because importing `scipy.stats` takes longer than a typical run.
    """
    centre = (successes + Z_95**2 / 2) / (trials + Z_95**2)
    half = Z_95 * sqrt(successes * (trials - successes) / trials + Z_95**2 / 4) / (trials + Z_95**2)
    low = centre - half if successes else 0.0
    high = centre + half if successes < trials else 1.0
    return successes / trials, low, high


@cache
def student_95(degrees_of_freedom: int) -> float:
    """How many standard errors a mean's 95% interval reaches to each side."""
    return float(stdtrit(degrees_of_freedom, 0.975))


def published(value: float) -> float:
    """A computed figure without the last digits, which vary with the maths library's threads."""
    return float(f"{value:.12g}")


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
    for tally in network.send_packets(scenario.packets, density):
        progress(f"packets at density {density:g}", tally.sent, scenario.packets)
    return tally
