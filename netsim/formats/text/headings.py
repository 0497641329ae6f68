"""What a column's heading says: its role, and the unit of its values."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from netsim.formats.reading import Reading, some

__all__: list[str] = []


def _each(meanings: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


METRES = {"m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344}
UNITS = _each(
    {
        "m": "m meter meters metre metres",
        "km": "km kilometer kilometers kilometre kilometres",
        "cm": "cm centimeters centimetres",
        "mm": "mm millimeters millimetres",
        "ft": "ft feet foot",
        "yd": "yd yards",
        "mi": "mi miles",
        "px": "px pixel pixels",
        "deg": "deg degs degree degrees dd",
        "rad": "rad radians",
        "w": "w watt watts",
        "mw": "mw milliwatt milliwatts",
        "kw": "kw",
        "dbm": "dbm",
        "dbw": "dbw",
        "db": "db",
    }
)
_ROLES = _each(
    {
        "x": "x easting eastings east rechtswert",
        "y": "y northing northings north hochwert",
        "z": "z height altitude alt elevation elev ele hohe hoehe",
        "latitude": "latitude lat breite breitengrad latitud latitudine",
        "longitude": "longitude lon long lng lange laenge langengrad longitud longitudine",
        "power": "power pwr ptx leistung sendeleistung puissance potencia",
        # Three ranks of columns that may hold the names, the likeliest first.
        "name": "name names hostname nom nombre nome naam",
        "id": "id ids identifier uid uuid key",
        "label": "label labels host address addr mac eui code no nr num number title city",
    }
)
PLANE = ("x", "y")
GLOBE = ("latitude", "longitude")
AXES = (*PLANE, *GLOBE)
NAME_ROLES = ("name", "id", "label")
ONLY_LINKS = "it lists links, but no positions of nodes"
BY_NODE = "it may have an x and a y for each node; if so, give each node rows of its own"
DEEP = 50
"""The remoteness of a value within objects that we do not know, as in `status.location.x`."""
DRAWN = 70
"""The remoteness of a position in a drawing of the graph."""
GUESS = 100
"""The remoteness of an axis beside a word that we do not know, as in `x_true` or `BS Lat`."""
_MEASURES = "error err std sigma var min max size vel velocity speed acc offset dir delta ref"
_NOT_A_PLACE = frozenset(_MEASURES.split())
_OTHER_VECTORS = _NOT_A_PLACE | {
    "target",
    "destination",
    "goal",
    "rotation",
    "orientation",
    "scale",
    "direction",
    "acceleration",
    "accuracy",
    "bounds",
    "bbox",
}
_CONTAINERS = ("data", "properties", "attributes", "attrs", "graphics", "center", "viz", "radio")
_THINGS = "node nodes sensor mote station site device ap router gateway tower cell knoten"
_FILLERS = (
    "pos position positions coord coords coordinate coordinates koordinate coordonnee coordenada "
    "axis loc location point value in of gps geo utm wgs wgs84 decimal local network tx transmit "
    "transmission output linear level stop"
)
_THING_WORDS = frozenset(_THINGS.split())
_FILLER_WORDS = frozenset(_FILLERS.split()) | _THING_WORDS
_POINT = re.compile(
    r"(node)?(pos|position|coords?|coordinates?|loc|location|xyz?|point|(the|wkt)?geom(etry|wkt)?|wkt"
    r"|lat(itude)?(lon|lng|long|longitude)|(lon|lng|long|longitude)lat(itude)?)"
)
_GLUED = re.compile(
    r"(pos|coord|loc|node|sensor|mote|station|site|device|tx)(x|y|z|id|name|power)"
    r"|(?:tx)?(power)(dbm|mw)|(x|y|z)(pos|position|coord|cord|coor|coordinate|loc)"
)
BRACKETS = re.compile(r"(?<=\S)\s*[(\[{](.*?)[)\]}]")
_OTHER_WAY = {"latitude": ("s", "south"), "longitude": ("w", "west")}
_USUAL_WAY = {"latitude": ("n", "north"), "longitude": ("e", "east")}


class Meaning(NamedTuple):
    """What a heading says of its column: the role, and the unit."""

    role: str | None
    unit: str | None = None
    sign: int = 1
    """-1 for degrees that count to the west or the south."""
    remoteness: int = 0
    """How far the heading is from the bare word. Of two for the names, the nearer wins."""

    @property
    def sure_role(self) -> str | None:
        return None if self.remoteness == GUESS else self.role


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning:
    """The role and unit of a column.

    >>> [meaning_of(heading)[:2] for heading in ("X (m)", "txPower_dBm", "x_error")]
    [('x', 'm'), ('power', 'dbm'), (None, None)]
    """
    heading = heading[:200]
    remarks = words_of(" ".join(BRACKETS.findall(heading)))
    bare = BRACKETS.sub(" ", heading)
    if meaning := _meaning(words_of(bare), remarks):
        return meaning
    parents, dot, last = bare.rpartition(".")
    if dot and (meaning := _meaning(words_of(last), remarks)):
        return _within(parents.split("."), meaning)
    words = words_of(bare)
    known = [word for word in words if word in _ROLES or word in UNITS or word in _FILLER_WORDS]
    if len(known) == len(words) - 1 and not dot and not _NOT_A_PLACE.intersection(words):
        meaning = _meaning(known, remarks)
        if meaning and meaning.role in AXES:
            return meaning._replace(remoteness=GUESS)
    return Meaning(None)


def words_of(heading: str) -> list[str]:
    """The words in lower case and without accents, however they were joined."""
    text = unicodedata.normalize("NFKD", heading.replace("°", " deg "))
    text = "".join(character for character in text if not unicodedata.combining(character))
    text = re.sub(r"dB[mW]?|[mk]W\b", lambda unit: f" {unit[0].lower()} ", text)
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    return [part for word in words for part in _unglued(word)]


@lru_cache(maxsize=4096)
def is_point(heading: str) -> bool:
    """Whether the heading may stand for a whole position."""
    return bool(_POINT.fullmatch("".join(words_of(BRACKETS.sub("", heading[:200])))))


def _unglued(word: str) -> list[str]:
    glued = _GLUED.fullmatch(word)
    return [part for part in glued.groups() if part in _ROLES or part in UNITS] if glued else [word]


def _within(parents: list[str], meaning: Meaning) -> Meaning:
    """What a key means inside these objects: `position.x` is the node's x, but not `velocity.x`."""
    words = {word for parent in parents for word in words_of(parent)}
    if all(map(_is_container, parents)):
        is_drawn = meaning.role in (*PLANE, "z") and words & {"graphics", "viz"}
        remoteness = DRAWN if is_drawn else meaning.remoteness + 1
    elif words & _OTHER_VECTORS or meaning.role == "power":
        return Meaning(None)
    elif meaning.role in (*PLANE, "z") and not is_point(parents[-1]):
        if meaning.role == "z":
            return Meaning(None)
        remoteness = DEEP if words <= {"metadata", "meta", "value", *_CONTAINERS} else GUESS
    else:
        remoteness = DEEP
    return meaning._replace(remoteness=GUESS if meaning.unit == "px" else remoteness)


