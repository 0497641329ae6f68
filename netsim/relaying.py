"""Relaying rules: which hops of a route send the same codeword.

An eavesdropper can combine only the hops of one codeword, and a packet is secure when each of
its codewords is.
"""

from abc import ABC, abstractmethod

import numpy as np

from netsim.space.arrays import Floats

__all__: list[str] = []


class Relaying(ABC):
    """Maps arrays with a row for each hop to arrays with a row for each codeword."""

    @abstractmethod
    def per_codeword(self, combine: np.ufunc, per_hop: Floats) -> Floats:
        """Combine the rows that share a codeword. The result broadcasts back over the hops."""

    @abstractmethod
    def so_far(self, combine: np.ufunc, per_hop: Floats) -> Floats:
        """For each hop, combine the rows of its codeword up to and including its own."""

    @abstractmethod
    def codewords(self, hops: slice) -> slice:
        """The codewords that these hops send."""


class DecodeAndForward(Relaying):
    """Every hop repeats the source's codeword."""

    def per_codeword(self, combine: np.ufunc, per_hop: Floats) -> Floats:
        return np.asarray(combine.reduce(per_hop, axis=0, keepdims=True))

    def so_far(self, combine: np.ufunc, per_hop: Floats) -> Floats:
        return combine.accumulate(per_hop, axis=0)

    def codewords(self, hops: slice) -> slice:
        return slice(0, 1)


class RandomizeAndForward(Relaying):
    """Every hop sends a fresh codeword."""

    def per_codeword(self, combine: np.ufunc, per_hop: Floats) -> Floats:
        return per_hop

    def so_far(self, combine: np.ufunc, per_hop: Floats) -> Floats:
        return per_hop

    def codewords(self, hops: slice) -> slice:
        return hops


RELAYING_RULES: dict[str, Relaying] = {"df": DecodeAndForward(), "raf": RandomizeAndForward()}
