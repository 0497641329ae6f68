"""What a user should know before relying on the figures of a finished run."""

from collections.abc import Iterator

from netsim.engine.network import Network
from scenarios.results import TrafficResult
from scenarios.scenario import Scenario

__all__: list[str] = []

_FULL = 0.5
_SELDOM_WHOLE = 0.05
# An outage that is just at its limit leaves its interval in one run of twenty.
_CLEARLY_MORE = 1.05


def caveats(network: Network, scenario: Scenario, traffic: TrafficResult | None) -> Iterator[str]:
    motion = network.motion
    # Of a file's movement, this is known and said before the run.
    if motion and scenario.mobility != "file" and network.slot > 1 and not motion.has_moved():
        yield "nothing moved during this run; try another --start, or a longer --duration"
    yield from _of_long_messages(network, scenario)
    if network.routes.are_random(*network.pair):
        yield (
            "next hops are drawn at random, so the final route and its SCP are those of one "
            "way only; the protocol's SCP is that of its flows, which --duration gives"
        )
    if traffic is None:
        return
    if (traffic.control_share or 0) > _FULL:
        yield (
            f"the control traffic of {scenario.protocol_name} fills the medium: it took "
            "over half of the capacity (traffic.control_share), which delays or starves packets"
        )
    yield from _of_leaks(scenario, traffic)


def _of_long_messages(network: Network, scenario: Scenario) -> Iterator[str]:
    frames, setup = network.channel.longest_message, network.setup
    if frames == 1:
        return
    one = (1 - setup.medium.loss) * setup.reception.weakest_chance(bool(network.motion))
    if one**frames < min(_SELDOM_WHOLE, one):
        yield (
            f"the longest message of {scenario.protocol_name} took {frames} frames, which "
            f"all cross the weakest link with a chance of only {one**frames:.1g}; routes may "
            "be missing unless you raise --frame-size"
        )


def _of_leaks(scenario: Scenario, traffic: TrafficResult) -> Iterator[str]:
    limit, leaked = scenario.max_secrecy_outage, traffic.scp[0].secrecy_outage
    if not (limit and leaked):
        return
    # Stale costs are known to raise the mean, so a wide interval is no excuse for them.
    is_stale = scenario.power_control and scenario.mobility != "none"
    if ((leaked.simulated if is_stale else leaked.low) or 0) > limit * _CLEARLY_MORE:
        yield (
            f"the flows' secrecy outage is {leaked.simulated:.3g}, above the limit: the powers "
            "allow for one try a hop along the route in the source's table, so retries, "
            "detours and hops that have grown longer leak more"
        )
