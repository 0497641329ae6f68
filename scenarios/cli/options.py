"""Options that commands share. They stay text here; `Scenario` checks them."""

from collections.abc import Callable
from typing import Any

import click

__all__: list[str] = []

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

TOPOLOGY_HELP = (
    "TOPOLOGY is a file, a scenario (.toml), or one of paper-path, random:N[:SIDE], line:N and "
    "grid:ROWSxCOLUMNS."
)


def option(name: str, metavar: str, text: str, **more: Any) -> Decorator:
    return click.option(name, metavar=metavar, help=text, **more)


def switch(name: str, text: str) -> Decorator:
    """An on-or-off option that, when absent, leaves a scenario file's value alone."""
    return click.option(f"--{name}/--no-{name}", default=None, help=text)


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user gave."""
    return {name: value for name, value in options.items() if value not in (None, ())}


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")

topology = together(
    click.argument("topology"),
    option("--range", "LENGTH", "The longest link. [unlimited]"),
    switch("ignore-links", "Ignore the links that a file lists."),
    option(
        "--columns",
        "ROLE=COLUMN,...",
        "A file's columns, by heading or number, for name, x, y, latitude, longitude, z, power "
        "and power_dbm. [guessed]",
    ),
    option("--delimiter", "WORD", "comma, semicolon, tab, bar or space. [guessed]"),
    option("--decimal", "point|comma", "A file's decimal mark. [guessed]"),
    option("--encoding", "NAME", "A file's code page, such as cp1250. [guessed]"),
    option("--seed", "N", "Seeds the layout, the medium and the channel. [0]"),
)

channel = together(
    option("--source", "NODE", "[the topology's own, else one of the two farthest apart]"),
    option("--destination", "NODE", "[likewise]"),
    option("--alpha", "A", "Path-loss exponent, above 2. [4]"),
    option("--density", "D,D", "Eavesdroppers per square unit. [1e-5]"),
    option("--eavesdroppers", "KIND", "colluding or non-colluding. [colluding]"),
    option("--redraw", "packet|slot", "How often eavesdroppers are drawn. [packet]"),
    option("--window", "SIDE", "Simulate eavesdroppers only in this square. [unbounded]"),
    option("--relaying", "df|raf", "Decode- or randomize-and-forward. [df]"),
    switch("power-control", "Let each hop's power follow its length."),
    option("--packets", "N", "Packets for each density; 0 sends none. [100000]"),
)

routing = together(
    switch("all-pairs", "Make every node a destination."),
    option("--max-slots", "N", "Stop routing after this slot. [ample]"),
    option("--mac", "parallel|tdma", "All send at once, or one a slot. [parallel]"),
    option("--loss", "P", "The chance of missing a control message. [0]"),
    option("--delay", "MIN:MAX", "Extra slots for each control delivery. [0:0]"),
    option(
        "--event",
        "TEXT",
        "Repeatable: '40 fail A', '90 recover A', '40 cut A B', '90 join A B', '60 move A 5 30'.",
        multiple=True,
    ),
    option("--refresh", "SLOTS", "Repeat an advert after this long. [16; 4 with loss]"),
    option("--timeout", "SLOTS", "Give up a silent neighbour after this long. [suits the medium]"),
    option("--hop-limit", "N", "The longest route in a distance vector. [nodes - 1]"),
    switch("triggered", "Advertise a change at once. [on]"),
)

trace = option("--trace", "FILE", "Write the trace; .gz compresses it.")
out = option("--out", "DIR", "Write the result and its pictures here.")