def _is_container(key: str) -> bool:
    return key.lower() in _CONTAINERS or is_point(key) or _FILLER_WORDS.issuperset(words_of(key))


def _meaning(words: list[str], remarks: list[str]) -> Meaning | None:
    sign = 1
    roles = {_ROLES.get(word) for word in words}
    for role, other_way in _OTHER_WAY.items():
        if role in roles:
            sign = -1 if set(other_way) & {*words, *remarks} else 1
            words = [word for word in words if word not in (*other_way, *_USUAL_WAY[role])]
    unit = next((UNITS[word] for word in (*words, *remarks) if word in UNITS), None)
    telling = [word for word in words if word not in _FILLER_WORDS and word not in UNITS]
    roles = {_ROLES.get(word) for word in telling}
    if not telling and _THING_WORDS.intersection(words[-1:]) and not unit:
        return Meaning("id", remoteness=1 + len(words))
    is_radiated = telling == ["p"] or (not telling and "tx" in words)
    if is_radiated and unit in ("dbm", "dbw", "mw", "w"):
        return Meaning("power", unit)
    roles |= {_ROLES[word] for word in remarks if word in ("lat", "lon", "latitude", "longitude")}
    if roles in ({"x", "longitude"}, {"y", "latitude"}):
        roles -= {"x", "y"}
    if len(roles) != 1 or not (found := roles.pop()):
        return None
    if unit in ("deg", "rad"):
        found = {"x": "longitude", "y": "latitude"}.get(found, found)
    if unit == "px":
        return Meaning(found, unit, remoteness=GUESS)
    return Meaning(found, unit, sign, remoteness=int(len(words) > 1 and found in NAME_ROLES))


def names_a_position(headings: Sequence[str], reading: Reading) -> bool:
    """Whether these cells, taken as a header, tell where the positions are."""
    roles = {meaning_of(heading).role for heading in headings}
    written = {folded(heading) for heading in headings if not heading.strip().isdecimal()}
    chosen = {role for role, choice in reading.columns.items() if folded(choice) in written - {""}}
    return bool(chosen) or roles.issuperset(PLANE) or roles.issuperset(GLOBE)


def no_position(headings: Sequence[str]) -> str:
    if {"source", "target"} <= set(map(folded, headings)):
        return ONLY_LINKS
    among = (
        f"among {some([heading for heading in headings if heading], 30)}"
        if headings
        else "for the nodes"
    )
    lead = f"{BY_NODE}; else " * has_columns_by_node(headings)
    return (
        f"there is no position (x and y, or latitude and longitude) {among}; "
        f"{lead}name the columns, as in --columns x=NAME,y=NAME"
    )


def has_columns_by_node(headings: Sequence[str]) -> bool:
    """Whether several positions are numbered, as in `x1, y1, x2, y2` or `uav1_x`."""
    numbered = [re.sub(r"\d+", " ", text[:200]) for text in headings if re.search(r"\d", text)]
    return sum(meaning_of(text).role in AXES for text in numbered) >= 4


def folded(heading: str) -> str:
    return " ".join(heading.casefold().split())
