"""From a scenario's names to a topology and a pair of nodes in it."""

import os
import warnings
from collections.abc import Callable
from math import log10
from pathlib import Path

import numpy as np

from netsim import InputError, InputWarning, Topology
from netsim.errors import quoted, suggestion
from netsim.formats import read_topology
from netsim.geometry import lengths
from netsim.layouts import FORMS, built_in, is_built_in
from scenarios.scenario import READING_KEYS, Scenario

__all__: list[str] = []

_MOST_DIGITS = 250


def load_topology(
    scenario: Scenario, explain: Callable[[str, str], object] | None = None
) -> Topology:
    """The scenario's topology. `explain` hears how a file was read, as labels and texts."""
    given = scenario.topology
    if isinstance(given, Topology):
        topology = given
    elif isinstance(given, str) and is_built_in(given):
        topology = built_in(given, scenario.seed)
    elif os.path.lexists(given):
        options = {key: getattr(scenario, key) for key in READING_KEYS}
        topology = read_topology(given, explain=explain, **options)
    else:
        hint = (
            suggestion(str(given), FORMS.values()) if Path(given).name == Path(given).stem else ""
        )
        raise InputError(f"no such file or built-in topology: {given}{hint}")
    return topology.with_links(None) if scenario.ignore_links else topology


def choose_pair(scenario: Scenario, topology: Topology) -> tuple[int, int]:
    """The addresses of the source and the destination."""
    own_source, own_destination = topology.pair or (None, None)
    source = own_source if scenario.source is None else scenario.source
    destination = own_destination if scenario.destination is None else scenario.destination
    if source is None:
        if destination is None:
            return topology.farthest_pair()
        return topology.farthest_from(topology.address(destination)), topology.address(destination)
    if destination is None:
        return topology.address(source), topology.farthest_from(topology.address(source))
    pair = topology.address(source), topology.address(destination)
    if source == destination:
        raise InputError(f"the source and the destination are the same node, {quoted(source)}")
    return pair


def check_scale(scenario: Scenario, topology: Topology) -> None:
    """Refuse lengths and powers at which d^α / p would leave the range of a float."""
    moves = [event.position for event in scenario.events if event.position]
    with np.errstate(over="ignore"):
        span = float(lengths(np.ptp(np.vstack([topology.positions, *moves]), axis=0))) or 1.0
    digits = abs(scenario.alpha * log10(span)) + 2 * np.abs(np.log10(topology.powers)).max()
    if digits > _MOST_DIGITS:
        raise InputError(
            f"distances of {span:.3g} with alpha {scenario.alpha:g} and these powers give costs "
            f"beyond 1e±{_MOST_DIGITS}; use another unit of length or power"
        )
    if scenario.power_control and np.ptp(topology.powers):
        message = "power-control sets each hop's power, so the topology's powers are not used"
        warnings.warn(message, InputWarning, stacklevel=2)
