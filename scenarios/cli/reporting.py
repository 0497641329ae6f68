"""What a command says on standard error: progress, warnings and errors."""

import io
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

import click

import netsim
from netsim import InputError, InputWarning, ProtocolError
from scenarios.support.progress import Progress
from scenarios.support.text import printable

__all__: list[str] = []

BAD_INPUT = 2


@contextmanager
def reporting() -> Iterator[Progress]:
    """Show the progress and warnings of the work inside, and turn bad input into exit status 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    line = ProgressLine()
    said: set[str] = set()

    def show_warning(message: Warning | str, *details: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            line.clear()
            _say(f"Warning: {message}")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show_warning  # type: ignore[assignment]
            try:
                yield line
            finally:
                line.clear()
    except (InputError, ProtocolError) as error:
        if isinstance(error, ProtocolError) and error.__cause__:
            _show_traceback(error.__cause__)
        _say(f"Error: {error}")
        sys.exit(BAD_INPUT)


class ProgressLine:
    """Says nothing for quick work. On a terminal it rewrites one line; elsewhere it adds lines."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._task, self._first_done = "", 0.0
        self._task_start = time.monotonic()
        self._next_report = self._task_start + (0.7 if self._live else 3)
        self._shown = False

    def __call__(self, task: str, done: float, total: float | None) -> None:
        now = time.monotonic()
        if task != self._task:
            self._task, self._task_start, self._first_done = task, now, done
        if now < self._next_report:
            return
        self._next_report = now + (0.1 if self._live else 5)
        text = f"{task}: {done:,.0f}" if done or total else f"{task}..."
        if total:
            text += f" of {total:,.0f} ({done / total:.0%})"
            if done > self._first_done:
                left = (now - self._task_start) * (total - done) / (done - self._first_done)
                text += f", {timedelta(seconds=round(left))} left"
        text = printable(text)
        click.echo(f"\r{text[:79]:79}" if self._live else text, err=True, nl=not self._live)
        self._shown = self._live

    def clear(self) -> None:
        if self._shown:
            click.echo(f"\r{'':79}\r", err=True, nl=False)
            self._shown = False


def _say(message: str) -> None:
    click.echo(printable(message), err=True)


def _show_traceback(error: BaseException) -> None:
    """The traceback from where the simulator handed over to the protocol."""
    frames = error.__traceback__
    while frames and Path(frames.tb_frame.f_code.co_filename).is_relative_to(netsim.__path__[0]):
        frames = frames.tb_next
    for line in "".join(traceback.format_exception(type(error), error, frames)).splitlines():
        _say(line)
