"""What the nodes of a file are called."""

import re
from collections import Counter
from collections.abc import Sequence

from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing
from netsim.formats.meaning.content import are_distinct
from netsim.formats.meaning.hints import columns_option
from netsim.formats.meaning.suggestions import IF_TRACKS, tracks_option
from netsim.formats.reading import Reading, some
from netsim.formats.text.headings import DEEP, NAME_ROLES, meaning_of, words_of
from netsim.formats.text.numbers import number_in

__all__: list[str] = []

_INDEX = re.compile(r"|#|unnamed: ?\d+|index|idx|row|\.\.\.1", re.IGNORECASE)
_ONE_NODE = {"node", "nodes", "sensor", "mote", "device", "knoten"}


def name_column(listing: Listing, roles: dict[str, int], reading: Reading) -> int | None:
    if "name" in roles or "name" in reading.columns or not listing.has_header:
        return roles.get("name")
    # A name deep within a node counts only where the position is as deep.
    is_deep = any(
        meaning_of(listing.headings[column]).remoteness == DEEP for column in roles.values()
    )
    ranked = sorted(
        (meaning.remoteness == DEEP, NAME_ROLES.index(meaning.role), meaning.remoteness, number)
        for number, meaning in enumerate(map(meaning_of, listing.headings))
        if meaning.role in NAME_ROLES and number not in roles.values()
        if is_deep or meaning.remoteness != DEEP
    )
    known = [number for *_, number in ranked if any(listing.texts(number))]
    if listing.ids is not None:
        return _label_column(listing, known)
    best = _best_known(listing, known, reading) if known else None
    return _leading_column(listing, roles, known, reading) if best is None else best


def node_names(
    listing: Listing, roles: dict[str, int], reading: Reading, placed: Sequence[int]
) -> list[str]:
    """A name for every row, all different. Only the `placed` rows are refused for a repeat."""
    column = roles.get("name")
    if listing.ids is not None:
        counts = Counter(listing.ids)
        for key in (listing.ids[row] for row in placed):
            if counts[key] > 1:
                raise InputError(f"the id {quoted(key)} is repeated: {counts[key]} nodes have it")
        ids = [listing.stamp.names.get(key, key) for key in listing.ids]
        names = ids if column is None else _told_apart(listing.texts(column), ids, reading)
    elif column is None:
        return [str(number) for number in range(len(listing.rows))]
    else:
        names = _filled(listing, column, reading)
    first_place: dict[str, str] = {}
    for row in placed:
        name, place = names[row], listing.places[row]
        if name in first_place:
            raise InputError(
                f"{place}: the name {quoted(name)} is repeated from {first_place[name]}; "
                + _remedy_for_repeats(listing, roles, reading)
            )
        first_place[name] = place
    for row in sorted(set(range(len(names))).difference(placed)):
        if names[row] in first_place:
            names[row] = f"{names[row]} ({listing.places[row]})"
        first_place[names[row]] = listing.places[row]
    return names


def _remedy_for_repeats(listing: Listing, roles: dict[str, int], reading: Reading) -> str:
    option = columns_option(listing, reading, {"name": _distinct_column(listing)}, roles)
    still = f"rename one, or, if each row is a node of its own, give {option}"
    if moving := tracks_option(listing, reading):
        return f"{IF_TRACKS}, give {moving}; else {still}"
    if listing.has_header and listing.ids is None and len(listing.headings) > len(roles):
        return f"{still}; if the nodes move, name the column of times, as in --columns time=NAME"
    return still


def _distinct_column(listing: Listing) -> int | None:
    for column, heading in enumerate(listing.headings):
        if meaning_of(heading).role in NAME_ROLES and are_distinct(texts := listing.texts(column)):
            return column if all(texts) else None
    return None


def _label_column(listing: Listing, known: list[int]) -> int | None:
    """A graph's nodes already have ids, so only a label or a name takes their place."""
    for word in ("label", "name"):
        for number in known:
            if listing.headings[number].lower().rpartition(".")[2] == word:
                return number
    return None


def _best_known(listing: Listing, known: list[int], reading: Reading) -> int | None:
    """The likeliest column, unless it has gaps or repeats and another can stand in for it."""
    best, heading = known[0], listing.headings[known[0]]
    names, meaning = listing.texts(best), meaning_of(heading)
    sound = [
        number for number in known if all(texts := listing.texts(number)) and are_distinct(texts)
    ]
    if are_distinct(names):
        return sound[0] if sound else best
    # Nodes may share a site, a cell or a label, but a repeated id is a fault.
    words = set(words_of(heading))
    is_firm = meaning.role != "label" and meaning.remoteness < 2 and "cell" not in words
    if is_firm:
        sound = [number for number in sound if meaning_of(listing.headings[number]).role == "id"]
    if sound and (meaning.role, meaning.remoteness) != ("id", 0):
        other = quoted(listing.headings[sound[0]])
        reading.warn(f"{quoted(heading)} has repeats, so the nodes are named by {other}")
        return sound[0]
    if is_firm or (words & _ONE_NODE and (len(set(names)) > len(names) / 2 or len(names) < 4)):
        return best
    reading.warn(f"{quoted(heading)} has repeats, so it does not name the nodes")
    return None


def _leading_column(
    listing: Listing, roles: dict[str, int], known: list[int], reading: Reading
) -> int | None:
    """Under an unknown heading, names are taken only from before the position."""
    leading = range(min(roles.values()))
    indexes = [number for number in leading if _INDEX.fullmatch(listing.headings[number])]
    for number in [*(number for number in leading if number not in indexes), *indexes]:
        texts = listing.texts(number)
        if not all(texts) or all(map(number_in, texts)) > all(map(str.isdecimal, texts)):
            continue
        if are_distinct(texts):
            return number
        if not known and len(set(texts)) > len(texts) / 2:
            heading = quoted(listing.headings[number])
            reading.warn(f"{heading} has repeats, so it does not name the nodes")
    return None


def _told_apart(labels: list[str], ids: list[str], reading: Reading) -> list[str]:
    labels = [label if label.strip() else key for label, key in zip(labels, ids, strict=True)]
    counts = Counter(labels)
    names = [
        label if counts[label] == 1 else f"{label} ({key})"
        for label, key in zip(labels, ids, strict=True)
    ]
    if changed := [name for name, label in zip(names, labels, strict=True) if name != label]:
        reading.warn(f"repeated labels are told apart by their ids: {some(changed)}")
    return names


def _filled(listing: Listing, column: int, reading: Reading) -> list[str]:
    names = listing.texts(column)
    if "" in listing.stamp.names.values():
        return names
    counts = Counter(names)
    # A blank may be one node's name, but not that of several.
    unnamed = [
        n for n, name in enumerate(names) if not (name.strip() if counts[name] > 1 else name)
    ]
    taken = set(names)
    for number in unnamed:
        names[number] = f"unnamed {number}" if str(number) in taken else str(number)
    if unnamed:
        given = some([names[number] for number in unnamed])
        reading.warn(f"{listing.places[unnamed[0]]}: nodes without a name are called {given}")
    return names
