"""Packages that import their public names on first use, so that `--help` need not load numpy."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

__all__: list[str] = []


def on_first_use(package: str, modules: Mapping[str, tuple[str, ...]]) -> Callable[[str], Any]:
    """A package's `__getattr__`, given the names that each of its modules offers."""

    def attribute(name: str) -> Any:
        for module, names in modules.items():
            if name == module or name in names:
                found = import_module(f"{package}.{module}")
                return found if name == module else getattr(found, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute
