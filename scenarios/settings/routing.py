"""The protocol, and its timers."""

from __future__ import annotations

import netsim
from netsim.limits import MAX_NODES, MAX_SLOT
from scenarios.settings.kinds import SWITCH, Kind, names, number, whole
from scenarios.settings.setting import ROUTING_COMMANDS, Group, setting

__all__: list[str] = []


class RoutingSettings(Group):
    title = "Routing"
    commands = ROUTING_COMMANDS

    protocol: str | type[netsim.Protocol] = setting(
        "secure-dv",
        Kind("NAME", "a name or a subclass of netsim.Protocol"),
        "secure-dv, refined-dv, classic-dv, min-hop, link-state, or your own as module:Class.",
    )
    methods: tuple[str, ...] | None = setting(
        None,
        names("A,B", "a list of methods", least=1),
        "What to compare: any protocols, direct, centralised and optimum.",
        "all built in, and --protocol",
        ("compare",),
    )
    time_limit: float = setting(
        60.0,
        number("SECONDS", "a finite number of seconds, at least 0", ge=0),
        "The longest search for the optimum.",
        commands=("compare",),
    )
    all_pairs: bool = setting(False, SWITCH, "Make every node a source and a destination.")
    refresh: int | None = setting(
        None,
        whole("SLOTS", 1, MAX_SLOT),
        "Repeat an advert after this long.",
        "16; 4 with loss or --no-triggered",
    )
    timeout: int | None = setting(
        None,
        whole("SLOTS", 1, MAX_SLOT),
        "Give up a silent neighbour after this long.",
        "suits the medium",
    )
    triggered: bool = setting(True, SWITCH, "Advertise a change at once, not at the next refresh.")
    hop_limit: int | None = setting(
        None, whole("N", 1, MAX_NODES), "The longest route in a distance vector.", "nodes - 1"
    )
    max_slots: int | None = setting(
        None, whole("N", 0, 1000 * MAX_SLOT), "Stop routing after this slot.", "ample"
    )
