"""What a secure-dv node tells its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netsim.space.arrays import Floats, Ints
from protocols.secure_dv.table import COST, FIELDS, POWER

__all__: list[str] = []


WORSENED = -1
_NO_ROUTE = np.float64(np.inf).tobytes()


@dataclass(eq=False, slots=True)
class Advert:
    """The sender's table, and how it differs from the one in the advert before.

    Rows travel as bytes, which no receiver can change, and which join quicker than arrays stack.
    """

    destinations: Sequence[int]
    depth: int
    whole: bytes
    first: int
    """The first row in which routes got better, or `WORSENED` if some route may have got worse."""
    stop: int
    change: bytes
    """The rows from `first` to `stop`."""
    _entries: tuple[Ints, Floats, Floats, Ints] | None = None
    _cheapest: tuple[Floats, Ints] | None = None

    @property
    def table(self) -> Floats:
        return np.frombuffer(self.whole).reshape(self.depth, FIELDS, -1)

    def entries(self, hop_limit: int) -> tuple[Ints, Floats, Floats, Ints]:
        """The routes that a receiver may extend, column after column, computed once for all.

        They are given as the receiver's hops, the costs, the powers, and where each column starts.
        """
        if self._entries is None:
            table = self.table[:hop_limit]
            listed = np.inf > table[:, COST].T
            listed[:, 0] = True  # So that no column is empty.
            columns, rows = listed.nonzero()
            costs, powers = table[rows, COST, columns], table[rows, POWER, columns]
            self._entries = rows + 1, costs, powers, np.flatnonzero(rows == 0)
        return self._entries

    def cheapest(self, column: int, budget: int) -> tuple[float, int]:
        """The cost and the hops of the cheapest route within a budget."""
        if self._cheapest is None:
            costs = self.table[:, COST]
            rows = np.arange(self.depth)[:, None] * (costs < np.inf)
            self._cheapest = np.minimum.accumulate(costs), np.maximum.accumulate(rows)
        (costs, hops), row = self._cheapest, min(budget, self.depth - 1)
        return costs.item(row, column), hops.item(row, column)


def advert_of(table: Floats, destinations: Sequence[int], gained: range | None) -> Advert:
    depth, whole = len(table), table.tobytes()
    if gained is None:
        return Advert(destinations, depth, whole, WORSENED, depth, b"")
    first, stop = gained.start, min(gained.stop, depth)
    return Advert(destinations, depth, whole, first, stop, table[first:stop].tobytes())


def stacked(adverts: Sequence[Advert], first: int, stop: int) -> Floats:
    """These rows of each advert's table, as `[advert, row, field, column]`."""
    parts = [advert.change for advert in adverts if advert.first == first and advert.stop == stop]
    if len(parts) < len(adverts):
        empty_row = _NO_ROUTE * (FIELDS * len(adverts[0].destinations))
        start, end, filler = (
            first * len(empty_row),
            stop * len(empty_row),
            empty_row * (stop - first),
        )
        cuts = [advert.whole[start:end] for advert in adverts]
        parts = [part for cut in cuts for part in (cut, filler[len(cut) :])]
    return np.frombuffer(b"".join(parts)).reshape(len(adverts), stop - first, FIELDS, -1)
