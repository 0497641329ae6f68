"""What a sweep found."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from netsim import InputError
from scenarios.results.columns import OF_LEAKS
from scenarios.results.displays import sweep_html
from scenarios.results.frames import frame_of, read_csv
from scenarios.results.medium import ENERGY_SETTINGS
from scenarios.results.served import by_destinations

if TYPE_CHECKING:
    from pandas import DataFrame

__all__: list[str] = []

SWEEP_FORMAT = 1

Label = str | int | float | bool | None
"""A setting's value as one cell."""


def label_text(label: Label) -> str:
    if label is None or isinstance(label, bool):
        return {None: "default", True: "on", False: "off"}[label]
    return f"{label:.12g}" if isinstance(label, float) else str(label)


@dataclass(frozen=True)
class Axis:
    """A setting that a sweep varies, with its values."""

    field: str
    column: str
    labels: tuple[Label, ...]
    positions: tuple[float, ...] | None
    """A number for each value, if they are numbers, or differ in one, as sizes of a layout do."""
    title: str
    """What the positions, or else the labels, are."""


class Estimate(NamedTuple):
    """A mean over seeds, and the ends of its 95% interval. What is not known is None."""

    mean: float | None = None
    low: float | None = None
    high: float | None = None


UNKNOWN = Estimate()


@dataclass(frozen=True, slots=True)
class Group:
    """The runs of one combination at one density. Failed runs are in none of the means."""

    settings: dict[str, Label]
    """The varied settings, but for the seed and the density."""
    density: float
    runs: int
    failed: int
    exact: Estimate
    approximate: Estimate
    simulated: Estimate
    slots: Estimate
    messages: Estimate
    hops: Estimate
    """Over the runs that have a route."""
    routed: Estimate
    converged: Estimate
    same_route: Estimate
    bytes: Estimate = UNKNOWN
    further: dict[str, Estimate] = field(default_factory=dict)
    """The figures that only some settings bring, by their columns, such as `traffic_exact`."""
    served: str = field(default="", compare=False)
    """In words: the destinations that the control traffic served."""

    @property
    def has_traffic(self) -> bool:
        """Whether the runs had flows."""
        return "traffic_sent" in self.further

    @property
    def figures(self) -> tuple[str, ...]:
        """The names of the figures that `estimate` takes."""
        return *MEASURES, *self.further

    def estimate(self, column: str) -> Estimate:
        """A figure, by its column in summary.csv."""
        return getattr(self, column) if column in MEASURES else self.further[column]

    def cells(self) -> dict[str, Label]:
        """The group as a row of summary.csv."""
        row = self.settings | {"density": self.density, "runs": self.runs, "failed": self.failed}
        for name in self.figures:
            row[name], row[f"{name}_low"], row[f"{name}_high"] = self.estimate(name)
        return row


MEASURES = tuple(name for name, kind in Group.__annotations__.items() if kind is Estimate)


@dataclass(frozen=True, slots=True)
class Difference:
    """One figure of a protocol less that of the baseline, as a mean over the seeds of both."""

    settings: dict[str, Label]
    """The varied settings, but for the protocol, the seed and the density."""
    density: float
    protocol: str
    baseline: str
    figure: str
    """A column of summary.csv."""
    difference: float
    low: float | None
    high: float | None
    """`low` to `high` is the 95% interval. One pair gives none."""
    pairs: int

    @property
    def within_noise(self) -> bool:
        """Whether these seeds leave it open which of the two is the higher."""
        return self.low is None or self.high is None or self.low <= 0 <= self.high

    def cells(self) -> dict[str, Label]:
        """The difference as a row of differences.csv."""
        return self.settings | {name: getattr(self, name) for name in _DIFFERENCE_COLUMNS}


_DIFFERENCE_COLUMNS = tuple(Difference.__annotations__)[1:]


