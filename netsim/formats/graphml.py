"""GraphML, through networkx."""

import re
from collections import Counter
from typing import Any, NoReturn
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from netsim.errors import InputError, quoted
from netsim.formats.graphs import listing_of
from netsim.formats.listing import Listing, check_row_count
from netsim.formats.reading import Reading, check_depth

__all__: list[str] = []

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_OWN_TAGS = ("graphml", "key", "default", "graph", "node", "edge", "hyperedge", "data")
_START = re.compile(
    r"\s*+<(?:[?!]|(?:\w+:)?graphml\b|[\w:]++(?:\s++[\w:]++=|>\s*+<[\w:]++(?:\s|>[^<]*+</)))"
)


def is_xml(text: str) -> bool:
    return bool(_START.match(text))


def read_graphml(text: str, reading: Reading) -> Listing:
    root = _parsed(text)
    if root.tag != _tag("graphml"):
        raise InputError(f"it is XML, but not GraphML: it holds {quoted(_local(root.tag))}")
    graphs = root.findall(_tag("graph"))
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs)} graphs, and a topology is one")
    _loosen_keys(root)
    links, directed = _take_links(graphs[0], reading)
    _flatten(graphs[0], {end for link in links for end in link})

    import networkx as nx

    try:
        graph = nx.parse_graphml(ElementTree.tostring(root, encoding="unicode"))
    except (nx.NetworkXError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"it is not valid GraphML: {str(error)[:120]}") from None
    reading.facts["Format"] = "GraphML"
    listing = listing_of(graph)
    listing.links, listing.directed = links, directed
    return listing


def _tag(name: str) -> str:
    return f"{{{_NAMESPACE}}}{name}"


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _parsed(text: str) -> Element:
    """The tree, refused as soon as it declares an entity or passes a limit."""
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate(namespace_separator="}")
    open_tags: list[str] = []
    nodes = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal nodes
        local = _local(name)
        nodes += local == "node"
        # Files leave the namespace out, or have an older one.
        open_tags.append(_tag(local) if local in _OWN_TAGS else "{" * ("}" in name) + name)
        check_depth(len(open_tags))
        check_row_count(nodes)
        builder.start(open_tags[-1], {key: attributes[key] for key in attributes if "}" not in key})

    def refuse_entity(*_: Any) -> NoReturn:
        raise InputError("it declares XML entities, which are not allowed")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: builder.end(open_tags.pop())
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    content = text.lstrip()
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(content))
        cause = expat.ErrorString(error.code)
        raise InputError(f"line {line}: it is not valid XML: {cause}") from None
    return builder.close()


def _loosen_keys(root: Element) -> None:
    """Have every value read as text, so that 007 stays, and an unused one cannot be at fault."""
    keys = root.findall(_tag("key"))
    declared = {key.get("id") for key in keys}
    for name in {data.get("key", "") for data in root.iter(_tag("data"))} - declared:
        keys.append(ElementTree.SubElement(root, _tag("key"), id=name))
    for key in keys:
        key.set("attr.name", key.get("attr.name") or key.get("id", ""))
        key.set("attr.type", "string")
        key.attrib.pop("yfiles.type", None)
        if key.get("for", "all") == "all":
            key.set("for", "node")
        for default in key.findall(_tag("default")):
            default.text = default.text or ""
    for data in root.iter(_tag("data")):
        data.text = data.text and data.text.strip()


def _take_links(graph: Element, reading: Reading) -> tuple[list[tuple[str, str]], bool]:
    """networkx would make up a node for an edge's unknown end, and refuse mixed directions."""
    if graph.find(f".//{_tag('hyperedge')}") is not None and not reading.ignore_links:
        raise InputError("it has hyperedges, which are not links; give --ignore-links")
    edges = list(graph.iter(_tag("edge")))
    usual = "true" if graph.get("edgedefault") == "directed" else "false"
    directed = any(edge.get("directed", usual) == "true" for edge in edges)
    return [(edge.get("source", ""), edge.get("target", "")) for edge in edges], directed


def _flatten(graph: Element, linked: set[str]) -> None:
    """Leave only the graph's data and its nodes, with those of groups in place of the groups."""
    nodes = [
        node
        for node in graph.iter(_tag("node"))
        if node.find(_tag("graph")) is None or node.get("id") in linked
    ]
    for key, count in Counter(node.get("id") for node in nodes).items():
        if key is None:
            raise InputError("a node has no id")
        if count > 1:
            raise InputError(f"the id {quoted(key)} is repeated: {count} nodes have it")
    for node in nodes:
        node[:] = node.findall(_tag("data"))
        node.attrib.pop("yfiles.foldertype", None)
    graph[:] = [*graph.findall(_tag("data")), *nodes]
