"""The flows of a run, as headings and rows of text."""

from collections.abc import Mapping

from scenarios.results import MethodResult, Result, TrafficResult
from scenarios.support.text import counted, figure, printable

__all__: list[str] = []

Table = tuple[tuple[str, ...], list[tuple[str, ...]]]

NOTE = "Each SCP of the flows is a mean over all packets sent; a lost one counts as 0."

_LOSSES = {"no_route": "no route", "node_down": "node down", "under_way": "under way"}


def facts(result: Result) -> list[tuple[str, str]]:
    changes = counted(result.link_changes or 0, "link change")
    return [
        ("Overhead", f"{counted(result.bytes or 0, 'byte')} of control traffic"),
        ("Network", f"{changes}, {counted(result.collisions or 0, 'collision')}"),
    ]


def fates_table(result: Result) -> Table:
    """A line for each flow, and one for all if there are several."""
    flows: list[tuple[str, TrafficResult]] = [
        (printable(f"{flow.source} > {flow.destination}"), flow) for flow in result.flows or ()
    ]
    if len(flows) > 1 and result.traffic:
        flows.append(("all", result.traffic))
    rows: list[tuple[str, ...]] = [
        (
            name,
            f"{flow.sent:,}",
            f"{flow.delivered:,}",
            _mean(flow.hops),
            _mean(flow.delay),
            figure(flow.scp[0].exact if flow.scp[0].exact is not None else flow.scp[0].simulated),
            _losses(flow),
        )
        for name, flow in flows
    ]
    return ("flow", "sent", "delivered", "hops", "delay", "SCP", "lost"), rows


def scp_table(traffic: TrafficResult) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            f"{at.density:g}",
            figure(at.exact),
            figure(at.centralised),
            figure(at.simulated),
            "-" if at.simulated is None else f"{figure(at.low)} - {figure(at.high)}",
        )
        for at in traffic.scp
    ]
    return ("density", "flows' exact SCP", "centralised", "simulated", "95% interval"), rows


def methods_table(methods: Mapping[str, MethodResult], place: int) -> Table:
    """The protocols side by side, at the density of this place in the list."""
    rows: list[tuple[str, ...]] = [
        (
            printable(name),
            f"{traffic.delivered / traffic.sent:.1%}" if traffic.sent else "-",
            figure(traffic.scp[place].exact),
            figure(traffic.scp[place].simulated),
            figure(traffic.scp[place].centralised),
            f"{method.messages:,}",
            f"{method.bytes:,}",
        )
        for name, method in methods.items()
        if (traffic := method.traffic)
    ]
    return (
        "flows",
        "delivered",
        "exact SCP",
        "simulated",
        "centralised",
        "messages",
        "bytes",
    ), rows


def _mean(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f}"


def _losses(flow: TrafficResult) -> str:
    lost = [f"{count:,} {_LOSSES.get(fate, fate)}" for fate, count in flow.lost.items() if count]
    return ", ".join(lost) or "none"
