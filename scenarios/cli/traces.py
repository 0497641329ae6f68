"""`netsim trace` and `netsim replay`."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from netsim.errors import InputError, quoted
from scenarios.cli import options
from scenarios.cli.reporting import reporting

if TYPE_CHECKING:
    from scenarios.traces import Trace

__all__: list[str] = []

_SLOTS = re.compile(r"(?P<first>\d{0,15})(?P<dash>:|-|\.\.)?(?P<last>(?(dash)\d{0,15}))")


@click.command()
@click.argument("file")
@options.option("--node", "NODE", "Only this node's records; repeatable.", multiple=True)
@options.option(
    "--kind",
    "KIND,KIND",
    "send, receive, drop, table, event, positions, try, fate, forward or verdict.",
    multiple=True,
)
@options.option("--flow", "N", "Only this flow's packets; the first is 0.", type=click.IntRange(0))
@options.option("--packet", "N", "Only this packet's hops and its end.", type=click.IntRange(1))
@click.option("--slots", "--slot", metavar="FIRST:LAST", help="Such as 7, 3:9, 40: or :5.")
@options.option("--destination", "NODE", "Only what concerns the routes to this node.")
@options.option("--table", "NODE", "Show this node's table after --slot. [at the end]")
@options.option("--why", "NODE", "Explain the entry that this node has in use.")
@options.option(
    "--hops", "N", "With --why: the entry of this many hops.", type=click.IntRange(min=1)
)
@options.as_json
def trace(
    file: str,
    node: tuple[str, ...],
    kind: tuple[str, ...],
    flow: int | None,
    packet: int | None,
    slots: str | None,
    destination: str | None,
    table: str | None,
    why: str | None,
    hops: int | None,
    as_json: bool,
) -> None:
    """Read a trace: its records, a node's table, or how a node got its route."""
    from scenarios.traces import Trace
    from scenarios.views import trace_text

    with reporting():
        lists = bool(node or kind) or (flow, packet) != (None, None)
        if (table is not None) + (why is not None) + lists > 1:
            raise InputError("choose one of --table, --why, and the filters for a list of records")
        if hops is not None and why is None:
            raise InputError("--hops goes with --why")
        first, last = _slot_range(slots)
        read = Trace(file)
        if table is not None:
            lines = _table(read, table, last, destination, as_json)
        elif why is not None:
            lines = _why(read, why, last, destination, hops, as_json)
        else:
            kinds = [word.strip() for words in kind for word in words.split(",")]
            records = read.records(
                nodes=node,
                kinds=kinds,
                destination=destination,
                first_slot=first,
                last_slot=last,
                flow=flow,
                packet=packet,
            )
            view = trace_text.records_json if as_json else trace_text.record_lines
            lines = view(read.header, records)
        _print(lines, whole=as_json)


@click.command()
@click.argument("file")
@options.option("--out", "PAGE.html", "The page to write.", required=True)
@options.option("--until", "SLOT", "Stop after this slot. [the end]", type=click.IntRange(min=0))
def replay(file: str, out: str, until: int | None) -> None:
    """Turn a trace into a page that replays it."""
    from scenarios.replay import write_replay

    with reporting() as progress:
        write_replay(Path(file), Path(out), until, progress)


def _slot_range(text: str | None) -> tuple[int, int | None]:
    if text is None:
        return 0, None
    if not text.strip() or not (match := _SLOTS.fullmatch(text.strip())):
        raise InputError(f"slots must be like 7, 3:9, 40: or :5, not {quoted(text)}")
    first, last = match["first"], match["last"] if match["dash"] else match["first"]
    if match["dash"] == "-" and not first:
        raise InputError(f"slots cannot be negative, as {quoted(text)} is")
    if first and last and int(first) > int(last):
        raise InputError(f"the slots {quoted(text)} end before they begin")
    return int(first or 0), int(last) if last else None


def _table(
    read: "Trace", node: str, slot: int | None, destination: str | None, as_json: bool
) -> Iterator[str]:
    from scenarios.views import trace_text

    if destination is not None:
        read.topology.address(destination)
    entries = [at for at in read.rated_table(node, slot) if destination in (None, at.destination)]
    return (trace_text.table_json if as_json else trace_text.table_lines)(node, slot, entries)


def _why(
    read: "Trace",
    node: str,
    slot: int | None,
    destination: str | None,
    hops: int | None,
    as_json: bool,
) -> Iterator[str]:
    from scenarios.views.why import why_json, why_lines

    answer = read.why(node, slot, destination=destination, hops=hops)
    return why_json(answer, slot) if as_json else why_lines(answer, slot, hops)


def _print(lines: Iterable[str], whole: bool) -> None:
    """Print as the lines come or, for `whole`, only once all have come without an error."""
    import shutil
    import tempfile

    ended = (line + "\n" for line in lines)
    try:
        if whole:
            with tempfile.TemporaryFile("w+", encoding="ascii") as spool:
                spool.writelines(ended)
                spool.seek(0)
                shutil.copyfileobj(spool, sys.stdout)
        else:
            sys.stdout.writelines(ended)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, `head` say, has enough. Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
