"""From a listing to a topology, the same way for every format: roles, then quantities."""

import numpy as np

from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing
from netsim.formats.meaning.links import links_of
from netsim.formats.meaning.names import node_names
from netsim.formats.meaning.positions import positions_of, with_axes
from netsim.formats.meaning.quantities import Quantities
from netsim.formats.meaning.records import Records
from netsim.formats.meaning.roles import find_roles
from netsim.formats.meaning.systems import system_of
from netsim.formats.meaning.times import find_tracks, hint_of_tracks, no_movement
from netsim.formats.meaning.unused import report_unused
from netsim.formats.reading import Reading, some
from netsim.limits import MAX_NODES, check_node_count
from netsim.topology import Topology

__all__: list[str] = []


def topology_of(listing: Listing, reading: Reading) -> Topology:
    if not listing.rows:
        check_node_count(0)
    has_tracks = find_tracks(listing, reading)
    if listing.rest is not None and not has_tracks:
        hint = hint_of_tracks(listing, reading)
        raise InputError(f"it is over the limit of {MAX_NODES:,} nodes{hint}")
    if reading.dates and not has_tracks:
        reading.warn("it has no records of movement, so --dates is not used")
    if reading.movement and not (has_tracks or listing.movement):
        raise no_movement(listing, reading)
    roles = find_roles(listing, reading)
    system = system_of(listing, reading) if "x" in roles else None
    axes = with_axes(roles, system, reading)
    if listing.movement and "x" not in axes:
        raise InputError("movement is played only in lengths, not with --coordinates degrees")
    if records := Records(listing, axes, reading) if has_tracks else None:
        listing = records.nodes
    quantities = records or Quantities(listing, axes, reading)
    every_name = node_names(listing, roles, reading, quantities.placed)
    report_unused(listing, axes | (records.time_parts if records else {}), every_name, reading)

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

    if records:
        positions = positions_of(records, system, records.names(every_name), reading)
        positions, movement = positions[records.firsts], records.tracks(positions, reading)
    else:
        positions = positions_of(quantities, system, names, reading)
        movement = listing.movement and listing.movement.take(quantities.placed)
    sharing = np.unique(positions, axis=0, return_counts=True)[1]
    if quantities.heights().any():
        count = sharing[sharing > 1].sum()
        effect = f"; {count:,} nodes share their position with another" if count else ""
        reading.warn(f"the heights ({quoted(listing.headings[roles['z']])}) are dropped{effect}")
    elif len(sharing) == 1 and not (movement or records):
        reading.warn("all nodes are at one point; if they should not be, give --columns")

    pair = listing.stamp.pair
    return Topology(
        positions,
        names,
        quantities.powers(),
        links_of(listing, roles, every_name, quantities.placed, reading),
        (pair[0], pair[1]) if pair and kept.issuperset(pair) else None,
        skipped,
        movement,
    )
