"""What a user asks for: fixed settings, a list of values for each varied one, and repeats."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import Any

from netsim import InputError, Topology
from netsim.errors import quoted, suggestion
from scenarios.scenario import Scenario
from scenarios.settings.file import beside, is_scenario_file, read_settings

__all__: list[str] = []

MAX_RUNS = 1_000_000

WITHOUT_EFFECT = ("path", "methods", "time_limit", "trace", "out")
"""Settings that change no row of the results."""

StudySource = str | Path | Mapping[str, Any] | Scenario


@dataclass(frozen=True)
class Study:
    """Settings as they were typed, under the names of `Scenario`'s fields."""

    fixed: dict[str, Any]
    varied: dict[str, list[Any]]
    spelling: dict[str, str]
    """Each varied key as it was typed, which is the name of its column."""
    repeats: int
    file: Path | None

    def located(self, settings: dict[str, Any]) -> dict[str, Any]:
        """Varied settings, with a topology file found from the study's file."""
        if self.file is None or "topology" not in settings:
            return settings
        return settings | {"topology": beside(self.file, settings["topology"])}


def read_study(source: StudySource, changes: Mapping[str, Any]) -> Study:
    """The study with changes: a setting fixes its key, and `sweep` adds to the table."""
    file = Path(source) if isinstance(source, str | Path) else None
    given = read_settings(Path(source)) if isinstance(source, str | Path) else dict(source)
    changes = dict(changes)
    if "repeats" in given:
        raise InputError("repeats belongs in the [sweep] table")
    if "sweep" not in given and not changes.keys() & {"sweep", "repeats"}:
        raise InputError(
            f"{file or 'the study'} has no [sweep] table; give it repeats, or a list of values "
            "for each key to vary"
        )
    table = _table(given.pop("sweep", {})) | _table(changes.pop("sweep", {}))
    repeats = _repeats(changes.pop("repeats", table.pop("repeats", 1)))
    overrides = Scenario.known_keys(changes)
    spelling = {
        field: key
        for field, key in zip(_varied_fields(table), table, strict=True)
        if field not in overrides
    }
    varied = {field: _values(key, table[key]) for field, key in spelling.items()}
    fixed = Scenario.known_keys(given) | overrides
    if fixed.get("trace") is not None:
        raise InputError("a sweep writes no traces; trace one of its runs with `netsim run`")
    for topology in filter(is_scenario_file, varied.get("topology", [fixed.get("topology")])):
        raise InputError(f"the topology {quoted(str(topology))} is itself a scenario file")
    return Study(fixed, varied, spelling, repeats, file)


def _table(table: Any) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        raise InputError(f"sweep must be one table, written [sweep], not {quoted(table)}")
    return dict(table)


def _varied_fields(table: dict[str, Any]) -> list[str]:
    for key in table:
        field = key.replace("-", "_")
        if field in WITHOUT_EFFECT:
            raise InputError(f"{key} cannot be varied: it changes no result of a sweep")
        if field not in Scenario.model_fields:
            known = ["repeats", *(name.replace("_", "-") for name in Scenario.model_fields)]
            raise InputError(f"unknown key {quoted(key)} in [sweep]{suggestion(key, known)}")
    return list(Scenario.known_keys(table))


def _repeats(value: Any) -> int:
    try:
        number = float(value) if isinstance(value, str | Real) else 0.0
    except (ValueError, OverflowError):
        number = 0.0
    if isinstance(value, bool) or not (number.is_integer() and 1 <= number <= MAX_RUNS):
        raise InputError(
            f"repeats must be a whole number from 1 to the limit of {MAX_RUNS:,}, "
            f"not {quoted(value)}"
        )
    return int(number)


def _values(key: str, given: Any) -> list[Any]:
    # A set has no order, so its rows would have none.
    if isinstance(given, str | Mapping | Set | Topology) or not isinstance(given, Iterable):
        raise InputError(
            f"{key} in [sweep] must be a list of values, not {quoted(given)}; "
            "a fixed setting goes above [sweep]"
        )
    values = list(islice(given, MAX_RUNS + 1))
    if not values:
        raise InputError(f"{key} in [sweep] is an empty list")
    return values
