"""What a header and each kind of record must hold. Further keys are allowed, and ignored."""

import sys
from collections.abc import Callable, Collection
from math import inf
from typing import Any, TypeGuard, get_args

from netsim.errors import quoted
from netsim.limits import MAX_NODES
from netsim.trace.tracer import Record
from netsim.world.walk import Reason

__all__: list[str] = []

KINDS = (
    "send",
    "receive",
    "drop",
    "table",
    "event",
    "forward",
    "verdict",
    "try",
    "fate",
    "positions",
)
FATES = ("delivered", "no_route", "link", "budget", "queue", "node_down", "under_way")
PATH_SUMS = ("power", "exposure")

Check = Callable[[Any], object]
Shape = dict[str, Check]

# Beyond this, a browser could not tell one whole number from the next.
_LARGEST_COUNT = 2**53


def is_number(value: Any) -> TypeGuard[float]:
    return type(value) in (int, float) and abs(value) <= sys.float_info.max


def is_count(value: Any) -> TypeGuard[int]:
    return type(value) is int and 0 <= value <= _LARGEST_COUNT


def duration_in(header: Record) -> int | None:
    """The slots of a run with flows, and None for any other run."""
    duration = header["settings"].get("duration")
    return duration if is_count(duration) else None


def check_header(header: Record) -> None:
    """Raise ValueError unless the header has all that reading the records relies on."""
    node = _object({"name": _is_text, "x": is_number, "y": is_number, "power": is_number})
    _check(header, {"nodes": _list_of(node), "settings": _object({})}, "the header")
    is_name = _one_of({node["name"] for node in header["nodes"]})
    _check(header, {"links": _or_null(_list_of(_pair_of(is_name)))}, "the header")
    if "walk" in header:
        _check(header, _walk_shape(is_name), "the header")
    settings = {
        "source": is_name,
        "destination": is_name,
        "protocol": _is_text,
        "delay": _pair_of(is_count),
    }
    _check(header["settings"], settings, "the header")


class RecordChecker:
    """Raises ValueError at the first record that is malformed or out of order."""

    def __init__(self, names: Collection[str]) -> None:
        is_name = _one_of(names := set(names))
        self._last_id = self._last_slot = 0
        self._common: Shape = {
            "id": is_count,
            "slot": is_count,
            "kind": _one_of(KINDS),
            "node": is_name,
        }
        self._kinds = _shapes(is_name, names)
        self._actions: dict[str, Shape] = {
            "fail": {},
            "recover": {},
            "cut": {"other": is_name},
            "join": {"other": is_name},
            "timeout": {"other": is_name},
            "move": {"x": is_number, "y": is_number},
        }
        self._kinds["event"] = {"action": _one_of(self._actions)}
        is_route = _list_of(is_name, least=2)
        self._route: Shape = {"route": _or_null(lambda r: is_route(r) and len(r) <= MAX_NODES + 1)}
        self._once: Shape = {"to": _or_null(is_name)}
        self._optional: Shape = {
            "limit": _or_null(is_number),
            "sinr": _is_level,
            "power": _is_level,
            "frames": is_count,
            "packet_scps": _packet_scps(),
            **_walk_shape(is_name),
        }

    def __call__(self, record: Record) -> None:
        _check(record, self._common, "the record")
        _check(record, self._kinds[record["kind"]], "the record")
        if record["kind"] == "event":
            _check(record, self._actions[record["action"]], "the record")
        if "route" in record:
            _check(record, self._route, "the record")
        if record["kind"] == "send" and "once" in record:
            _check(record, self._once, "the record")
        if keys := record.keys() & self._optional.keys():
            _check(record, {key: self._optional[key] for key in sorted(keys)}, "the record")
        if record["id"] <= self._last_id:
            raise ValueError(f"ids must rise, but {record['id']} follows {self._last_id}")
        if record["slot"] < self._last_slot:
            raise ValueError(f"slot {record['slot']} comes after slot {self._last_slot}")
        self._last_id, self._last_slot = record["id"], record["slot"]


