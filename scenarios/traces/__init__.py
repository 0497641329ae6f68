"""Traces from Python: write one while stepping, read one, question it, and run it again."""

import warnings
from collections.abc import Collection, Container, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netsim import InputError, InputWarning
from netsim.errors import quoted, suggestion
from netsim.names import NodeName
from netsim.trace.index.layout import HAS_SCPS
from netsim.trace.index.lookup import Index
from netsim.trace.index.selection import Filters, packet_scps, selected
from netsim.trace.queries import TableEntry, rebuilt_table
from netsim.trace.reader import read_header, read_records
from netsim.trace.schema import KINDS, duration_in
from netsim.trace.tracer import Record
from netsim.trace.why.answers import Explanation, RatedEntry, explanation, rated_table
from netsim.trace.why.chain import Chain
from netsim.trace.why.stored_origins import store_origins
from netsim.trace.writer import trace_writer
from scenarios.results.frames import frame_of
from scenarios.results.packets import PacketResult, PacketScp
from scenarios.results.rows import record_row
from scenarios.scenario import Scenario
from scenarios.simulation import Simulation
from scenarios.support.files import prepare_file
from scenarios.support.progress import Progress, silent
from scenarios.traces.header import header_of, scenario_of, topology_of, with_injected
from scenarios.traces.outdated import how_it_differs
from scenarios.traces.rules import rules_of

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Trace", "write_trace"]


@contextmanager
def write_trace(simulation: Simulation, path: str | Path) -> Iterator[None]:
    """Write to a file all that a new simulation does inside this block."""
    if simulation.slot:
        raise InputError(f"a trace must begin before the first slot, not in slot {simulation.slot}")
    prepare_file(Path(path), keep=[simulation.scenario.topology])
    with trace_writer(Path(path), header_of(simulation)) as writer:

        def note(packet: PacketResult) -> None:
            writer.note_scp(packet.scp_fields())

        simulation.network.tracer.write_to(writer.write)
        listeners = simulation._meter.log.listeners if simulation._meter else []
        listeners.append(note)
        try:
            yield
        finally:
            simulation.network.tracer.unsubscribe(writer.write)
            listeners.remove(note)


class Trace:
    """A trace file. Questions go through an index, which the first of them makes.

    A malformed file raises `netsim.InputError`; one that was cut off gives a `netsim.InputWarning`
    and ends at the cut.
    """

    def __init__(self, path: str | Path, progress: Progress = silent) -> None:
        self.path, self._progress = Path(path), progress
        self.header = read_header(self.path)
        with self._blaming_the_header():
            self.topology = topology_of(self.header)

    def __repr__(self) -> str:
        return f"Trace({str(self.path)!r})"

    def __iter__(self) -> Iterator[Record]:
        return read_records(self.path, self.header)

    def records(
        self,
        *,
        nodes: NodeName | Collection[NodeName] = (),
        kinds: str | Collection[str] = (),
        destination: NodeName | None = None,
        first_slot: int = 0,
        last_slot: int | None = None,
        flow: int | None = None,
        packet: int | None = None,
        lost: bool = False,
    ) -> Iterator[Record]:
        """The records that pass all of these filters.

        In a run with flows, `packet` is the number of a flow's packet. `flow` counts from 0.
        `lost` keeps the last record of each packet that was not delivered.
        """
        names, kinds = set(map(self._name, _as_list(nodes))), set(_as_list(kinds))
        for kind in sorted(kinds.difference(KINDS)):
            hint = suggestion(kind, KINDS) or f"; the kinds are {', '.join(KINDS)}"
            raise InputError(f"unknown kind {quoted(kind)}{hint}")
        to = None if destination is None else self._name(destination)
        filters = Filters(names, kinds, to, first_slot, last_slot, flow, packet, lost)
        return selected(self._index(), self.header, filters)

    def last_slot(self) -> int:
        """The last slot of routing and of the flows, as far as the trace goes."""
        index, duration = self._index(), duration_in(self.header)
        # The last slots of a finished run may have no record.
        if duration and index.is_whole and index.marked(HAS_SCPS)[-1:].any():
            return duration
        return int(index.columns.slot[~index.of_kinds("forward", "verdict")].max(initial=0))

    def packet_scps(self, packets: Container[int]) -> dict[int, list[PacketScp]]:
        """The SCPs of these packets of the flows, at each density, as far as the trace has them."""
        return {
            packet: [PacketScp(*(each[key] for key in PacketScp._fields)) for each in figures]
            for packet, figures in packet_scps(self._index())
            if packet in packets
        }

    def to_frame(self, **filters: Any) -> "DataFrame":
        """A row for each record that passes the filters of `records`, and a column for each key."""
        rows = map(record_row, self.records(**filters))
        return frame_of(rows, first=("id", "slot", "kind", "node"))

    def table(self, node: NodeName, slot: int | None = None) -> list[TableEntry]:
        """A node's routing table at the end of a slot; by default, at the end of the trace."""
        records = self.records(nodes=[node], kinds="table", last_slot=slot)
        entries = rebuilt_table(records, self._name(node))
        return sorted(entries, key=lambda at: (self.topology.address(at.destination), at.hops))

    def rated_table(self, node: NodeName, slot: int | None = None) -> list[RatedEntry]:
        """The same, with each entry's `metric` and whether it is `in_use`."""
        name, rules = self._name(node), rules_of(self.first_scenario())
        (index := self._index()).check_up_to(slot)
        return rated_table(index, self.header, rules, slot, name)

    def chain(
        self,
        node: NodeName,
        slot: int | None = None,
        *,
        destination: NodeName | None = None,
        hops: int | None = None,
    ) -> Chain | None:
        """The messages that brought the entry which `why` explains, if the table has one."""
        return self.why(node, slot, destination=destination, hops=hops).chain

    def why(
        self,
        node: NodeName,
        slot: int | None = None,
        *,
        destination: NodeName | None = None,
        hops: int | None = None,
    ) -> Explanation:
        """The entry that a node has in use at the end of a slot: since when, and against what.

        `destination` is by default the run's own. `hops` asks about another entry of the table.
        """
        destination = self.header["settings"]["destination"] if destination is None else destination
        names = self._name(node), self._name(destination)
        rules = rules_of(self.first_scenario())
        (index := self._index()).check_up_to(slot)
        return explanation(index, self.header, rules, slot, names, hops)

    def scenario(self) -> Scenario:
        """The scenario to run again, with the events that were injected along the way.

        Running it imports the protocol that the trace names, so look at `protocol` first.
        If this version would give another result than the trace holds, a warning says so.
        """
        scenario = with_injected(self.first_scenario(), self)
        if difference := how_it_differs(self.header, scenario, self):
            warnings.warn(f"{self.path} {difference}", InputWarning, stacklevel=2)
        return scenario

    def first_scenario(self) -> Scenario:
        """The scenario as the run began, from the header alone."""
        with self._blaming_the_header():
            return scenario_of(self.header)

    def _index(self) -> Index:
        """Opened for each question, since the file may have changed."""
        total = duration_in(self.header)
        index = Index(self.path, lambda slot: self._progress("indexing slots", slot, total))
        if index.is_new:
            store_origins(
                index, self.header, lambda slot: self._progress("following events", slot, total)
            )
        return index

    def _name(self, node: NodeName) -> str:
        return self.topology.names[self.topology.address(node)]

    @contextmanager
    def _blaming_the_header(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.path}, line 1: {error}") from None


def _as_list(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
