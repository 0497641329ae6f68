"""The `--columns` that a message offers, whole, so that it can be pasted."""

import re
import shlex
from collections.abc import Mapping

from netsim.formats.listing import Listing
from netsim.formats.reading import Reading
from netsim.formats.text.headings import AXES

__all__: list[str] = []

_POWERS = ("power", "power_dbm")


def columns_option(
    listing: Listing,
    reading: Reading,
    roles: Mapping[str, int | None],
    found: Mapping[str, int] | None = None,
) -> str:
    """The option that gives these roles their columns, or none, and keeps the user's others.

    With no header, one choice changes what is guessed, so the roles `found` so far are kept too.
    """
    if found and not listing.has_header:
        roles = {role: n for role, n in found.items() if n not in roles.values()} | dict(roles)
    replaced = [role for kind in (AXES, _POWERS) if roles.keys() & kind for role in kind]
    choices = {role: choice for role, choice in reading.columns.items() if role not in replaced}
    for role, column in roles.items():
        choices[role] = "" if column is None else called(listing, column)
    return as_option(choices)


def as_option(choices: Mapping[str, str]) -> str:
    return "--columns " + shlex.quote(",".join(map("=".join, choices.items())))


def called(listing: Listing, column: int) -> str:
    """The column's heading, if a shell passes that on as it is, and else its number."""
    headings, heading = listing.headings, listing.headings[column]
    is_plain = re.fullmatch(r"[A-Za-z][\w.]{0,40}", heading) and headings.count(heading) == 1
    return heading if is_plain else str(column + 1)
