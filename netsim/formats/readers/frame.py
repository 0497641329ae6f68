"""A pandas DataFrame, read as a table with its headings. pandas itself is not imported."""

from collections import Counter
from typing import Any

import numpy as np

from netsim.errors import InputError, quoted
from netsim.formats.limits import check_record_count
from netsim.formats.listing import INDEX, Batch, Listing
from netsim.formats.reading import Reading
from netsim.formats.text.headings import AXES, NAME_ROLES, meaning_of
from netsim.formats.text.time_headings import names_a_time
from netsim.limits import MAX_NODES
from netsim.names import node_name

__all__: list[str] = []

_ROWS_AT_ONCE = 2000


def read_frame(frame: Any, reading: Reading) -> Listing:
    """The index names the nodes. One of mere row numbers gives way to a column of names."""
    check_record_count(len(frame))
    headings = ["x", "y"] if list(frame.columns) == [0, 1] else list(map(str, frame.columns))
    for heading, count in Counter(headings).most_common(1):
        if count > 1:
            raise InputError(f"several columns are headed {quoted(heading)}")
    columns = {heading: frame.iloc[:, place].array for place, heading in enumerate(headings)}
    index = frame.index
    if index.nlevels > 1 or meaning_of(str(index.name or "")).role in AXES:
        levels = enumerate(index.names)
        columns |= {str(name): index.get_level_values(n) for n, name in levels if name}
    elif index.dtype.kind in "mM" or names_a_time(str(index.name or "")):
        columns.setdefault(str(index.name or "time"), index)
    elif _names_the_nodes(index, headings):
        # It goes last, so that --columns counts the frame's own columns.
        columns[INDEX] = index
        reading.columns.setdefault("name", INDEX)
    count = len(frame) if len(frame) <= MAX_NODES else _ROWS_AT_ONCE
    listing = _of_rows(list(columns), _batch(columns, index, slice(count)))
    if count < len(frame):
        parts = (slice(at, at + count) for at in range(count, len(frame), count))
        listing.rest = (_batch(columns, index, part) for part in parts)
        if listing.headings != list(columns):  # A cell holds a whole position.
            listing.rest = (_of_rows(list(columns), part).batch() for part in listing.rest)
    if "crs" not in columns and (system := getattr(frame, "crs", None)):  # A GeoDataFrame's.
        listing.system = str(system)
    return listing


def _batch(columns: dict[str, Any], index: Any, rows: slice) -> Batch:
    labels = index[rows]
    cells = [
        list(map(node_name, labels.tolist())) if heading == INDEX else _cells(column[rows])
        for heading, column in columns.items()
    ]
    return Batch(cells, lambda row: f"row {quoted(labels[row : row + 1].tolist()[0])}")


def _of_rows(headings: list[str], batch: Batch) -> Listing:
    nodes = [dict(zip(headings, row, strict=True)) for row in zip(*batch.columns, strict=True)]
    return Listing.of_objects(nodes, list(map(batch.place, range(len(nodes)))))


def _names_the_nodes(index: Any, headings: list[str]) -> bool:
    if index.name is not None or index.dtype.kind not in "iu":
        return True
    return index.is_unique and not any(meaning_of(each).role in NAME_ROLES for each in headings)


def _cells(column: Any) -> list[Any]:
    gaps, kind = np.flatnonzero(column.isna()), column.dtype.kind
    if kind == "m":
        column, kind = column.total_seconds(), "f"
    if kind == "M":
        moments = np.asarray(column if column.tz is None else column.tz_convert(None))
        cells: list[Any] = np.datetime_as_string(moments).tolist()
    else:
        cells = np.asarray(column).tolist() if kind in "iuf" and not len(gaps) else column.tolist()
    # Only whole floats and objects need a second look, and a million rows cannot all have one.
    if kind == "f" and not len(gaps):
        for row in np.flatnonzero(np.floor(cells) == cells).tolist():
            cells[row] = _plain(cells[row])
    elif not set(map(type, cells)) <= {int, str}:
        cells = list(map(_plain, cells))
    for row in gaps.tolist():
        cells[row] = None
    return cells


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)  # pandas makes floats of ids that stand beside positions in an array.
    return value if isinstance(value, int | float | dict) else str(value)
