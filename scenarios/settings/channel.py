"""The radio, the eavesdroppers, and the packets that measure the SCP."""

from math import inf
from typing import Any, Literal

from netsim.limits import MAX_ALPHA
from scenarios.settings.kinds import (
    SWITCH,
    BadItemError,
    Kind,
    as_list,
    as_number,
    choice,
    number,
    whole,
)
from scenarios.settings.setting import MEASURING_COMMANDS, Group, setting

__all__: list[str] = []

MAX_PACKETS = 10**10
MAX_DENSITIES = 1000

Eavesdroppers = Literal["colluding", "non-colluding"]
Redraw = Literal["packet", "slot"]
Relaying = Literal["df", "raf"]


def _as_density(value: Any) -> float:
    try:
        if 0 <= (density := float(as_number(value))) < inf:
            return density
    except (TypeError, ValueError, OverflowError):
        pass
    raise BadItemError(value)


class ChannelSettings(Group):
    title = "Channel"
    commands = MEASURING_COMMANDS

    alpha: float = setting(
        4.0,
        number("A", f"above 2 and at most {MAX_ALPHA:g}", gt=2, le=MAX_ALPHA),
        "The path-loss exponent.",
    )
    density: tuple[float, ...] = setting(
        (1e-5,),
        Kind(
            "D,D",
            f"1 to {MAX_DENSITIES:,} finite numbers of at least 0",
            lambda value: list(map(_as_density, as_list(value))),
            {"min_length": 1, "max_length": MAX_DENSITIES},
        ),
        "Eavesdroppers per square unit. A list gives a result for each.",
        "1e-5",
    )
    eavesdroppers: Eavesdroppers = setting(
        "colluding", choice(Eavesdroppers), "Whether they pool what they hear."
    )
    redraw: Redraw = setting("packet", choice(Redraw), "How often eavesdroppers are drawn anew.")
    window: float | None = setting(
        None,
        number("SIDE", "a finite length above 0", gt=0),
        "Simulate eavesdroppers only in a square of this side.",
        "unbounded",
    )
    relaying: Relaying = setting(
        "df", choice(Relaying), "Decode-and-forward, or randomize-and-forward."
    )
    power_control: bool = setting(False, SWITCH, "Let each hop's power follow its length.")
    packets: int = setting(
        100_000,
        whole("N", 0, MAX_PACKETS),
        "Packets to send along the final route, at each density; 0 sends none.",
    )
