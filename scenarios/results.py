"""What a run found, as plain data and as JSON."""

import json
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

from netsim import Topology

__all__ = [
    "EventResult",
    "FlowResult",
    "FlowScp",
    "NoRoute",
    "Outage",
    "Period",
    "Result",
    "RouteResult",
    "Scp",
    "TrafficResult",
]

RESULT_FORMAT = 1

Route = list[str]


class Document:
    """A result that is written as one JSON object, with the format's version first."""

    def to_dict(self) -> dict[str, Any]:
        return {"format": RESULT_FORMAT, **plain(self)}

    def to_json(self) -> str:
        """One key a line. The same scenario always gives the same text."""
        lines = [
            f"{json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
            for key, value in self.to_dict().items()
        ]
        return "{" + ",\n ".join(lines) + "}\n"


def plain(value: Any) -> Any:
    """Results as dicts and lists. A field whose default is None is left out while it is so,
    and one that the `repr` omits always is.
    """
    if is_dataclass(value):
        return {
            each.name: plain(getattr(value, each.name))
            for each in sorted(fields(value), key=lambda each: each.kw_only is True)
            if each.repr and (each.default is not None or getattr(value, each.name) is not None)
        }
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, tuple) else value


@dataclass(frozen=True)
class Outage:
    """The chance of an outage, with the 95% Wilson interval of the simulated share."""

    exact: float | None
    simulated: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True)
class Scp:
    """The secure connection probability at one density. A figure not computed is None."""

    density: float
    exact: float | None
    approximate: float | None
    simulated: float | None
    low: float | None
    high: float | None
    """`low` to `high` is the 95% Wilson interval of `simulated`."""
    packets: int
    delivered: int
    connection_outage: Outage | None = None
    """With `connect_snr`: some hop's SNR is below it."""
    secrecy_outage: Outage | None = None
    """With `leak_snr`: the eavesdroppers' SNR is above it."""


@dataclass(frozen=True)
class NoRoute:
    """Why packets from the source do not reach the destination."""

    reason: str
    """`disconnected`, else `loop`, else `no_entry`, `budget` or `broken_link`."""
    path: Route
    """The nodes that a packet reaches, from the source on."""
    unreached: str | None = None
    """The next hop that the last of them chose, if that one is down or out of reach."""
    down: list[str] | None = None
    """The source or the destination, or both, if they have failed."""
    connected_pair: list[str] | None = None
    """If the pair is disconnected: a source and a destination that are not."""


@dataclass(frozen=True)
class RouteResult(Document):
    """A route and its SCP."""

    route: Route | None
    scp: tuple[Scp, ...]
    half_density: float | None
    """The density at which the exact SCP is one half."""


@dataclass(frozen=True)
class EventResult:
    """The slots and messages from an event to the last table change before the next one."""

    event: str
    slot: int
    slots: int
    messages: int
    settled: bool
    """False if the next event, or the end of the run, came before the tables had settled."""


@dataclass(frozen=True)
class FlowScp:
    """Three SCPs at one density, each a mean over all packets sent. One not computed is None."""

    density: float
    simulated: float | None
    low: float | None
    high: float | None
    """`low` to `high` is the 95% interval of `simulated`, over the channel's draws alone."""
    exact: float | None
    """By the formula, for the transmissions that each packet really made; 0 for a lost one."""
    centralised: float | None
    """Of the centralised route in the true network of each packet's first slot."""


@dataclass(frozen=True)
class TrafficResult:
    """What became of some packets. The three means are over those delivered."""

    sent: int
    delivered: int
    lost: dict[str, int]
    hops: float | None
    transmissions: float | None
    delay: float | None
    scp: tuple[FlowScp, ...]


@dataclass(frozen=True)
class FlowResult(TrafficResult):
    source: str
    destination: str


@dataclass(frozen=True)
class Period:
    """Some slots of a run: the packets that started in them, and their control traffic."""

    first_slot: int
    last_slot: int
    sent: int
    delivered: int
    scp: tuple[FlowScp, ...]
    messages: int
    bytes: int
    link_changes: int

    def rows(self) -> list[dict[str, Any]]:
        """A flat row for each density."""
        own = {key: value for key, value in vars(self).items() if key != "scp"}
        return [own | vars(figures) for figures in self.scp]


@dataclass(frozen=True, kw_only=True)
class _Traffic:
    """What a protocol's run reports of its frames. All but `bytes` come with a duration."""

    bytes: int | None = None
    """The size of all control traffic."""
    duration: int | None = None
    link_changes: int | None = None
    collisions: int | None = None
    flows: tuple[FlowResult, ...] | None = None
    traffic: TrafficResult | None = None
    """All flows together."""
    timeline: tuple[Period, ...] | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Result(_Traffic, RouteResult):
    """The route that the nodes found, what finding it cost, and its SCP."""

    source: str
    destination: str
    centralised_route: Route | None
    same_route: bool
    converged: bool
    slots: int
    """The last slot in which a table changed."""
    messages: int
    deliveries: int
    events: tuple[EventResult, ...]
    routes: list[Route] | None = None
    """With `all_pairs`: the route of each ordered pair that has one."""
    pairs: int | None = None
    same_pairs: int | None = None
    """With `all_pairs`: on how many of the `pairs` the route is the centralised one."""
    no_route: NoRoute | None = None
    topology: Topology | None = field(default=None, repr=False, compare=False)
    """With the nodes where they stand at the end."""


@dataclass(frozen=True)
class MethodResult(_Traffic, RouteResult):
    """One method's route. Fields that do not apply to it are None."""

    gap: tuple[float, ...] | None = None
    """How far the exact SCP lies below that of the `optimum` route, at each density."""
    converged: bool | None = None
    slots: int | None = None
    messages: int | None = None
    deliveries: int | None = None
    pairs: int | None = None
    same_pairs: int | None = None
    certified: bool | None = None
    scp_bound: float | None = None
    """No route has a higher SCP at the first density."""
    no_route: NoRoute | None = None


@dataclass(frozen=True)
class Comparison(Document):
    source: str
    destination: str
    methods: dict[str, MethodResult]
