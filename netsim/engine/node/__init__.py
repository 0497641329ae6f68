"""One node: its process, the protocol that it hosts, and what waits to be sent."""

__all__: list[str] = []
