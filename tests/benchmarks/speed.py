"""Speed beside the peers."""

import subprocess
import sys
import sysconfig
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from netsim.secrecy import exact_scp
from netsim.world.layouts import paper_path, random_square
from scenarios import Scenario, Simulation, measure_path, run
from tests.benchmarks import peers
from tests.benchmarks.timing import in_turn, report, seconds
from tests.oracles import KINDS, within_sampling_error
from tests.support import cli


def control(tiny):
    nodes = 10 if tiny else 100
    scenario = Scenario(topology=f"random:{nodes}", all_pairs=True)
    positions, result = random_square(nodes).positions.tolist(), run(scenario)
    assert len(result.routes) == result.same_pairs == nodes * (nodes - 1)
    routing, whole, nspy, wsn = in_turn(
        1 if tiny else 7,
        lambda: seconds(lambda: Simulation(scenario).converge()),
        lambda: seconds(lambda: cli("run", f"random:{nodes}", "--all-pairs", "--json")),
        lambda: peers.nspy_deliveries_a_second(positions, slots=5),
        lambda: peers.wsnsimpy_deliveries_a_second(positions, slots=5),
    )
    report("peers, deliveries a second", f"ns.py {nspy:,.0f}, wsnsimpy {wsn:,.0f}")
    report(
        "needed",
        f"{result.slots} slots, {result.messages:,} messages, {result.deliveries:,} deliveries",
    )
    for work, taken in [("until convergence", routing), ("the whole run", whole)]:
        rate = result.deliveries / taken
        report(work, f"{taken:.3f} s, {rate:,.0f} a second: {rate / max(nspy, wsn):.1f} times")


def packets(tiny):
    for kind in KINDS:
        _packets(kind, *((20_000, 500) if tiny else (3_000_000, 20_000)), rounds=1 if tiny else 5)


def _packets(kind, ours, theirs, rounds):
    scenario = Scenario(topology="paper-path", density=1e-4, eavesdroppers=kind, packets=ours)

    def window():
        return peers.window_scp(paper_path().positions, 1e-4, theirs, kind == "colluding")

    assert within_sampling_error(window(), measure_path(scenario).scp[0].exact, theirs)
    fast, slow = in_turn(
        rounds,
        lambda: ours / seconds(lambda: measure_path(scenario)),
        lambda: theirs / seconds(window),
    )
    report(kind, f"{fast:,.0f} a second, the window {slow:,.0f}: {fast / slow:.0f} times")


def integrals(tiny):
    rng, taken = np.random.default_rng(0), []
    ways = [exact_scp, partial(exact_scp, colluding=False), peers.dblquad_scp]
    for _ in range(1 if tiny else 7):
        paths = paper_path().positions + rng.normal(0, 1, (2 if tiny else 20, 6, 2))
        scps = [[], [], []]
        taken.append(
            [
                seconds(partial(found.extend, (way(path, 1e-4) for path in paths))) / len(paths)
                for way, found in zip(ways, scps, strict=True)
            ]
        )
        assert np.allclose(scps[0], scps[2], rtol=0, atol=1e-6)
    *ours, theirs = np.median(taken, axis=0)
    for kind, own in zip(KINDS, ours, strict=True):
        report(kind, f"{own * 1e3:.3f} ms, dblquad {theirs * 1e3:.1f} ms: {theirs / own:.1f} times")


def start(tiny):
    def launch(*command):
        return lambda: seconds(lambda: subprocess.run(command, check=True, capture_output=True))

    netsim = Path(sysconfig.get_path("scripts")) / "netsim"
    ours, theirs = in_turn(
        1 if tiny else 15, launch(netsim, "--help"), launch(sys.executable, "-c", "import numpy")
    )
    report("netsim --help", f"{ours:.3f} s, numpy {theirs:.3f} s: {ours / theirs:.2f} of its time")


def tracing(tiny):
    scenario = Scenario(topology="random:10" if tiny else "random:100", packets=0)
    with tempfile.TemporaryDirectory() as folder:
        files = [None, Path(folder, "trace.jsonl"), Path(folder, "trace.jsonl.gz")]
        measures = [
            lambda file=file: seconds(lambda: run(scenario.replace(trace=file))) for file in files
        ]
        plain, *traced = in_turn(1 if tiny else 5, *measures)
        records = len(files[1].read_bytes().splitlines()) - 1
        for file, taken in zip(files[1:], traced, strict=True):
            report(
                f"{file.name}, {records:,} records",
                f"{taken:.2f} s against {plain:.3f} s, {(taken - plain) / records * 1e6:.1f} µs "
                f"and {file.stat().st_size / records:.0f} bytes a record",
            )
