"""Scenario files: TOML with the options' names as keys."""

import codecs
import tomllib
from pathlib import Path
from typing import Any, TypeGuard

from netsim import InputError
from netsim.errors import quoted
from netsim.layouts import is_built_in

__all__: list[str] = []

SCENARIO_FORMAT = 1
MAX_BYTES = 10_000_000


def is_scenario_file(topology: object) -> TypeGuard[str | Path]:
    return isinstance(topology, str | Path) and str(topology).lower().endswith(".toml")


def read_scenario_file(path: Path) -> dict[str, Any]:
    """The settings of one run."""
    settings = read_settings(path)
    if "sweep" in settings:
        raise InputError(f"{path} has a [sweep] table; run it with `netsim sweep`")
    return settings


def read_settings(path: Path) -> dict[str, Any]:
    """A file's keys and values, with its topology found relative to the file."""
    try:
        settings = tomllib.loads(_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply") from None
    if (version := settings.pop("format", SCENARIO_FORMAT)) != SCENARIO_FORMAT:
        raise InputError(
            f"{path} has format {quoted(version)}, and this version of netsim reads format "
            f"{SCENARIO_FORMAT}; upgrade secure-netsim"
        )
    if "topology" in settings:
        settings["topology"] = beside(path, settings["topology"])
    return settings


def beside(path: Path, topology: object) -> object:
    """A topology that a scenario file names, as seen from the working directory."""
    if is_scenario_file(topology):
        raise InputError(f"{path}: the topology {quoted(topology)} is itself a scenario file")
    if isinstance(topology, str) and not is_built_in(topology):
        return path.parent / Path(topology).expanduser()
    return topology


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_BYTES:,} bytes for a scenario file")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return "\n".join(data.decode("utf-16" if wide else "utf-8-sig").splitlines())
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8; save it as UTF-8") from None
