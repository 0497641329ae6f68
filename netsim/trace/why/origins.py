"""Which event set off a table change, however many messages lie between the two."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from netsim.trace.adverts import routes_in
from netsim.trace.queries import InFlight
from netsim.trace.tracer import Record

__all__: list[str] = []


class Origin(NamedTuple):
    """One of the two is always there."""

    event: Record | None
    """The failure, recovery, move, cut or join. None if a time-out followed no such event."""
    timeout: Record | None = None
    """The time-out by which a neighbour noticed, if it took one."""


# A node's origins: of each entry's last change, by its hops, and under None of any change at all.
# Its messages share the dict, so it is replaced and never changed.
_Origins = dict[int | None, Origin | None]


class _Cause(NamedTuple):
    """A reception or an event, as a table record may name it."""

    own: Origin | None
    send: Record | None = None
    of_sender: _Origins | None = None


class Origins:
    """Follows records, and hands each origin on from table to message to table."""

    def __init__(self, header: Record, destination: str) -> None:
        self._destination = destination
        self._origins: defaultdict[str, _Origins] = defaultdict(dict)
        self._sent: InFlight[tuple[Record, _Origins]] = InFlight(header)
        self._events: dict[tuple[str, frozenset[str]], Record] = {}
        self._last_heard: dict[tuple[str, str], int] = {}
        self._slot = 0
        self._causes: dict[int, _Cause] = {}

    def follow(self, record: Record) -> Origin | None:
        """The origin of a `table` or `event` record, if it has one."""
        if record["slot"] != self._slot:
            self._slot, self._causes = record["slot"], {}
        kind, node = record["kind"], record["node"]
        if kind == "send":
            self._sent.add(record, (record, self._origins[node]))
        elif kind == "receive" and not record.get("overtaken"):
            self._hear(node, record)
        elif kind == "event":
            self._causes[record["id"]] = _Cause(origin := self._of_event(node, record))
            return origin
        elif kind == "table":
            return self._of_change(node, record)
        return None

    def _hear(self, node: str, receive: Record) -> None:
        if sent := self._sent.of(receive):
            event = self._since_last_heard(node, receive["from"], ("recover", "move", "join"))
            is_news = event and event["id"] < receive["message"]
            self._causes[receive["id"]] = _Cause(Origin(event) if is_news else None, *sent)
            self._last_heard[node, receive["from"]] = receive["message"]

    def _of_event(self, node: str, record: Record) -> Origin:
        action = record["action"]
        if action == "timeout":
            silencer = self._since_last_heard(node, record["other"], ("fail", "move", "cut"))
            return Origin(silencer, record)
        ends = (node, record["other"]) if action in ("cut", "join") else (node,)
        self._events[action, frozenset(ends)] = record
        return Origin(record)

    def _since_last_heard(self, node: str, other: str, actions: Iterable[str]) -> Record | None:
        """The latest such event at either node or their link, since the one heard the other."""
        if not self._events:
            return None
        places = [frozenset(ends) for ends in ([node], [other], [node, other])]
        events = filter(None, (self._events.get((a, place)) for a in actions for place in places))
        latest = max(events, key=lambda event: event["id"], default=None)
        return latest if latest and latest["id"] > self._last_heard.get((node, other), 0) else None

    def _of_change(self, node: str, record: Record) -> Origin | None:
        rows = [c["hops"] for c in record["changes"] if c["destination"] == self._destination]
        causes = [self._causes[cause] for cause in record["causes"] if cause in self._causes]
        found = [cause.own for cause in causes]
        for _, send, theirs in causes:
            if send and theirs:
                # In a distance vector, an entry comes from the neighbour's of one hop less.
                is_vector = rows and routes_in(send["advert"]) is not None
                found += [theirs.get(hops - 1) for hops in rows] if is_vector else [theirs[None]]
        ours = self._origins[node]
        # With no cause in this slot, a timer has gone off, which an earlier change had set.
        origin = _latest(found) if causes else ours.get(None)
        if origin or ours:
            latest = _latest([origin, ours.get(None)])
            self._origins[node] = {**ours, **dict.fromkeys(rows, origin), None: latest}
        return origin


def _latest(origins: Iterable[Origin | None]) -> Origin | None:
    """An event goes before a time-out that had none; of one event, the later time-out."""
    return max(
        filter(None, origins),
        key=lambda origin: [record["id"] if record else 0 for record in origin],
        default=None,
    )
