"""Tables with no header that look like a list of nodes, and are something else."""

import numpy as np

from netsim.formats.listing import Listing
from netsim.formats.meaning.content import is_numeric, points_in
from netsim.formats.reading import Reading
from netsim.formats.text.headings import names_a_position
from netsim.formats.text.numbers import number_in, whole_numbers

__all__: list[str] = []

LINKS = "it looks like a list of links, or a matrix of them, which has no positions"
TRANSPOSED = (
    "it may hold a row of x and a row of y; if so, transpose it, so that each node has a row"
)


def may_be_links(listing: Listing) -> bool:
    """Whether rows hold two different nodes and a value, perhaps after a word such as `gain`."""
    if _is_symmetric(listing):
        return True
    rows = [list(map(str, row)) for row in listing.rows]
    tagged = [row[1:] for row in rows if row[0] == rows[0][0] and not number_in(row[0])]
    if len(tagged) > 1 and len(tagged[0]) > 2 and tagged[0][0].isdecimal():
        rows = tagged
    if len(rows) < 2 or len(rows[0]) < 3:
        return False
    sources, targets, values, *_ = zip(*rows, strict=True)
    ends, shared = {*sources, *targets}, set(sources) & set(targets)
    if any(map(str.__eq__, sources, targets)) or not is_numeric(values):
        return False
    if not (numbers := whole_numbers(list(ends))):
        return not any(map(number_in, ends)) and 2 * len(shared) >= len(ends)
    if len(set(numbers)) < len(ends):  # One file would not write a node as 1 and as 1.0.
        return False
    if len(set(sources)) < len(rows):  # They cannot be the ids of a list of nodes.
        return min(numbers) >= 0 and max(numbers) - min(numbers) < 2 * len(ends)
    # On a grid, x may well be some other node's id, but then y is a count too.
    return shared == ends or (2 * len(shared) >= len(ends) and not all(map(str.isdecimal, values)))


def may_be_bare_links(listing: Listing) -> bool:
    """Whether rows are pairs of different counts, with hardly a count left out or met only once."""
    if len(listing.headings) != 2 or len(listing.rows) < 3:
        return False
    sources, targets = (whole_numbers(listing.column(column)) for column in (0, 1))
    if not (sources and targets) or any(map(int.__eq__, sources, targets)):
        return False
    ends = {*sources, *targets}
    return min(ends) in (0, 1) and 0.9 * max(ends) <= len(ends) <= len(sources) + 1


def _is_symmetric(listing: Listing) -> bool:
    count = len(listing.rows)
    if not 2 < count == len(listing.headings):
        return False
    cells = points_in(listing, range(count))
    return np.array_equal(cells, cells.T) and not cells.diagonal().any()


def may_be_transposed(listing: Listing) -> bool:
    """Whether there are just rows enough for the axes, perhaps after their names."""
    height, width = len(listing.rows), len(listing.headings)
    if height <= 4 and names_a_position(listing.texts(0), Reading()):
        return True
    is_wide = height in (2, 3) and width >= 2 * height - 1
    return is_wide and all(is_numeric(listing.column(column)) for column in range(width))
