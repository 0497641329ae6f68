"""Fills the page's template with a recording, and with its own style and scripts."""

from importlib.resources import files
from typing import Any

from jinja2 import Environment

from netsim import Topology
from netsim.world.state import World
from scenarios.measures.convergence import ConvergenceCurve
from scenarios.replay.recording import Recording
from scenarios.scenario import Scenario
from scenarios.support.text import counted, printable

__all__: list[str] = []

REPLAY_FORMAT = 1
# More links than this would only grey the map.
_MOST_LINKS = 4_000
_SCRIPTS = (
    "run.js",
    "words.js",
    "canvas.js",
    "map.js",
    "chart.js",
    "list.js",
    "panels.js",
    "player.js",
)


def page_of(
    recording: Recording, curve: ConvergenceCurve, scenario: Scenario, topology: Topology
) -> str:
    settings = recording.header["settings"]
    data = {
        "format": REPLAY_FORMAT,
        "names": [printable(name) for name in topology.names],
        "positions": topology.positions.tolist(),
        "source": topology.address(settings["source"]),
        "destination": topology.address(settings["destination"]),
        "givenRoute": recording.given_route,
        "colluding": scenario.radio.colluding,
        "combining": scenario.relaying == "df",
        "longestDelay": scenario.delay[1],
        "links": _links(recording, scenario, topology),
        "adverts": list(recording.adverts),
        "steps": recording.steps,
        "curve": vars(curve),
    }
    environment = Environment(autoescape=True, keep_trailing_newline=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(_asset("page.html")).render(
        title=_title(recording),
        facts=_facts(scenario, topology, data["links"] is not None),
        style=_asset("page.css"),
        script="\n".join(map(_asset, _SCRIPTS)),
        data=data,
    )


def _asset(name: str) -> str:
    return (files("scenarios.replay") / "assets" / name).read_text(encoding="utf-8")


def _title(recording: Recording) -> str:
    settings = recording.header["settings"]
    protocol = "A given route" if recording.given_route else settings["protocol"]
    return printable(f"{protocol} from {settings['source']} to {settings['destination']}")


def _facts(scenario: Scenario, topology: Topology, links_drawn: bool) -> list[str]:
    facts = [counted(len(topology), "node") + ("" if links_drawn else ", too many links to draw")]
    if scenario.range is not None:
        facts.append(f"range {scenario.range:g}")
    if scenario.loss:
        facts.append(f"loss {scenario.loss:g}")
    if scenario.delay[1]:
        facts.append("delay {} to {}".format(*scenario.delay))
    if scenario.mac == "tdma":
        facts.append("one sender a slot")
    eavesdroppers = f"{scenario.eavesdroppers} eavesdroppers"
    return [*facts, f"α = {scenario.alpha:g}", eavesdroppers, f"seed {scenario.seed}"]


def _links(recording: Recording, scenario: Scenario, topology: Topology) -> list[Any] | None:
    """The links that come or go: at the start, and then with each event but the time-outs."""
    world = World(topology, scenario.range)
    toggles: list[Any] = []
    before: set[tuple[int, ...]] = set()
    for event in [None, *recording.history.events]:
        if event:
            world.apply(event)
        if len(world.links) > _MOST_LINKS:
            return None
        after = set(map(tuple, world.links.pairs().tolist()))
        toggles.append(sorted(before ^ after))
        before = after
    return toggles
