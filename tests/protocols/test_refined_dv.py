import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netsim import InputError, Topology
from scenarios import Scenario, Simulation, run
from tests.oracles import REFERENCE_ROUTES, alphas, kinds, layouts, ranges


@settings(max_examples=25)
@given(
    st.one_of(layouts(10), layouts(8, unequal=True)),
    alphas,
    kinds,
    ranges,
    st.sampled_from([{}, {}, {"power_control": True}, {"relaying": "raf", "redraw": "slot"}]),
)
def test_it_is_never_worse_than_secure_dv(topology, alpha, kind, link_range, model):
    plain = Scenario(
        topology=topology, alpha=alpha, eavesdroppers=kind, range=link_range, packets=0, **model
    )
    refined = run(plain.replace(protocol="refined-dv"))
    assert refined.converged
    assert refined.scp[0].exact >= run(plain).scp[0].exact - 1e-8


@pytest.mark.parametrize("case", [case for case in REFERENCE_ROUTES if "colluding_optimum" in case])
def test_it_finds_the_reference_optima(case):
    topology = Topology(case["positions"], pair=("0", "1"))
    result = run(Scenario(topology=topology, protocol="refined-dv", packets=300))
    assert result.route == [str(node) for node in case["colluding_optimum"]["route"]]
    assert result.scp[0].delivered == 300


def test_the_source_uses_only_nodes_that_messages_told_it_of():
    scenario = Scenario(topology="random:32", range=16, seed=5, protocol="refined-dv", packets=0)
    simulation, records = Simulation(scenario), []
    simulation.subscribe(records.append)
    result = simulation.finish()
    adverts = {record["id"]: record["advert"] for record in records if record["kind"] == "send"}
    heard = [adverts[r["message"]] for r in records if r["kind"] == "receive" and r["node"] == "0"]
    told = {name: place[:2] for advert in heard for name, place in advert["positions"].items()}
    assert len(adverts) == result.messages > run(scenario.replace(protocol="secure-dv")).messages
    for name in result.route:
        assert told[name] == simulation.topology.positions[int(name)].tolist()


def test_until_the_replies_are_in_it_is_secure_dv():
    scenario = Scenario(topology=Topology(REFERENCE_ROUTES[1]["positions"]), packets=0)
    plain = run(scenario)
    early = run(scenario.replace(protocol="refined-dv", max_slots=plain.slots + 3))
    assert (early.route, early.converged) == (plain.route, False)


@pytest.mark.parametrize("slot", range(1, 12))
def test_the_source_may_move_in_any_slot_even_that_of_its_alarm(slot):
    scenario = Scenario(topology="line:4", protocol="refined-dv", packets=0)
    result = run(scenario.replace(event=f"{slot} move 0 15 1"))
    assert (result.route, result.converged) == (["0", "2", "3"], True)


def test_every_source_refines_its_own_routes():
    scenario = Scenario(topology="random:7", protocol="refined-dv", packets=0, seed=3)
    for route in run(scenario.replace(all_pairs=True, loss=0.2)).routes[::5]:
        assert route == run(scenario.replace(source=route[0], destination=route[-1])).route


def test_it_is_refused_where_there_is_no_exact_scp():
    with pytest.raises(InputError, match="no formula"):
        run(
            Scenario(
                topology="line:3",
                protocol="refined-dv",
                relaying="raf",
                eavesdroppers="non-colluding",
            )
        )
