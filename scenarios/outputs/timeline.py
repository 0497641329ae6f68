"""timeline.csv and timeline.png, for runs with flows."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from netsim.formats.spreadsheet import as_text
from scenarios.outputs import TIMELINE_FILES
from scenarios.plots.saving import write_picture
from scenarios.plots.timeline import Timelines, draw_timeline
from scenarios.results import RESULT_FORMAT
from scenarios.support.files import write_text

__all__: list[str] = []


def write_timeline_files(folder: Path, timelines: Timelines, event_slots: Sequence[int]) -> None:
    table, picture = (folder / name for name in TIMELINE_FILES)
    rows = [
        {"protocol": as_text(name), **row, "format": RESULT_FORMAT}
        for name, periods in timelines.items()
        for period in periods
        for row in period.rows()
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(table, text.getvalue())
    write_picture(picture, draw_timeline, timelines, event_slots)
