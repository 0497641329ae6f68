"""ns-2 movement files, as setdest and BonnMotion write them and ns-3 reads them."""

import re
from collections.abc import Iterator

from netsim.errors import InputError, quoted
from netsim.formats.limits import check_row_count
from netsim.formats.listing import Listing
from netsim.formats.reading import Reading
from netsim.formats.text.numbers import number_in

__all__: list[str] = []

_SIGN = re.compile(r"(?<![^\r\n])[ \t]*+\$[^\r\n]{1,200}?\s(?:set[ \t]+[XYZ]_|setdest)\s")
_TIMED = re.compile(r"\$\w+\s+at\s+(\S+)\s+[\"{]\s*\\?(.*?)\s*[\"}]")
_COMMAND = re.compile(r"\$(\w+(?:\(\w+\))?)\s+(?:set\s+([XYZ])_\s+(\S+)|setdest\s.*)")


def is_ns2(text: str) -> bool:
    return bool(_SIGN.search(text))


def read_ns2(text: str, reading: Reading) -> Listing:
    """The starting positions, in the order of the nodes' numbers."""
    nodes: dict[str, dict[str, float]] = {}
    places: dict[str, str] = {}
    moves, again = 0, ""
    for place, command in _commands(text):
        timed = _TIMED.fullmatch(command)
        match = _COMMAND.fullmatch(timed[2] if timed else command)
        if not match:
            if "setdest" not in command:
                raise InputError(f"{place}: expected a node and a plain number: {quoted(command)}")
            moves += 1
            continue
        node, axis, value = match.groups()
        position = nodes.setdefault(node, {})
        places.setdefault(node, place)
        check_row_count(len(nodes))
        if not axis or (timed and _number(timed[1], place) > 0):
            moves += 1
            continue
        number = _number(value, place)
        if position.get(axis, number) != number:
            again = again or f"{place}: {axis}_ of {node} is set again, and the last value holds"
        position[axis] = number
    if again:
        reading.warn(again)
    if moves:
        reading.warn(
            f"only the starting positions are used; later movement ({moves:,} in all) is not played"
        )
    reading.facts["Format"] = "ns-2 movement file"
    order = sorted(nodes, key=lambda node: re.sub(r"\d+", lambda run: run[0].zfill(20), node))
    is_one_array = len({node.partition("(")[0] for node in nodes}) == 1
    rows = [
        [
            node.rpartition("(")[2].rstrip(")") if is_one_array else node,
            *map(nodes[node].get, "XYZ"),
        ]
        for node in order
    ]
    return Listing(["node", "X_", "Y_", "Z_"], rows, [places[node] for node in order])


def _commands(text: str) -> Iterator[tuple[str, str]]:
    """The commands that place or move a node, each after its line."""
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        for command in line.partition("#")[0].split(";"):
            if "setdest" in command or re.search(r"\bset\s+[XYZ]_(?!\s*\])", command):
                yield f"line {number}", command.strip()


def _number(text: str, place: str) -> float:
    number = number_in(text.strip('"'))
    if number and not number.unit:
        # Tcl groups no digits, but a program in another locale may have written a decimal comma.
        value = number.comma if "," in text else number.point
        if value is not None:
            return value
    raise InputError(f"{place}: {quoted(text)} is not a finite number")
