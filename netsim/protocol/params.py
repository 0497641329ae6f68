"""A protocol's parameters: the dataclass `Params` inside it, filled from what the user gave."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, Field, fields, is_dataclass
from math import isnan
from typing import Any, get_type_hints

from netsim.errors import InputError, quoted, suggestion

__all__: list[str] = []


def declared(protocol: type) -> dict[str, Field[Any]]:
    params = getattr(protocol, "Params", None)
    return {each.name: each for each in fields(params) if each.init} if is_dataclass(params) else {}


def check_names(given: Iterable[str], protocols: Iterable[type]) -> None:
    """Refuse a name that none of these protocols declares."""
    protocols = list(protocols)
    known = list(dict.fromkeys(name for protocol in protocols for name in declared(protocol)))
    for name in given:
        if name not in known:
            owners = " and ".join(dict.fromkeys(protocol.__name__ for protocol in protocols))
            listed = f"; the parameters are {', '.join(known)}"
            none = f"; no dataclass Params with typed fields is declared by {owners or 'a method'}"
            hint = suggestion(name, known) or (listed if known else none)
            raise InputError(f"unknown parameter {quoted(name)}{hint}")


def own_share(given: Mapping[str, Any], protocol: type) -> dict[str, Any]:
    """Those of the given parameters that this protocol declares."""
    return {name: value for name, value in given.items() if name in declared(protocol)}


def params_for(protocol: Any, given: Mapping[str, Any]) -> Any:
    """The protocol's `Params` with these values, or None if it has none."""
    check_names(given, [protocol])
    if not (known := declared(protocol)):
        return None
    for name, field in known.items():
        if name not in given and field.default is field.default_factory is MISSING:
            raise InputError(f"parameter {name} has no default; give --param {name}=VALUE")
    types = _types(protocol.Params) if given else {}
    values = {name: _converted(name, value, types[name]) for name, value in given.items()}
    try:
        return protocol.Params(**values)
    except (ValueError, TypeError, AssertionError) as error:
        raise InputError(f"the parameters of {protocol.__name__} are refused: {error}") from None


def _types(params: type) -> dict[str, Any]:
    try:
        return get_type_hints(params, include_extras=True)
    except NameError as error:
        raise InputError(f"the types of {params.__qualname__} cannot be read: {error}") from None


def _converted(name: str, value: Any, kind: Any) -> Any:
    """Text from the command line is read as the type; a list, or `null`, as JSON."""
    from pydantic import ConfigDict, TypeAdapter

    config = ConfigDict(arbitrary_types_allowed=True)
    adapter = TypeAdapter(tuple[kind], config=config)
    for as_json in (False, True):
        try:
            spelt = json.loads(value) if as_json else value
            # True must not pass for 1.
            (converted,) = adapter.validate_python((spelt,), strict=isinstance(spelt, bool))
        except (ValueError, TypeError, RecursionError):
            continue
        if not (isinstance(converted, float) and isnan(converted)):
            return converted
    words = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}
    must_be = words.get(kind) or f"of the type {str(kind).replace('typing.', '')}"
    raise InputError(f"parameter {name} must be {must_be}, not {quoted(value)}")
