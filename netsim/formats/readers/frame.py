"""A pandas DataFrame, read as a table with its headings. pandas itself is not imported."""

from collections import Counter
from typing import Any

from netsim.errors import InputError, quoted
from netsim.formats.limits import check_row_count
from netsim.formats.listing import Listing
from netsim.formats.reading import Reading
from netsim.formats.text.headings import AXES, meaning_of

__all__: list[str] = []


def read_frame(frame: Any, reading: Reading) -> Listing:
    """The index names the nodes. One of mere row numbers gives way to a column of names."""
    check_row_count(len(frame))
    headings = ["x", "y"] if list(frame.columns) == [0, 1] else list(map(str, frame.columns))
    for heading, count in Counter(headings).most_common(1):
        if count > 1:
            raise InputError(f"several columns are headed {quoted(heading)}")
    columns = {heading: _cells(frame.iloc[:, place]) for place, heading in enumerate(headings)}
    index, labels = frame.index, frame.index.tolist()
    if index.nlevels > 1 or meaning_of(str(index.name or "")).role in AXES:
        levels = enumerate(index.names)
        columns |= {str(name): _cells(index.get_level_values(n)) for n, name in levels if name}
    elif (heading := str(index.name or "index")) not in columns:
        # Last, so that --columns counts the frame's own columns.
        are_row_numbers = index.name is None and index.dtype.kind in "iu"
        has_names = any(meaning_of(each).role in ("id", "name", "label") for each in headings)
        if not (are_row_numbers and (has_names or not index.is_unique)):
            columns[heading] = list(map(str, labels))
            reading.columns.setdefault("name", heading)
    elif index.name is not None:
        reading.columns.setdefault("name", heading)
    nodes = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    listing = Listing.of_objects(nodes, [f"row {quoted(label)}" for label in labels])
    if "crs" not in columns and (system := getattr(frame, "crs", None)):  # A GeoDataFrame's.
        listing.system = str(system)
    return listing


def _cells(column: Any) -> list[Any]:
    pairs = zip(column.tolist(), column.isna(), strict=True)
    return [None if is_missing else _plain(value) for value, is_missing in pairs]


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value if isinstance(value, int | float | dict) else str(value)
