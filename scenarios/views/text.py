"""Users' text, made safe to show."""

import unicodedata

__all__: list[str] = []


def printable(text: str) -> str:
    """The text with control characters escaped, so that a name cannot steer a terminal."""
    return "".join(
        character
        if character.isprintable() or unicodedata.category(character) == "Zs"
        else character.encode("unicode_escape").decode()
        for character in text
    )


def route_text(route: list[str] | None) -> str:
    return "no route" if route is None else " > ".join(map(printable, route))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
