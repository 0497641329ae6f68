"""What all plots share: colours, axes and labels."""

from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenarios.support.text import printable

__all__: list[str] = []

Drawing = Callable[[], Figure]

# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
_DASHES = ((), (3.0, 2.0), (1.0, 1.2), (5.0, 1.5, 1.0, 1.5))
DENSITY_LABEL = "Eavesdropper density (per square unit)"
SCP_LABEL = "Secure connection probability"
_LONGEST_LABEL = 40


def new_axes(
    x_label: str, y_label: str, title: str = "", height: float = 4.6
) -> tuple[Figure, Axes]:
    """A figure with one pair of axes. It needs no display and no global state."""
    figure = Figure(figsize=(7, height), layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label, title=title)
    tidy(axes)
    return figure, axes


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e8e8e8", linewidth=0.7)
    axes.set_axisbelow(True)


def colour(number: int) -> str:
    return COLOURS[number % len(COLOURS)]


def marker(number: int) -> str:
    return MARKERS[number % len(MARKERS)]


def dashes(number: int) -> tuple[int, tuple[float, ...]]:
    return 0, _DASHES[number % len(_DASHES)]


def literal(text: str) -> str:
    """Users' text as a label: never read as mathematics, never hidden, and of bounded length."""
    text = printable(text)
    if len(text) > _LONGEST_LABEL:
        text = text[: _LONGEST_LABEL - 1] + "…"
    # A legend leaves out labels that begin with an underscore.
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")
