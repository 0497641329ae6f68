"""All settings, validated once, for the command line, scenario files and Python alike."""

import codecs
import csv
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from netsim import InputError, Protocol, Radio, Topology
from netsim.conditions import Conditions, Mac, Timers
from netsim.errors import quoted, suggestion
from netsim.faults import Event
from netsim.formats.reading import DecimalMark, Delimiter, column_choices
from netsim.limits import MAX_NODES, MAX_SLOT
from netsim.radio import MAX_ALPHA, Redraw, RelayingName
from scenarios.scenario_file import is_scenario_file, read_scenario_file

__all__ = ["Scenario"]

MAX_PACKETS = 10**10
MAX_DENSITIES = 1000
MAX_DELAY = 10_000
READING_KEYS = ("columns", "encoding", "decimal", "delimiter", "ignore_links")
"""The settings that only say how to read a topology file."""


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("true and false are not numbers")
    return value.item() if isinstance(value, np.generic) else value


def _whole(value: Any) -> Any:
    """Lets a count be written as 1e5."""
    return float(value) if isinstance(value, str) and "e" in value.lower() else _number(value)


def _name(value: Any) -> Any:
    return str(value) if isinstance(_number(value), int) else value


def _listed(value: Any) -> Any:
    """Takes a list, one value, or a comma list in which a name may be in double quotes."""
    if isinstance(value, str):
        return [item.strip() for item in next(csv.reader(value.splitlines() or [""]), [])]
    return list(value) if isinstance(value, Iterable) else [value]


def _span(value: Any) -> Any:
    ends = value.split(":") if isinstance(value, str) else _listed(value)
    return ends * 2 if len(ends) == 1 else ends


def _one_or_more(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _path(value: Any) -> Any:
    if value == "" or "\0" in str(value):
        raise ValueError("not a path")
    return value


def _columns(value: Any) -> Any:
    """One spelling for text, a list and a table, so that equal choices are equal settings."""
    if not isinstance(value, Iterable):
        return value
    return ",".join(f"{role}={column}" for role, column in sorted(column_choices(value).items()))


def _encoding(value: Any) -> Any:
    try:
        "".encode(name := codecs.lookup(str(value)).name)
    except LookupError:
        raise ValueError("not an encoding") from None
    return name


def _sign(value: Any) -> Any:
    """Lets a sign stand for its name."""
    signs = {".": "point", ",": "comma", ";": "semicolon", "|": "bar", " ": "space", "\t": "tab"}
    return signs.get(str(value).replace(r"\t", "\t"), value)


Real = Annotated[float, BeforeValidator(_number), Field(allow_inf_nan=False)]
Whole = Annotated[int, BeforeValidator(_whole)]
Name = Annotated[str, BeforeValidator(_name)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_listed)]
Densities = Annotated[tuple[Annotated[Real, Field(ge=0)], ...], BeforeValidator(_listed)]
Delay = Annotated[Whole, Field(ge=0, le=MAX_DELAY)]
Target = Annotated[Path, BeforeValidator(_path)]


def _must_be(what: str, default: Any, **limits: Any) -> Any:
    return Field(default, description=what, **limits)


def _whole_number(least: int, most: int, default: int | None = None) -> Any:
    return _must_be(f"a whole number from {least} to {most:,}", default, ge=least, le=most)


