"""Which nodes a file's links join."""

from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing, as_name
from netsim.formats.reading import Reading
from netsim.formats.text.headings import NAME_ROLES, meaning_of

__all__: list[str] = []


def links_of(
    listing: Listing, roles: dict[str, int], names: list[str], placed: list[int], reading: Reading
) -> list[tuple[int, int]] | None:
    """Pairs of addresses, or None if any two nodes may be linked."""
    if reading.ignore_links or not (listing.links or listing.stamp.own_links):
        return None
    keys = listing.link_keys or _link_keys(listing, roles) or names
    links, known = [(as_name(a), as_name(b)) for a, b in listing.links], set(keys)
    for a, b in links:
        if a not in known or b not in known:
            raise InputError(
                f"the link from {quoted(a)} to {quoted(b)} ends at {quoted(b if a in known else a)}"
                ", which is not a node; mend it, or give --ignore-links"
            )
    if listing.directed and set(links) != {(b, a) for a, b in links}:
        reading.warn("its links have a direction, but each is used both ways")
    addresses = {keys[row]: address for address, row in enumerate(placed)}
    return [(addresses[a], addresses[b]) for a, b in links if a in addresses and b in addresses]


def _link_keys(listing: Listing, roles: dict[str, int]) -> list[str] | None:
    """What the links call the nodes: the first ids or names that hold every end, or else places."""
    ends = [end for link in listing.links for end in link]
    ranked = sorted(
        (meaning.role != "id", meaning.remoteness, column)
        for column, meaning in enumerate(map(meaning_of, listing.headings))
        if meaning.role in NAME_ROLES or (column == roles.get("name") and not listing.has_header)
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
