import json

import networkx as nx
import pandas as pd
import pytest

from netsim import InputError

PLACES = {"A": (1.5, -2.0), "007": (1e-05, 4.25), "Zürich": (5.0, 6.0)}
POSITIONS = [list(place) for place in PLACES.values()]
NODES = [{"name": name, "x": x, "y": y} for name, (x, y) in PLACES.items()]
KEYS = '<key id="a" for="node" attr.name="x"/><key id="b" for="node" attr.name="y"/>'


def path_graph(kind=nx.Graph, as_pos=False):
    graph = kind()
    for name, (x, y) in PLACES.items():
        graph.add_node(name, **({"pos": [x, y]} if as_pos else {"x": x, "y": y}))
    nx.add_path(graph, PLACES)
    if graph.is_multigraph():
        graph.add_edges_from([("A", "007"), ("A", "A")])
    return graph


def graphml(body, keys=KEYS):
    return f'<graphml>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


def node(key, x=0, more=""):
    return f'<node id="{key}"><data key="a">{x}</data><data key="b">0</data>{more}</node>'


WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "links": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
    "edges": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "adjacency": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("writer", WRITERS)
def test_what_networkx_writes_is_read_whatever_the_extension(read, writer, kind):
    topology = read(WRITERS[writer](path_graph(kind)), "network.txt")
    assert topology.names == tuple(PLACES)
    assert topology.positions.tolist() == POSITIONS
    assert topology.links.tolist() == [[0, 1], [1, 2]]
    assert ("both ways" in topology.said) == (kind is nx.DiGraph)


@pytest.mark.parametrize("writer", ["gml", "links"])
def test_a_pos_attribute_is_a_position(read, writer):
    assert read(WRITERS[writer](path_graph(as_pos=True))).positions.tolist() == POSITIONS


@pytest.mark.parametrize("writer", WRITERS)
def test_any_pair_may_be_linked_without_links_or_when_they_are_ignored(read, writer):
    assert read(WRITERS[writer](path_graph()), ignore_links=True).links is None
    assert read(WRITERS[writer](nx.create_empty_copy(path_graph()))).links is None


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(NODES),
        json.dumps(PLACES),
        "// by hand\n" + json.dumps(NODES)[:-1] + ", // the end\n]",
        json.dumps({"area": [9, 9], "origin": [0, 0], "sensors": NODES}),
        json.dumps({"nodes": list(PLACES), "positions": PLACES}),
        json.dumps({"Nodes": PLACES}),
        json.dumps({"site": "lab", "size": [9, 9], "result": {"items": NODES}}),
        json.dumps({name: {"X": str(x), "Y": str(y)} for name, (x, y) in PLACES.items()}),
        json.dumps([[name, *place] for name, place in PLACES.items()]),
        json.dumps([{"id": name, "position": {"x": x, "y": y}} for name, (x, y) in PLACES.items()]),
        json.dumps([{**entry, "velocity": {"x": 9, "y": 9}} for entry in NODES]),
        json.dumps([{"Name": "A", "X": 1.5, "Y": -2}, *NODES[1:]]),
        "\n".join(map(json.dumps, NODES)),
        pd.DataFrame(NODES).to_json(),
        pd.DataFrame(NODES).to_json(orient="split"),
        pd.DataFrame(NODES).to_json(orient="index"),
        pd.DataFrame(NODES).to_json(orient="table"),
    ],
)
def test_json_lists_of_nodes(read, text):
    topology = read(text)
    assert (topology.names, topology.positions.tolist()) == (tuple(PLACES), POSITIONS)
    assert (topology.links, topology.said) == (None, "")


@pytest.mark.parametrize(
    "value",
    [
        {"nodes": NODES, "links": [{"source": 0, "target": 2}]},
        {"nodes": NODES, "edges": [["Zürich", "A"]]},
        {"nodes": NODES, "edges": [{"from": "A", "to": "Zürich"}]},
        {"nodes": POSITIONS, "edges": [[0, 2]]},
        {"nodes": [{**n, "id": 3 - i} for i, n in enumerate(NODES)], "edges": [[3, 1]]},
        {"nodes": [{**n, "node_id": 2 - i} for i, n in enumerate(NODES)], "edges": [[2, 0]]},
        [{**NODES[0], "neighbors": ["Zürich"]}, *NODES[1:]],
    ],
)
def test_json_links_find_their_nodes(read, value):
    assert read(json.dumps(value)).links.tolist() == [[0, 2]]


def test_positions_beside_the_nodes_are_not_dropped_silently(read):
    assert "'sink' is not read" in read(json.dumps({"sink": NODES[0], "motes": NODES[1:]})).said


def test_gml_that_networkx_alone_would_refuse_or_misread(read):
    topology = read(
        'Creator "me"\n# a [comment\ngraph\n[ node [ id 1 label 007 graphics [ x 1e-5 y 2 ] ]\n'
        'node [ id 2 label "a &amp; [b]\n c" kind relay _own.key 1 graphics [ x 3 y 4 ] ]\n'
        "edge [ source 1 target 2 key 0 ] edge [ source 2 target 1 key 0 ] ]"
    )
    assert topology.names == ("007", "a & [b] c")
    assert topology.positions.tolist() == [[1e-5, 2], [3, 4]]
    assert topology.links.tolist() == [[0, 1]]


