"""SUMO's floating car data: each vehicle's position in each time step, read as a stream."""

import re
from array import array
from collections.abc import Iterator
from xml.parsers import expat

from netsim.errors import InputError
from netsim.formats.limits import check_depth
from netsim.formats.listing import DEGREES, Batch, Listing
from netsim.formats.reading import Reading
from netsim.formats.text.source import Source
from netsim.formats.text.xml import not_valid, refuse_entities

__all__: list[str] = []

_HEADINGS = ["time", "name", "x", "y", "z"]
_IN_DEGREES = re.compile(r'<fcd-output\.geo value="(true|1)"')
_AS_SUMO_WRITES = re.compile(
    r'<(?:vehicle id="([^"&\t\n]++)" x="([-\d.]++)" y="([-\d.]++)"(?: z="([-\d.]++)")?[^\n]*/'
    r'|timestep time="([\d.:]++)"|/timestep)>\n'
)


def is_fcd(start: str) -> bool:
    return start.lstrip().startswith("<") and "<fcd-export" in start


def read_fcd(source: Source, reading: Reading) -> Listing:
    source.check_count(b"<vehicle ")
    reading.fix_columns("SUMO's FCD")
    listing = Listing.of_batches(_HEADINGS, _batches(source, reading))
    if not listing.rows:
        raise InputError("it is SUMO's FCD, but has no vehicles")
    # SUMO copies its options into a comment at the top.
    listing.system = DEGREES if _IN_DEGREES.search(source.start) else None
    return listing


def _batches(source: Source, reading: Reading) -> Iterator[Batch]:
    above = source.start.partition("<")[0].count("\n")
    records = _Records(above, reading)
    try:
        for number, piece in enumerate(source.pieces()):
            records.read(piece if number else piece.lstrip())
            if len(records.lines) > 1000:
                yield records.take()
        records.parser.Parse("", True)
    except expat.ExpatError as error:
        raise not_valid(error, above) from None
    if records.lines:
        yield records.take()


class _Records:
    """Gathers the vehicles. expat checks all the text, but a pattern reads plain lines faster."""

    def __init__(self, lines_above: int, reading: Reading) -> None:
        self._above, self._next_line, self._reading = lines_above, lines_above + 1, reading
        self.parser = expat.ParserCreate(intern=None)  # Interning names costs a third more.
        self.parser.EntityDeclHandler = refuse_entities
        self.lines: list[int] = []
        self._cells: list[str | None] = []  # A tuple for each row would keep the collector busy.
        self._time: str | None = None
        self._depth = 0
        self._may_be_in_comment = True

    def read(self, piece: str) -> None:
        count, parser = piece.count("\n"), self.parser
        parts = [] if self._may_be_in_comment else _AS_SUMO_WRITES.split(piece)
        step = _AS_SUMO_WRITES.groups + 1
        if parts and len(parts) // step == count == piece.count("<"):
            parser.StartElementHandler = parser.EndElementHandler = None
            parser.Parse(piece)
            self._add_lines(*(parts[group::step] for group in range(1, step)))
        else:
            parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
            before = len(self.lines)
            parser.Parse(piece)
            self._may_be_in_comment = len(self.lines) == before or "<!" in piece or "<?" in piece
        self._next_line += count

    def take(self) -> Batch:
        """The records since the last batch."""
        cells, lines, width = self._cells, self.lines, len(_HEADINGS)
        self._cells, self.lines = [], []
        return Batch.on_lines([cells[column::width] for column in range(width)], array("I", lines))

    def _add_lines(self, *groups: list[str | None]) -> None:
        for line, (name, x, y, z, time) in enumerate(zip(*groups, strict=True), self._next_line):
            if name:
                self._cells += (self._time, name, x, y, z)
                self.lines.append(line)
            elif time:
                self._start("timestep", {"time": time})
            else:
                self._end("timestep")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        get = attributes.get
        if tag == "vehicle":
            self._cells += (self._time, get("id"), get("x"), get("y"), get("z"))
            self.lines.append(self.parser.CurrentLineNumber + self._above)
        elif tag == "timestep":
            self._time = get("time")
        elif tag in ("person", "container"):
            self._reading.warn(f"its {tag}s are left out; only vehicles are nodes")
        else:
            check_depth(self._depth)

    def _end(self, _: str) -> None:
        self._depth -= 1
