"""Keeping users' text from being run as a formula when a CSV file opens in a spreadsheet."""

import re

__all__: list[str] = []

# Apostrophes count as part of the start, so that a guard can be told from the text's own.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n])")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?")


def as_text(cell: str) -> str:
    """The cell, after an apostrophe if a spreadsheet would run it.

    >>> as_text("=1+1"), as_text("A1"), as_text("-2.5")
    ("'=1+1", 'A1', '-2.5')
    """
    return f"'{cell}" if _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell) else cell


def as_typed(cell: str) -> str:
    """The inverse of `as_text`.

    >>> as_typed("'=1+1"), as_typed("'s-Hertogenbosch")
    ('=1+1', "'s-Hertogenbosch")
    """
    return cell[1:] if as_text(cell[1:]) == cell else cell