def test_graphml_defaults_groups_and_a_faulty_unused_value(read):
    keys = (
        f'{KEYS}<key id="p" attr.name="power" attr.type="int"><default>2</default></key>'
        '<key id="n" for="node" attr.name="n" attr.type="int"/>'
    )
    group = f'<node id="g"><graph>{node("B", 7)}<edge source="B" target="A"/></graph></node>'
    first = node("A", more='<data key="p">0.5</data><data key="n">many</data>')
    topology = read(graphml(first + group + node("C"), keys))
    assert (topology.names, topology.powers.tolist()) == (("A", "B", "C"), [0.5, 2, 2])
    assert topology.links.tolist() == [[0, 1]]


def test_graphml_of_yed(read):
    shape = '<y:ShapeNode><y:Geometry x="{}" y="2"/><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode>'
    nodes = "".join(
        f'<node id="n{x}"><data key="d">{shape.format(x, name)}</data></node>'
        for x, name in enumerate("AB")
    )
    text = graphml(nodes, '<key id="d" for="node" yfiles.type="nodegraphics"/>')
    topology = read(
        text.replace("<graphml", '<graphml xmlns:y="http://www.yworks.com/xml/graphml"')
    )
    assert (topology.names, topology.positions.tolist()) == (("A", "B"), [[0, 2], [1, 2]])


def test_graphml_in_its_declared_encoding(read):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + graphml(node("Plzeň") + node("B"))
    assert read(text.encode("iso-8859-2")).names == ("Plzeň", "B")


def test_repeated_labels_are_told_apart_and_links_to_skipped_nodes_dropped(read):
    topology = read(
        'graph [ node [ id 4 label "L" x 0 y 0 ] node [ id 5 label "M" ] node [ id 6 x 1 y 1 ]'
        ' node [ id 7 label "L" x 2 y 2 ] edge [ source 4 target 5 ] edge [ source 6 target 7 ] ]'
    )
    assert (topology.names, topology.skipped) == (("L (4)", "6", "L (7)"), ("M",))
    assert topology.links.tolist() == [[1, 2]]


def test_ns2_gives_starting_positions_in_the_order_of_numbers(read):
    topology = read(
        '$ns_ at 2.0 "$node_(10) set X_ 99"\n$node_(10) set Y_ 4; $node_(10) set X_ 3 ;# here\n'
        '# $node_(7) set X_ 1\n$ns_ at 0.0 "$node_(2) set X_ 1.5"\n$node_(2)  set Y_ -2e0\n'
        '$node_(2) set Z_ 8\n$ns_ at 0.0 "$node_(3) setdest 1 2 3"\n$god_ set-dist 2 10 1\n'
        "set x [$node_(2) set X_]"
    )
    assert (topology.names, topology.skipped) == (("2", "10"), ("3",))
    assert topology.positions.tolist() == [[1.5, -2], [3, 4]]
    assert "movement (2 in all) is not played" in topology.said
    assert "heights" in topology.said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"x": 1, "y": 2},\n{"x": 3 "y": 4}]', "line 2: it is not valid JSON"),
        ('{"A": [1, 2], "B": [3, 4], "A": [5, 6]}', "'A' is repeated"),
        (json.dumps(NODES + NODES[:1]), "entry 4: the name 'A' is repeated from entry 1"),
        (json.dumps([*NODES, {"name": "D", "x": True, "y": 1}]), "entry 4: True in 'x'"),
        (json.dumps([*NODES, 7]), "entry 4: expected a node"),
        (json.dumps({"a": NODES, "b": NODES}), "ambiguous"),
        (json.dumps({"nodes": NODES, "links": [["A", "Q"]]}), "'Q', which is not a node"),
        (json.dumps({"nodes": NODES, "links": [{"p": 1}]}), "no source and target"),
        (json.dumps(nx.node_link_data(nx.path_graph(3), edges="links")), "no position"),
        ("[]", "at least two nodes"),
        ("graph [\n node [ id 1 x 1 y 2 ]\n node [ id 2", "line 3: it is not valid GML"),
        ("graph [ node [ id 1 ] node [ id 1 x 1 y 2 ] ]", "repeated"),
        ("graph [ node 5 ]", "not valid GML"),
        (graphml(node("A") + node("A") + node("B")), "id 'A' is repeated"),
        (graphml(node("A") + node("B", "far")), "node 'B': 'far' in 'x'"),
        (graphml(node("A") + node("B") + '<edge source="A" target="Q"/>'), "not a node"),
        (graphml("\n<node>"), "line 2: it is not valid XML"),
        ('<?xml version="1.0"?><gexf/>', "not GraphML"),
        ("$node_(0) set X_ 1\n$node_($i) set Y_ [expr 2*$i]", "line 2: expected a node"),
        ("$node_(0) set X_ 1\n$node_(0) set Y_ $y", r"line 2: '\$y' is not a finite"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("entity", ['<!ENTITY e "B">', '<!ENTITY % e SYSTEM "absent.dtd">'])
def test_a_file_that_declares_entities_is_refused(read, entity, encoding):
    text = f"<!DOCTYPE graphml [{entity}]>" + graphml(node("A") + node("B"))
    with pytest.raises(InputError, match="declares XML entities"):
        read(text.encode(encoding))


@pytest.mark.parametrize(
    ("start", "piece", "message"),
    [
        ("", "[", "64 levels"),
        ("", '{"a":', "64 levels"),
        ("graph [", " a [", "64 levels"),
        ("<graphml>", "<a>", "64 levels"),
        ("", "1 2\n", "limit of 20,000"),
        ("graph [", "node [ ]", "limit of 20,000"),
        ("<graphml>", "<node/>", "limit of 20,000"),
        ("", "1," * 30, "limit of 1,000,000 characters"),
    ],
)
def test_limits(read, start, piece, message):
    with pytest.raises(InputError, match=message):
        read(start + piece * 30_000)
