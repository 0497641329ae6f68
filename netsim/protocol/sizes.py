"""How many numbers a message carries, whatever shape its protocol gave it."""

from collections import deque
from collections.abc import Iterable, Mapping
from enum import Enum
from numbers import Number
from types import FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

__all__: list[str] = []

BYTES_PER_NUMBER = 4

_PLAIN = {int, float, bool}


def numbers_in(message: Any) -> int:
    """Text counts as one number for every four bytes, and None as nothing.

    >>> numbers_in({"to": (1, 2.5), 7: [np.zeros(3), None]})
    7
    """
    if (count := _own_count(message)) is not None:
        return count
    # No recursion, since a path may be nested a level for each hop. A cycle counts once.
    counted, totals = {id(message): 0}, [0]
    stack = [(message, iter(_parts(message)))]
    while True:
        for part in stack[-1][1]:
            count = 1 if type(part) in _PLAIN else counted.get(id(part), _own_count(part))
            if count is None:
                counted[id(part)] = 0
                stack.append((part, iter(_parts(part))))
                totals.append(0)
                break
            totals[-1] += count
        else:
            total = counted[id(stack.pop()[0])] = totals.pop()
            if not stack:
                return total
            totals[-1] += total


def _own_count(value: Any) -> int | None:
    """The count of a value that has no parts to look into."""
    if isinstance(value, tuple) and _PLAIN.issuperset(map(type, value)):
        return len(value)
    if isinstance(value, Number | Enum | np.bool_):
        return 1
    if isinstance(value, str | bytes | bytearray):
        data = value.encode(errors="replace") if isinstance(value, str) else value
        return -(-len(data) // BYTES_PER_NUMBER)
    if isinstance(value, np.ndarray):
        return value.size
    if isinstance(value, range):
        return len(value)
    return 0 if isinstance(value, type | ModuleType | FunctionType | MethodType | None) else None


def _parts(value: Any) -> Iterable[Any]:
    if isinstance(value, Mapping):
        return [*value.keys(), *value.values()]
    if isinstance(value, tuple | list | set | frozenset | deque):
        return value
    slots = [name for base in type(value).__mro__ for name in vars(base).get("__slots__", ())]
    own = [getattr(value, name, None) for name in slots if not name.startswith("__")]
    return [*own, *getattr(value, "__dict__", {}).values()]
