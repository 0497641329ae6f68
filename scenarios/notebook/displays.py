"""Results as a notebook shows them: the main figures, where a frame has them all."""

from collections.abc import Iterable, Mapping, Sequence

from netsim.markup import display, facts, paragraph, table
from scenarios.notebook.rows import Plain, Row, comparison_rows, flow_rows, result_rows
from scenarios.support.text import counted, route_text

__all__: list[str] = []

_OUTAGES = [f"{a}_outage_{b}" for a in ("connection", "secrecy") for b in ("exact", "simulated")]
_SCP = ("density", "exact", "approximate", "simulated", "low", "high", *_OUTAGES)
_METHOD = ("method", "density", "hops", "exact", "simulated", "gap", "slots", "messages")
_FLOW = ("density", "sent", "delivered", "hops", "delay", "exact", "simulated", "centralised")
_SWEPT = ("density", "runs", "exact", "exact_low", "exact_high", "simulated", "hops", "messages")
_SWEPT_TRAFFIC = ("density", "runs", "traffic_delivery", "traffic_exact", "traffic_centralised")


def result_html(result: Plain) -> str:
    parts = [facts(_facts(result))]
    parts += [paragraph("Secure connection probability"), _table(result_rows(result), _SCP)]
    if flows := result.get("flows"):
        parts += [paragraph("Flows"), flows_html(flows)]
    if events := result.get("events"):
        parts += [paragraph("Events"), table(events)]
    return display(*parts)


def flows_html(flows: Sequence[Plain]) -> str:
    return display(_table(flow_rows(flows), ("source", "destination", *_FLOW)))


def comparison_html(comparison: Plain) -> str:
    rows = sorted(comparison_rows(comparison), key=lambda row: row["density"])
    for row in rows:
        row["route"] = row["route"] or f"none: {row.get('no_route', '')}".replace("_", " ")
    title = paragraph("Comparison", f"from {comparison['source']} to {comparison['destination']}")
    parts = [title, _table(rows, (*_METHOD, "route"))]
    if flows := [row for row in rows if "traffic_sent" in row]:
        columns = ("method", "density", *(f"traffic_{key}" for key in _FLOW), "bytes")
        parts += [paragraph("Flows"), _table(flows, columns, without="traffic_")]
    for name, result in comparison["methods"].items():
        if result.get("converged") is False and "duration" not in result:
            parts.append(paragraph(name, "did not converge."))
        if result.get("certified") is False:
            parts.append(paragraph(name, "is not certified: it is the best found in the time."))
    return display(*parts)


def sweep_html(description: Plain, folder: str, summary: Sequence[Row]) -> str:
    fixed = ", ".join(f"{key} = {value}" for key, value in description["fixed"].items())
    known = {
        "Runs": f"{description['runs']:,}, over {counted(description['seeds'], 'seed')}",
        "Failed": description["failed"] or None,
        "Not converged": description["unconverged"] or None,
        "Fixed": fixed or None,
        "Folder": folder,
    }
    figures = (*_SWEPT_TRAFFIC, "bytes") if "traffic_sent" in summary[0] else _SWEPT
    means = _table(summary, (*description["varied"], *figures))
    return display(facts(known), paragraph("Means over the seeds"), means)


def _facts(result: Plain) -> Mapping[str, object]:
    known: dict[str, object] = {"Route": _route(result["route"])}
    if missing := result.get("no_route"):
        reason = missing["reason"].replace("_", " ")
        known["Route"] = f"none: {reason}; packets reach {route_text(missing['path'])}"
    if "centralised_route" in result:
        same = result["same_route"] and result["route"]
        known["Centralised"] = "the same route" if same else _route(result["centralised_route"])
    if "duration" in result:
        changes = counted(result["link_changes"], "link change")
        known["Run"] = f"{counted(result['duration'], 'slot')}, with {changes}"
    elif "converged" in result:
        known["Converged"] = f"in slot {result['slots']:,}" if result["converged"] else "no"
    if "messages" in result:
        known["Messages"] = result["messages"]
    if "pairs" in result:
        known["On the centralised route"] = f"{result['same_pairs']:,} of {result['pairs']:,} pairs"
    return known | {
        "Certified": result.get("certified"),
        "SCP ½ at density": result["half_density"],
    }


def _route(route: Sequence[str] | None) -> str:
    return f"{route_text(route)} ({counted(len(route) - 1, 'hop')})" if route else "none"


def _table(rows: Sequence[Plain], columns: Iterable[str], without: str = "") -> str:
    kept = list(columns)
    return table([{key.removeprefix(without): row.get(key) for key in kept} for row in rows])
