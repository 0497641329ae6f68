import json
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binomtest

from netsim import InputError, Topology
from scenarios import Scenario, Simulation, run
from scenarios.measures.statistics import wilson
from scenarios.support.files import write_text, written_whole
from tests.oracles import REFERENCE_SCP, within_sampling_error
from tests.support import HOSTILE_NAMES, ROOT, SAMPLES, cli, cli_json, public_topology, refusal


def in_a_process(*arguments, **environment):
    command = [sys.executable, "-m", "scenarios.cli", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, env=os.environ | environment)


def holds_all_of(ours, released):
    """Whether a result still has every key of a released one, with values of the same type."""
    if isinstance(released, dict):
        return all(key in ours and holds_all_of(ours[key], released[key]) for key in released)
    if isinstance(released, list):
        return isinstance(ours, list) and all(map(holds_all_of, ours, released))
    return type(ours) is type(released)


def test_the_main_job(tmp_path):
    motes = public_topology("intel_mote_locs.txt")
    done = cli("run", motes, "--density", "1e-5,1e-4,1e-3", "--out", tmp_path / "out")
    result = json.loads((tmp_path / "out/result.json").read_text())
    assert (result["converged"], result["same_route"]) == (True, True)
    assert all(within_sampling_error(at["simulated"], at["exact"], 1e5) for at in result["scp"])
    assert max(map(len, done.stdout.splitlines())) <= 80
    assert " > ".join(result["route"][:5]) in done.stdout
    assert f"{result['scp'][1]['simulated']:.6f}" in done.stdout
    for picture in ("route.png", "scp.png"):
        assert (tmp_path / "out" / picture).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("sample", "command"),
    [
        ("result-1.json", ["run", "line:3", "--all-pairs", "--event", "5 fail 1", "--packets", 10]),
        ("scp-1.json", ["scp", "paper-path", "--packets", 10]),
        ("compare-1.json", ["compare", "line:3", "--all-pairs", "--packets", 10]),
    ],
)
def test_released_keys_stay(sample, command):
    assert holds_all_of(cli_json(*command), json.loads((SAMPLES / sample).read_text()))


def test_the_same_seed_gives_the_same_bytes_and_another_does_not():
    command = [
        "run",
        "random:12",
        "--loss",
        "0.2",
        "--delay",
        "0:2",
        "--protocol",
        "refined-dv",
        "--json",
    ]
    first = in_a_process(*command, PYTHONHASHSEED="1").stdout
    assert json.loads(first)["converged"]
    assert in_a_process(*command, PYTHONHASHSEED="2").stdout == first
    assert cli(*command, "--seed", 1).stdout_bytes != first


def test_the_streams_of_one_seed_are_separate():
    calm = Scenario(topology="random:12", density=[1e-5, 1e-4], packets=5000)
    assert run(calm.replace(loss=0.3)).scp == run(calm).scp
    assert run(calm.replace(density=1e-4)).scp == run(calm).scp[1:]
    fixed = calm.replace(topology="line:4")
    assert run(fixed).scp[1].simulated != run(fixed.replace(seed=1)).scp[1].simulated


def test_help_imports_nothing_heavy():
    imports = in_a_process("--help", PYTHONPROFILEIMPORTTIME="1").stderr.decode()
    assert "click" in imports
    assert not any(heavy in imports for heavy in ("numpy", "pydantic", "rich"))


@pytest.mark.parametrize(("successes", "trials"), [(0, 10), (10, 10), (1, 1), (93_517, 100_000)])
def test_the_interval_is_wilsons(successes, trials):
    interval = binomtest(successes, trials).proportion_ci(method="wilson")
    assert wilson(successes, trials)[1:] == pytest.approx(interval, abs=1e-12)


def test_scp_of_a_given_path():
    result = cli_json("scp", "paper-path", "--path", "A1, A2,A3", "--density", 1e-4, "--packets", 0)
    (figures,) = result["scp"]
    assert result["route"] == ["A1", "A2", "A3"]
    assert figures["exact"] == pytest.approx(REFERENCE_SCP[1]["colluding"]["exact"][1], abs=1e-7)
    assert [figures[key] for key in ("simulated", "low", "high", "delivered")] == [None] * 3 + [0]


@pytest.mark.parametrize("kind", ["colluding", "non-colluding"])
@pytest.mark.parametrize("density", [0, 1e-12, 1e3])
def test_an_extreme_scp_comes_with_the_density_of_one_half(kind, density):
    command = ["scp", "paper-path", "--eavesdroppers", kind, "--packets", 0, "--density"]
    half = float(cli(*command, density).stdout.split("one half at a density of ")[1][:-2])
    assert cli_json(*command, half)["scp"][0]["exact"] == pytest.approx(0.5, abs=2e-3)
    assert "one half" not in cli(*command, half).stdout


def test_the_output_says_why_a_figure_is_missing_and_when_routing_failed():
    assert (
        "no formula"
        in cli("run", "line:3", "--relaying", "raf", "--eavesdroppers", "non-colluding").stdout
    )
    stuck = cli("run", "line:3", "--loss", 1)
    assert (stuck.exit_code, "NOT converged" in stuck.stdout, "no route" in stuck.stdout) == (
        0,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("settings", "ends"),
    [
        ({"topology": "grid:2x3"}, ("0", "5")),
        ({"topology": "line:4", "source": 2}, ("2", "0")),
        ({"topology": "line:4", "destination": 0}, ("3", "0")),
        ({"topology": "paper-path", "destination": "A3"}, ("A1", "A3")),
        ({"topology": "random:9:7"}, ("0", "1")),
        ({"topology": "random:9", "source": 1}, ("1", "0")),
        ({"topology": "random:9", "source": 5}, ("5", "1")),
        ({"topology": "random:9", "destination": 0}, ("1", "0")),
    ],
)
def test_default_ends(settings, ends):
    result = run(Scenario(packets=0, **settings))
    assert (result.source, result.destination) == ends


