import pickle
import re

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from netsim import InputError, Topology
from netsim.formats import read_topology
from tests.support import public_topology

START = "$node_(0) set X_ 10\n$node_(0) set Y_ 10\n$node_(1) set X_ 0\n$node_(1) set Y_ 0\n"
TIMES = (3, 6, 9, 30)
EAST = "setdest 110 10 1"


def at(time, command, node=0):
    return f'$ns_ at {time} "$node_({node}) {command}"\n'


def path_of(topology, node=0):
    return np.array([topology.movement(time)[node] for time in TIMES])


# Where ns-2 2.35 has node 0 at TIMES.
AS_IN_NS2 = {
    "a new leg before the last has ended": (
        at(0, EAST) + at(5, "setdest 15 50 2"),
        [(13, 10), (15, 12), (15, 18), (15, 50)],
    ),
    "lines out of order": (
        at(5, "setdest 15 50 2") + at(0, EAST),
        [(13, 10), (15, 12), (15, 18), (15, 50)],
    ),
    "a speed of 0": (at(0, EAST) + at(5, "setdest 15 50 0"), [(13, 10), *[(15, 10)] * 3]),
    "a leg to where it is": (at(0, EAST) + at(5, "setdest 15 10 2"), [(13, 10), *[(15, 10)] * 3]),
    "equal times": (
        at(1, EAST) + at(1, "setdest 10 50 2"),
        [(10, 14), (10, 20), (10, 26), (10, 50)],
    ),
    "a jump": (
        at(5, "set X_ 40") + at(5, "set Y_ 70") + at(7, "setdest 40 90 1"),
        [(10, 10), (40, 70), (40, 72), (40, 90)],
    ),
    "a jump and a leg at once": (
        '$ns_ at 5 "$node_(0) set X_ 40; $node_(0) set Y_ 70"; ' + at(5, "setdest 40 90 1"),
        [(10, 10), (40, 71), (40, 74), (40, 90)],
    ),
    "a new height": (at(0, EAST) + at(5, "set Z_ 4"), [(13, 10), (16, 10), (19, 10), (40, 10)]),
    "no time": (f"$node_(0) {EAST}", [(13, 10), (16, 10), (19, 10), (40, 10)]),
}


@pytest.mark.parametrize("case", AS_IN_NS2)
def test_nodes_move_as_in_ns2(read, case):
    lines, expected = AS_IN_NS2[case]
    topology = read(START + lines, movement=True)
    assert path_of(topology) == pytest.approx(np.array(expected))
    assert topology.positions.tolist() == [[10, 10], [0, 0]]
    assert topology.said == ""


def test_a_jump_ends_the_leg_and_leaves_the_other_axis(read):
    topology = read(START + at(0, "setdest 70 90 5") + at(5, "set X_ 40"), movement=True)
    assert path_of(topology) == pytest.approx(np.array([(19, 22), *[(40, 30)] * 3]))


@pytest.mark.parametrize(
    "line",
    [
        '$ns at 1.0E0 " $node_(0)  setdest\t110.0 +10 1 " ;# east',
        "$ns_ at 1 {$node_(0) setdest 110 10 1};",
        r'$ns_ at 1 "\$node_(0) setdest 110 10 1"',
        '$ns_ at 1,0 "$node_(0) setdest 110,000 10 1,0"',
        at(1, EAST) + '$ns_ at 2 "$god_ set-dist 0 1 1"\n$ns_ at 2 "$node_(0) color #ff0000"',
        at(1, EAST) + 'puts "setdest is done"\n$ns_ at 9 "puts \\"end\\" ; $ns_ halt"',
        at(1, EAST) + "# " + at(2, "setdest 1 1 0.0") + '$ns_ at 9 "$node_(0) reset"',
    ],
)
def test_other_spellings_and_other_commands(read, line):
    assert read(START + line, movement=True).movement == (
        read(START + at(1, EAST), movement=True).movement
    )


def test_a_vehicle_that_enters_late_waits_at_its_first_position(read):
    """SUMO gives a vehicle's position when it enters, and then a leg for each second."""
    late = "$node_(2) set X_ 50\n$node_(2) set Y_ -5\n$node_(2) set Z_ 0\n"
    legs = (
        at(7, "setdest 50 -5 0.00", 2) + at(8, "setdest 53 -5 2", 2) + at(9, "setdest 56 -5 3", 2)
    )
    topology = read(START + at(0, EAST) + late + legs, movement=True)
    assert path_of(topology, 2) == pytest.approx(np.array([(50, -5), (50, -5), (52, -5), (56, -5)]))


def test_a_position_scheduled_for_time_0_holds_over_one_that_is_not(read):
    topology = read(at(0, EAST) + at(0, "set X_ 20") + START, movement=True)
    assert topology.movement(3)[0].tolist() == [23, 10]


