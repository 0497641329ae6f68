"""Skipping a settled stretch gives what running through it gives."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from netsim import InputError
from scenarios import Scenario, Simulation, run
from tests.tracing import troubled_scenarios


@given(
    troubled_scenarios(),
    st.integers(7, 40),
    st.sampled_from([None, 1, 5]),
    st.sampled_from([None, 333]),
)
def test_skipping_changes_no_figure(scenario, stretch, refresh, max_slots):
    events = [f"{event.slot * stretch} {event.text.partition(' ')[2]}" for event in scenario.events]
    scenario = scenario.replace(
        event=events, loss=0, delay=0, refresh=refresh, timeout=None, max_slots=max_slots
    )
    stepped = Simulation(scenario)
    slots = list(stepped.slots())
    assert slots == list(range(1, len(slots) + 1))
    assert run(scenario) == stepped.finish()


def test_a_million_idle_slots_are_counted_not_run():
    simulation = Simulation(Scenario(topology="random:32", event="1000000 fail 3", packets=0))
    assert len(list(simulation.slots(skip_idle=True))) < 150
    assert simulation.finish().messages == pytest.approx(32 * 1e6 / 16, abs=300)


def test_too_many_messages_in_flight_are_refused_at_once():
    with pytest.raises(InputError, match="in flight, over the limit of 10,000,000"):
        Simulation(Scenario(topology="random:500", delay=10000))
