"""Which column holds what, by the user's choice and by the headings."""

from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing
from netsim.formats.meaning.chosen import chosen_columns
from netsim.formats.meaning.headerless import roles_by_content
from netsim.formats.meaning.hints import as_option, columns_option
from netsim.formats.meaning.names import name_column
from netsim.formats.reading import Reading, some
from netsim.formats.text.headings import (
    AXES,
    DEEP,
    GLOBE,
    PLANE,
    is_point,
    meaning_of,
    no_position,
    words_of,
)
from netsim.formats.text.numbers import is_missing, number_in

__all__: list[str] = []


def find_roles(listing: Listing, reading: Reading) -> dict[str, int]:
    """The columns of the position, and perhaps of the height, the power and the name."""
    roles = chosen_columns(listing.headings, reading)
    roles = (_roles_by_heading if listing.has_header else roles_by_content)(listing, roles, reading)
    if (column := name_column(listing, roles, reading)) is not None:
        roles = {"name": column} | roles
    return roles


def _roles_by_heading(listing: Listing, roles: dict[str, int], reading: Reading) -> dict[str, int]:
    found = _likeliest_columns(listing, roles, reading)
    for role in _axes(listing, roles, found, reading):
        if role not in roles:
            roles[role] = _only(role, found[role], listing, reading)
            if not meaning_of(heading := listing.headings[roles[role]]).sure_role:
                reading.warn(f"{quoted(heading)} is taken as {role}; if it is not, give --columns")
    if "z" in found:
        roles["z"] = found["z"][0]
    if "power" in found and "power_dbm" not in reading.columns:
        roles |= _power(found["power"], listing, reading)
    elif not reading.columns.keys() & {"power", "power_dbm"}:
        _warn_of_powers(listing, roles, reading)
    return roles


def _warn_of_powers(listing: Listing, roles: dict[str, int], reading: Reading) -> None:
    for column, heading in enumerate(listing.headings):
        words = {"power", "dbm", "eirp", "erp"}.intersection(words_of(heading[:200]))
        if words and column not in roles.values():
            option = columns_option(
                listing, reading, {"power_dbm" if "dbm" in words else "power": column}
            )
            reading.warn(f"{quoted(heading)} is not read as the power; if it is one, give {option}")


def _likeliest_columns(
    listing: Listing, roles: dict[str, int], reading: Reading
) -> dict[str, list[int]]:
    """For each role that is still open, the columns whose headings come nearest to it."""
    found: dict[str, list[int]] = {}
    for number, meaning in enumerate(map(meaning_of, listing.headings)):
        is_free = number not in roles.values() and meaning.role not in reading.columns
        if meaning.role and is_free and not all(map(is_missing, listing.column(number))):
            found.setdefault(meaning.role, []).append(number)
    for role, numbers in found.items():
        least = min(_doubt(listing, number) for number in numbers)
        found[role] = [number for number in numbers if _doubt(listing, number) == least]
    return found


def _doubt(listing: Listing, column: int) -> int:
    remoteness = meaning_of(listing.headings[column]).remoteness
    return remoteness if remoteness >= DEEP else 0


def _axes(
    listing: Listing, roles: dict[str, int], found: dict[str, list[int]], reading: Reading
) -> tuple[str, str]:
    asked = [axes for axes in (PLANE, GLOBE) if any(map(reading.columns.get, axes))]
    usable = [axes for axes in asked or (PLANE, GLOBE) if {*roles, *found}.issuperset(axes)]
    if not usable:
        for heading in filter(is_point, listing.headings):
            for place, row in zip(listing.places, listing.rows, strict=True):
                if not is_missing(cell := row[listing.headings.index(heading)]):
                    problem = no_position(listing.headings)
                    raise InputError(f"{place}: {problem}; {quoted(heading)} is {quoted(cell)}")
        for column, heading in enumerate(listing.headings):
            is_axis = meaning_of(heading).sure_role in AXES or is_point(heading)
            if is_axis and all(map(is_missing, listing.column(column))):
                raise InputError(f"{quoted(heading)} is empty, so {no_position(listing.headings)}")
        raise InputError(no_position(listing.headings))
    if len(usable) == 1:
        return usable[0]
    if reading.coordinates:
        return GLOBE if reading.coordinates == "degrees" else PLANE

    def rank(axes: tuple[str, str]) -> tuple[bool, int, bool]:
        is_one_point = all(len(set(listing.texts(found[axis][0]))) == 1 for axis in axes)
        # Beside a place on the globe, a graph file's x and y are mostly those of a drawing.
        is_unusual = (axes == PLANE) == (listing.ids is not None)
        return is_one_point, max(_doubt(listing, found[axis][0]) for axis in axes), is_unusual

    return min(usable, key=rank)


def _only(role: str, numbers: list[int], listing: Listing, reading: Reading) -> int:
    """The one column for a role. Nodes that each spell its key their own way are merged."""
    first = numbers[0]
    if len(numbers) == 1:
        return first
    for place, row in zip(listing.places, listing.rows, strict=True):
        filled = [number for number in numbers if not is_missing(row[number])]
        values = {number_in(row[number]) for number in filled}
        units = {meaning_of(listing.headings[number]).unit for number in (first, *filled)}
        if len(values) > 1 or len(units) > 1:
            choices = reading.columns | {role: str(first + 1)}
            raise InputError(
                f"{place}: {role} is ambiguous: it may be in any of the columns "
                f"{some([listing.headings[number] for number in numbers])}; choose one, by its "
                f"heading or number, as in {as_option(choices)}"
            )
        if filled:
            row[first] = row[filled[0]]
    return first


def _power(numbers: list[int], listing: Listing, reading: Reading) -> dict[str, int]:
    cells = [cell for number in numbers for cell in listing.column(number)]
    if any(character.isdigit() for cell in cells for character in str(cell)):
        heading = listing.headings[numbers[0]]
        has_unit = meaning_of(heading).unit or any(str(cell)[-1:] in ("m", "W") for cell in cells)
        if "tx" in heading.lower() and not has_unit:
            option = columns_option(listing, reading, {"power_dbm": numbers[0]})
            reading.warn(f"{quoted(heading)} is read as linear; for dBm, give {option}")
        return {"power": _only("power", numbers, listing, reading)}
    reading.warn(f"{quoted(listing.headings[numbers[0]])} holds no numbers, so every power is 1")
    return {}
