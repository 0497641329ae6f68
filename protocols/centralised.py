"""The paper's Algorithms 1 and 2, for someone who has the whole map."""

from collections.abc import Iterator, Sequence

import numpy as np

from netsim import Radio, Topology
from netsim.space.arrays import Floats, Ints
from netsim.space.links import Links
from protocols.metrics import Metric, Shortest, first_best, metric_for
from protocols.pareto.labels import pareto_routes

__all__ = ["centralised_route"]


def centralised_route(
    topology: Topology,
    source: str,
    destination: str,
    radio: Radio | None = None,
    link_range: float | None = None,
) -> list[str] | None:
    """The route with the least metric, or None if the destination is out of reach.

    Step 1 finds the cheapest route of at most v hops for each v, by Bellman-Ford; step 2 picks the
    v with the least metric (Yao, Feng, Zhou and Liu, 2016). Unequal powers need Pareto labels.

    >>> centralised_route(Topology([(0, 0), (10, 1), (20, 0)]), "0", "2")
    ['0', '1', '2']
    """
    ends = topology.address(destination), [topology.address(source)]
    route = routes_to(topology.linked(link_range), topology.powers, radio or Radio(), *ends)[0]
    return [topology.names[address] for address in route] if route else None


def routes_to(
    links: Links, powers: Floats, radio: Radio, destination: int, sources: Sequence[int]
) -> list[list[int] | None]:
    """The best route from each source, by address."""
    return next(routes_to_each(links, powers, radio, [destination], sources))


def routes_between(
    links: Links, powers: Floats, radio: Radio, pairs: Sequence[tuple[int, int]], density: float
) -> list[list[int] | None]:
    """The best route of each (source, destination)."""
    return [routes_to(links, powers, radio, last, [first])[0] for first, last in pairs]


def routes_to_each(
    links: Links, powers: Floats, radio: Radio, destinations: Sequence[int], sources: Sequence[int]
) -> Iterator[list[list[int] | None]]:
    """`routes_to` for one destination after another."""
    metric = metric_for(radio)
    # `costs` holds, at the place of link (v, u), the cost for u of sending to v.
    costs = metric.link_costs(links.distances, powers[links.neighbours])
    in_use = powers[links.degrees > 0]
    equal = isinstance(metric, Shortest) or (in_use == in_use[:1]).all()
    for destination in destinations:
        if equal:
            passes = _bellman_ford(links, costs, destination)
            yield _best_of_each_pass(passes, metric, in_use[:1], links.node_count, sources)
        else:
            yield pareto_routes(links, costs, powers, radio, destination, sources)


Pass = tuple[Ints, Floats, Ints]


def _bellman_ford(links: Links, costs: Floats, destination: int) -> list[Pass]:
    """For pass v: the nodes whose cost fell with a v-th hop, their costs, and their next hops."""
    count = links.node_count
    least = np.full(count, np.inf)
    least[destination] = 0
    senders, vias = links.neighbours, links.owners
    passes: list[Pass] = []
    while True:
        offers, to_beat = costs + least[vias], least[senders]
        (better,) = (offers < to_beat).nonzero()
        if not len(better):
            return passes
        np.minimum.at(least, senders[better], offers[better])
        cheapest = better[offers[better] == least[senders[better]]]
        first_via = np.full(count, count)
        np.minimum.at(first_via, senders[cheapest], vias[cheapest])
        (fallen,) = (first_via < count).nonzero()
        passes.append((fallen, least[fallen], first_via[fallen]))
        # A link that alone costs as much as its sender's whole route can never help again.
        (useful,) = (costs < to_beat).nonzero()
        if len(useful) < 0.8 * len(costs):
            senders, vias, costs = senders[useful], vias[useful], costs[useful]


def _best_of_each_pass(
    passes: list[Pass], metric: Metric, power: Floats, count: int, sources: Sequence[int]
) -> list[list[int] | None]:
    if not passes:
        return [None] * len(sources)
    here = np.array(sources)
    costs, lookup = np.empty((len(passes), len(here))), np.empty(count)
    for row, (fallen, least, _) in zip(costs, passes, strict=True):
        lookup.fill(np.inf)
        lookup[fallen] = least
        row[:] = lookup[here]
    hops = np.arange(1, len(passes) + 1)[:, None]
    scores = metric.score(hops, costs, hops * power)
    budgets = np.where(scores.min(axis=0) < np.inf, first_best(scores) + 1, 0)

    # Walk all routes at once. A route of v hops sets out when v passes are left.
    steps = [here]
    for left in range(budgets.max(), 0, -1):
        fallen, _, vias = passes[left - 1]
        under_way = budgets >= left
        here = here.copy()
        here[under_way] = vias[np.searchsorted(fallen, here[under_way])]
        steps.append(here)
    return [
        walk[-budget - 1 :] if budget else None
        for walk, budget in zip(np.array(steps).T.tolist(), budgets.tolist(), strict=True)
    ]
