"""The networks of a check. All follow one timetable, which leaves a slow protocol ample time."""

from typing import Any

__all__: list[str] = []

# Nodes fail, restart and move until slot 200. The first flow's packets meet those faults, and give
# an on-demand protocol routes that go stale. Only the second flow's packets are counted.
COUNTED_FROM, COUNTED_TO = 600, 800
QUIET_FROM = 850
DURATION = 900
LONG_DURATION = 2_000
"""For a second look at a protocol that has not gone quiet by then."""


def _case(topology: str, link_range: int, pair: str, **faults: Any) -> dict[str, Any]:
    flows = [f"{pair} to {COUNTED_FROM - 1}", f"{pair} from {COUNTED_FROM} to {COUNTED_TO - 1}"]
    traffic = {"duration": DURATION, "flow": flows, "packets": 0, "draws": 0}
    return {"topology": topology, "range": link_range, **faults, **traffic}


def _on_the_grid(**faults: Any) -> dict[str, Any]:
    """From 4 to 7. Each node also reaches its diagonal neighbours.

    8  9 10 11
    4  5  6  7
    0  1  2  3
    """
    return _case("grid:3x4", 15, "4 7", **faults)


def _away(nodes: list[int], start: int, end: int) -> list[str]:
    return [event for node in nodes for event in (f"{start} fail {node}", f"{end} recover {node}")]


CASES: dict[str, dict[str, Any]] = {
    "still": _on_the_grid(),
    "lossy": _on_the_grid(loss=0.2),
    "delayed": _on_the_grid(delay="0:3"),
    # One route of three hops is left, 4 > 9 > 6 > 7, and no usual metric or tie rule prefers it.
    "failure": _on_the_grid(event=[f"100 fail {node}" for node in (1, 2, 5, 10)]),
    # Every route passes one of these relays. They are back before anyone misses them.
    "restart": _on_the_grid(
        event=_away([7], 60, 100) + _away([4], 110, 150) + _away([1, 5, 9], 195, 197)
    ),
    # The second split lasts, so routes that count up for ever keep the network from going quiet.
    "split": _case(
        "line:5", 10, "0 4", event=["60 cut 2 3", "200 join 2 3", f"{QUIET_FROM} cut 2 3"]
    ),
    # Each node makes one journey. With this seed the old routes break, and the network holds.
    "movement": _on_the_grid(mobility="waypoint:2:4:1000", seed=153),
}
