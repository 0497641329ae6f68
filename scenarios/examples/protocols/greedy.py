"""Each destination floods its position. A packet goes to the neighbour that is nearest to it."""

from math import dist

from netsim import News, NodeView, Packet, Protocol

Position = tuple[float, float]


class Greedy(Protocol):
    def __init__(self, node: NodeView) -> None:
        super().__init__(node)
        self.position: Position | None = None
        self.places: dict[int, tuple[int, Position]] = {}  # Since when, and where.

    def update(self, news: News) -> bool:
        before = self.advertise()
        if self.position != self.node.position:
            self.position = self.node.position
            if self.node.is_destination:
                self.places[self.node.address] = news.slot, self.position
        for _, places in news.adverts:
            for destination, place in places.items():
                self.places[destination] = max(place, self.places.get(destination, place))
        return self.advertise() != before

    def advertise(self) -> tuple[Position | None, dict[int, tuple[int, Position]]]:
        return self.position, dict(self.places)

    def next_hop(self, packet: Packet) -> int | None:
        if packet.destination not in self.places:
            return None
        _, goal = self.places[packet.destination]
        left = {to: dist(there, goal) for to, _, (there, _) in self.node.neighbours()}
        if packet.destination in left:
            return packet.destination
        nearer = [to for to in left if left[to] < dist(self.node.position, goal)]
        return min(nearer, key=lambda to: left[to], default=None)
