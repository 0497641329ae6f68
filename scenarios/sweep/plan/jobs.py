"""A scenario in a form that any machine can run, and the key that its results are kept under."""

import json
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from netsim import Topology
from netsim.world.layouts import is_built_in
from scenarios.loading import load_topology
from scenarios.scenario import Scenario
from scenarios.settings import READING_KEYS
from scenarios.sweep.plan.packing import PackedProtocol, pack
from scenarios.sweep.plan.study import WITHOUT_EFFECT

__all__: list[str] = []

RESULTS_VERSION = 1
"""Raise this with any change that gives a scenario other results, a changed default included."""

_DEFAULTS = {
    name: field.get_default(call_default_factory=True)
    for name, field in Scenario.model_fields.items()
    if name not in ("topology", "protocol", "seed", *WITHOUT_EFFECT)
}


class Job(NamedTuple):
    """All that a run needs but its seed. It refers to no file."""

    key: str
    topology: str | Topology
    protocol: PackedProtocol
    settings: dict[str, Any]


class _Network(NamedTuple):
    shipped: str | Topology
    fingerprint: str
    nodes: Topology
    """For a random layout, that of one seed: the names are the same for all."""


def changed_settings(scenario: Scenario) -> dict[str, Any]:
    """Defaults are left out, so that keys outlast the arrival of new settings."""
    given = vars(scenario)
    return {name: given[name] for name, default in _DEFAULTS.items() if given[name] != default}


class JobMaker:
    """Reads each topology and protocol once, however many combinations use it."""

    def __init__(self) -> None:
        self.files: set[Path] = set()
        self._networks: dict[object, _Network] = {}
        self._protocols: dict[object, PackedProtocol] = {}
        self._names: dict[str, None] = {}

    def job(self, scenario: Scenario) -> Job:
        settings = changed_settings(scenario)
        network = self._network(scenario)
        if scenario.protocol not in self._protocols:
            self._protocols[scenario.protocol] = pack(scenario.protocol)
        protocol = self._protocols[scenario.protocol]
        scenario.timers(len(network.nodes))  # Refuses a timeout that is too short.
        named = [scenario.source, scenario.destination]
        named += [name for event in scenario.events for name in event.nodes]
        self._names |= {name: None for name in named if name is not None}
        key = _digest([RESULTS_VERSION, network.fingerprint, protocol.fingerprint, settings])
        return Job(key, network.shipped, protocol, settings)

    def check_names(self) -> None:
        """Refuse a node that is in no topology. If only some lack it, their runs fail."""
        topologies = [network.nodes for network in self._networks.values()]
        known = {name for topology in topologies for name in topology.names}
        for name in self._names:
            if name not in known:
                topologies[0].address(name)

    def _network(self, scenario: Scenario) -> _Network:
        given = scenario.topology
        reading = given, *(getattr(scenario, key) for key in READING_KEYS)
        if reading not in self._networks:
            nodes = load_topology(scenario)
            if isinstance(given, str) and is_built_in(given):
                self._networks[reading] = _Network(given, given, nodes)
            else:
                self._networks[reading] = _Network(nodes, _content(nodes), nodes)
                self.files |= set() if isinstance(given, Topology) else {Path(given)}
        return self._networks[reading]


def _content(topology: Topology) -> str:
    links = topology.links
    links_digest = None if links is None else sha256(links.astype("<i8").tobytes()).hexdigest()
    places = topology.positions.tolist(), topology.powers.tolist()
    return _digest([topology.names, *places, links_digest, topology.pair, topology.skipped])


def _digest(value: object) -> str:
    return sha256(json.dumps(value, sort_keys=True, default=repr).encode()).hexdigest()[:32]
