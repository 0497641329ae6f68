"""From a network to results. Nothing here writes a file."""

__all__: list[str] = []
