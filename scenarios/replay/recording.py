"""Packs records into the steps of a replay.

A step is one line of the page's list. All that happens to one message in one slot is one step, with
its receivers as lists of addresses, so a reception costs the page only a few bytes.
"""

from array import array
from bisect import bisect_left
from itertools import islice
from typing import Any

from netsim.trace.adverts import routes_in
from netsim.trace.queries import TableEntry
from netsim.trace.tracer import Record
from netsim.trace.why.choices import Choices, NextHop
from netsim.trace.why.rules import Rules
from netsim.trace.why.way import Way
from scenarios.measures.convergence import History
from scenarios.support.text import printable
from scenarios.traces.header import event_of, given_route
from scenarios.views.no_route import no_route_of, path_text, reason_text
from scenarios.views.records import advert_lines, event_text, number

__all__: list[str] = []

Step = dict[str, Any]
_Offers = tuple[tuple[int, int, float], ...]

MOST_STEPS = 100_000
MOST_ITEMS = 1_000_000
MOST_PACKETS = 25
_ADVERT_LINES = 30
_LONGEST_LINE = 1_000
# So much of an advert's text counts as one item.
_ITEM_CHARACTERS = 20
_FATES = {"loss": "lost", "down": "down", "stopped": "stopped"}


class Recording:
    """Takes records until it is `too_large`, and then lets go of what it has."""

    def __init__(self, header: Record, rules: Rules) -> None:
        self.header, self.rules = header, rules
        self.too_large = ""
        """The limit that was passed, in words."""
        self._addresses = {node["name"]: at for at, node in enumerate(header["nodes"])}
        self._start()
        self.given_route = tuple(self._route(given_route(header) or [])) or None
        self.history.routes.note(0, self.given_route)
        self.first_way = {"path": self.given_route} if self.given_route else None

    def add(self, record: Record) -> None:
        kind = record["kind"]
        if self.too_large:
            return
        chosen = self._choices.follow(record)
        if kind in ("receive", "drop"):
            self._add_copy(record)
        elif kind not in ("forward", "verdict") or record["packet"] <= MOST_PACKETS:
            self._add_step(record, chosen)
        if len(self.steps) > MOST_STEPS:
            self._give_up(f"it has over {MOST_STEPS:,} steps")
        elif self._items > MOST_ITEMS:
            self._give_up(f"it has over {MOST_ITEMS:,} receptions, routes and table changes")

    def _start(self) -> None:
        self.steps: list[Step] = []
        self.adverts: dict[tuple[tuple[str, ...], _Offers], int] = {}
        """Each different advert, in words and as routes, and its number."""
        self._choices = Choices(self.header, self.rules, self.header["settings"]["destination"])
        self.history = History()
        self._items = self._messages = 0
        # Each record's id, and the step that shows it.
        self._ids, self._shown_by = array("q"), array("q")
        # For each message: the latest step about it.
        self._latest: dict[int, int] = {}

    def _give_up(self, reason: str) -> None:
        self.too_large = reason
        self._start()

    def _add_copy(self, record: Record) -> None:
        if (place := self._latest.get(record["message"])) is None:
            return
        step = self.steps[place]
        if step["slot"] != record["slot"]:
            step = {"kind": "arrival", "slot": record["slot"], "send": step.get("send", place)}
            place = self._latest[record["message"]] = len(self.steps)
            self.steps.append(step)
        if record["kind"] == "drop":
            fate = _FATES.get(record["reason"], "lost")
        else:
            fate = "overtaken" if record.get("overtaken") else "heard"
        step.setdefault(fate, []).append(self._addresses[record["node"]])
        self._note(record, place)

    def _add_step(self, record: Record, chosen: list[tuple[str, str]]) -> None:
        step = {key: record[key] for key in ("kind", "slot", "id")}
        step["node"] = self._addresses[record["node"]]
        step |= getattr(self, f"_{record['kind']}")(record)
        if "route" in record:
            route = record["route"] and self._route(record["route"])
            self.history.routes.note(record["slot"], tuple(route) if route else None)
        if "route" in record or "walk" in record:
            step["way"] = self._choices.way and self._way(self._choices.way)
        self._note(record, len(self.steps))
        self.steps.append(step)
        if chosen:
            step["choices"] = [self._choice(node, to, record) for node, to in chosen]

    def _way(self, way: Way) -> Step:
        self._items += len(way.path)
        if (missing := no_route_of(way)) is None:
            return {"path": self._route(way.path)}
        return {
            "path": self._route(way.path),
            "reason": way.reason,
            "unreached": None if way.unreached is None else self._addresses[way.unreached],
            "words": _bounded(f"{path_text(missing)} Reason: {reason_text(missing)}."),
        }

    def _choice(self, node: str, destination: str, record: Record) -> list[Any]:
        """The node, the destination, the hops of the entry in use, and any further facts."""
        entry, since, origin, _ = self._choices.of(node, destination)
        more: Step = {}
        if isinstance(entry, NextHop):
            more["via"] = self._addresses[entry.via]
        if since is not record:
            more["since"] = since and self._step_showing(since["id"])
        if origin:
            more["origin"] = [self._step_showing(cause["id"]) for cause in origin if cause]
        hops = entry.hops if isinstance(entry, TableEntry) else None
        return [self._addresses[node], self._addresses[destination], hops, *filter(None, [more])]

    def _note(self, record: Record, place: int) -> None:
        self._ids.append(record["id"])
        self._shown_by.append(place)
        self._items += 1

    def _send(self, record: Record) -> Step:
        self._latest[record["id"]] = len(self.steps)
        self._messages += 1
        self.history.messages.note(record["slot"], self._messages)
        lines = advert_lines(record["advert"])
        words = tuple(map(_bounded, islice(lines, _ADVERT_LINES)))
        if next(lines, None):
            words += ("and more, which netsim trace shows",)
        offers = tuple(
            (self._addresses[to], hops, float(f"{cost:.9g}"))
            for to, hops, cost, *_ in routes_in(record["advert"]) or ()
            if to in self._addresses
        )
        if (words, offers) not in self.adverts:
            self.adverts[words, offers] = len(self.adverts)
            self._items += sum(map(len, words)) // _ITEM_CHARACTERS
        self._items += sum(len(v) for v in record["advert"].values() if isinstance(v, list))
        refresh = {"refresh": True} if record["version"] != record["slot"] else {}
        return {"advert": self.adverts[words, offers], **refresh}

    def _table(self, record: Record) -> Step:
        changes = [self._change(record["node"], change) for change in record["changes"]]
        self._items += len(changes) + len(record["causes"])
        causes = [self._step_showing(cause) for cause in record["causes"]]
        return {"changes": changes, "causes": [cause for cause in causes if cause is not None]}

    def _change(self, node: str, change: Record) -> list[Any]:
        """The destination and the hops; unless it is withdrawn, also cost, next hop and metric."""
        key = [self._addresses[change["destination"]], change["hops"]]
        row = self._choices.tables.rows(node, change["destination"]).get(change["hops"])
        if row is None:
            return key
        metric = self._choices.metric_of(node, row)
        shown = None if metric is None else number(metric)
        return [*key, number(row.entry.cost), self._addresses[row.entry.via], shown]

    def _event(self, record: Record) -> Step:
        step = {"action": record["action"], "text": printable(event_text(record))}
        if record["action"] in ("cut", "join", "timeout"):
            step["other"] = self._addresses[record["other"]]
        if event := event_of(record):
            self.history.events.append(event)
            if event.position:
                step["position"] = event.position
        return step

    def _forward(self, record: Record) -> Step:
        self._items += len(record["eavesdroppers"])
        return {
            "to": self._addresses[record["to"]],
            "eavesdroppers": [[e["x"], e["y"], e["total"]] for e in record["eavesdroppers"]],
            **{key: record[key] for key in ("packet", "snr", "weakest", "overheard")},
        }

    def _verdict(self, record: Record) -> Step:
        facts = {key: record[key] for key in ("packet", "density", "outcome")}
        return facts | {"path": self._route(record["path"])}

    def _route(self, names: list[str]) -> list[int]:
        return [self._addresses[name] for name in names]

    def _step_showing(self, record: int) -> int | None:
        place = bisect_left(self._ids, record)
        return self._shown_by[place] if record in self._ids[place : place + 1] else None


def _bounded(line: str) -> str:
    line = line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "…"
    return line if line.isprintable() else printable(line)