class Scenario(BaseModel):
    """What to simulate. The settings are the command line's options; see docs/options.md.

    `topology` is a built-in name, a file, a `netsim.Topology`, or a scenario file whose settings
    the other arguments override. Bad settings raise `netsim.InputError`.

    >>> Scenario(topology="random:32", density="1e-5,1e-4").density
    (1e-05, 0.0001)
    """

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True)

    topology: str | Path | Topology = _must_be("a name, a file or a netsim.Topology", ...)
    source: Name | None = _must_be("a node's name", None)
    destination: Name | None = _must_be("a node's name", None)
    range: Real | None = _must_be("a finite length of at least 0", None, ge=0)
    ignore_links: bool = _must_be("true or false", False)
    columns: Annotated[str, BeforeValidator(_columns)] | None = _must_be(
        "like 'name=mac,x=2,y=3'", None
    )
    encoding: Annotated[str, BeforeValidator(_encoding)] | None = _must_be(
        "the name of an encoding, such as 'cp1250'", None
    )
    decimal: Annotated[DecimalMark, BeforeValidator(_sign)] | None = _must_be(
        "'point' or 'comma'", None
    )
    delimiter: Annotated[Delimiter, BeforeValidator(_sign)] | None = _must_be(
        "'comma', 'semicolon', 'tab', 'bar' or 'space'", None
    )

    alpha: Real = _must_be(f"above 2 and at most {MAX_ALPHA:g}", 4.0, gt=2, le=MAX_ALPHA)
    density: Densities = _must_be(
        f"1 to {MAX_DENSITIES:,} finite numbers of at least 0",
        (1e-5,),
        min_length=1,
        max_length=MAX_DENSITIES,
    )
    eavesdroppers: Literal["colluding", "non-colluding"] = _must_be(
        "'colluding' or 'non-colluding'", "colluding"
    )
    redraw: Redraw = _must_be("'packet' or 'slot'", "packet")
    window: Real | None = _must_be("a finite length above 0", None, gt=0)
    relaying: RelayingName = _must_be("'df' or 'raf'", "df")
    power_control: bool = _must_be("true or false", False)
    packets: Whole = _whole_number(0, MAX_PACKETS, 100_000)

    protocol: str | type[Protocol] = _must_be(
        "a name or a subclass of netsim.Protocol", "secure-dv"
    )
    all_pairs: bool = _must_be("true or false", False)
    max_slots: Whole | None = _whole_number(0, 1000 * MAX_SLOT)
    refresh: Whole | None = _whole_number(1, MAX_SLOT)
    timeout: Whole | None = _whole_number(1, MAX_SLOT)
    hop_limit: Whole | None = _whole_number(1, MAX_NODES)
    triggered: bool = _must_be("true or false", True)

    mac: Mac = _must_be("'parallel' or 'tdma'", "parallel")
    loss: Real = _must_be("from 0 to 1", 0.0, ge=0, le=1)
    delay: Annotated[tuple[Delay, Delay], BeforeValidator(_span)] = _must_be(
        f"MIN:MAX, whole slots with 0 <= MIN <= MAX <= {MAX_DELAY:,}", (0, 0)
    )
    event: Annotated[tuple[str, ...], BeforeValidator(_one_or_more)] = _must_be(
        "text such as '40 fail A', or a list of them", ()
    )

    path: Names | None = _must_be("a list of at least two names", None, min_length=2)
    methods: Names | None = _must_be("a list of methods", None, min_length=1)
    time_limit: Real = _must_be("a finite number of seconds, at least 0", 60.0, ge=0)

    seed: Whole = _must_be("a whole number of at least 0", 0, ge=0)
    trace: Target | None = _must_be("a file's path", None)
    out: Target | None = _must_be("a folder's path", None)

    def __init__(self, **settings: Any) -> None:
        settings = self.known_keys(settings)
        if is_scenario_file(file := settings.get("topology")):
            del settings["topology"]
            settings = self.known_keys(read_scenario_file(Path(file))) | settings
        try:
            super().__init__(**settings)
        except ValidationError as error:
            raise InputError(_explained(error, settings)) from None
        # Both check themselves as they are made.
        _ = self.radio, self.events

    @classmethod
    def known_keys(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The settings with underscores in their keys. An unknown or repeated key is refused."""
        known: dict[str, Any] = {}
        for key, value in settings.items():
            field = key.replace("-", "_")
            if field not in cls.model_fields:
                options = [name.replace("_", "-") for name in cls.model_fields]
                raise InputError(f"unknown key {quoted(key)}{suggestion(key, options)}")
            if field in known:
                raise InputError(f"the key {quoted(key)} is given twice")
            known[field] = value
        return known

    def replace(self, **changes: Any) -> Self:
        """This scenario with some settings changed."""
        return type(self)(**(dict(self) | self.known_keys(changes)))

    @property
    def radio(self) -> Radio:
        colluding = self.eavesdroppers == "colluding"
        return Radio(self.alpha, colluding, self.redraw, self.relaying, self.power_control)

    @property
    def planning_density(self) -> float:
        """The density to choose a route for: the first, but not 0, at which all routes tie."""
        return next(filter(None, self.density), 0.0)

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.loss, self.delay, self.mac)

    def timers(self, node_count: int) -> Timers:
        return Timers.suited_to(
            self.conditions, node_count, self.refresh, self.timeout, self.triggered
        )

    @property
    def events(self) -> list[Event]:
        return [Event.parse(text) for text in self.event]

    @property
    def protocol_name(self) -> str:
        protocol = self.protocol
        return (
            protocol if isinstance(protocol, str) else f"{protocol.__module__}:{protocol.__name__}"
        )

    @field_validator("delay")
    @classmethod
    def _in_order(cls, delay: tuple[int, int]) -> tuple[int, int]:
        if delay[0] > delay[1]:
            raise ValueError("MIN is above MAX")
        return delay


def _explained(error: ValidationError, settings: Mapping[str, Any]) -> str:
    first = error.errors()[0]
    field = str(first["loc"][0])
    key = field.replace("_", "-")
    if isinstance(cause := first.get("ctx", {}).get("error"), InputError):
        return str(cause)
    if field not in settings:
        return f"the scenario names no {key}"
    is_item = field == "density" and len(first["loc"]) > 1
    value = first["input"] if is_item else settings[field]
    return f"{key} must be {Scenario.model_fields[field].description}, not {quoted(value)}"
