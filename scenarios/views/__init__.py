"""Results for people: terminal text, plots and pages. Views compute nothing."""

__all__: list[str] = []
