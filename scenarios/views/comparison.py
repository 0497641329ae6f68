"""A comparison as terminal text."""

from rich.console import Console

from scenarios.results import Comparison, MethodResult
from scenarios.scenario import Scenario
from scenarios.support.text import figure, printable, route_text, sharing_a_route
from scenarios.views import traffic
from scenarios.views.no_route import path_text, reason_text, suggestion_lines
from scenarios.views.terminal import (
    half_density_notes,
    model_facts,
    model_notes,
    print_facts,
    print_notes,
    print_outages,
    print_table,
    wrapped,
)

__all__: list[str] = []


def show_comparison(console: Console, scenario: Scenario, comparison: Comparison) -> None:
    methods = comparison.methods
    ends = f"from {printable(comparison.source)} to {printable(comparison.destination)}"
    print_facts(console, [("Routes", ends), *model_facts(scenario)])
    if any(method.traffic for method in methods.values()):
        for place, density in enumerate(scenario.density):
            (_, *columns), rows = traffic.methods_table(methods, place)
            print_table(console, (f"flows, {density:g}", *columns), rows, left=1)
        print_notes(console, [traffic.NOTE, "", "The routes as they stand after the last slot:"])
    routes = sharing_a_route({name: result.route for name, result in methods.items()})
    print_notes(
        console,
        (
            f"{', '.join(map(printable, names))}:\n    {wrapped(console, route_text(route), 4)}"
            for route, names in routes.items()
        ),
    )
    for place, density in enumerate(scenario.density):
        headings = (
            f"density {density:g}",
            "hops",
            "exact SCP",
            "simulated",
            "below optimum",
            "slots",
            "messages",
        )
        print_table(console, headings, [_row(*method, place) for method in methods.items()], left=1)
        figures = [(printable(name), result.scp[place]) for name, result in methods.items()]
        print_outages(console, f"density {density:g}", figures)
    agreement = [
        (printable(name), f"{result.same_pairs:,} of {result.pairs:,}")
        for name, result in methods.items()
        if result.pairs
    ]
    if agreement:
        print_table(console, ("protocol", "pairs on the centralised route"), agreement, left=1)
    print_notes(console, _notes(scenario, methods))


def _row(name: str, result: MethodResult, place: int) -> list[str]:
    counts = ("-" if count is None else f"{count:,}" for count in (result.slots, result.messages))
    return [
        printable(name),
        str(len(result.route) - 1) if result.route else "-",
        figure(result.scp[place].exact),
        figure(result.scp[place].simulated),
        figure(result.gap[place] if result.gap else None),
        *counts,
    ]


def _no_route_notes(methods: dict[str, MethodResult]) -> list[str]:
    """Methods that fail in the same way share a note."""
    alike: dict[str, list[str]] = {}
    suggestion = []
    for name, result in methods.items():
        if missing := result.no_route:
            alike.setdefault(f"{reason_text(missing)}. {path_text(missing)}", []).append(name)
            suggestion = suggestion_lines(missing)
    notes = [f"No route by {', '.join(names)}: {why}" for why, names in alike.items()]
    return [printable(note) for note in notes + suggestion]


def _notes(scenario: Scenario, methods: dict[str, MethodResult]) -> list[str]:
    notes = model_notes(scenario) + _no_route_notes(methods)
    notes += [
        f"{printable(name)} did NOT converge."
        for name, result in methods.items()
        if result.converged is False and not result.duration
    ]
    optimum = methods.get("optimum")
    if optimum is None:
        left_out = (
            []
            if scenario.methods
            else ["refined-dv and optimum need the exact SCP, and are left out."]
        )
        return notes + left_out
    if optimum.certified:
        notes.append("The optimum is certified: no route has a higher exact SCP.")
    else:
        notes.append(
            f"The optimum is NOT certified: it is the best found in {scenario.time_limit:g} s. "
            f"No route has an SCP above {figure(optimum.scp_bound)} "
            f"at density {scenario.density[0]:g}."
        )
    other_risks = scenario.eavesdropper_at or (scenario.secrecy_rate and scenario.noise)
    if len(scenario.density) > 1 and (other_risks or not scenario.radio.colluding):
        notes.append(
            f"The optimum is for density {scenario.planning_density:g}; "
            "at another, a route may beat it."
        )
    return notes + half_density_notes(optimum, "The optimum's SCP")
