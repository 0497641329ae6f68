"""The filters of `netsim trace`, as questions to the index."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from netsim.arrays import Bools
from netsim.trace.index import layout
from netsim.trace.index.lookup import Index
from netsim.trace.queries import concerning
from netsim.trace.schema import duration_in
from netsim.trace.tracer import Record

__all__: list[str] = []


class Filters(NamedTuple):
    """A record must pass all that are given."""

    nodes: Collection[str]
    kinds: Collection[str]
    destination: str | None
    first_slot: int
    last_slot: int | None
    flow: int | None
    packet: int | None
    lost: bool


def selected(index: Index, header: Record, filters: Filters) -> Iterator[Record]:
    mask = _mask(index, header, filters)
    if filters.destination is None:
        yield from index.records(mask)
    else:  # Only its `send` tells what a reception is about.
        needed = index.with_sends(mask)
        unwanted = set(index.columns.id[needed & ~mask].tolist())
        records = concerning(index.records(needed), header, filters.destination)
        yield from (record for record in records if record["id"] not in unwanted)
    index.check_up_to(filters.last_slot)


def packet_scps(index: Index) -> Iterator[tuple[int, list[Record]]]:
    """The number of each packet of the flows, and its SCPs at each density."""
    for record in index.records(index.marked(layout.HAS_SCPS)):
        yield from ((each["packet"], each["scp"]) for each in record["packet_scps"])


def _mask(index: Index, header: Record, filters: Filters) -> Bools:
    mask, columns = index.between(filters.first_slot, filters.last_slot), index.columns
    in_flows = index.of_kinds("try", "fate")
    has_flows = duration_in(header)
    of_packets = in_flows if has_flows else index.of_kinds("forward", "verdict")
    if filters.nodes:
        mask &= index.of_nodes(*filters.nodes)
    if filters.kinds:
        mask &= index.of_kinds(*filters.kinds)
    if filters.flow is not None:
        mask &= in_flows & (columns.origin == filters.flow)
    if filters.packet is not None:
        mask &= of_packets & (columns.subject == filters.packet)
    if filters.lost:
        mask &= of_packets & index.marked(layout.LOST)
    return mask