def _walk_shape(is_name: Check) -> Shape:
    walk: Shape = {
        "path": _list_of(is_name, least=1),
        "budget": _or_null(lambda budget: type(budget) is int and budget >= 0),
        "reason": _or_null(_one_of(get_args(Reason))),
        "unreached": _or_null(is_name),
    }
    return {"walk": _object(walk)}


def _shapes(is_name: Check, names: set[str]) -> dict[str, Shape]:
    level = _or_null(is_number)
    key: Shape = {"destination": is_name, "hops": is_count}
    path = _list_of(is_name, least=1)
    further = {"path": path} | dict.fromkeys((*PATH_SUMS, "metric"), is_number)
    entry = _object(key | {"cost": is_number, "via": is_name}, further)
    withdrawal = _object(key | {"cost": _is_null, "via": _is_null}, further)
    copy: Shape = {"message": is_count, "from": is_name}
    in_flow: Shape = {"packet": is_count, "flow": is_count, "destination": is_name}
    are_changes = _list_of(lambda change: entry(change) or withdrawal(change))
    return {
        "send": {"version": is_count, "advert": _object({})},
        "receive": copy,
        "drop": copy | {"reason": _is_text},
        "table": {
            "changes": lambda changes: _are_usual(changes, names) or are_changes(changes),
            "causes": _list_of(is_count),
        },
        "forward": {
            "packet": is_count,
            "to": is_name,
            "snr": level,
            "weakest": level,
            "overheard": level,
            "eavesdroppers": _list_of(_object({"x": is_number, "y": is_number, "total": level})),
        },
        "verdict": {
            "packet": is_count,
            "density": is_number,
            "path": path,
            "outcome": _one_of(("secure", "intercepted", "undelivered")),
        },
        "try": in_flow | {"to": is_name, "outcome": _is_text},
        "fate": in_flow | {"start": is_count, "path": path, "fate": _one_of(FATES)},
        "positions": {"positions": _mapping(is_name, _pair_of(is_number))},
    }


def _are_usual(changes: Any, names: set[str]) -> bool:
    """A quick test that nearly all changes of a table pass. A long trace has millions."""
    try:
        return type(changes) is list and all(
            len(change) == 4
            and change["destination"] in names
            and type(hops := change["hops"]) is int
            and 0 <= hops <= MAX_NODES
            and (
                change["via"] is None
                if (cost := change["cost"]) is None
                else change["via"] in names and type(cost) is float and 0 <= cost < inf
            )
            for change in changes
        )
    except (TypeError, KeyError):
        return False


def _packet_scps() -> Check:
    share = _or_null(lambda value: is_number(value) and 0 <= value <= 1)
    figures: Shape = {"density": is_number, "simulated": share}
    figures |= dict.fromkeys(("exact", "centralised"), _or_null(_is_level))
    return _list_of(_object({"packet": is_count, "scp": _list_of(_object(figures))}))


def _check(record: Record, shape: Shape, subject: str) -> None:
    for key, check in shape.items():
        if key not in record:
            raise ValueError(f"{subject} has no {key!r}")
        if not check(record[key]):
            raise ValueError(f"{subject} cannot have {quoted(record[key])} as its {key!r}")


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _is_level(value: Any) -> bool:
    return is_number(value) and value >= 0


def _is_null(value: Any) -> bool:
    return value is None


def _one_of(words: Collection[str]) -> Check:
    return lambda value: isinstance(value, str) and value in words


def _or_null(check: Check) -> Check:
    return lambda value: value is None or check(value)


def _list_of(check: Check, least: int = 0) -> Check:
    return lambda value: isinstance(value, list) and len(value) >= least and all(map(check, value))


def _pair_of(check: Check) -> Check:
    return lambda value: isinstance(value, list) and len(value) == 2 and all(map(check, value))


def _mapping(is_key: Check, check: Check) -> Check:
    return lambda value: (
        isinstance(value, dict) and all(is_key(key) and check(item) for key, item in value.items())
    )


def _object(shape: Shape, optional: Shape | None = None) -> Check:
    further = (optional or {}).items()
    return lambda value: (
        isinstance(value, dict)
        and all(key in value and check(value[key]) for key, check in shape.items())
        and (len(value) == len(shape) or all(ok(value[key]) for key, ok in further if key in value))
    )
