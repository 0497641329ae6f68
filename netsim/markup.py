"""HTML for a notebook's displays. Whatever is put into it stays text."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

__all__: list[str] = []

MOST_ROWS = 30
_LONGEST_CELL = 300


def display(*parts: str) -> str:
    """The classes keep Jupyter from reading a name with dollar signs as mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def paragraph(title: str, text: str = "") -> str:
    return f"<p><b>{escape(title)}</b> {escape(text)}</p>"


def facts(values: Mapping[str, object]) -> str:
    """A line for each value that is known."""
    return _table(
        _cell(label, "th", "left") + _cell(value, "td", "left")
        for label, value in values.items()
        if value is not None
    )


def table(rows: Sequence[Mapping[str, object]], most: int = MOST_ROWS) -> str:
    """The first rows, without the columns that are empty in all of them."""
    shown = rows[:most]
    keys = dict.fromkeys(key for row in shown for key in row)
    sides = {
        key: "left" if any(isinstance(value, str) for value in values) else "right"
        for key in keys
        if (values := [row[key] for row in shown if row.get(key) is not None])
    }
    head = "".join(_cell(key, "th", side) for key, side in sides.items())
    body = ("".join(_cell(row.get(key), "td", sides[key]) for key in sides) for row in shown)
    rest = f"<p>And {len(rows) - most:,} more rows.</p>" if len(rows) > most else ""
    return _table(body, f"<thead><tr>{head}</tr></thead>") + rest


def _table(rows: Iterable[str], head: str = "") -> str:
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table style="margin-left:0;table-layout:auto">{head}<tbody>{body}</tbody></table>'


def _cell(value: object, tag: str, side: str) -> str:
    return f'<{tag} style="text-align:{side}">{escape(_text(value))}</{tag}>'


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:.6g}"
    text = "" if value is None else str(value)
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
