"""The coordinate system that a file declares, as pyproj understands it."""

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from pyproj import CRS

from netsim.arrays import Floats
from netsim.errors import InputError, quoted
from netsim.formats.listing import Listing
from netsim.formats.reading import Reading, some
from netsim.formats.text.numbers import is_missing
from netsim.formats.text.points import names_a_system

__all__: list[str] = []

_PLAIN_DEGREES = re.compile(r"(?i)(?:(?:urn:|http)\S*)?(?:epsg\W*)?\b4326|\S*crs:?84|wgs[ _-]?84")
_PLAIN_LENGTHS = re.compile(r"(?i)0|-1|cartesian|local|planar|euclidean|m|met(?:re|er)s|lengths")
_CODE = re.compile(
    r"(?i)(?:.*\binit\W+epsg:|(?:epsg|srid)\W*|http.*/epsg/(?:0/)?)?(\d{4,6})(?:\.0|\W.*)?"
)
_STEP = 10.0


class System(NamedTuple):
    """A coordinate system, by its name and as pyproj knows it."""

    name: str
    in_degrees: bool = False
    crs: "CRS | None" = None
    """None where the positions need no transformation."""

    @property
    def is_map(self) -> bool:
        return self.crs is not None and self.crs.is_projected

    @property
    def unit(self) -> tuple[str, float]:
        """Its name, and how many metres it is."""
        assert self.crs
        axis = self.crs.axis_info[0]
        return axis.unit_name, axis.unit_conversion_factor

    def to_degrees(self, positions: Floats) -> tuple[Floats, Floats]:
        """The latitudes and the longitudes."""
        from pyproj import Transformer

        transformer = Transformer.from_crs(self.crs, "EPSG:4326", always_xy=True)
        longitudes, latitudes = transformer.transform(*positions.T)
        if not (np.isfinite(longitudes).all() and (np.abs(latitudes) <= 90).all()):
            raise InputError(
                f"its positions are off the globe in its coordinate system, {quoted(self.name)}; "
                "to take them as they are, give --coordinates lengths"
            )
        return latitudes, longitudes

    def scale_error(self, positions: Floats) -> float:
        """The largest relative error of a short step from any node, in any of four directions."""
        from pyproj import Geod

        if not self.is_map:
            return np.inf
        starts = self.to_degrees(positions)
        errors = []
        for angle in np.radians([0, 45, 90, 135]):
            ends = self.to_degrees(positions + _STEP * np.array([np.cos(angle), np.sin(angle)]))
            true = Geod(ellps="WGS84").inv(*starts[::-1], *ends[::-1])[2]
            errors.append(np.abs(_STEP * self.unit[1] / np.maximum(true, 1e-9) - 1).max())
        return float(max(errors))


def system_of(listing: Listing, reading: Reading) -> System | None:
    """The system of x and y, by the user's word or else by the file's."""
    if reading.coordinates:
        return System(reading.coordinates, reading.coordinates == "degrees")
    in_cells = {
        text
        for column, heading in enumerate(listing.headings)
        if names_a_system(heading.rpartition(".")[2])
        for text in listing.texts(column)
        if not is_missing(text)
    }
    if len(in_cells) > 1 and all(re.search(r"\d{4}", text) for text in in_cells):
        raise InputError(f"its nodes are in several coordinate systems: {some(sorted(in_cells))}")
    # An attribute of the nodes may be left over from before the file was converted.
    name = listing.system or (in_cells.pop() if len(in_cells) == 1 else None)
    if name is None:
        return None
    if _PLAIN_DEGREES.fullmatch(name := name.strip()):
        return System(name, in_degrees=True)
    if _PLAIN_LENGTHS.fullmatch(name):
        return System(name) if name not in ("0", "-1") else None
    if (crs := _interpreted(name)) is None:
        reading.warn(
            f"its coordinate system, {quoted(name)}, is unknown, so the positions are taken as "
            "lengths; give --coordinates lengths if they are, or else --coordinates degrees"
        )
        return None
    if crs.is_geographic and np.isclose(crs.axis_info[0].unit_conversion_factor, np.radians(1)):
        return System(crs.name, in_degrees=True)
    return System(crs.name, crs=None if crs.is_engineering else crs)


def _interpreted(name: str) -> "CRS | None":
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    code = _CODE.fullmatch(name)
    for text in [f"EPSG:{code[1]}", f"ESRI:{code[1]}"] if code else [name]:
        try:
            crs = CRS.from_user_input(text).to_2d()
            if crs.is_engineering:
                return crs
            Transformer.from_crs(crs, "EPSG:4326")
        except (ProjError, ValueError):
            continue
        # PROJ takes any other words for a part of some system's name.
        is_exact = re.search(r"[:=\[]", text) or _letters(text) == _letters(crs.name)
        if is_exact and (crs.is_geographic or crs.is_projected):
            return crs
    return None


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()
