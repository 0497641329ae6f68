"""The running network: a process for each node, and what ties them together."""

__all__: list[str] = []
