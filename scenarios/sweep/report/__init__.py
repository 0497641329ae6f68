"""From the kept runs to tables, plots and text."""

__all__: list[str] = []
