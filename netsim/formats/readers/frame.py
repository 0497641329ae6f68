"""A pandas DataFrame, read as a table with its headings. pandas itself is not imported."""

from collections import Counter
from typing import Any

from netsim.errors import InputError, quoted
from netsim.formats.limits import check_row_count
from netsim.formats.listing import Listing
from netsim.formats.reading import Reading
from netsim.formats.text.headings import AXES, NAME_ROLES, meaning_of
from netsim.names import node_name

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
    elif _names_the_nodes(index, headings):
        # It goes last, so that --columns counts the frame's own columns.
        heading = "the index"
        columns[heading] = list(map(node_name, labels))
        reading.columns.setdefault("name", heading)
    nodes = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    listing = Listing.of_objects(nodes, [f"row {quoted(label)}" for label in labels])
    if "crs" not in columns and (system := getattr(frame, "crs", None)):  # A GeoDataFrame's.
        listing.system = str(system)
    return listing


def _names_the_nodes(index: Any, headings: list[str]) -> bool:
    if index.name is not None or index.dtype.kind not in "iu":
        return True
    return index.is_unique and not any(meaning_of(each).role in NAME_ROLES for each in headings)


def _cells(column: Any) -> list[Any]:
    pairs = zip(column.tolist(), column.isna(), strict=True)
    return [None if is_missing else _plain(value) for value, is_missing in pairs]


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)  # pandas makes floats of ids that stand beside positions in an array.
    return value if isinstance(value, int | float | dict) else str(value)
