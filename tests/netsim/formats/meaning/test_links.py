import json

import pytest

from netsim import InputError

ROWS = "A 0 0\nB 10 1\nC 20 4\n"
NUMBERED = "1 0 0\n2 10 1\n3 20 4\n"
NODES = [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 10, "y": 1}, {"id": "C", "x": 20, "y": 4}]
LINKS = [{"source": "A", "target": "B"}, {"source": "B", "target": "C"}]


def in_each(**more):
    return [node | more for node in NODES]


READ = {
    "a title": ROWS + "Links:\nA B\nB C",
    "a comment": "# nodes\n" + NUMBERED + "# edges\n1 2\n2 3",
    "a header": "id,x,y\n" + NUMBERED.replace(" ", ",") + "\nid,from,to\n1,1,2\n2,3,2",
    "nothing between": ROWS + "A B 2Mbps 3ms\nB C 2Mbps 3ms",
    "links first": "[links]\nA-B\nB -> C\n[nodes]\n" + ROWS,
    "neighbours": ROWS + "adjacency\nB: A C",
    "tags": "node A 0 0\nnode B 10 1\nnode C 20 4\nlink A B\nlink B C",
    "brackets": "NODES (\nA ( 0 0 )\nB ( 10 1 )\nC ( 20 4 )\n)\n"
    "LINKS (\nL1 ( A B ) 0 ( 4 1 )\nL2 ( B C ) 0 ( )\n)\nDEMANDS (\nD1 ( A C ) 1\n)",
    "Pajek": '*Vertices 3\n1 "a" 0 0\n2 "b" 10 1\n3 "c" 20 4\n*Edges\n1 2\n2 3',
    "beside, one down": {"nodes": NODES, "topology": {"links": LINKS}},
    "among the nodes": NODES + LINKS,
    "by neighbour": in_each(radio={"neighbors": {"B": {"rssi": -70}}}),
    "to a target": in_each(state={"links": [{"target": "B", "cost": 1}]}),
    "by a deep id": {
        "nodes": [{"info": {"node_id": n["id"], "pos": [n["x"], n["y"]]}} for n in NODES],
        "links": LINKS,
    },
}


def as_text(content):
    return content if isinstance(content, str) else json.dumps(content)


@pytest.mark.parametrize("kind", READ)
def test_links_are_found(read, kind):
    topology = read(as_text(READ[kind]))
    assert topology.positions.tolist() == [[0, 0], [10, 1], [20, 4]]
    assert topology.links.tolist() == [[0, 1], [1, 2]]
    assert read(as_text(READ[kind]), ignore_links=True).links is None


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ({"nodes": NODES, "cables": LINKS}, "'cables' looks like links"),
        ({"nodes": NODES, "adjacency_matrix": [[0, 1, 0]] * 3}, "'adjacency_matrix' looks like"),
        (in_each(sees=["B"]), "'sees' is not read as links"),
        (in_each(radios=[{"links": [{"to": "B"}]}]), "'radios' is not read as links"),
        ("id,x,y,parent\n1,0,0,\n2,1,1,1", "'parent' is not read as links"),
        ("id,x,y,A,B\nA,0,0,0,1\nB,1,1,1,0", "'A', 'B' is not read as links"),
        (NUMBERED + "links\n0 1 0\n1 0 1\n0 1 0", "matrix"),
        (NUMBERED + "DEMAND_SECTION\n1 0\n2 3", "'DEMAND_SECTION' are not read"),
        ("id,x,y,x_est,y_est\nA,0,0,1,1\nB,5,5,6,4", "--columns x=x_est,y=y_est"),
    ],
    ids=range(9),
)
def test_what_looks_like_links_or_positions_and_is_not_used_is_said(read, content, warning):
    topology = read(as_text(content))
    assert topology.links is None
    assert warning in topology.said


@pytest.mark.parametrize(
    "content",
    [
        in_each(meta={"links": [{"rel": "self", "href": "http://localhost/a"}]}),
        {"data": NODES, "links": {"next": "http://localhost/2"}},
        in_each(link_quality=3, neighbours=[], connected=True),
        "# links: 2\n# edge\n" + ROWS,
        "Distances from door to wall\n" + ROWS,
    ],
    ids=range(5),
)
def test_what_only_sounds_like_links_is_passed_over(read, content):
    topology = read(as_text(content))
    assert (topology.names, topology.links, topology.said) == (("A", "B", "C"), None, "")


def test_a_link_to_no_node_is_refused(read):
    with pytest.raises(InputError, match="'D', which is not a node"):
        read(ROWS + "links\nA B\nB D")
