"""A topology as CSV or GraphML that reads back exactly."""

import json
import re
import unicodedata
from collections.abc import Callable
from typing import Any

from netsim.formats.listing import LINKS, STAMP, Stamp
from netsim.formats.spreadsheet import as_text
from netsim.topology import Topology

__all__: list[str] = []

_CSV_NAME = r"[^\0\ufeff\ud800-\udfff]+"


def to_csv(topology: Topology) -> str:
    """One row a node. The stamp is in the first row's last cell, so any program can load it."""
    names, stamp = _stamped(topology, lambda name: bool(re.fullmatch(_CSV_NAME, name)))
    columns = {"name": [as_text(name) for name in names]}
    nodes = topology.described()
    columns |= {key: [repr(node[key]) for node in nodes] for key in ("x", "y", "power")}
    if topology.links is not None:
        later: list[list[str]] = [[] for _ in names]
        for first, second in topology.links.tolist():
            later[first].append(names[second])
        columns[LINKS] = [json.dumps(neighbours, ensure_ascii=False) for neighbours in later]
    columns[STAMP] = [stamp.to_json()] + [""] * (len(names) - 1)
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(_cell, row)) + "\n" for row in rows)


def to_graphml(topology: Topology) -> str:
    """The names are the ids. It has edges only if the topology has links of its own."""
    import networkx as nx

    ids, stamp = _stamped(topology, str.isprintable)
    graph: nx.Graph[Any] = nx.Graph()
    for key, node in zip(ids, topology.described(), strict=True):
        graph.add_node(key, x=node["x"], y=node["y"], power=node["power"])
    if topology.links is not None:
        graph.add_edges_from((ids[a], ids[b]) for a, b in topology.links.tolist())
    graph.graph[STAMP] = stamp.to_json()
    body = "\n".join(nx.generate_graphml(graph, named_key_ids=True))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'


def _stamped(topology: Topology, can_hold: Callable[[str], bool]) -> tuple[list[str], Stamp]:
    """The names to write. One that the format cannot hold is escaped, and kept in the stamp."""
    stamp = Stamp(
        own_links=topology.links is not None,
        pair=list(topology.pair or ()),
        skipped=list(topology.skipped),
    )
    keys, taken = [], set(topology.names)
    for name in topology.names:
        key = name
        if not (can_hold(name) and unicodedata.is_normalized("NFC", name)) or "```" in name:
            key = ascii(name)
            while key in taken:
                key += "'"
            stamp.names[key] = name
        keys.append(key)
    return keys, stamp


def _cell(text: str) -> str:
    """Quoted also where the csv module sees no need, but a reader sees a comment or padding."""
    is_plain = re.fullmatch(r"(?:[\w.+-](?:[\w.+ ():-]*[\w.)])?)?", text)
    return text if is_plain else '"' + text.replace('"', '""') + '"'
