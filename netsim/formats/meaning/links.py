"""Which nodes a file's links join."""

from typing import Any

from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing, as_name
from netsim.formats.reading import Reading, some
from netsim.formats.text.ends import end_of, ends_of, names_links
from netsim.formats.text.headings import DEEP, NAME_ROLES, meaning_of

__all__: list[str] = []

_NEIGHBOURS = ("neighbours", "neighbors", "links", "connections")
_NONE_UNLISTED = "no link ends at an unlisted node, so --skip-unlisted is not used"


def neighbour_columns(listing: Listing) -> list[int]:
    """The columns in which each node lists its neighbours, where the file lists no links apart."""
    found = []
    for column, heading in enumerate([] if listing.links else listing.headings):
        cells = [cell for cell in listing.column(column) if isinstance(cell, list | dict)]
        if cells and names_links(heading.rpartition(".")[2]):
            ends = [end_of(item) for cell in cells for item in cell]
            # Elsewhere, `links` may as well be web addresses.
            is_usual = heading.lower() in _NEIGHBOURS and isinstance(cells[0], list)
            if None not in ends and (is_usual or _any_is_a_node(ends, listing)):
                found.append(column)
    return found


def links_of(
    listing: Listing, roles: dict[str, int], names: list[str], placed: list[int], reading: Reading
) -> list[tuple[int, int]] | None:
    """Pairs of addresses, or None if any two nodes may be linked."""
    if reading.ignore_links:
        return None
    neighbours = [
        (row, item)
        for column in neighbour_columns(listing)
        for row, cell in enumerate(listing.column(column))
        if isinstance(cell, list | dict)
        for item in cell
    ]
    if not (listing.links or neighbours or listing.stamp.own_links):
        if reading.skip_unlisted:
            reading.warn(_NONE_UNLISTED)
        return None
    keys = listing.link_keys
    if keys is None:
        ends = [end for link in listing.links for end in link] + [end_of(n) for _, n in neighbours]
        keys = _link_keys(listing, roles, ends) or names
        if keys == list(map(str, range(len(names)))) and not _has_column(listing, keys):
            _check_first_count(set(map(as_name, ends)), len(names), reading)
    given = listing.links or [ends_of(n) or (keys[row], end_of(n)) for row, n in neighbours]
    links, known = [(as_name(a), as_name(b)) for a, b in given], set(keys)
    loose = [(a, b, end) for a, b in links for end in (a, b) if end not in known]
    if loose and not reading.skip_unlisted:
        a, b, end = map(quoted, loose[0])
        raise InputError(
            f"the link from {a} to {b} ends at {end}, which is not a node; mend it, or give "
            "--skip-unlisted to drop such links, or --ignore-links to drop all"
        )
    if loose:
        unlisted = some(list(dict.fromkeys(end for *_, end in loose)), 20)
        reading.warn(f"the links to nodes that it does not list are dropped: {unlisted}")
        links = [(a, b) for a, b in links if a in known and b in known]
    elif reading.skip_unlisted:
        reading.warn(_NONE_UNLISTED)
    if listing.directed and set(links) != {(b, a) for a, b in links}:
        reading.warn("its links have a direction, but each is used both ways")
    addresses = {keys[row]: address for address, row in enumerate(placed)}
    return [(addresses[a], addresses[b]) for a, b in links if a in addresses and b in addresses]


def _has_column(listing: Listing, texts: list[str]) -> bool:
    return any(listing.texts(column) == texts for column in range(len(listing.headings)))


def _check_first_count(ends: set[str], count: int, reading: Reading) -> None:
    """Where links call the nodes by their places, the first place may be 0 or 1."""
    if "0" in ends or not all(map(str.isdecimal, ends)):
        return
    remedy = "give each node the id by which the links call it"
    if str(count) in ends and not reading.skip_unlisted:
        raise InputError(f"its links seem to count the nodes from 1; {remedy}")
    reading.warn(f"its links are taken to count the nodes from 0; if they do not, {remedy}")


def _any_is_a_node(ends: list[Any], listing: Listing) -> bool:
    wanted = set(map(as_name, ends))
    return not wanted.isdisjoint(_link_keys(listing, {}, ends) or ())


def _link_keys(listing: Listing, roles: dict[str, int], ends: list[Any]) -> list[str] | None:
    """What the links call the nodes: the first ids or names that hold every end, or else places."""
    leading = set() if listing.has_header or 0 in roles.values() else {0}
    ranked = sorted(
        (meaning.remoteness >= DEEP, meaning.role != "id", meaning.remoteness, column)
        for column, meaning in enumerate(map(meaning_of, listing.headings))
        if meaning.role in NAME_ROLES or column in (roles.get("name"), *leading)
    )
    columns = [listing.texts(column) for *_, column in ranked]
    candidates = [listing.ids] if listing.ids else []
    candidates += [keys for keys in columns if len(set(keys)) == len(keys)]
    if has_numbers := candidates and all(key.isdecimal() for key in candidates[0]):
        # An end that is no id is then a fault, not a place in the list.
        candidates = candidates[:1] + [keys for keys in candidates if not keys[0].isdecimal()]
    if not has_numbers and all(type(end) is int for end in ends):
        candidates.append([str(place) for place in range(len(listing.rows))])
    wanted = set(map(as_name, ends))
    return max(candidates, key=lambda keys: len(wanted.intersection(keys)), default=None)
