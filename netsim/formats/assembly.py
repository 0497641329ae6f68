"""From a listing to a topology. Every format goes this one way."""

from netsim.errors import InputError, quoted
from netsim.formats.listing import STAMP, Listing
from netsim.formats.naming import name_column, node_names
from netsim.formats.quantities import Quantities
from netsim.formats.reading import Reading, some
from netsim.formats.roles import find_roles
from netsim.limits import check_node_count
from netsim.topology import Topology

__all__: list[str] = []


def assemble(listing: Listing, reading: Reading) -> Topology:
    if not listing.rows:
        check_node_count(0)
    roles = find_roles(listing, reading)
    if (column := name_column(listing, roles, reading)) is not None:
        roles = {"name": column} | roles
    _explain_columns(listing, roles, reading)
    quantities = Quantities(listing, roles, reading)
    every_name = node_names(listing, column, reading)

    names = [every_name[row] for row in quantities.placed]
    kept = set(names)
    skipped = [name for name in (*every_name, *listing.stamp.skipped) if name not in kept]
    if skipped and len(names) < 2:
        raise InputError(
            f"a network needs at least two nodes, and {some(skipped)} have no position"
        )
    check_node_count(len(names))
    if skipped:
        reading.warn(f"nodes without a position are skipped: {some(skipped, 20)}")

    pair = listing.stamp.pair
    return Topology(
        quantities.positions(),
        names,
        quantities.powers(),
        _links(listing, listing.link_keys or listing.ids or every_name, quantities.placed, reading),
        (pair[0], pair[1]) if pair and kept.issuperset(pair) else None,
        skipped,
    )


def _links(
    listing: Listing, ids: list[str], placed: list[int], reading: Reading
) -> list[tuple[int, int]] | None:
    if reading.ignore_links or not (listing.links or listing.stamp.own_links):
        return None
    links, known = listing.links or [], set(ids)
    for link in links:
        for end in link:
            if end not in known:
                raise InputError(
                    f"the link from {quoted(link[0])} to {quoted(link[1])} ends at {quoted(end)}, "
                    "which is not a node; mend it, or give --ignore-links"
                )
    if listing.directed and set(links) != {(b, a) for a, b in links}:
        reading.warn("its links have a direction, but each is used both ways")
    addresses = {ids[row]: address for address, row in enumerate(placed)}
    return [(addresses[a], addresses[b]) for a, b in links if a in addresses and b in addresses]


def _explain_columns(listing: Listing, roles: dict[str, int], reading: Reading) -> None:
    headings = listing.headings
    used = [f"{role} = {quoted(headings[column])}" for role, column in roles.items() if role != "z"]
    reading.facts["Columns"] = ", ".join(used)
    unused = [
        heading
        for column, heading in enumerate(headings)
        if heading not in ("", STAMP) and (column not in roles.values() or column == roles.get("z"))
    ]
    if unused:
        reading.facts["Not used"] = some(unused)
