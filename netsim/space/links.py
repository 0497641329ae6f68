"""Who can hear whom, and how far away."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from netsim.limits import check_link_count
from netsim.space.arrays import Floats, Ints, ranges
from netsim.space.geometry import lengths

if TYPE_CHECKING:
    from scipy.sparse import csr_array

__all__: list[str] = []

# The range is inclusive, also for a link that rounding has made a hair too long.
_RANGE_SLACK = 1 + 1e-12
_TREE_FROM = 500
_DENSE_UP_TO = 200


@dataclass(frozen=True, eq=False)
class Links:
    """Each undirected link twice, once for each end, in order of owner and then neighbour."""

    owners: Ints
    neighbours: Ints
    distances: Floats
    node_count: int

    @classmethod
    def between(cls, positions: Floats, pairs: Ints) -> Self:
        """The links that join these distinct pairs of addresses."""
        count = len(positions)
        first, second = pairs.T
        keys = np.sort(np.concatenate([first * count + second, second * count + first]))
        owners, neighbours = np.divmod(keys, count)
        return cls(owners, neighbours, lengths(positions[owners] - positions[neighbours]), count)

    @classmethod
    def in_range(cls, positions: Floats, link_range: float | None, allowed: Ints | None) -> Self:
        """The links between the `pairs_in_range`."""
        count = len(positions)
        if link_range is None or allowed is not None or count > _DENSE_UP_TO:
            return cls.between(positions, pairs_in_range(positions, link_range, allowed))
        # A moving network does this in every slot, and a small one is quickest as a matrix.
        x, y = positions.T
        across, up = x[:, None] - x, y[:, None] - y
        reach = link_range * _RANGE_SLACK
        near = np.maximum(np.abs(across), np.abs(up)) <= reach
        near.flat[:: count + 1] = False
        keys = np.flatnonzero(near)
        distances = np.hypot(across.take(keys), up.take(keys))
        owners, neighbours = np.divmod(keys[distances <= reach], count)
        return cls(owners, neighbours, distances[distances <= reach], count)

    def __len__(self) -> int:
        return len(self.owners) // 2

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.owners, minlength=self.node_count)

    @cached_property
    def starts(self) -> Ints:
        return np.concatenate([[0], np.cumsum(self.degrees)])

    def of(self, address: int) -> slice:
        """Where one node's links lie in the arrays."""
        return slice(self.starts[address], self.starts[address + 1])

    def of_each(self, addresses: Ints) -> Ints:
        """Where these nodes' links lie in the arrays, node by node."""
        return ranges(self.starts[addresses], self.degrees[addresses])

    def joins(self, first: int, second: int) -> bool:
        starts, neighbours = self._as_lists
        place = bisect_left(neighbours, second, starts[first], starts[first + 1])
        return place < starts[first + 1] and neighbours[place] == second

    def changes_from(self, other: "Links") -> int:
        """How many links only one of the two has."""
        if other is self:
            return 0
        ours, theirs = (each.owners * self.node_count + each.neighbours for each in (self, other))
        if np.array_equal(ours, theirs):
            return 0
        return len(np.setxor1d(ours, theirs, assume_unique=True)) // 2

    def pairs(self) -> Ints:
        """Each link once, the lower address first."""
        return np.column_stack([self.owners, self.neighbours])[self.owners < self.neighbours]

    def graph(self, weights: Floats) -> "csr_array[np.float64]":
        """The links with these weights, from owner to neighbour, for scipy's graph algorithms."""
        from scipy.sparse import csr_array

        return csr_array((weights, self.neighbours, self.starts), shape=(self.node_count,) * 2)

    def component_count(self) -> int:
        from scipy.sparse.csgraph import connected_components

        return int(connected_components(self.graph(np.ones(len(self.owners))), directed=False)[0])

    @cached_property
    def _as_lists(self) -> tuple[list[int], list[int]]:
        return self.starts.tolist(), self.neighbours.tolist()


def pairs_in_range(positions: Floats, link_range: float | None, allowed: Ints | None) -> Ints:
    """The pairs of addresses, the lower first, that are allowed and within range."""
    count = len(positions)
    if allowed is not None:
        pairs = allowed
    elif link_range is None or count < _TREE_FROM:
        check_link_count(count * (count - 1) // 2)
        pairs = np.column_stack(np.triu_indices(count, 1))
    else:
        pairs = _near_pairs(positions, link_range * _RANGE_SLACK**2)
    if link_range is not None:
        distances = lengths(positions[pairs[:, 0]] - positions[pairs[:, 1]])
        pairs = pairs[distances <= link_range * _RANGE_SLACK]
    check_link_count(len(pairs))
    return pairs


def _near_pairs(positions: Floats, distance: float) -> Ints:
    from scipy.spatial import KDTree

    tree = KDTree(positions)
    check_link_count((int(tree.count_neighbors(tree, distance)) - len(positions)) // 2)
    return np.asarray(tree.query_pairs(distance, output_type="ndarray"))
