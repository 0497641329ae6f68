"""How time and memory grow."""

import numpy as np

from netsim import Radio
from netsim.world.layouts import random_square
from protocols import optimum_route
from tests.benchmarks.timing import alone, report, seconds
from tests.oracles import KINDS


def _cost(figures):
    return f"{figures['seconds']:.2f} s, {figures['megabytes']:.0f} MB"


def nodes(tiny):
    sizes = [(50, 15), (100, 12)] if tiny else [(1000, 4), (10_000, 1.2)]
    runs = alone(
        1 if tiny else 3, *({"topology": f"random:{n}", "range": reach} for n, reach in sizes)
    )
    each = [figures["seconds"] / figures["deliveries"] for figures in runs]
    for (count, reach), figures, taken in zip(sizes, runs, each, strict=True):
        deliveries = f"{figures['deliveries']:,} deliveries of {taken * 1e6:.2f} µs"
        report(f"random:{count}, range {reach}", f"{_cost(figures)}, {deliveries}")
    report("time for each delivery", f"{each[1] / each[0]:.2f} times")


def all_pairs(tiny):
    sizes = [10] if tiny else [50, 100, 200, 300]
    runs = alone(1 if tiny else 3, *({"topology": f"random:{n}", "all_pairs": True} for n in sizes))
    for count, figures in zip(sizes, runs, strict=True):
        counts = f"{figures['slots']} slots, {figures['messages']:,} messages"
        report(f"{count} nodes", f"{_cost(figures)}, {counts}")


def many_packets(tiny):
    counts = [10**4, 10**5] if tiny else [10**7, 10**8]
    scenario = {"topology": "paper-path", "density": 1e-4}
    runs = alone(1 if tiny else 3, *(scenario | {"packets": count} for count in counts))
    for count, figures in zip(counts, runs, strict=True):
        report(f"{count:,} packets", _cost(figures))
    report("time", f"{runs[1]['seconds'] / runs[0]['seconds']:.1f} times")


def densities(tiny):
    for kind in KINDS:
        scenario = {
            "topology": "random:32",
            "eavesdroppers": kind,
            "packets": 100 if tiny else 10**5,
        }
        tried = [1] if tiny else [1e-8, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 1, 1e12]
        runs = alone(1, *(scenario | {"density": density} for density in tried))
        worst = {key: max(figures[key] for figures in runs) for key in runs[0]}
        report(f"32 nodes, {kind}, at the worst density", _cost(worst))


def optimum(tiny):
    sizes = {"colluding": [12, 32, 50], "non-colluding": [12, 20, 32]}
    for kind in KINDS:
        for count in [6] if tiny else sizes[kind]:
            taken, certified = zip(
                *(_search(kind, count, seed) for seed in range(2 if tiny else 20)), strict=True
            )
            report(
                f"{kind}, {count} nodes",
                f"median {np.median(taken):.2f} s, longest {max(taken):.1f} s, "
                f"{sum(certified)} of {len(taken)} certified",
            )


def _search(kind, count, seed):
    topology, radio, found = (
        random_square(count, seed=seed),
        Radio(colluding=kind == "colluding"),
        [],
    )
    return seconds(lambda: found.append(optimum_route(topology, "0", "1", radio))), found[
        0
    ].certified