@dataclass(frozen=True)
class SweepResult:
    """A finished sweep. Its rows, one for each run and density, are in the file `results_csv`."""

    folder: Path
    fixed: dict[str, Label]
    """What is not varied: the topology, the protocol, and any setting not at its default."""
    varied: dict[str, tuple[Label, ...]]
    seeds: int
    runs: int
    reused: int
    """How many of the runs did not have to be made this time."""
    failed: int
    unconverged: int
    first_error: str | None
    summary: list[Group]
    axes: tuple[Axis, ...] = field(default=(), repr=False, compare=False)
    """For the plots: the varied settings but the seed, then the densities that share a run."""
    checksum: int | None = field(default=None, repr=False, compare=False)
    """Of results.csv, which a later sweep in the same folder replaces."""
    differences: list[Difference] = field(default_factory=list, repr=False)
    """If `protocol` is varied: each later protocol against the first."""
    redone: int = 0
    """How many runs were made again because an earlier version's results no longer hold."""
    files: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """The names of the tables and pictures that were written."""

    @property
    def results_csv(self) -> Path:
        """The path of the table that has a row for each run and density."""
        return self.folder / "results.csv"

    def to_frame(self) -> "DataFrame":
        """The rows of results.csv."""
        path = self.results_csv
        if not path.is_file() or self.checksum not in (None, checksum_of(path)):
            raise InputError(
                f"{path} no longer holds this sweep's results; call run_sweep again, "
                "which reuses the runs that the folder has kept"
            )
        return read_csv(path)

    def summary_frame(self) -> "DataFrame":
        """The rows of summary.csv."""
        return frame_of(group.cells() for group in self.summary)

    def differences_frame(self) -> "DataFrame":
        """The rows of differences.csv."""
        rows = (each.cells() for each in self.differences)
        return frame_of(rows, first=difference_columns(self.summary[0]))

    def _repr_html_(self) -> str:
        rows = [group.cells() for group in self.summary]
        shown = headline(self.summary)
        differences = [
            each.cells() | {"within the noise": each.within_noise}
            for each in self.differences
            if each.figure in shown
        ]
        return sweep_html(self.description(), str(self.folder), rows, shown, differences)

    def description(self) -> dict[str, Any]:
        """What sweep.json holds."""
        return {
            "format": SWEEP_FORMAT,
            "fixed": self.fixed,
            "varied": self.varied,
            "seeds": self.seeds,
            "runs": self.runs,
            "failed": self.failed,
            "unconverged": self.unconverged,
            "served": served_in(self),
        }

    def to_json(self) -> str:
        """The description and the tables of means. One study always gives the same text."""
        tables = {"summary": [group.cells() for group in self.summary]}
        if "protocol" in self.varied:
            tables["differences"] = [each.cells() for each in self.differences]
        return json.dumps(self.description() | tables, allow_nan=False) + "\n"


def difference_columns(group: Group) -> list[str]:
    return [*(key for key in group.settings if key != "protocol"), *_DIFFERENCE_COLUMNS]


def served_in(result: SweepResult) -> dict[str, list[str]]:
    fixed = result.fixed.get("protocol")
    return by_destinations(
        (str(group.settings.get("protocol", fixed)), group.served) for group in result.summary
    )


def headline(groups: Sequence[Group]) -> tuple[str, ...]:
    """The figures by which to judge a protocol: an SCP, and then the rest. Flows come first."""
    has_traffic = groups[0].has_traffic
    scp = _exact_or_simulated(groups, "traffic_" * has_traffic)
    if not has_traffic:
        return scp, *outages_among(groups), "slots", "messages"
    return scp, "traffic_delivery", *known_among(groups, OF_LEAKS), "traffic_bytes"


def outages_among(groups: Sequence[Group]) -> list[str]:
    """The outages of the route that were asked for."""
    outages = ("connection_outage_", "secrecy_outage_")
    return known_among(groups, [_exact_or_simulated(groups, outage) for outage in outages])


def known_among(groups: Sequence[Group], names: Sequence[str]) -> list[str]:
    """Those of these further figures that some group has."""
    return [name for name in names if any(_has(group, name) for group in groups)]


def energy_matters(result: SweepResult) -> bool:
    """Whether the terminal and `traffic.png` show the energy, as the tables always do."""
    given = {key.replace("-", "_") for key in (*result.fixed, *result.varied)}
    return result.summary[0].has_traffic and not given.isdisjoint(ENERGY_SETTINGS)


def _exact_or_simulated(groups: Sequence[Group], prefix: str) -> str:
    """The column of the exact figure, unless some group has only the simulated one."""
    exact, simulated = f"{prefix}exact", f"{prefix}simulated"
    lacks_exact = any(_has(group, simulated) and not _has(group, exact) for group in groups)
    return simulated if lacks_exact else exact


def _has(group: Group, figure: str) -> bool:
    return figure in group.figures and group.estimate(figure).mean is not None


def checksum_of(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum
