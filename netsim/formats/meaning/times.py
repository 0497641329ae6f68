"""Whether a table lists nodes at several times, and which column holds the times."""

from netsim.errors import InputError
from netsim.formats.listing import INDEX, Listing
from netsim.formats.meaning.chosen import chosen_columns
from netsim.formats.meaning.content import is_distinct, is_numeric
from netsim.formats.meaning.hints import called, columns_option
from netsim.formats.meaning.lookalikes import LINKS, may_be_links
from netsim.formats.meaning.suggestions import IF_TRACKS, tracks_option
from netsim.formats.meaning.time_parts import first_cells, rounding
from netsim.formats.meaning.track_names import NameColumns
from netsim.formats.reading import Reading, some
from netsim.formats.text.clock import is_clock_time, is_date
from netsim.formats.text.headings import NAME_ROLES, meaning_of
from netsim.formats.text.numbers import number_in
from netsim.formats.text.time_headings import has_a_word_for_time, may_name_a_time, names_a_time

__all__: list[str] = []

_ID_TIME_X_Y = {"name": "1", "x": "3", "y": "4"}


def find_tracks(listing: Listing, reading: Reading) -> bool:
    """Whether the rows are records of movement. If so, `reading.columns` gains time and name."""
    must_move = reading.movement or listing.rest is not None
    if listing.ids is not None or listing.movement or reading.columns.get("time") == "":
        return False
    if not listing.has_header and reading.columns == _ID_TIME_X_Y:
        reading.columns["time"] = "2"  # How Cooja's files were read before `time` was a role.
    chosen = chosen_columns(listing.headings, reading)
    if not (times := [chosen["time"]] if "time" in chosen else _time_columns(listing, chosen)):
        _warn_of_unknown_times(listing, chosen, reading)
        return False
    times.sort(key=lambda column: not has_a_word_for_time(listing.headings[column]))
    is_sure = "time" in chosen or _is_sure(listing, times[0])
    columns = NameColumns(listing, times[0], chosen)
    if len(set(columns.times)) == 1:
        for doubt in rounding(listing, times[0]) if must_move or "time" in chosen else ():
            raise InputError(doubt)
        if not must_move:
            return False
    is_meant = must_move or ("time" in chosen and "name" not in chosen)
    if (name := columns.name(reading, is_sure, is_meant)) is None:
        if reading.movement and is_sure:
            columns.refuse_as_still()
        return False
    if reading.movement and (len(times) > 1 or not is_sure):
        options = (columns_option(listing, reading, {"time": column}) for column in times[:3])
        raise InputError(
            f"the time may be in {some([listing.headings[column] for column in times])}; if it "
            f"is, in seconds or by the clock, give {' or '.join(options)}; for another unit, "
            "head it like 'time (ms)' or 'time (1/25 s)'"
        )
    reading.columns |= {"time": called(listing, times[0]), "name": called(listing, name)}
    return True


def _warn_of_unknown_times(listing: Listing, chosen: dict[str, int], reading: Reading) -> None:
    """Rows with no names of their own may be records, under headings that we do not know."""
    if not listing.has_header:
        return
    has_names = any(
        is_distinct(listing, column)
        for column, heading in enumerate(listing.headings)
        if heading != INDEX
        if meaning_of(heading).role in NAME_ROLES
        or column == chosen.get("name")
        or (column == 0 and not is_numeric(listing.column(0)))
    )
    if not has_names and (option := tracks_option(listing, reading)):
        reading.warn(f"each row is read as a node, but {IF_TRACKS}, give {option}")


def no_movement(listing: Listing, reading: Reading) -> InputError:
    """The refusal of a file that was to be played, with the columns that might mend it."""
    return InputError(
        "it has no movement; --mobility file needs an ns-2 file, or a row for each node at each "
        f"of several times{hint_of_tracks(listing, reading)}"
    )


def hint_of_tracks(listing: Listing, reading: Reading) -> str:
    links = f"; {LINKS}" if not listing.has_header and may_be_links(listing) else ""
    if option := tracks_option(listing, reading):
        return f"{links}; {IF_TRACKS}, give {option}"
    if links or listing.ids is not None or len(listing.headings) < 4:
        return links
    ways = "time=NAME,name=NAME"
    if not listing.has_header:
        ways = "name=1,x=3,y=4,time=2 or --columns name=2,x=3,y=4,time=1"
    return f"; {IF_TRACKS}, name the columns, as in --columns {ways}"


def _time_columns(listing: Listing, chosen: dict[str, int]) -> list[int]:
    """The columns that surely hold times or, for want of those, the ones that may."""
    columns = range(len(listing.headings))
    free = [c for c in columns if c not in chosen.values() and first_cells(listing, c)]
    headed = [column for column in free if names_a_time(listing.headings[column])]
    return (
        [
            column
            for column in headed
            if any(map(str.isdigit, "".join(first_cells(listing, column))))
        ]
        or [column for column in free if _is_sure(listing, column) and column not in headed]
        or [
            column
            for column in free
            if may_name_a_time(listing.headings[column])
            if all(number_in(cell) or is_date(cell) for cell in first_cells(listing, column))
        ]
    )


def _is_sure(listing: Listing, column: int) -> bool:
    cells = first_cells(listing, column)
    return names_a_time(listing.headings[column]) or 2 * sum(map(is_clock_time, cells)) > len(cells)
