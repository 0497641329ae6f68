"""What `netsim trace` prints: lines of at most 80 columns, or one JSON object."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len, chop_cells

from netsim.trace.chain import Chain
from netsim.trace.queries import TableEntry
from netsim.trace.tracer import Record
from netsim.trace.values import json_value
from netsim.trace.writer import TRACE_FORMAT, encode
from scenarios.support.text import counted, printable
from scenarios.views.records import change_text, in_words, number

__all__: list[str] = []

WIDTH = 80
_WIDEST_NAME = 16


def record_lines(header: Record, records: Iterable[Record]) -> Iterator[str]:
    longest = max(cell_len(printable(node["name"])) for node in header["nodes"])
    name_width = min(max(longest, len("node")), _WIDEST_NAME)

    def row(identity: object, slot: object, node: str, kind: str) -> str:
        return f"{identity:>7} {slot:>5}  {_padded(node, name_width)}  {kind:<7}  "

    indent = " " * len(row("", "", "", ""))
    listed = False
    for record in records:
        if not listed:
            yield row("id", "slot", "node", "kind") + "what"
            listed = True
        start = row(f"#{record['id']}", record["slot"], record["node"], record["kind"])
        for line in in_words(record):
            yield from _wrapped(start + line, indent + "  ")
            start = indent
    if not listed:
        yield "No records match."


def table_lines(node: str, slot: int | None, entries: Sequence[TableEntry]) -> Iterator[str]:
    yield from _wrapped(f"Table of {node} {_when(slot)}" + (":" if entries else ": empty"))
    if not entries:
        return
    rows = [("destination", "hops", "cost", "via")]
    rows += [(at.destination, str(at.hops), number(at.cost), at.via) for at in entries]
    width = max(cell_len(printable(row[0])) for row in rows)
    for destination, hops, cost, via in rows:
        yield from _wrapped(f"  {_padded(destination, width)}  {hops:>5}  {cost:>12}  {via}")


def chain_lines(
    node: str, destination: str, slot: int | None, hops: int | None, chain: Chain | None
) -> Iterator[str]:
    if chain is None:
        route = "route" if hops is None else f"entry of {counted(hops, 'hop')}"
        lack = "is the destination" if node == destination else f"has no {route} to {destination}"
        yield from _wrapped(f"{node} {lack} {_when(slot)}.")
        return
    yield from _wrapped(f"Route of {node} {_when(slot)}: {change_text(chain.entry._asdict())}")
    yield f"It was set in slot {chain.record['slot']} (#{chain.record['id']})."
    if chain.route:
        yield from _wrapped(f"Its packets go {' > '.join(chain.route)}.")
    if not chain.hops:
        yield "No message from the destination led to it."
    elif not chain.inherited:
        yield "The next hop offered no such route. The destination's latest news came this way:"
    for behind, (send, receive, table) in enumerate(chain.hops):
        yield ""
        yield from _wrapped(
            f"slot {receive['slot']}: {receive['node']} heard #{send['id']}, "
            f"which {send['node']} sent in slot {send['slot']}"
        )
        for change in table["changes"] if table else ():
            if (change["destination"], change["hops"]) == (destination, chain.entry.hops - behind):
                yield from _wrapped(f"  and noted: {change_text(change)}")


def records_json(header: Record, records: Iterable[Record]) -> Iterator[str]:
    yield f'{{"format":{TRACE_FORMAT},"header":{_encoded(header)},"records":['
    for place, record in enumerate(records):
        yield ("," if place else " ") + _encoded(record)
    yield "]}"


def table_json(node: str, slot: int | None, entries: Sequence[TableEntry]) -> Iterator[str]:
    table = [entry._asdict() for entry in entries]
    yield _encoded({"format": TRACE_FORMAT, "node": node, "slot": slot, "table": table})


def chain_json(node: str, destination: str, slot: int | None, chain: Chain | None) -> Iterator[str]:
    question = {"format": TRACE_FORMAT, "node": node, "destination": destination, "slot": slot}
    answer = {
        "entry": chain and chain.entry._asdict(),
        "route": chain and chain.route,
        "inherited": chain and chain.inherited,
        "chain": [hop._asdict() for hop in chain.hops] if chain else [],
    }
    yield _encoded(question | answer)


def _encoded(value: Record) -> str:
    try:
        return encode(value)
    except ValueError:  # Python reads NaN and Infinity, which are not JSON.
        return encode(json_value(value))


def _when(slot: int | None) -> str:
    return "at the end" if slot is None else f"after slot {slot}"


def _padded(name: str, width: int) -> str:
    name = printable(name)
    return name + " " * (width - cell_len(name))


def _wrapped(text: str, indent: str = "    ") -> list[str]:
    text = text if text.isprintable() else printable(text)
    if cell_len(text) <= WIDTH:
        return [text]
    lines = textwrap.wrap(text, WIDTH, subsequent_indent=indent, break_on_hyphens=False)
    # textwrap counts characters, and some are two columns wide.
    return lines if text.isascii() else [part for line in lines for part in chop_cells(line, WIDTH)]
