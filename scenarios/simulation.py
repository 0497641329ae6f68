"""A scenario's network, to run through or to step, watch and disturb."""

import warnings
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from typing import Any

import simpy

from netsim import InputWarning
from netsim.arrays import Floats
from netsim.clock import exhaust
from netsim.limits import MAX_SLOT
from netsim.mobility.playback import Playback
from netsim.names import NodeName
from netsim.trace.queries import TableEntry
from netsim.trace.tracer import Record, Subscriber
from netsim.world.events import Event
from protocols.centralised import routes_to_each
from scenarios.building import build_network
from scenarios.loading import check_scale, load_topology
from scenarios.measures.caveats import caveats
from scenarios.measures.no_route import why_no_route
from scenarios.measures.route import measure
from scenarios.measures.traffic import TrafficMeter
from scenarios.notebook.progress_bar import with_progress_bar
from scenarios.results import Depletion, EventResult, Flows, Result, Route, Timeline
from scenarios.results.context import Context
from scenarios.scenario import Scenario
from scenarios.support.progress import Progress, silent
from scenarios.unused import Use, warn_if_idle, warn_of_unused

__all__ = ["Simulation", "TableEntry"]

_TwoRoutes = tuple[list[int] | None, list[int] | None]


class Simulation:
    """The network of a scenario, before its first slot. It writes no files.

    It warns of settings that will have no effect.

    >>> simulation = Simulation(Scenario(topology="line:3"))
    >>> simulation.step()[0]["kind"]
    'send'
    >>> simulation.table("1")
    [TableEntry(destination='2', hops=1, cost=10000.0, via='2')]
    >>> simulation.finish().route
    ['0', '1', '2']
    """

    def __init__(self, scenario: Scenario) -> None:
        self._build(scenario, None)
        warn_of_unused([Use(scenario, "Simulation", self.network.setup.protocol)], self.topology)

    def _build(self, scenario: Scenario, playback: Playback | None) -> None:
        self.scenario = scenario
        self.topology = load_topology(scenario)
        self.network = network = build_network(scenario, self.topology, playback)
        hop_limit = max(network.setup.settings.hop_limit, len(self.topology))
        self._ample = network.setup.timers.ample_slots(hop_limit)
        self._last_event = self._last_deadline = 0
        self._meter = scenario.duration and TrafficMeter(network, scenario, scenario.duration)
        self._events: list[Event] = []
        self._slot_under_way: Iterator[None] | None = None
        self._unread: deque[Record] | None = None
        for event in scenario.events:
            self._schedule(event)

    @property
    def slot(self) -> int:
        """The slot under way, or the last one finished."""
        return self.network.slot

    @property
    def converged(self) -> bool:
        """Whether the network has settled."""
        return self.network.converged

    @property
    def positions(self) -> Floats:
        """Where the nodes stand now, in order of address."""
        return self.network.world.positions.copy()

    @property
    def env(self) -> simpy.Environment:
        """SimPy's environment, for processes of your own. Its time counts finished slots."""
        return self.network.clock.share()

    def table(self, node: NodeName) -> list[TableEntry]:
        """A node's routing table as it stands."""
        names = self.topology.names
        entries = self.network.table(self.topology.address(node))
        return [TableEntry(names[to], hops, cost, names[via]) for to, hops, cost, via in entries]

    def route(self) -> Route | None:
        """Where the nodes' tables would take a packet from the source now."""
        return self.network.world.names(self.network.routes.route(*self.network.pair))

    def subscribe(self, subscriber: Subscriber) -> None:
        """Have a function called with each record from now on."""
        self.network.tracer.subscribe(subscriber)

    def unsubscribe(self, subscriber: Subscriber) -> None:
        """Stop calling a function that was subscribed."""
        self.network.tracer.unsubscribe(subscriber)

    def inject(self, event: str) -> None:
        """Schedule an event such as "40 fail A", or "fail A" for the next slot."""
        has_slot = not event.lstrip()[:1].isalpha()
        parsed = Event.parse(event if has_slot else f"{self.slot + 1} {event}")
        if parsed.position:
            check_scale(self.scenario.replace(event=parsed.text), self.topology)
        self._schedule(parsed)
        if not parsed.position:
            warn_if_idle(parsed, self._events, self.scenario, self.topology)

    def step(self) -> list[Record]:
        """Run one slot, or the rest of the one under way, and return its records."""
        unread = self._collect()
        if self._meter and self._is_over() and not (unread or self._slot_under_way):
            return []
        if not (unread and self._slot_under_way is None):
            self._finish_slot()
        records = list(unread)
        unread.clear()
        return records

    def next_record(self) -> Record | None:
        """Run just until the next record; None once the network has converged or time is up."""
        unread = self._collect()
        while not unread:
            if self._slot_under_way is None:
                if self._is_over():
                    return None
                self._slot_under_way = self._run_slot()
            if next(self._slot_under_way, True):
                self._slot_under_way = None
        return unread.popleft()

    def slots(self, skip_idle: bool = False) -> Iterator[int]:
        """Run until the network converges or time is up, pausing after each slot.

        With `skip_idle`, slots in which nothing new happens may be passed over.
        """
        while self._slot_under_way or not self._is_over():
            self._finish_slot()
            if self._unread:
                self._unread.clear()
            yield self.slot
            if skip_idle and not self._slot_under_way:
                end = self.scenario.duration or self.scenario.max_slots or self._last_event
                self.network.skip_idle_slots(end - 1)

    @with_progress_bar
    def converge(self, progress: Progress = silent) -> bool:
        """Run until the network converges or time is up, and say which."""
        for slot in self.slots(skip_idle=True):
            progress("routing slots", slot, self.scenario.duration)
        return self.converged

    @with_progress_bar
    def finish(self, progress: Progress = silent) -> Result:
        """Converge, then end routing for good, send the packets, and report."""
        converged = self.converge(progress)
        network, names = self.network, self.network.world.names
        last, absent = network.world.as_topology(), network.world.absent
        context = Context(
            self.scenario, self.topology, last, self._events, self.slot, network.depleted, absent
        )
        measured = measure(network, self.scenario, progress)
        source, destination = network.pair
        found = self._routes_beside_centralised(progress)
        centralised = names(found[source, destination][1])
        depleted = tuple(Depletion(event.nodes[0], event.slot) for event in network.depleted)
        result = Result(
            **vars(measured),
            source=self.topology.names[source],
            destination=self.topology.names[destination],
            centralised_route=centralised,
            same_route=measured.route == centralised,
            converged=converged,
            slots=network.last_change,
            messages=network.channel.messages,
            deliveries=network.channel.deliveries,
            events=self._event_results(),
            bytes=network.channel.bytes,
            no_route=why_no_route(network.routes.walk(*network.pair), network.world, network.pair),
            context=context,
            depleted=None if self.scenario.battery is None else depleted,
            **self._traffic(),
        )
        for message in caveats(network, self.scenario, result.traffic):
            warnings.warn(message, InputWarning, stacklevel=3)
        if not self.scenario.all_pairs:
            return result
        return replace(
            result,
            routes=[route for pair in sorted(found) if (route := names(found[pair][0]))],
            pairs=len(found),
            same_pairs=sum(ours == central for ours, central in found.values()),
        )

    def _schedule(self, event: Event) -> None:
        self.network.schedule(event)
        self._events.append(event)
        self._last_event = max(self._last_event, event.slot)

    def _is_over(self) -> bool:
        if not self.network.routing:
            return True
        if self.scenario.duration:
            return self.slot >= self.scenario.duration
        if self.scenario.max_slots is not None:
            return self.converged or self.slot >= self.scenario.max_slots
        # Timers that are set in the usual time extend it, but only once, so that every run ends.
        network = self.network
        depleted = [event.slot for event in network.depleted[-1:]]
        disturbed = max(self._last_event, network.on_demand.last_asked, *depleted)
        # Messages of several frames take so many times as long.
        frames, messages = network.channel.control_frames, network.channel.messages
        ample = self._ample * ceil(frames / messages) if frames > messages else self._ample
        if self.slot == disturbed + ample:
            self._last_deadline = min(network.latest_deadline, self.slot + MAX_SLOT)
        return self.converged or self.slot >= max(disturbed, self._last_deadline) + ample

    def _run_slot(self) -> Iterator[None]:
        if self.slot == 0 and self.network.tracer.on:
            self.network.tracer.begin()
        yield from self.network.run_slot()

    def _finish_slot(self) -> None:
        exhaust(self._slot_under_way or self._run_slot())
        self._slot_under_way = None

    def _collect(self) -> deque[Record]:
        if self._unread is None:
            self._unread = deque()
            self.subscribe(self._unread.append)
        return self._unread

    def _routes_beside_centralised(self, progress: Progress) -> dict[tuple[int, int], _TwoRoutes]:
        """For each source and destination: the nodes' route, and the centralised one."""
        pair, everyone = self.network.pair, range(len(self.topology))
        sources, destinations = (
            (everyone, everyone) if self.scenario.all_pairs else (pair[:1], pair[1:])
        )
        radio, links = self.scenario.radio, self.network.world.live_links()
        powers, density = self.topology.powers, self.scenario.planning_density
        centralised = routes_to_each(links, powers, radio, destinations, sources, density)
        found = {}
        for done, (destination, central) in enumerate(zip(destinations, centralised, strict=True)):
            ours = self.network.routes.to(destination, sources)
            for source, routes in zip(sources, zip(ours, central, strict=True), strict=True):
                if source != destination:
                    found[source, destination] = routes
            progress("destinations checked", done + 1, len(destinations))
        return found

    def _traffic(self) -> dict[str, Any]:
        if not self._meter:
            return {}
        found = self._meter.results()
        return found | {"flows": Flows(found["flows"]), "timeline": Timeline(found["timeline"])}

    def _event_results(self) -> tuple[EventResult, ...]:
        happened = [
            EventResult(done.event.text, done.event.slot, done.slots, done.messages, done.settled)
            for done in self.network.monitor.recoveries()
        ]
        never = sorted(self._events, key=lambda event: event.slot)[len(happened) :]
        return (*happened, *(EventResult(event.text, event.slot, 0, 0, False) for event in never))


class InnerSimulation(Simulation):
    """A simulation inside a command, which itself warns of unused settings.

    The runs of a comparison share one `playback`.
    """

    def __init__(self, scenario: Scenario, playback: Playback | None = None) -> None:
        self._build(scenario, playback)
