"""The columns that the user chose, by heading or by number."""

from collections.abc import Sequence

from netsim.errors import InputError, quoted, suggestion
from netsim.formats.reading import Reading, some
from netsim.formats.text.headings import BRACKETS, folded

__all__: list[str] = []


def chosen_columns(headings: Sequence[str], reading: Reading) -> dict[str, int]:
    roles: dict[str, int] = {}
    for role, choice in reading.columns.items():
        if not choice:
            continue
        number = _chosen(choice, headings)
        if number is None:
            hint = suggestion(choice, headings) or f"; the columns are {some(headings)}"
            raise InputError(f"there is no column {quoted(choice)} for {role}{hint}")
        if number in roles.values():
            raise InputError(f"columns gives {quoted(choice)} two roles")
        roles[role] = number
    return roles


def _chosen(choice: str, headings: Sequence[str]) -> int | None:
    for same in (str, folded):
        numbers = [number for number, text in enumerate(headings) if same(text) == same(choice)]
        if len(numbers) > 1:
            raise InputError(
                f"several columns are headed {quoted(choice)}; give --columns a number"
            )
        if numbers:
            return numbers[0]
    if choice.isdecimal():
        return int(choice) - 1 if len(choice) < 6 and 1 <= int(choice) <= len(headings) else None
    # A row of units adds brackets that the user does not see in the header.
    bare = [folded(BRACKETS.sub("", text[:200])) for text in headings]
    return bare.index(folded(choice)) if bare.count(folded(choice)) == 1 else None
