"""One seed, and a separate stream of random numbers for each use of them."""

import struct

import numpy as np

__all__: list[str] = []


def placement_stream(seed: int) -> np.random.Generator:
    return _stream(seed, 0)


def medium_stream(seed: int) -> np.random.Generator:
    return _stream(seed, 1)


def channel_stream(seed: int, density: float) -> np.random.Generator:
    """Keyed by density, so that a density gives the same figures alone as in a list."""
    return _stream(seed, 2, *struct.unpack("<2I", struct.pack("<d", density)))


def _stream(seed: int, *key: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))
