"""The user's own placement of eavesdroppers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

__all__: list[str] = []

Sides = tuple[float, float, float, float]
Placement = Callable[[np.random.Generator, Sides, float], ArrayLike]
"""`function(rng, box, density)`, which returns the (x, y) of each eavesdropper."""


@dataclass(frozen=True)
class LazyField(ABC):
    """Finds its function only when needed, so that reading a trace never runs what it names."""

    name: str

    @cached_property
    def function(self) -> Placement:
        return self.find()

    @abstractmethod
    def find(self) -> Placement: ...

    @property
    def __name__(self) -> str:
        return self.name

    def __call__(self, rng: np.random.Generator, box: Sides, density: float) -> ArrayLike:
        return self.function(rng, box, density)
