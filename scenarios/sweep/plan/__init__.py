"""From a study to the runs that it needs."""

__all__: list[str] = []
