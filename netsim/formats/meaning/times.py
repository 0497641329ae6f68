"""Tables that list each node at several times."""

from dataclasses import replace

from netsim.formats.listing import Listing
from netsim.formats.reading import Reading
from netsim.formats.text.headings import meaning_of, words_of
from netsim.formats.text.numbers import number_in

__all__: list[str] = []

_ID_TIME_X_Y = {"name": "1", "x": "3", "y": "4"}
_TIMES = (["time"], ["t"], ["timestamp"])


def at_the_start(listing: Listing, reading: Reading) -> Listing:
    """Only each node's earliest row, if the table has a time and lists nodes again."""
    if listing.ids is not None or not (columns := _name_and_time(listing, reading)):
        return listing
    names, times = listing.texts(columns[0]), list(map(number_in, listing.column(columns[1])))
    if len(set(zip(names, listing.texts(columns[1]), strict=True))) <= len(set(names)):
        return listing
    first: dict[str, int] = {}
    order = [time.value for time in times if time]
    for row, name in enumerate(names):
        if name not in first or (len(order) == len(names) and order[row] < order[first[name]]):
            first[name] = row
    reading.warn("it lists nodes at several times, and only the first position of each is used")
    return replace(
        listing,
        rows=[listing.rows[row] for row in first.values()],
        places=[listing.places[row] for row in first.values()],
    )


def _name_and_time(listing: Listing, reading: Reading) -> tuple[int, int] | None:
    if not listing.has_header:
        return (0, 1) if reading.columns == _ID_TIME_X_Y else None
    headings = dict(enumerate(listing.headings))
    times = [column for column, text in headings.items() if words_of(text)[:1] in _TIMES]
    names = [column for column, text in headings.items() if meaning_of(text).role in ("name", "id")]
    if (chosen := reading.columns.get("name")) is not None:
        names = [column for column, text in headings.items() if chosen in (text, str(column + 1))]
    is_repeated = all(len(set(listing.texts(column))) < len(listing.rows) for column in names)
    return (names[0], times[0]) if names and times and is_repeated else None
