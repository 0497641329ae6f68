"""The whole simulated network: run it, step it, break it, and send packets through it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from netsim.channel.process import Channel
from netsim.engine.convergence import ConvergenceMonitor
from netsim.engine.node import Context, Node
from netsim.errors import InputError, quoted
from netsim.medium.conditions import Conditions, Timers
from netsim.medium.process import Medium
from netsim.protocol import Packet, Protocol, Settings
from netsim.randomness import medium_stream
from netsim.trace.tracer import Tracer
from netsim.world.clock import Clock, Phase, Process
from netsim.world.events import Event
from netsim.world.state import World

__all__: list[str] = []


class Network:
    """A process for each node, and one each for the medium, the channel and the events.

    Routing comes first. `bursts.send_packets` ends it, and uses the tables as they stand.
    """

    def __init__(
        self,
        world: World,
        protocol: type[Protocol],
        settings: Settings,
        conditions: Conditions,
        timers: Timers,
        pair: tuple[int, int],
        window: float | None = None,
        seed: int = 0,
    ) -> None:
        self.world, self.pair, self.seed = world, pair, seed
        self.nodes: list[Node] = []
        clock = self._clock = Clock()
        self.tracer = Tracer(
            clock,
            world.topology.names,
            tables=lambda: (node.table() for node in self.nodes),
            watched_route=lambda: self.route(*pair),
        )
        self.medium = Medium(
            clock,
            world,
            conditions,
            medium_stream(seed),
            self.tracer,
            deliver=lambda to, messages, distances: self.nodes[to].receive(messages, distances),
        )
        channel = Channel(
            clock,
            world,
            settings.radio,
            window,
            self.tracer,
            hand_over=lambda to, burst: self.nodes[to].carry(burst),
        )
        self._context = Context(
            clock, world, self.medium, channel, self.tracer, timers, settings, protocol
        )
        self.nodes += [Node(address, self._context) for address in range(len(world.topology))]
        self.monitor = ConvergenceMonitor(self.nodes, self._context, conditions.delay[1])
        self._events: defaultdict[int, list[Event]] = defaultdict(list)
        self._sleeper = clock.join()
        clock.env.process(self._apply_events())
        for node in self.nodes:
            node.start()

    @property
    def slot(self) -> int:
        return self._clock.slot

    @property
    def last_change(self) -> int:
        """The last slot in which a table changed."""
        return self._context.last_change

    @property
    def routing(self) -> bool:
        return self._context.routing

    @property
    def converged(self) -> bool:
        """Whether no event is pending, and no table will change again."""
        return self.monitor.settled and not self._events

    def schedule(self, event: Event) -> None:
        event.addresses(self.world.topology)
        if not self.routing:
            raise InputError(f"event {quoted(event.text)}: routing has ended")
        if event.slot <= self.slot:
            raise InputError(f"event {quoted(event.text)}: the next slot is {self.slot + 1}")
        self._events[event.slot].append(event)
        self._clock.wake(self._sleeper, event.slot, Phase.EVENTS)

    def run_slot(self) -> Iterator[None]:
        """Run the next slot, pausing after each SimPy event."""
        yield from self._clock.run_slot()
        if self.routing:
            self.monitor.look()

    def stop_routing(self) -> None:
        """Freeze the tables. Pending events and messages in flight come to nothing."""
        self._context.routing = False
        self.medium.close()

    def route(self, source: int, destination: int) -> list[int] | None:
        """Where the nodes' own tables would take a packet now; None if not to its destination."""
        return self.routes_to(destination, [source])[0]

    def routes_to(self, destination: int, sources: Iterable[int]) -> list[list[int] | None]:
        """`route` from each source. Packets that meet with the same header go on together."""
        nodes, carries = self.nodes, self.world.carries
        rests: dict[tuple[int, Packet], list[int] | None] = {}
        routes = []
        for source in sources:
            here, packet = source, nodes[source].launch(destination)
            walked: list[tuple[int, Packet]] = []
            while packet and here != destination and (here, packet) not in rests:
                walked.append((here, packet))
                there = nodes[here].next_hop(packet)
                if there is not None and carries(here, there):
                    here, packet = there, packet.after_hop()
                else:
                    packet = None
            route = rests.get((here, packet), [here]) if packet else None
            for step in reversed(walked):
                route = rests[step] = route and [step[0], *route]
            routes.append(route)
        return routes

    def _apply_events(self) -> Process:
        while True:
            yield self._clock.sleep(self._sleeper)
            if self.routing:
                events = self._events.pop(self.slot)
                self.monitor.note(events)
                for event in events:
                    self._apply(event)

    def _apply(self, event: Event) -> None:
        changed = self.world.apply(event)
        addresses = event.addresses(self.world.topology)
        if self.tracer.on:
            self.tracer.happened(event, addresses)
        node = self.nodes[addresses[0]]
        if event.position:
            node.move(event.position)
        elif changed and event.action == "fail":
            node.fail()
        elif changed and event.action == "recover":
            node.start()
