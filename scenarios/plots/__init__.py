"""Results as pictures. Nothing here runs a network."""

import os
import sys
from contextlib import suppress

from netsim import InputError

__all__: list[str] = []


def _import_matplotlib() -> None:
    """It would refuse to load under an MPLBACKEND that it does not know, though we use none."""
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    except UnicodeDecodeError:
        raise InputError("matplotlib cannot read your matplotlibrc; save it as UTF-8") from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


if "matplotlib" not in sys.modules:
    _import_matplotlib()
