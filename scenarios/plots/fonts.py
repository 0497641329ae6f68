"""Installed fonts for the characters that a picture's own font lacks."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.text import Text

from netsim import InputWarning
from netsim.errors import quoted

__all__: list[str] = []


def fit_fonts(picture: Artist) -> None:
    """Give each text the further fonts that it needs, and warn of characters that none has."""
    if unknown := add_fonts(picture):
        message = (
            f"no installed font has {quoted(unknown)}, so the pictures show "
            "boxes there; install a font for them, such as one of the Noto family"
        )
        warnings.warn(message, InputWarning, stacklevel=2)


def add_fonts(picture: Artist) -> str:
    """The same, but it only returns the characters that no font has."""
    unknown: dict[str, None] = {}
    for text in picture.findobj(Text):
        families = list(text.get_fontfamily())
        for character in text.get_text():
            if character.isascii() or any(_has(family, character) for family in families):
                continue
            if family := _family_with(character):
                families.append(family)
                text.set_fontfamily(families)
            else:
                unknown[character] = None
    return "".join(unknown)


@cache
def _family_with(character: str) -> str | None:
    return next((family for family in _families() if _has(family, character)), None)


def _families() -> Iterator[str]:
    """Upright fonts of ordinary weight, the sans-serif ones first."""
    _add_new_fonts()
    names = {
        font.name for font in fontManager.ttflist if font.style == "normal" and font.weight == 400
    }
    # matplotlib's Last Resort font has a box for every character.
    usable = (
        name for name in names if not name.replace(" ", "").lstrip(".").startswith("LastResort")
    )
    yield from sorted(usable, key=lambda name: ("Sans" not in name, "Mono" in name, name))


@cache
def _add_new_fonts() -> None:
    """matplotlib lists the fonts only once, so it would miss one installed after our warning."""
    for file in set(font_manager.findSystemFonts()) - {font.fname for font in fontManager.ttflist}:
        with suppress(Exception):  # It is damaged, or has only bitmaps.
            fontManager.addfont(file)


def _has(family: str, character: str) -> bool:
    try:
        file = font_manager.findfont(FontProperties(family=[family]), fallback_to_default=False)
        return bool(font_manager.get_font(file).get_char_index(ord(character)))
    except (OSError, RuntimeError, ValueError):
        return False