@pytest.mark.parametrize("seed", range(20))
def test_the_farthest_pair(seed):
    points = np.random.default_rng(seed).integers(0, 6, (15, 2))
    distances = ((points[:, None] - points) ** 2).sum(axis=2)
    assert Topology(points).farthest_pair() == divmod(int(distances.argmax()), 15)


@pytest.mark.parametrize("count", [12, 700])
def test_the_range_is_inclusive_despite_rounding(count):
    topology = Topology([(0.1 * step, 0.7) for step in range(count)])
    assert len(topology.linked(0.1)) == count - 1


def test_to_and_from_networkx():
    graph = nx.random_geometric_graph(20, 0.4, seed=1)
    graph.nodes[3]["power"] = 2.5
    back = Topology.from_networkx(graph).to_networkx()
    assert nx.utils.edges_equal(back.edges, nx.relabel_nodes(graph, str).edges)
    assert back.nodes["3"] == {"pos": tuple(graph.nodes[3]["pos"]), "power": 2.5}
    with pytest.raises(InputError, match="no 'pos'"):
        Topology.from_networkx(nx.path_graph(3))


def test_names_stay_text(tmp_path):
    nodes = [{"name": name, "x": 10 * x, "y": 0} for x, name in enumerate(HOSTILE_NAMES)]
    (tmp_path / "net.json").write_text(json.dumps(nodes))
    for command in ("run", "scp", "compare"):
        text = cli(
            command, tmp_path / "net.json", "--packets", 9, "--out", tmp_path / command
        ).stdout
        assert r"</script><b> > $a_{$ > [/bold] > =1+1 > \x1b[31mred" in text
        assert (tmp_path / command / "route.png").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run line:3 --alpha 2", "alpha must be above 2 and at most 20, not '2'"),
        ("run line:3 --alpha nan", "alpha"),
        ("run line:3 --density 1e-5,-3", "not '-3'"),
        ("run line:3 --density inf", "density"),
        ("run line:3 --density 1e-5,,", "density"),
        ("run line:3 --range -1", "range"),
        ("run line:3 --window 0", "window"),
        ("run line:3 --packets -5", "packets"),
        ("run line:3 --packets 1e99", "10,000,000,000"),
        ("run line:3 --seed -1", "seed"),
        ("run line:3 --loss 1.5", "loss must be from 0 to 1, not '1.5'"),
        ("run line:3 --delay 3:1", "MIN <= MAX"),
        ("run line:3 --delay -1:1", "delay"),
        ("run line:3 --refresh 9 --timeout 3", "would drop live neighbours"),
        ("run line:3 --eavesdroppers many", "'colluding' or 'non-colluding'"),
        ("run paper-path --source a2", "unknown node 'a2'; did you mean 'A2'?"),
        ("run line:3 --source 1 --destination 1", "same node"),
        ("run line:1", "at least two nodes"),
        ("run grid:3", "grid:ROWSxCOLUMNS"),
        ("run random:9:-2", "'-2'"),
        ("run random:9:1e200", "another unit"),
        ("run paper_path", "did you mean 'paper-path'"),
        ("run absent.csv", "absent.csv"),
        ("run absent.toml", "absent.toml"),
        ("run random:999999999", "limit of 20,000"),
        ("run random:5000", "--range"),
        ("run random:5000 --range 60", "--range"),
        ("run random:900 --all-pairs", "--all-pairs"),
        ("run line:3 --protocol secure", "secure-dv, refined-dv, classic-dv, min-hop, link-state"),
        ("scp line:3 --path 0,1,0", "visits '0' twice"),
        ("scp line:3 --path 0", "at least two"),
        ("scp line:3 --path 0,2 --range 10", "farther apart than the range"),
        ("scp line:3 --source 1", "--path"),
    ],
)
def test_bad_input(arguments, words):
    message = refusal(*arguments.split())
    assert words in message
    assert len(message) < 200


@pytest.mark.parametrize(
    "settings", [{"packets": True}, {"packets": 1.5}, {"density": []}, {"sede": 1}]
)
def test_bad_input_from_python(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        Scenario(topology="line:3", **settings)


def test_the_limits_lie_above_real_use():
    assert len(Simulation(Scenario(topology="random:300", all_pairs=True)).topology) == 300
    assert len(Simulation(Scenario(topology="random:10001", range=1.2)).topology) == 10_001


@pytest.mark.parametrize("command", ["run", "scp", "compare"])
def test_an_unwritable_folder_is_found_before_the_work(command, tmp_path, monkeypatch):
    monkeypatch.setattr("netsim.engine.network.Network.run_slot", None)
    (tmp_path / "file").write_text("mine")
    (tmp_path / "taken/scp.png").mkdir(parents=True)
    for out in ("file", "file/below", "taken"):
        assert "cannot write" in refusal(command, "line:3", "--out", tmp_path / out)
    assert (tmp_path / "file").read_text() == "mine"


def test_a_file_is_written_whole_or_not_at_all(tmp_path):
    write_text(tmp_path / "result.json", "old")
    with pytest.raises(KeyboardInterrupt), written_whole(tmp_path / "result.json") as scratch:
        scratch.write_text("ha")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
