"""The built-in topologies."""

import re
from math import inf, sqrt

import numpy as np

from netsim.errors import InputError, quoted
from netsim.limits import check_node_count
from netsim.randomness import placement_stream
from netsim.topology import Topology

__all__: list[str] = []

SPACING = 10.0
DEFAULT_SIDE = 50.0
FORMS = {
    "paper-path": "paper-path",
    "random": "random:N[:SIDE]",
    "line": "line:N",
    "grid": "grid:ROWSxCOLUMNS",
}
_COUNT = r"(\d{1,12})"


def is_built_in(name: str) -> bool:
    """Whether the name is meant as a built-in topology, well formed or not."""
    return name == "paper-path" or (":" in name and name.partition(":")[0] in FORMS)


def built_in(name: str, seed: int = 0) -> Topology:
    """The topology that a name such as "grid:3x4" stands for."""
    if name == "paper-path":
        return paper_path()
    if match := re.fullmatch(rf"random:{_COUNT}(?::(.+))?", name):
        return random_square(int(match[1]), _side(match[2]), seed)
    if match := re.fullmatch(rf"line:{_COUNT}", name):
        return grid(1, int(match[1]))
    if match := re.fullmatch(rf"grid:{_COUNT}[xX×]{_COUNT}", name):
        return grid(int(match[1]), int(match[2]))
    form = FORMS[name.partition(":")[0]]
    raise InputError(f"the topology {quoted(name)} is malformed; write {form}")


def paper_path() -> Topology:
    """The six nodes of the paper's Figures 1 to 4."""
    leg = 5 / sqrt(2)
    positions = [(-10, 0), (-leg, leg), (0, 0), (leg, -leg), (10, 0), (3 * leg, 3 * leg)]
    return Topology(positions, names=[f"A{number}" for number in range(1, 7)], pair=("A1", "A6"))


def random_square(count: int, side: float = DEFAULT_SIDE, seed: int = 0) -> Topology:
    """Source and destination in opposite corners, and the other nodes uniform between them."""
    check_node_count(count)
    relays = placement_stream(seed).uniform(0, side, (count - 2, 2))
    return Topology(np.vstack([(0, 0), (side, side), relays]), pair=("0", "1"))


def grid(rows: int, columns: int) -> Topology:
    """Nodes numbered row by row."""
    check_node_count(rows * columns)
    row, column = np.divmod(np.arange(rows * columns), columns)
    return Topology(SPACING * np.column_stack([column, row]))


def _side(text: str | None) -> float:
    try:
        side = DEFAULT_SIDE if text is None else float(text)
    except ValueError:
        side = inf
    if not 0 < side < inf:
        raise InputError(f"the side of a random layout must be above 0, not {quoted(text)}")
    return side
