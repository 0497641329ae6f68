"""Protocols and functions, made ready to travel to workers that share no disk with us."""

import inspect
import pickle
import pickletools
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import is_dataclass
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, get_type_hints

import cloudpickle  # type: ignore[import-untyped]

from netsim import InputError, Protocol
from protocols.registry import BUILT_IN, find_protocol
from scenarios.sweep.plan.sources import Source, importable, is_ours, is_users, sources_of

__all__: list[str] = []

# cloudpickle gives each class a random name of this form.
_RANDOM_ID = re.compile(r"[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}")


class PackedProtocol(NamedTuple):
    name: str
    fingerprint: str
    """It changes whenever the code does."""
    sources: dict[str, Source] | None = None
    pickled: bytes | None = None

    @contextmanager
    def unpacked(self) -> Iterator[type[Protocol]]:
        """The class as new, so that nothing one run leaves in it can reach the next."""
        if self.sources:
            with importable(self.sources):
                yield find_protocol(self.name)
        else:
            yield pickle.loads(self.pickled) if self.pickled else find_protocol(self.name)


class PackedValue(NamedTuple):
    fingerprint: str
    pickled: bytes

    @contextmanager
    def unpacked(self) -> Iterator[Any]:
        yield pickle.loads(self.pickled)


def pack(protocol: str | type[Protocol]) -> PackedProtocol:
    """A `module:Class` travels as its files' text, and a class as it stands in memory."""
    if isinstance(protocol, str):
        module, _, class_name = protocol.rpartition(":")
        if sources := sources_of(module):
            texts = sorted((name, source.text) for name, source in sources.items())
            fingerprint = _digest((Path(module).name.removesuffix(".py"), class_name, texts))
            packed = PackedProtocol(protocol, fingerprint, sources)
            with packed.unpacked():
                return packed
        protocol = find_protocol(protocol)
    for name, built_in in BUILT_IN.items():
        if protocol is built_in:
            return PackedProtocol(name, name)
    homes = {protocol.__module__} | {
        base.__module__
        for base in protocol.__mro__
        if issubclass(base, Protocol) and not is_ours(base.__module__)
    }
    _resolve_annotations(getattr(protocol, "Params", None))
    # A class that `type(...)` made claims to come from `abc`, where its metaclass lives.
    pickled = _by_value(protocol, homes - sys.stdlib_module_names, f"protocol {protocol.__name__}")
    return PackedProtocol(protocol.__name__, _fingerprint(pickled), pickled=pickled)


def pack_value(key: str, value: object) -> PackedValue:
    """A function, say, with the values that it refers to and the user's code that it calls."""
    pickled = _by_value(value, set(), key)
    return PackedValue(_fingerprint(pickled), pickled)


def _resolve_annotations(params: object) -> None:
    """Types that are written as text could not be looked up in a worker, which lacks the module."""
    if isinstance(params, type) and is_dataclass(params):
        with suppress(NameError):
            for base in filter(is_dataclass, params.__mro__):
                hints = get_type_hints(base, include_extras=True)
                base.__annotations__ = {name: hints[name] for name in base.__annotations__}


def _by_value(value: object, homes: set[str], what: str) -> bytes:
    registered = cloudpickle.list_registry_pickle_by_value()
    with ExitStack() as undo:
        for name, module in list(sys.modules.items()):
            if name not in registered and _travels(name, module, homes):
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(value))
        except Exception as error:
            raise InputError(
                f"{what} cannot be sent to workers ({error})"
                + "; put it in a file, and name it as module:Class" * isinstance(value, type)
            ) from None


def _travels(name: str, module: ModuleType, homes: set[str]) -> bool:
    # Read statically, since a plain look-up would make a lazy module load.
    if inspect.getattr_static(module, "__name__", None) != name:
        return False
    file = inspect.getattr_static(module, "__file__", None)
    is_source = isinstance(file, str) and file.endswith(".py")
    return name in homes or (is_source and not is_ours(name) and is_users(Path(str(file))))


def _fingerprint(pickled: bytes) -> str:
    return _digest(list(_steps(pickled)))


def _steps(pickled: bytes) -> Iterator[object]:
    """A pickle without what varies between processes: random names, and which texts are shared."""
    memo: list[object] = []
    last: object = None
    objects = 0
    for code, argument, _ in pickletools.genops(pickled):
        if code.name == "MEMOIZE":
            is_text = isinstance(last, str | bytes)
            objects += not is_text
            memo.append(last if is_text else ("object", objects))
        elif code.name != "FRAME":
            if code.name.endswith("GET"):
                last = memo[int(argument or 0)]
            elif isinstance(argument, str | bytes):
                last = "" if _RANDOM_ID.fullmatch(str(argument)) else argument
            else:
                last = code.name, argument
            yield last


def _digest(value: object) -> str:
    return sha256(ascii(value).encode()).hexdigest()
