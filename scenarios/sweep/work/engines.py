"""Where batches run: in local processes, or on a Dask cluster."""

import time
import warnings
from concurrent.futures import CancelledError, Future
from typing import Any, Protocol, cast

from netsim import InputError, InputWarning
from netsim.errors import quoted
from scenarios.support.parallel import ProcessPool, WorkerDiedError
from scenarios.sweep.work.worker import Report, Run, request_for, run_batch

__all__: list[str] = []

CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2


class Engine(Protocol):
    def workers(self) -> int:
        """How many batches can run at once just now."""

    def submit(self, runs: list[Run]) -> Future[Any]:
        """The future is done when the batch is, and is for `report` to read."""

    def report(self, future: Future[Any]) -> Report | None:
        """What a finished batch gave, or None if its worker died."""

    def close(self) -> None: ...


class LocalEngine:
    """Even one worker is a process of its own, so that a run that crashes is only a row."""

    def __init__(self, workers: int) -> None:
        self._pool = ProcessPool(workers)

    def workers(self) -> int:
        return self._pool.size

    def submit(self, runs: list[Run]) -> Future[Report]:
        return self._pool.submit(run_batch, request_for(runs))

    def report(self, future: Future[Report]) -> Report | None:
        return None if isinstance(future.exception(), WorkerDiedError) else future.result()

    def close(self) -> None:
        self._pool.close()


class DaskEngine:
    """Workers may come and go. The scheduler gives a lost worker's batches to the others."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._threads, self._next_count = 1, 0.0

    def workers(self) -> int:
        if time.monotonic() >= self._next_count:
            self._check_connection()
            try:
                threads = sum(self._client.nthreads().values())
            except OSError:
                raise self._lost() from None
            if self._threads and not threads:
                message = f"the scheduler at {self._address} has no workers; waiting for one"
                warnings.warn(message, InputWarning, stacklevel=2)
            self._threads, self._next_count = threads, time.monotonic() + _RECOUNT_SECONDS
        return max(self._threads, 1)

    def submit(self, runs: list[Run]) -> Future[Any]:
        # Dask's own executor never finishes a future if the line drops while it fetches a result.
        self._check_connection()
        future: Future[Any] = Future()
        task = self._client.submit(run_batch, request_for(runs), pure=False)
        task.add_done_callback(future.set_result)
        return future

    def report(self, future: Future[Any]) -> Report | None:
        from distributed import KilledWorker

        try:
            return cast(Report, future.result().result())
        except KilledWorker:
            return None
        except InputError:
            raise
        except (CancelledError, OSError):
            raise self._lost() from None
        except Exception as error:
            raise InputError(
                f"the cluster cannot run the sweep ({error.__cause__ or error}); install the same "
                "secure-netsim for its scheduler and all its workers"
            ) from None

    def close(self) -> None:
        self._client.close()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> InputError:
        return InputError(
            f"lost the scheduler at {self._address}; the finished runs are kept, and the same "
            "command goes on from there"
        )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'secure-netsim[cluster]'") from None
    try:
        # A client that is given a malformed address hangs as it is cleared away.
        if not address.startswith("inproc://"):
            get_address_host_port(address)
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quoted(address)}: {error}") from None
