"""The source's search, on the part of the map that replies have shown it."""

from collections.abc import Sequence

import numpy as np

from netsim import Settings
from netsim.links import Links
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
    known = sorted(stations)
    number = {address: place for place, address in enumerate(known)}
    pairs = [
        (number[own.address], number[other.address]) for own, heard in surveys for other in heard
    ]
    positions = np.array([stations[address].position for address in known])
    powers = np.array([stations[address].power for address in known])
    links = Links.between(positions, np.unique(np.sort(pairs, axis=1), axis=0))

    chart = Chart(links, positions, powers, settings.radio, settings.density)
    routes = [tuple(number[survey.station.address] for survey in reply) for reply in candidates]
    starts = sorted(routes, key=chart.score)[:_CANDIDATES_POLISHED]
    return [
        known[place] for place in min((polished(chart, route) for route in starts), key=chart.score)
    ]
