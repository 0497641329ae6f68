"""Stepping, watching and disturbing a simulation from Python."""

from itertools import cycle

import pytest

from netsim import InputError
from scenarios import Simulation, run
from tests.tracing import five, lines_of, stormy, traced


def test_by_record_by_slot_or_by_both_the_records_are_those_of_the_trace(tmp_path):
    scenario = stormy(packets=0)
    _, records = lines_of(traced(scenario, tmp_path))
    expected = [record for record in records if record.get("reason") != "stopped"]
    assert list(iter(Simulation(scenario).next_record, None)) == expected

    for pattern in ("s", "rrrs"):
        simulation, stepped, ways = Simulation(scenario), [], cycle(pattern)
        while len(stepped) < len(expected):
            some = simulation.step() if next(ways) == "s" else [simulation.next_record()]
            assert all(record["slot"] == simulation.slot for record in some)
            stepped += some
        assert stepped == expected
        assert simulation.finish() == run(scenario)


def test_by_record_a_table_changes_just_when_its_record_comes():
    simulation = Simulation(five())
    while (record := simulation.next_record())["kind"] != "table":
        assert simulation.table("A") == []
    assert record["node"] == "A"
    assert simulation.table("A") == [("D", 1, (22**2 + 6**2) ** 2, "D")]
    assert simulation.table("B") == []


def test_finishing_in_the_middle_of_a_slot_gives_the_usual_result():
    simulation = Simulation(stormy())
    for _ in range(25):
        simulation.next_record()
    assert simulation.finish() == run(stormy())


def test_subscribers_come_and_go_and_a_late_one_sees_only_true_changes():
    simulation, early, late = Simulation(five()), [], []
    simulation.subscribe(early.append)
    slots = simulation.slots()
    next(slots)
    simulation.unsubscribe(early.append)
    next(slots)
    simulation.subscribe(late.append)
    assert list(slots) == [3, 4]
    assert {record["slot"] for record in early} == {1}
    (change,) = (record for record in late if record["kind"] == "table")
    assert (change["node"], [entry["hops"] for entry in change["changes"]]) == ("S", [3])


def test_a_subscribers_own_error_reaches_the_caller():
    simulation = Simulation(five())
    simulation.subscribe(lambda record: record["no such key"])
    with pytest.raises(KeyError, match="no such key"):
        simulation.step()


def test_an_injected_event_acts_like_a_scheduled_one():
    simulation = Simulation(five())
    assert simulation.converge()
    simulation.inject("fail A")
    assert not simulation.converged
    result = simulation.finish()
    assert result == run(five(event="5 fail A"))
    assert "A" not in result.route


def test_a_subscriber_can_inject():
    simulation = Simulation(five())

    def cut_the_first_route(record):
        if record.get("route"):
            simulation.unsubscribe(cut_the_first_route)
            simulation.inject("cut {} {}".format(*record["route"]))

    simulation.subscribe(cut_the_first_route)
    assert simulation.finish() == run(five(event="3 cut S B"))


@pytest.mark.parametrize(
    ("event", "message"),
    [("fail Z", "unknown node 'Z'"), ("1 fail A", "the next slot is 2"), ("melt A", "one of fail")],
)
def test_a_bad_injection_is_refused_and_leaves_no_mark(event, message):
    simulation = Simulation(five())
    simulation.step()
    with pytest.raises(InputError, match=message):
        simulation.inject(event)
    assert simulation.finish() == run(five())


def test_a_move_beyond_what_floats_can_cost_is_refused():
    with pytest.raises(InputError, match="another unit"):
        Simulation(five()).inject("move A 1e200 0")


def test_once_packets_are_sent_routing_has_ended():
    simulation = Simulation(five())
    simulation.finish()
    assert simulation.next_record() is None
    with pytest.raises(InputError, match="routing has ended"):
        simulation.inject("fail A")
