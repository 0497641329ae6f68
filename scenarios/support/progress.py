"""How long work reports where it is."""

from collections.abc import Callable

__all__: list[str] = []

Progress = Callable[[str, float, float | None], None]
"""Called with the task, the amount done, and the total if it is known."""


def silent(task: str, done: float, total: float | None) -> None:
    """Report nothing."""
