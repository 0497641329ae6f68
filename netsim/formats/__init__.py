"""Reading topologies from files."""

from pathlib import Path

from netsim.errors import InputError, quoted
from netsim.topology import Topology

__all__ = ["read_topology"]


def read_topology(path: str | Path) -> Topology:
    """Read a table of `id x y`, with or without a header."""
    rows = [line.split() for line in Path(path).read_text().splitlines() if line.strip()]
    try:
        return Topology([(float(x), float(y)) for _, x, y in rows], [row[0] for row in rows])
    except ValueError:
        raise InputError(f"{quoted(str(path))} is not a table of id, x and y") from None
