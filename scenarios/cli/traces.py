"""`netsim trace` and `netsim replay`."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from netsim.errors import InputError, InputWarning
from scenarios.cli import options
from scenarios.cli.reporting import reporting

if TYPE_CHECKING:
    from netsim.trace.tracer import Record
    from scenarios.traces import Trace

__all__: list[str] = []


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
@options.option("--packet", "N", "Only this packet's hops, end and SCP.", type=click.IntRange(1))
@click.option("--lost", is_flag=True, help="Only the lost packets, each with its fate.")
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
    lost: bool,
    slots: str | None,
    destination: str | None,
    table: str | None,
    why: str | None,
    hops: int | None,
    as_json: bool,
) -> None:
    """Read a trace: its records, a node's table, or how a node got its route."""
    from netsim.trace.schema import duration_in
    from scenarios.settings.slots import slot_range
    from scenarios.traces import Trace

    with reporting() as progress:
        lists = bool(node or kind or lost) or (flow, packet) != (None, None)
        if (table is not None) + (why is not None) + lists > 1:
            raise InputError("choose one of --table, --why, and the filters for a list of records")
        if hops is not None and why is None:
            raise InputError("--hops goes with --why")
        first, last = (0, None) if slots is None else slot_range(slots)
        read = Trace(file, progress)
        end = duration_in(read.header)
        if (table, why) != (None, None) and end and (last or 0) > end:
            message = f"the run ended in slot {end:,}, so the answer is for that slot"
            warnings.warn(message, InputWarning, stacklevel=1)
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
                lost=lost,
            )
            lines = _listed(read, records, packet, lost, as_json)
        _print(lines, whole=as_json)


@click.command()
@click.argument("file")
@options.option("--out", "PAGE.html", "The page to write.", required=True)
@click.option(
    "--from",
    "first",
    metavar="SLOT",
    help="Begin with this slot.",
    type=click.IntRange(0),
    default=0,
)
@options.option("--until", "SLOT", "Stop after this slot. [the end]", type=click.IntRange(min=0))
def replay(file: str, out: str, first: int, until: int | None) -> None:
    """Turn a trace into a page that replays it."""
    from scenarios.replay import write_replay

    with reporting() as progress:
        write_replay(Path(file), Path(out), until, progress, first_slot=first)


def _listed(
    read: "Trace", records: Iterable["Record"], packet: int | None, lost: bool, as_json: bool
) -> Iterator[str]:
    from scenarios.views import trace_text

    scps, is_of_flow = None, False
    if packet is not None:
        records, scps = list(records), read.packet_scps([packet]).get(packet)
        is_of_flow = any("flow" in record for record in records)
    draws = read.first_scenario().draws if is_of_flow else 0
    if as_json:
        more = {"scp": [each._asdict() for each in scps] if scps else None, "draws": draws}
        yield from trace_text.records_json(read.header, records, more if is_of_flow else {})
        return
    yield from (trace_text.lost_lines if lost else trace_text.record_lines)(read.header, records)
    if packet is not None and is_of_flow:
        yield from trace_text.scp_lines(packet, scps, draws)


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
