"""Protocols, the centralised algorithm and the true optimum, side by side."""

import time
from dataclasses import replace

from netsim import InputError, Topology
from netsim.errors import quoted, suggestion
from netsim.protocol.params import check_names, own_share
from netsim.secrecy.curves import why_no_formula
from netsim.world.state import World
from protocols import centralised_route, optimum_route
from protocols.registry import BUILT_IN, find_protocol
from scenarios.building import protocol_of
from scenarios.experiment import along
from scenarios.loading import check_scale, choose_pair, load_topology, mobility_of
from scenarios.measures.no_route import why_no_route_on_map
from scenarios.measures.route import measure, no_route
from scenarios.measures.statistics import published
from scenarios.outputs import ROUTE_FILES, TIMELINE_FILES
from scenarios.results import Comparison, MethodResult, Route
from scenarios.scenario import Scenario
from scenarios.simulation import Simulation
from scenarios.support.files import prepare_folder
from scenarios.support.progress import Progress, silent

__all__ = ["Comparison", "MethodResult", "compare"]

METHODS = ("direct", *BUILT_IN, "centralised", "optimum")
_NEED_A_FORMULA = ("refined-dv", "optimum")


def compare(scenario: Scenario, progress: Progress = silent) -> Comparison:
    """Route by each of the scenario's `methods`, by default all that apply.

    >>> compare(Scenario(topology="line:3", methods="direct,optimum")).methods["optimum"].route
    ['0', '1', '2']
    """
    if scenario.trace:
        raise InputError("a trace holds one protocol's run; write it with `netsim run`")
    scenario.check_run()
    names = _method_names(scenario)
    topology = load_topology(scenario)
    check_scale(scenario, topology)
    pair = choose_pair(scenario, topology)
    source, destination = (topology.names[address] for address in pair)
    scenario = scenario.replace(topology=topology, source=source, destination=destination)
    protocols = {
        name: protocol_of(scenario) if name == scenario.protocol_name else find_protocol(name)
        for name in names
        if name in BUILT_IN or ":" in name
    }
    check_names(scenario.param, protocols.values())
    # Made before any is run, so that each can refuse its settings at once.
    simulations = {
        name: Simulation(scenario.replace(protocol=each, param=own_share(scenario.param, each)))
        for name, each in protocols.items()
    }
    world = _final_world(scenario, topology)
    if scenario.out:
        prepare_folder(scenario.out, ROUTE_FILES + (TIMELINE_FILES if scenario.duration else ()))

    methods = {}
    for name in names:
        report = _prefixed(name, progress)
        if name in simulations:
            methods[name] = _by_protocol(simulations.pop(name), report)
        else:
            methods[name] = _by_map(name, scenario, world, pair, report)
    comparison = Comparison(source, destination, _with_gaps(methods))
    if scenario.out:
        from scenarios.outputs.comparison import write_comparison_files

        write_comparison_files(scenario.out, comparison, scenario, world)
    return comparison


def _method_names(scenario: Scenario) -> list[str]:
    no_formula = why_no_formula(scenario.radio)
    if scenario.methods is None:
        usable = [name for name in METHODS if not (no_formula and name in _NEED_A_FORMULA)]
        return list(dict.fromkeys([*usable, scenario.protocol_name]))
    for name in scenario.methods:
        if name not in METHODS and ":" not in name:
            raise InputError(
                f"unknown method {quoted(name)}: choose from {', '.join(METHODS)}, "
                f"or module:Class{suggestion(name, METHODS)}"
            )
        if name in _NEED_A_FORMULA and no_formula:
            raise InputError(f"{name} needs the exact SCP, but {no_formula}")
    return list(dict.fromkeys(scenario.methods))


def _final_world(scenario: Scenario, topology: Topology) -> World:
    last = scenario.duration or scenario.max_slots
    mobility = mobility_of(scenario, topology)
    world = World(topology, scenario.range, mobility.positions(last or 1) if mobility else None)
    for event in sorted(scenario.events, key=lambda event: event.slot):
        event.addresses(topology)
        if last is None or event.slot <= last:
            world.apply(event)
    return world


def _prefixed(name: str, progress: Progress) -> Progress:
    return lambda task, done, total: progress(f"{name}: {task}", done, total)


def _by_protocol(simulation: Simulation, progress: Progress) -> MethodResult:
    found = vars(simulation.finish(progress))
    return MethodResult(
        **{key: found[key] for key in MethodResult.__dataclass_fields__ if key in found}
    )


def _by_map(
    name: str, scenario: Scenario, world: World, pair: tuple[int, int], progress: Progress
) -> MethodResult:
    links = world.live_links()
    topology = Topology(world.positions, world.topology.names, world.topology.powers, links.pairs())
    source, destination = (topology.names[address] for address in pair)

    def measured(route: Route | None) -> MethodResult:
        if route is None:
            return MethodResult(
                **vars(no_route(scenario)), no_route=why_no_route_on_map(world, pair)
            )
        simulation = along(scenario, topology, [topology.address(node) for node in route])
        return MethodResult(**vars(measure(simulation.network, scenario, progress)))

    if name == "direct":
        return measured([source, destination] if links.joins(*pair) else None)
    if name == "centralised":
        radio, density = scenario.radio, scenario.planning_density
        return measured(centralised_route(topology, source, destination, radio, density=density))
    start = time.monotonic()
    optimum = optimum_route(
        topology,
        source,
        destination,
        scenario.radio,
        density=scenario.planning_density,
        time_limit=scenario.time_limit,
        on_step=lambda: progress("seconds at most", time.monotonic() - start, scenario.time_limit),
    )
    result = measured(optimum.route)
    reached = result.scp[0].exact or 0.0
    bound = reached if optimum.certified else max(reached, published(optimum.scp_bound))
    return replace(result, certified=optimum.certified, scp_bound=bound)


def _with_gaps(methods: dict[str, MethodResult]) -> dict[str, MethodResult]:
    if "optimum" not in methods:
        return methods
    highest = [figures.exact or 0.0 for figures in methods["optimum"].scp]

    def gaps(result: MethodResult) -> tuple[float, ...]:
        own = [figures.exact or 0.0 for figures in result.scp]
        return tuple(round(best - exact, 12) for best, exact in zip(highest, own, strict=True))

    return {name: replace(result, gap=gaps(result)) for name, result in methods.items()}