def test_nodes_with_no_starting_position(read):
    lines = at(1, "setdest 30 40 5", 3) + at(5, "set X_ 7", 4) + at(5, "set Y_ 8", 4)
    topology = read(START + "$node_(2) set Z_ 0\n" + lines, movement=True)
    assert (topology.names, topology.skipped) == (("0", "1", "3", "4"), ("2",))
    assert topology.movement(3) == pytest.approx(np.array([(10, 10), (0, 0), (6, 8), (7, 8)]))
    assert np.array_equal(topology.movement(0), topology.positions)
    assert re.search("no starting position.*'3', '4'", topology.said)


def test_switching_off_is_not_passed_over_in_silence(read):
    assert "--event" in read(START + at(0, EAST) + at(4, "off"), movement=True).said


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (at(1, "setdest 1 2"), "three plain numbers"),
        (at(1, "setdest 1 2 3 4"), "three plain numbers"),
        (at(1, "setdest [expr 2*$x] 2 3"), "three plain numbers"),
        (at(1, "setdest 1 2 $speed"), r"'\$speed' is not a finite number"),
        (at(1, "setdest 1 2 Infinity"), "not a finite number"),
        (at(1, "setdest 1e999 2 3"), "not a finite number"),
        (at(1, "setdest 1 2 -3"), "speed -3 is negative"),
        (at(1, "set X_ far"), "'far' is not a finite number"),
        (at(-1, EAST), "time -1 is negative"),
        (at("$now", EAST), r"'\$now' is not a finite number"),
        (at(1, EAST, "$i"), "expected"),
        (at(1, "setdset 1 2 3"), "expected"),
        (at(1, "set x_ 5"), "expected"),
        ('$ns_ at 1 "$node_(0) setdest 1 2 3', "expected"),
        ('$ns_ at 1 "$node_(0) setd', "expected"),
        ("$ns_ at 1.5", "expected"),
    ],
)
def test_a_line_that_cannot_be_read_is_refused_only_if_it_is_to_be_played(read, line, cause):
    text = START + at(0, EAST) + line
    with pytest.raises(InputError, match=f"line 6: .*{cause}"):
        read(text, movement=True)
    unplayed = read(text)
    assert unplayed.movement is None
    assert "not played without --mobility file" in unplayed.said


@pytest.mark.parametrize("text", [START, START + at(1, "setdest 5 5 0"), "x,y\n0,0\n1,1\n"])
def test_a_file_with_no_movement_is_refused(read, text):
    with pytest.raises(InputError, match="no movement; --mobility file"):
        read(text, movement=True)


def test_other_axes_are_refused(read):
    with pytest.raises(InputError, match="--columns"):
        read(START + at(0, EAST), movement=True, columns="x=Y_,y=X_")


def test_a_topology_keeps_its_movement(read):
    topology = read(START + at(0, EAST), movement=True)
    assert pickle.loads(pickle.dumps(topology.with_links([(0, 1)]))).movement(5)[0, 0] == 15
    with pytest.raises(InputError, match="as many nodes"):
        Topology([(0, 0), (1, 1), (2, 2)], movement=topology.movement)


def test_the_link_changes_that_a_setdest_file_counts():
    path = public_topology("scen-670x670-50-600-20-0")
    movement = read_topology(path, movement=True).movement
    linked = np.array([pdist(movement(step / 10)) <= 250 for step in range(6000, 9001)])
    assert abs(np.diff(linked, axis=0).sum() - 1041) <= 2
    assert movement.first_move() == 600


@pytest.mark.parametrize(
    ("name", "times"),
    [("scen-670x670-50-600-20-0", range(600, 901, 25)), ("scen-800x800-30-500-1.0-1", [0, 500])],
)
def test_the_hop_counts_that_a_setdest_file_lists(name, times):
    path = public_topology(name)
    movement = read_topology(path, movement=True).movement
    listed = re.findall(r'(?:at (\S+) ")?\$god_ set-dist (\d+) (\d+) (\d+)', path.read_text())
    for time in times:
        hops = {(int(a), int(b)): int(n) for since, a, b, n in listed if float(since or 0) <= time}
        found = dict(nx.shortest_path_length(Topology(movement(time)).to_networkx(250)))
        assert len(hops) == len(movement) * (len(movement) - 1) / 2
        assert {(a, b): found[str(a)][str(b)] for a, b in hops} == hops


def test_in_a_bonnmotion_file_each_leg_ends_as_the_next_begins():
    path = public_topology("default.ns_movements")
    movement = read_topology(path, movement=True).movement
    legs = np.array(re.findall(r"at (\S+) .*\((\d)\) setdest (\S+) (\S+)", path.read_text()), float)
    assert len(legs) == 679
    for node in (0, 1):
        own = legs[legs[:, 1] == node]
        reached = [movement(time)[node] for time in own[1:, 0]]
        assert reached == pytest.approx(own[:-1, 2:], abs=1e-6)
