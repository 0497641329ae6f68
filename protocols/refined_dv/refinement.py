"""The source's search, on the part of the map that replies have shown it."""

from collections.abc import Sequence

from netsim import Settings
from protocols.known_map import KnownMap
from protocols.optimum.chart import Chart
from protocols.optimum.local_search import polished
from protocols.refined_dv.advert import Reply

__all__: list[str] = []

_CANDIDATES_POLISHED = 6


def refined_route(candidates: Sequence[Reply], settings: Settings) -> list[int]:
    """The best route by exact SCP that local changes reach from the best few candidates."""
    surveys = dict.fromkeys(survey for reply in candidates for survey in reply)
    # What a node says of itself outranks what others remember of it.
    stations = {other.address: other for _, heard in surveys for other in heard}
    stations |= {own.address: own for own, _ in surveys}
    linked = ((own.address, other.address) for own, heard in surveys for other in heard)
    known = KnownMap(stations, linked)

    chart = Chart(known.links, known.positions, known.powers, settings.radio, settings.density)
    routes = [tuple(known.places[hop.station.address] for hop in reply) for reply in candidates]
    starts = sorted(routes, key=chart.score)[:_CANDIDATES_POLISHED]
    return known.by_address(min((polished(chart, route) for route in starts), key=chart.score))
