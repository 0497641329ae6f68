"""How sweeps scale with workers and with runs. Each sweep starts in a fresh process and folder.

For example: python -m tests.benchmarks.sweeping 10000
"""

import json
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

ALPHAS = [3, 3.5, 4, 4.5, 5]
SMALL_RUN = {"topology": "random:3", "packets": 0}
"""Routing among three nodes, and the exact SCP."""
TYPICAL_RUN = {"topology": "random:20", "packets": 10_000, "density": 1e-4}

_COORDINATOR = """
import json, resource, sys
from pathlib import Path
from scenarios.sweep import run_sweep

study, folder, workers = json.load(sys.stdin)
result = run_sweep(study, folder, workers=workers)
assert result.failed == result.reused == 0
if sys.platform == "linux":
    # Unlike getrusage, this does not start from the peak of the process that launched us.
    peak = 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(result.runs, peak)
"""


class Cost(NamedTuple):
    runs: int
    seconds: float
    """From the start of Python to the last plot."""
    coordinator_megabytes: float


def cost_of(runs, workers=2, run=SMALL_RUN, wide=False):
    """Five alphas times many seeds, or if `wide`, as many combinations with one seed each."""
    each = max(1, runs // len(ALPHAS))
    many = {"range": list(range(100, 100 + each))} if wide else {"repeats": each}
    study = run | {"sweep": {"alpha": ALPHAS} | many}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        printed = subprocess.check_output(
            [sys.executable, "-c", _COORDINATOR],
            input=json.dumps([study, folder, workers]),
            text=True,
        )
        seconds = time.perf_counter() - start
    made, peak = map(int, printed.split())
    return Cost(made, seconds, peak / 1e6)


def two_workers_against_one(runs, run=TYPICAL_RUN):
    """The cost with one worker, the cost with two, and the speed-up."""
    one, two = cost_of(runs, 1, run), cost_of(runs, 2, run)
    return one, two, one.seconds / two.seconds


def ten_times_the_runs(runs, workers=2, wide=False):
    """The cost of so many small runs, that of ten times as many, and the ratio of the times."""
    few, many = cost_of(runs, workers, wide=wide), cost_of(10 * runs, workers, wide=wide)
    return few, many, many.seconds / few.seconds


if __name__ == "__main__":
    size = int(sys.argv[1])
    print("two workers against one:", *two_workers_against_one(size // 5))
    print("ten times the runs:", *ten_times_the_runs(size))
