"""Streams a trace to disk as JSON Lines."""

import gzip
import io
import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from netsim.trace.tracer import Record, Subscriber

__all__: list[str] = []

TRACE_FORMAT = 1


@contextmanager
def trace_writer(path: Path, header: Record) -> Iterator[Subscriber]:
    """A subscriber that writes each record as it comes. A name ending in `.gz` compresses them."""
    encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
    with ExitStack() as stack:
        stream: Any = stack.enter_context(path.open("wb"))
        if path.suffix.lower() == ".gz":
            # Without a name and a time inside, the same trace gives the same bytes.
            stream = stack.enter_context(gzip.GzipFile("", "wb", 3, stream, mtime=0))
        text = stack.enter_context(io.TextIOWrapper(stream, "ascii", newline="\n"))

        def write(record: Record) -> None:
            text.write(encode(record) + "\n")

        write(header)
        yield write
