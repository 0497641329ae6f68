"""From a listing to a topology, the same way for every format: roles, then quantities."""

from netsim.errors import InputError, quoted
from netsim.formats.listing import STAMP, Listing
from netsim.formats.meaning.links import links_of
from netsim.formats.meaning.names import node_names
from netsim.formats.meaning.quantities import Quantities
from netsim.formats.meaning.roles import find_roles
from netsim.formats.reading import Reading, some
from netsim.limits import check_node_count
from netsim.topology import Topology

__all__: list[str] = []


def topology_of(listing: Listing, reading: Reading) -> Topology:
    if not listing.rows:
        check_node_count(0)
    roles = find_roles(listing, reading)
    _explain_columns(listing, roles, reading)
    quantities = Quantities(listing, roles, reading)
    every_name = node_names(listing, roles.get("name"), reading)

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
        links_of(listing, roles, every_name, quantities.placed, reading),
        (pair[0], pair[1]) if pair and kept.issuperset(pair) else None,
        skipped,
        listing.movement and listing.movement.take(quantities.placed),
    )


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
