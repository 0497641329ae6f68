"""The further columns of a sweep's tables: the figures that only some settings bring."""

from collections.abc import Iterator
from typing import Any

from scenarios.results import Result
from scenarios.results.document import plain
from scenarios.scenario import Scenario

__all__: list[str] = []

_LOSSES = ("no_route", "link", "budget", "queue", "node_down", "under_way")
_ESTIMATES = ("exact", "simulated", "low", "high")

OF_DELIVERED = ("traffic_hops", "traffic_transmissions", "traffic_delay")
"""Means over the delivered packets, which a run that delivered none does not have."""

BY_SETTING = {
    "duration": (
        "traffic_sent",
        "traffic_delivered",
        "traffic_delivery",
        *(f"traffic_lost_{fate}" for fate in _LOSSES),
        *OF_DELIVERED,
        *(f"traffic_{name}" for name in (*_ESTIMATES, "centralised")),
        "link_changes",
        "collisions",
    ),
    "connect_snr": tuple(f"connection_outage_{name}" for name in _ESTIMATES),
    "leak_snr": tuple(f"secrecy_outage_{name}" for name in _ESTIMATES),
}


def columns_for(scenario: Scenario) -> list[str]:
    given = vars(scenario)
    return [
        name for key, names in BY_SETTING.items() if given.get(key) is not None for name in names
    ]


def further_figures(result: Result, density_number: int, columns: list[str]) -> dict[str, Any]:
    """Each column is named by the path to its figure in the result's JSON."""
    if not columns:
        return {}
    document = plain(result)
    if traffic := document.get("traffic"):
        traffic |= traffic["scp"][density_number]
        traffic["delivery"] = traffic["delivered"] / traffic["sent"] if traffic["sent"] else None
    found = dict(_flattened(document | document["scp"][density_number]))
    return {column: found.get(column) for column in columns}


def _flattened(figures: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in figures.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}_")
        else:
            yield prefix + key, value
