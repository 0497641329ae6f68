"""What a command says on standard error: progress, warnings and errors."""

import errno
import io
import mmap
import re
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import click

import netsim
from netsim import InputError, InputWarning, ProtocolError
from scenarios.support.progress import Progress, command_progress
from scenarios.support.text import printable

__all__: list[str] = []

BAD_INPUT = 2

_SPARE_BYTES = 2**23
# How the loader, the threads and libraries in C put it, where they raise no MemoryError.
_NO_MEMORY = re.compile(
    "out of memory|cannot allocate memory|failed to map segment|cannot map zero-fill pages"
    "|can't start new thread|bad_alloc|without (setting an exception|exception set)",
    re.IGNORECASE,
)


@contextmanager
def whole_command() -> Iterator[None]:
    """Show a command's progress and warnings, and end in one line if input or memory fails it."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _progress_shown(), _warnings_shown(), _memory_to_spare():
            yield
    except Exception as error:
        if _lacked_memory(error):
            _say("Error: out of memory; try a smaller network or run, or allow more memory")
        elif isinstance(error, InputError | ProtocolError | ChildProcessError):
            if isinstance(error, ProtocolError) and error.__cause__:
                _show_traceback(error.__cause__)
            _say(f"Error: {error}")
        else:
            raise
        sys.exit(BAD_INPUT)


@contextmanager
def reporting() -> Iterator[Progress]:
    """Encloses a command's work, and gives it the progress line to report to."""
    progress = command_progress.get()
    progress("working", 0, None)
    yield progress
    progress("writing the result", 0, None)


@contextmanager
def _progress_shown() -> Iterator[None]:
    from scenarios.cli.progress_line import ProgressLine

    line = ProgressLine()
    with line.running(), ExitStack() as undo:
        undo.callback(command_progress.reset, command_progress.set(line))
        yield


@contextmanager
def _warnings_shown() -> Iterator[None]:
    said: set[str] = set()

    def show(message: Warning | str, *details: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            _say(f"Warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


@contextmanager
def _memory_to_spare() -> Iterator[None]:
    """Hold some memory back, so that there is enough to say that it ran out."""
    usual = sys.unraisablehook
    # The nodes' generators fail as they are cleared away, and Python would report each.
    sys.unraisablehook = lambda ignored: _lacked_memory(ignored.exc_value) or usual(ignored)
    with mmap.mmap(-1, _SPARE_BYTES, access=mmap.ACCESS_COPY):
        try:
            yield
        finally:
            sys.unraisablehook = usual


def _lacked_memory(error: BaseException | None) -> bool:
    """Whether it is the cause, however the error was wrapped on its way up."""
    seen = set()
    while error and id(error) not in seen:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        # Our own messages quote the user's text, which may say anything.
        if not isinstance(error, InputError | ProtocolError) and _NO_MEMORY.search(str(error)):
            return True
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return False


def _say(message: str) -> None:
    click.echo(printable(message), err=True)


def _show_traceback(error: BaseException) -> None:
    """The traceback from where the simulator handed over to the protocol."""
    frames = error.__traceback__
    while frames and Path(frames.tb_frame.f_code.co_filename).is_relative_to(netsim.__path__[0]):
        frames = frames.tb_next
    for line in "".join(traceback.format_exception(type(error), error, frames)).splitlines():
        _say(line)
