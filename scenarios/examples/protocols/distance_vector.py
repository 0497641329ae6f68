"""Each node tells its neighbours its routes, and keeps the cheapest that it is offered."""

from netsim import Entry, News, NodeView, Protocol


class DistanceVector(Protocol):
    def __init__(self, node: NodeView) -> None:
        super().__init__(node)
        self.routes: dict[int, Entry] = {}
        self.started = False

    def update(self, news: News) -> bool:
        routes: dict[int, Entry] = {}
        for neighbour, distance, advert in self.node.neighbours():
            for destination, hops, cost, _ in advert:
                # A route to a lost destination grows in circles, until the hop limit ends it.
                if destination == self.node.address or hops >= self.node.settings.hop_limit:
                    continue
                offer = Entry(destination, hops + 1, cost + distance**2, via=neighbour)
                if destination not in routes or offer.cost < routes[destination].cost:
                    routes[destination] = offer
        changed = routes != self.routes or not self.started
        self.routes, self.started = routes, True
        return changed

    def table(self) -> list[Entry]:
        return list(self.routes.values())
