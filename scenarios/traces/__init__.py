"""Traces from Python: write one while stepping, read one, question it, and run it again."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from netsim import InputError
from netsim.errors import quoted, suggestion
from netsim.trace.chain import Chain, Chains
from netsim.trace.queries import TableEntry, concerning, rebuilt_table, until
from netsim.trace.reader import read_header, read_records
from netsim.trace.schema import KINDS
from netsim.trace.tracer import Record
from netsim.trace.writer import trace_writer
from protocols.metrics import first_best, metric_for
from scenarios.scenario import Scenario
from scenarios.simulation import Simulation
from scenarios.support.files import prepare_file
from scenarios.traces.header import header_of, scenario_of, topology_of, with_injected

__all__ = ["Trace", "write_trace"]

# These keep an entry for each hop count, and send by the one with the least metric.
_CHOOSE_BY_METRIC = ("secure-dv", "refined-dv")


@contextmanager
def write_trace(simulation: Simulation, path: str | Path) -> Iterator[None]:
    """Write to a file all that a new simulation does inside this block."""
    if simulation.slot:
        raise InputError(f"a trace must begin before the first slot, not in slot {simulation.slot}")
    prepare_file(Path(path), keep=[simulation.scenario.topology])
    with trace_writer(Path(path), header_of(simulation)) as write:
        simulation.subscribe(write)
        try:
            yield
        finally:
            simulation.unsubscribe(write)


class Trace:
    """A trace file. Each question reads it anew, and never holds all of it.

    A malformed file raises `netsim.InputError`; one that was cut off gives a `netsim.InputWarning`
    and ends at the cut.
    """

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self.header = read_header(self.path)
        with self._blaming_the_header():
            self.topology = topology_of(self.header)

    def __iter__(self) -> Iterator[Record]:
        return read_records(self.path, self.header)

    def records(
        self,
        *,
        nodes: str | Collection[str] = (),
        kinds: str | Collection[str] = (),
        destination: str | None = None,
        first_slot: int = 0,
        last_slot: int | None = None,
    ) -> Iterator[Record]:
        """The records that pass all of these filters."""
        nodes, kinds = _as_set(nodes), _as_set(kinds)
        self._check_names(*sorted(nodes), destination)
        for kind in sorted(kinds.difference(KINDS)):
            hint = suggestion(kind, KINDS) or f"; the kinds are {', '.join(KINDS)}"
            raise InputError(f"unknown kind {quoted(kind)}{hint}")
        records = until(self, last_slot)
        if destination is not None:
            records = concerning(records, self.header, destination)
        return (
            record
            for record in records
            if record["slot"] >= first_slot
            and (not nodes or record["node"] in nodes)
            and (not kinds or record["kind"] in kinds)
        )

    def table(self, node: str, slot: int | None = None) -> list[TableEntry]:
        """A node's routing table at the end of a slot; by default, at the end of the trace."""
        self._check_names(node)
        entries = rebuilt_table(until(self, slot), node)
        return sorted(entries, key=lambda at: (self.topology.address(at.destination), at.hops))

    def chain(
        self,
        node: str,
        slot: int | None = None,
        *,
        destination: str | None = None,
        hops: int | None = None,
    ) -> Chain | None:
        """The messages that gave a node the route that it has at the end of a slot, if it has one.

        `destination` is by default the run's own. `hops` asks about another entry of the table.
        """
        settings = self.header["settings"]
        destination = settings["destination"] if destination is None else destination
        self._check_names(node, destination)
        followed = Chains(self.header, destination, until(self, slot))
        chains = [chain for chain in followed.of(node) if hops in (None, chain.entry.hops)]
        if chains and (route := chains[0].route):
            in_use = len(route) - 1, route[1]
            chains = [c for c in chains if (c.entry.hops, c.entry.via) == in_use] or chains
        return self._preferred(chains) if chains else None

    def scenario(self) -> Scenario:
        """The scenario to run again, with the events that were injected along the way.

        Running it imports the protocol that the trace names, so look at `protocol` first.
        """
        return with_injected(self.first_scenario(), self)

    def first_scenario(self) -> Scenario:
        """The scenario as the run began, from the header alone."""
        with self._blaming_the_header():
            return scenario_of(self.header)

    def _preferred(self, chains: list[Chain]) -> Chain:
        if self.header["settings"]["protocol"] not in _CHOOSE_BY_METRIC:
            return min(chains, key=lambda chain: chain.entry.cost)
        hops, costs, powers = np.array(
            [(chain.entry.hops, chain.entry.cost, self._summed_power(chain)) for chain in chains]
        ).T[:, :, None]
        with np.errstate(all="ignore"):
            scores = metric_for(self.first_scenario().radio).score(hops, costs, powers)
        return chains[int(first_best(scores)[0])]

    def _summed_power(self, chain: Chain) -> float:
        topology = self.topology
        return float(sum(topology.powers[topology.address(h.receive["node"])] for h in chain.hops))

    def _check_names(self, *names: str | None) -> None:
        for name in names:
            if name is not None:
                self.topology.address(name)

    @contextmanager
    def _blaming_the_header(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.path}, line 1: {error}") from None


def _as_set(words: str | Collection[str]) -> set[str]:
    return {words} if isinstance(words, str) else set(words)
