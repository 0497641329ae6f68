"""What a secure-dv node tells its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netsim.arrays import Floats
from protocols.secure_dv.table import FIELDS, blank

__all__: list[str] = []


@dataclass(eq=False, slots=True)
class Advert:
    """The sender's table, and how it differs from the one in the advert before."""

    table: Floats
    destinations: Sequence[int]
    gained: range | None
    """The rows in which routes got better; None if some route may have got worse."""
    change: bytes
    """Those rows of the table. Bytes, because joining them is far quicker than stacking arrays."""


def advert_of(table: Floats, destinations: Sequence[int], gained: range | None) -> Advert:
    table.flags.writeable = False
    if gained is None:
        return Advert(table, destinations, None, b"")
    gained = range(gained.start, min(gained.stop, len(table)))
    return Advert(table, destinations, gained, table[gained.start : gained.stop].tobytes())


def stacked_changes(adverts: Sequence[Advert]) -> tuple[range, Floats] | None:
    """The rows that gained in any advert, and `stacked` of them; None if more than gains came."""
    spans = {advert.gained for advert in adverts}
    gains = [span for span in spans if span is not None]
    if len(gains) < len(spans):
        return None
    rows = range(min(span.start for span in gains), max(span.stop for span in gains))
    if len(spans) > 1:
        return rows, stacked(adverts, rows)
    changes = np.frombuffer(b"".join([advert.change for advert in adverts]))
    return rows, changes.reshape(len(adverts), len(rows), FIELDS, len(adverts[0].destinations))


def stacked(adverts: Sequence[Advert], rows: range) -> Floats:
    """These rows of each advert's table, as `[advert, row, field, column]`."""
    columns = len(adverts[0].destinations)
    size = len(rows) * FIELDS * columns * 8
    filler = blank(len(rows), columns).tobytes()
    parts = [advert.table[rows.start : rows.stop].tobytes() for advert in adverts]
    joined = b"".join([part + filler[: size - len(part)] for part in parts])
    return np.frombuffer(joined).reshape(len(adverts), len(rows), FIELDS, columns)
