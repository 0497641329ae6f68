"""The files of `--out`. The modules here take longer to import than a small run takes."""

__all__: list[str] = []

ROUTE_FILES = ("result.json", "route.png", "scp.png")
RUN_FILES = ("convergence.png", "replay.html")
TIMELINE_FILES = ("timeline.csv", "timeline.png")
