"""How long work reports where it is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

__all__: list[str] = []

Progress = Callable[[str, float, float | None], None]
"""Called with the task, the amount done, and the total if it is known."""


def silent(task: str, done: float, total: float | None) -> None:
    """Report nothing."""


command_progress: ContextVar[Progress] = ContextVar("command_progress", default=silent)
"""The progress line of the `netsim` command under way, if there is one."""


@contextmanager
def stage(task: str) -> Iterator[None]:
    """On the command line, name work that has no steps to count, such as parsing a file."""
    command_progress.get()(task, 0, None)
    yield
    command_progress.get()("working", 0, None)
