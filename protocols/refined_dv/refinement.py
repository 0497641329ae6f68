"""The source's search, on the part of the map that replies have shown it."""

from collections.abc import Sequence

from netsim import Settings
from protocols.known_map import KnownMap
from protocols.optimum.local_search import improved_locally
from protocols.optimum.scorer import Scorer
from protocols.refined_dv.advert import Reply

__all__: list[str] = []

_CANDIDATES_IMPROVED = 6


def refined_route(candidates: Sequence[Reply], settings: Settings) -> list[int]:
    """The best route by exact SCP that local changes reach from the best few candidates."""
    relays = dict.fromkeys(relay for reply in candidates for relay in reply)
    # What a node says of itself outranks what others remember of it.
    stations = {other.address: other for _, heard in relays for other in heard}
    stations |= {own.address: own for own, _ in relays}
    linked = ((own.address, other.address) for own, heard in relays for other in heard)
    known = KnownMap(stations, linked)

    scorer = Scorer(known.links, known.positions, known.powers, settings.radio, settings.density)
    routes = [tuple(known.places[hop.station.address] for hop in reply) for reply in candidates]
    starts = sorted(routes, key=scorer.score)[:_CANDIDATES_IMPROVED]
    return known.by_address(
        min((improved_locally(scorer, route) for route in starts), key=scorer.score)
    )
