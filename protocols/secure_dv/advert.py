"""What a secure-dv node tells its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netsim.arrays import Floats
from protocols.secure_dv.table import FIELDS

__all__: list[str] = []


WORSENED = -1
_NO_ROUTE = np.float64(np.inf).tobytes()


@dataclass(eq=False, slots=True)
class Advert:
    """The sender's table, and how it differs from the one in the advert before."""

    table: Floats
    destinations: Sequence[int]
    first: int
    """The first row in which routes got better, or `WORSENED` if some route may have got worse."""
    stop: int
    change: bytes
    """The rows from `first` to `stop`. Joining bytes is far quicker than stacking arrays."""


def advert_of(table: Floats, destinations: Sequence[int], gained: range | None) -> Advert:
    table.flags.writeable = False
    if gained is None:
        return Advert(table, destinations, WORSENED, len(table), b"")
    first, stop = gained.start, min(gained.stop, len(table))
    return Advert(table, destinations, first, stop, table[first:stop].tobytes())


def stacked(adverts: Sequence[Advert], first: int, stop: int) -> Floats:
    """These rows of each advert's table, as `[advert, row, field, column]`."""
    parts = [
        advert.change
        if advert.first == first and advert.stop == stop
        else _rows(advert, first, stop)
        for advert in adverts
    ]
    return np.frombuffer(b"".join(parts)).reshape(len(adverts), stop - first, FIELDS, -1)


def _rows(advert: Advert, first: int, stop: int) -> bytes:
    rows = advert.table[first:stop]
    return rows.tobytes() + _NO_ROUTE * ((stop - first - len(rows)) * FIELDS * rows.shape[2])
