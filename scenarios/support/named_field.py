"""The user's own placement of eavesdroppers, named as `module:function`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from netsim import InputError
from netsim.errors import quoted, suggestion
from netsim.radio.model import Placement
from protocols.importing import import_users_module

__all__: list[str] = []


def find_field(name: str) -> Placement:
    """The function that a name stands for. The module may also be a path to a `.py` file."""
    module_name, _, function_name = name.rpartition(":")
    module = import_users_module(module_name, "field", "give it as module:function")
    offered: dict[str, Placement] = {
        key: value for key, value in vars(module).items() if callable(value)
    }
    if function_name not in offered:
        raise InputError(
            f"{quoted(module_name)} has no function {quoted(function_name)}"
            + suggestion(function_name, offered)
        )
    return offered[function_name]


@dataclass(frozen=True)
class NamedField:
    """Imports its function only when needed, so that reading a trace never runs what it names."""

    name: str

    @cached_property
    def function(self) -> Placement:
        return find_field(self.name)

    @property
    def __name__(self) -> str:
        return self.name

    def __call__(
        self, rng: np.random.Generator, box: tuple[float, float, float, float], density: float
    ) -> ArrayLike:
        return self.function(rng, box, density)
