"""Flows of data packets that travel while the network routes."""

__all__: list[str] = []
