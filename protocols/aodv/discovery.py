"""A source's search for a route: one attempt after another, until it is found or given up."""

from collections.abc import Callable, Sequence

from netsim import NodeView
from protocols.aodv.params import Attempt

__all__: list[str] = []


class Discovery:
    def __init__(
        self,
        node: NodeView,
        attempts: Sequence[Attempt],
        request: Callable[[int], None],
        give_up: Callable[[], None],
    ) -> None:
        """`request` sends a request with a TTL."""
        self._node, self._attempts, self._request = node, list(attempts), request
        self._deadline = node.after(sum(attempt.wait for attempt in attempts), give_up)
        self._try_next()

    @property
    def under_way(self) -> bool:
        return self._deadline.pending

    def stop(self) -> None:
        self._deadline.cancel()
        self._retry.cancel()

    def _try_next(self) -> None:
        if self._attempts:
            ttl, wait = self._attempts.pop(0)
            self._retry = self._node.after(wait, self._try_next)
            self._request(ttl)
