"""Keeping users' text from being run as a formula when a CSV file opens in a spreadsheet."""

import re

__all__: list[str] = []

_SIGN = r"[=+\-@\uff1d\uff0b\uff0d\uff20]"
# Apostrophes count as part of the start, so that a guard can be told from the text's own.
_FORMULA = re.compile(rf"'*(?:\s*{_SIGN}|[\t\r\n])")
# A spreadsheet that is set to semicolons starts a new cell here, even inside our quotes.
_FORMULA_AFTER_SEMICOLON = re.compile(rf';(?=[\s"]*{_SIGN})')
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?")


def as_text(cell: str) -> str:
    """The cell, with an apostrophe before each part that a spreadsheet would run.

    >>> as_text("=1+1"), as_text("B;=1+1"), as_text("A1"), as_text("-2.5")
    ("'=1+1", "B;'=1+1", 'A1', '-2.5')
    """
    return "'" * _is_formula(cell) + _FORMULA_AFTER_SEMICOLON.sub(";'", cell)


def as_typed(cell: str) -> str:
    """The cell without the apostrophe that `as_text` put at its start.

    >>> as_typed("'=1+1"), as_typed("'s-Hertogenbosch")
    ('=1+1', "'s-Hertogenbosch")
    """
    return cell[1:] if cell.startswith("'") and _is_formula(cell[1:]) else cell


def _is_formula(cell: str) -> bool:
    return bool(_FORMULA.match(cell)) and not _NEGATIVE_NUMBER.fullmatch(cell)
