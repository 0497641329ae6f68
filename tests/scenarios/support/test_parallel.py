import itertools
import os
import subprocess
import sys
import threading
import time
from contextlib import closing

import psutil
import pytest

from netsim import InputError
from scenarios.support.parallel import ProcessPool, WorkerDiedError, parallel_map, worker_count


def test_results_keep_their_order_when_later_items_finish_first():
    def slow_start(number):
        time.sleep(0.3 if number == 0 else 0)
        print("noise on standard output")
        return number**2, os.getpid(), os.environ["OMP_NUM_THREADS"]

    squares, processes, threads = zip(*parallel_map(slow_start, range(40), 2), strict=True)
    assert list(squares) == [number**2 for number in range(40)]
    assert len(set(processes) - {os.getpid()}) == 2
    assert set(threads) == {"1"}
    assert not any(map(psutil.pid_exists, processes))


def test_one_worker_is_this_process():
    assert list(parallel_map(lambda _: os.getpid(), "ab", 1)) == [os.getpid()] * 2


def test_endless_items_are_taken_only_a_little_ahead():
    items = itertools.count()
    with closing(parallel_map(str, items, 2)) as results:
        assert list(itertools.islice(results, 3)) == ["0", "1", "2"]
    assert next(items) < 30


def test_an_error_arrives_as_itself_and_a_death_fails_only_its_own_item():
    class AwkwardError(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} and {second}")

    def awkward(_):
        raise AwkwardError("this", "that")

    with closing(ProcessPool(1)) as pool:
        calls = [(int, "x"), (awkward, 0), (os._exit, 7), (abs, -3)]
        bad, unpicklable, fatal, good = [pool.submit(*call) for call in calls]
        assert isinstance(bad.exception(), ValueError)
        assert "this and that" in str(unpicklable.exception())
        assert isinstance(fatal.exception(), WorkerDiedError)
        assert good.result() == 3


def test_a_worker_that_dies_halfway_through_an_answer_is_noticed():
    def die_while_answering(_):
        def watch(main):
            while sys._current_frames()[main].f_code.co_name != "_send":
                time.sleep(0.0005)
            os._exit(1)

        threading.Thread(target=watch, args=(threading.get_ident(),)).start()
        return bytes(50_000_000)

    with closing(ProcessPool(1)) as pool:
        assert isinstance(pool.submit(die_while_answering, 0).exception(60), WorkerDiedError)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from scenarios.support.parallel import parallel_map\n"
        "def double(number): return 2 * number\n"
        "print(list(parallel_map(double, range(3), 2)))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("[0, 2, 4]\n", "")


def test_busy_workers_end_with_a_killed_parent():
    script = (
        "import time\n"
        "from scenarios.support.parallel import parallel_map\n"
        "list(parallel_map(lambda _: (print('busy', flush=True), time.sleep(600)), 'ab', 2))\n"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as parent:
        assert b"busy" in parent.stderr.readline()
        parent.kill()
        # The workers share this pipe, so it ends only when all of them have.
        assert b"Traceback" not in parent.communicate(timeout=60)[1]


@pytest.mark.parametrize("workers", [0, -1, 1.5, True, 100_000])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(InputError, match="workers must be"):
        worker_count(workers)
