"""Each hint that a reader prints leads to the right network, and no hint is left out here."""

import ast
import gzip
import json
import re
import shlex
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pytest

from tests.netsim.formats.files import workbook, zipped
from tests.support import ROOT, cli


class Hint(NamedTuple):
    """A file, a plain table of the network that it means, and each way from the one to the other.

    A way is options that the message holds word for word, or a `Filled`, or the file as mended.
    """

    file: str | bytes
    meant: str
    ways: list
    given: str = ""
    also: str = ""
    """Options that go with each way."""


class Filled(str):
    """Options of which the message names only the first, since only the user knows the value."""


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def mend(file, meant):
    """A hint that is followed by typing or saving the plain table."""
    return Hint(file, meant, [meant])


BODY = "A,0,0\nB,30,40\nC,60,5\n"
PLAIN = "name,x,y\n" + BODY
UNNAMED = "x,y\n0,0\n30,40\n60,5\n"
LINKED = PLAIN + "links\nA,B\nB,C\n"
FROM_ONE = "id,x,y\n1,0,0\n2,30,40\n3,60,5\nlinks\n1,2"
POWERS = "name,x,y,power\nA,0,0,1\nB,30,40,10\n"
PLACES = "A,9.2001,52.1003\nB,9.2101,52.1003\n"
SWAPPED = "A,52.1003,9.2001\nB,52.1003,9.2101\n"
GLOBE = "name,lon,lat\n" + PLACES
NODES = [{"id": name, "x": int(x), "y": int(y)} for name, x, y in rows(BODY)]
SHEET, LINKS = rows(PLAIN), [["from", "to"], ["A", "B"], ["B", "C"]]
NS2 = "".join(f"$node_({n}) set X_ {x}\n$node_({n}) set Y_ {y}\n" for n, x, y in ["000", "134"])
MOVING, MOVED = NS2 + '$ns_ at 0 "$node_(1) setdest 30 40 9"\n', "x,y\n0,0\n30,40\n"
ODD = bytes(range(128, 160)).decode("cp437") + ",0,0\nB,3,4"
PLAY, HALFWAY = "--mobility file --start 5", "x,y\n1,0\n30,40"
HIGH_WALKS = "0 0 -9 5 10 2 9 5 20 25 1 5\n0 20 40 5 10 40 40 5 20 50 1 5\n"
BY_NODE = "0 0 0 0\n0 10 2 0\n1 0 20 40\n1 10 40 40\n"
NUMBERED = "1,0,0,0,0\n2,0,10,2,0\n3,1,0,20,40\n4,1,10,40,40"
SPACED = re.sub(r"(?m)^(\d) (\d+)", r"\1 2021-03-04 10:00:0\2", BY_NODE).replace(":010", ":10")
LONG = "".join(
    f"{n // 2},{n % 2},{(n % 2) * 20 + (n // 2) * (0.2, 2)[n % 2]},{n % 2 * 40}\n"
    for n in range(20_200)
)
GPX = "<gpx><wpt lat='1' lon='1'/><wpt lat='2' lon='1'/>{}</gpx>".format(
    "".join(
        f"<trk><name>{name}</name><trkpt lon='{x}' lat='{y}'><time>0</time></trkpt></trk>"
        for name, x, y in rows(PLACES)
    )
)


def geojson(text, **more):
    features = [
        {"type": "Feature", "id": name, "geometry": {"type": "Point", "coordinates": [x, y]}}
        for name, x, y in rows(text)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def tracks(header="time,id,x,y", first="0", last="10"):
    """Two nodes, which after 5 s are as in HALFWAY."""
    return f"{header}\n{first},0,0,0\n{first},1,20,40\n{last},0,2,0\n{last},1,40,40\n".lstrip()


def played(file, *ways, given=PLAY):
    return Hint(file, HALFWAY, list(ways), given, PLAY)


HINTS = {
    # Which columns
    "unknown headings": Hint("name,a,b\n" + BODY, PLAIN, [Filled("--columns x=a,y=b")]),
    "two for a role": Hint("name,x,y,X\nA,0,0,1\nB,30,40,1\nC,60,5,1", PLAIN, ["--columns x=2"]),
    "one heading twice": Hint(
        "name,x,y,x\nA,0,0,1\nB,30,40,1\nC,60,5,1",
        PLAIN,
        [Filled("--columns x=2")],
        "--columns x=x",
    ),
    "a doubtful heading": Hint(
        "name,x_old,y_old,a,b\nA,1,1,0,0\nB,2,2,30,40\nC,3,3,60,5",
        PLAIN,
        [Filled("--columns x=a,y=b")],
    ),
    "two positions": Hint(
        "name,lon,lat,x,y\n" + PLACES.replace("3\n", "3,1,2\n", 1).replace("3\n", "3,5,7\n"),
        GLOBE,
        ["--columns latitude=lat,longitude=lon"],
    ),
    "one point": Hint(
        "name,x,y,a,b\nA,0,0,0,0\nB,0,0,30,40\nC,0,0,60,5", PLAIN, [Filled("--columns x=a,y=b")]
    ),
    "a repeated name": Hint(PLAIN.replace("C", "A"), UNNAMED, ["--columns name="]),
    "a repeated name, with other choices": Hint(
        "name,mac,a a,b\nP,A,0,0\nP,B,30,40\nQ,C,60,5",
        PLAIN,
        ["--columns 'name=mac,x=a a,y=b'"],
        "--columns 'name=name,x=a a,y=b'",
    ),
    "a repeated id": Hint("1 0 0\n1 30 40\n2 60 5", UNNAMED, ["--columns name=,x=2,y=3"]),
    "a name to change": mend(PLAIN.replace("C", "A"), PLAIN),
    # No header
    "one axis": Hint(BODY, PLAIN, [Filled("--columns x=2,y=3")], "--columns x=2"),
    "a time": Hint("A 7 0 0\nB 7 30 40\nC 7 60 5", PLAIN, ["--columns name=1,x=3,y=4", PLAIN]),
    "on a line": Hint(
        "A 0 1 2\nB 30 1 40\nC 60 1 5", PLAIN.replace("0,0", "0,2"), ["--columns name=1,x=2,y=4"]
    ),
    "a height": Hint("A 0 0 2\nB 30 40 3\nC 60 5 2", PLAIN, ["--columns z=4"]),
    "no ids": Hint("0 0 1\n30 40 7\n60 5 2", UNNAMED, ["--columns x=1,y=2,z=3"]),
    "a title like a node": Hint(
        "Lab 20 24\n1 0 0\n2 3 4\n3 9 1\n4 9 9",
        "id,x,y\n1,0,0\n2,3,4\n3,9,1\n4,9,9",
        ["# Lab 20 24\n1 0 0\n2 3 4\n3 9 1\n4 9 9"],
    ),
    "like links": Hint(
        "1 2 -5\n2 3 -6\n3 1 -9", "id,x,y\n1,2,-5\n2,3,-6\n3,1,-9", ["--columns name=1,x=2,y=3"]
    ),
    "like bare links": Hint("1 2\n2 3\n3 1", "x,y\n1,2\n2,3\n3,1", ["--columns x=1,y=2"]),
    "like one track": Hint(
        "".join(f"{n}.5 {n * n % 7} 9\n" for n in range(5)),
        "x,y\n" + "".join(f"{n}.5,{n * n % 7}\n" for n in range(5)),
        ["--columns x=1,y=2"],
    ),
    "transposed": Hint("0.0,30,60\n0,40,5.5", "x,y\n0,0\n30,40\n60,5.5", ["0.0,0\n30,40\n60,5.5"]),
    "degrees among counts": Hint(
        "LTE,9,A,9.2001,52.1003,800\nLTE,9,B,9.2101,52.1003,900",
        GLOBE,
        ["--columns name=3,longitude=4,latitude=5"],
    ),
    "degrees among counts, latitude first": Hint(
        "A,9,52.1003,9.2001,800\nB,9,52.1003,9.2101,900",
        GLOBE,
        ["--columns name=1,latitude=3,longitude=4"],
    ),
    # Powers
    "dBm": Hint(POWERS.replace(",1\n", ",0\n"), POWERS, ["--columns power_dbm=power"]),
    "tx": Hint(
        "name,x,y,tx_power\nA,0,0,10\nB,30,40,20",
        "name,x,y,power\nA,0,0,10\nB,30,40,100",
        ["--columns power_dbm=tx_power"],
    ),
    "EIRP": Hint(POWERS.replace("power", "EIRP"), POWERS, ["--columns power=EIRP"]),
    # Degrees or lengths
    "degrees": Hint("name,x,y\n" + PLACES, GLOBE, ["--coordinates degrees"]),
    "latitude first": Hint("name,x,y\n" + SWAPPED, GLOBE, ["--columns latitude=x,longitude=y"]),
    "latitude first, no header": Hint(SWAPPED, GLOBE, ["--columns name=1,latitude=2,longitude=3"]),
    "lengths like degrees": Hint(
        "name,x,y\n" + PLACES, "name,x (m),y (m)\n" + PLACES, ["--coordinates lengths"]
    ),
    "a sign of degrees": Hint(
        "name,x,y\nA,9.2001°,52.1003°\nB,9.2101°,52.1003°", GLOBE, ["--coordinates degrees"]
    ),
    "hemispheres": Hint(
        "name,x,y\nA,52.1003N,9.2001E\nB,52.1003N,9.2101E",
        GLOBE,
        ["--columns latitude=x,longitude=y"],
    ),
    "swapped": Hint(
        geojson("A,35.6,139.7\nB,35.7,139.8"),
        "name,lat,lon\nA,35.6,139.7\nB,35.7,139.8",
        ["--columns latitude=geometry.x,longitude=geometry.y"],
    ),
    "too large for degrees": Hint(
        geojson("A,0,0\nB,300,400"), "name,x,y\nA,0,0\nB,300,400", ["--coordinates lengths"]
    ),
    "an unknown system": Hint(geojson(PLACES, crs="ours"), GLOBE, ["--coordinates degrees"]),
    "off the globe": Hint(
        "# EPSG:32632\nx,y\n9e9,0\n9e9,5", "x,y\n9e9,0\n9e9,5", ["--coordinates lengths"]
    ),
    "whole degrees": mend("name,lon,lat\nA,92001000,521003000\nB,92101000,521003000", GLOBE),
    "no fix": Hint(GLOBE + "C,0,0", GLOBE, [GLOBE + "C,,"]),
    # Text
    "a decimal point": Hint('x,y\n0,0\n"1,234",5', "x,y\n0,0\n1234,5", ["--decimal point"]),
    "a decimal comma": Hint('x,y\n0,0\n"1,234",5', "x,y\n0,0\n1.234,5", ["--decimal comma"]),
    "thousands": Hint("x;y\n0;0\n1,234;5", "x,y\n0,0\n1234,5", ["--decimal point"]),
    "a code page": Hint(
        "Plzeň,0,0\nB,3,4".encode("cp1250"), "Plzeň,0,0\nB,3,4", [Filled("--encoding cp1250")]
    ),
    "no code page fits": Hint(ODD.encode("cp437"), ODD, [Filled("--encoding cp437")]),
    "damaged text": mend(b"\xef\xbb\xbf" + PLAIN.encode() + b"\xff", PLAIN),
    "a space": Hint(
        "name x y\nNode 1 5 6\nB 3 4",
        "name,x,y\nNode 1,5,6\nB,3,4",
        ['name x y\n"Node 1" 5 6\nB 3 4'],
    ),
    "row numbers": played("id,t,x,y\n" + NUMBERED, "row,id,t,x,y\n" + NUMBERED),
    "a comma": Hint(
        "name,x,y\nA,1,5,6\nB,3,4", "name;x;y\nA,1;5;6\nB;3;4", ['name,x,y\n"A,1",5,6\nB,3,4']
    ),
    # Links
    "unlisted": Hint(LINKED + "C,D", LINKED, ["--skip-unlisted", LINKED]),
    "unlisted, and no link is wanted": Hint(LINKED + "C,D", PLAIN, ["--ignore-links"]),
    "counted from 1": Hint(UNNAMED + "links\n1,2\n2,3", FROM_ONE + "\n2,3", [FROM_ONE + "\n2,3"]),
    "perhaps counted from 1": mend(UNNAMED + "links\n1,2", FROM_ONE),
    "no ends": Hint(json.dumps({"nodes": NODES, "links": [7]}), PLAIN, ["--ignore-links"]),
    "a hyperedge": Hint(
        '<graphml><key id="x" attr.name="x"/><key id="y" attr.name="y"/><graph><hyperedge/>'
        + "".join(
            '<node id="{id}"><data key="x">{x}</data><data key="y">{y}</data></node>'.format(**node)
            for node in NODES
        )
        + "</graph></graphml>",
        PLAIN,
        ["--ignore-links"],
    ),
    "a column of parents": mend("name,x,y,parent\nA,0,0,B\nB,30,40,C\nC,60,5,", LINKED),
    "numbered links": Hint(
        "id,x,y\n1,0,0\n2,30,40\n3,60,5\nlinks\n1,1,3\n2,3,2",
        "id,x,y\n1,0,0\n2,30,40\n3,60,5\nlinks\n1,3\n3,2",
        ["id,x,y\n1,0,0\n2,30,40\n3,60,5\nlinks\nid,source,target\n1,1,3\n2,3,2"],
    ),
    "Cooja": Hint(
        "<simconf><simulation><radiomedium><transmitting_range>50</transmitting_range>"
        "</radiomedium>"
        + "".join(
            "<mote><interface_config><id>{id}</id><x>{x}</x><y>{y}</y></interface_config></mote>".format(
                **node
            )
            for node in NODES
        )
        + "</simulation></simconf>",
        LINKED,
        [Filled("--range 50")],
    ),
    # Workbooks
    "two sheets": Hint(workbook(S=SHEET, T=SHEET[:3]), PLAIN, [Filled("--sheet S")]),
    "another sheet": Hint(workbook(S=SHEET[1:], T=SHEET[:3]), PLAIN, [Filled("--sheet S")]),
    "two sheets of links": Hint(
        workbook(S=SHEET, T=LINKS, U=LINKS[:2]),
        LINKED,
        [workbook(S=SHEET, Links=LINKS, U=LINKS[:2])],
    ),
    "hidden links": Hint(workbook(hidden=["T"], S=SHEET, T=LINKS), PLAIN, ["--ignore-links"]),
    "a failed formula": Hint(
        workbook(S=[*SHEET, ["D", "#REF!", 1]]), PLAIN, [workbook(S=[*SHEET, ["D", None, 1]])]
    ),
    "a stray cell": mend(workbook(S=[*SHEET, *[[]] * 2000, {"XFD": "stray"}]), PLAIN),
    # Files to unpack or convert
    "no workbook": mend(zipped({"content.xml": "<text/>"}), PLAIN),
    "cut short": mend(gzip.compress(PLAIN.encode())[:20], PLAIN),
    "7-Zip": mend(b"7z\xbc\xaf", PLAIN),
    "two files": mend(zipped({"a.csv": PLAIN, "b.csv": PLAIN}), PLAIN),
    "packed twice": Hint(zipped({"a.xlsx": workbook(S=SHEET)}), PLAIN, [workbook(S=SHEET)]),
    "TSPLIB": mend("EDGE_WEIGHT_TYPE: GEO\n1 52.06 9.12\n2 52.06 9.13", GLOBE),
    "TopoJSON": Hint(
        json.dumps({"type": "Topology", "transform": {}, "objects": NODES}),
        GLOBE,
        [geojson(PLACES)],
    ),
    "KML of links": Hint(
        "<kml><NetworkLink/></kml>",
        GLOBE,
        [
            "<kml>"
            + "".join(
                f"<Placemark><name>{name}</name><Point><coordinates>{x},{y}</coordinates></Point>"
                "</Placemark>"
                for name, x, y in rows(PLACES)
            )
            + "</kml>"
        ],
    ),
    # Movement
    "movement": Hint(MOVING, MOVED, [Filled(PLAY)]),
    "a table that stands still": Hint(MOVED, MOVED, [MOVING], PLAY),
    "a script that stands still": Hint(NS2, MOVED, [MOVING], PLAY),
    # Tracks
    "tracks": Hint(tracks(), HALFWAY, ["--mobility file"], also="--start 5"),
    "frames": played(tracks("frame,id,x,y"), "--columns time=frame"),
    "frames of another length": played(
        tracks("frame,id,x,y", last="250"), tracks("frame (1/25 s),id,x,y", last="250")
    ),
    "two that may be the time": played(
        tracks("frame,global_time,id,x,y", "3,0", "4,10"), "--columns time=global_time"
    ),
    "frames, with other choices": played(
        tracks("frame,id,a,b"), "--columns x=a,y=b,time=frame", given=f"{PLAY} --columns x=a,y=b"
    ),
    "a step for a unit": played(tracks("time (10 s),id,x,y"), tracks("time (s),id,x,y")),
    "an unknown time": played(tracks("tiempo,id,x,y"), "--columns name=id,time=tiempo", given=""),
    "an unknown time and name": played(
        tracks("tiempo,nodo,x,y"), "--columns name=nodo,time=tiempo", given=""
    ),
    "an unknown time in no order": played(
        "tiempo,id,x,y\n0,0,0,0\n10,1,40,40\n10,0,2,0\n0,1,20,40",
        Filled("--columns time=tiempo"),
        given="",
    ),
    "no header and no order": played(
        "0 0 0 0\n10 1 40 40\n10 0 2 0\n0 1 20 40", "--columns name=2,x=3,y=4,time=1"
    ),
    "columns for each node": played("t,x0,y0,x1,y1\n0,0,0,20,40\n10,2,0,40,40", tracks()),
    "a number after the position": played(
        re.sub(r"(?m)$", " 7", SPACED.replace("2021-03-04 ", "").strip()),
        "--columns time=2,name=1,x=3,y=4",
    ),
    "bounds above the records": played(
        "0,10,0,40,0,40\n" + tracks(""),
        "#0,10,0,40,0,40\n" + tracks(),
    ),
    "an unknown name": played(tracks("t,who,x,y"), "--columns name=who,time=t", given=""),
    "two names": played(
        "t,car,bus,x,y\n0,0,5,0,0\n0,1,6,20,40\n10,0,6,2,0\n10,1,5,40,40", "--columns name=car"
    ),
    "a long table": played("a,b,x,y\n" + LONG, Filled("--columns time=a,name=b"), given=""),
    "time, then id": played(tracks(""), "--columns name=2,x=3,y=4,time=1"),
    "time, then id, unplayed": played(tracks(""), "--columns name=2,x=3,y=4,time=1", given=""),
    "fractions, then id": played(
        tracks("", "0.0", "10.0"), "--columns name=2,x=3,y=4,time=1", given=""
    ),
    "id, then time": played(BY_NODE, "--columns name=1,x=3,y=4,time=2"),
    "id, then time, unplayed": played(BY_NODE, "--columns name=1,x=3,y=4,time=2", given=""),
    "a survey": Hint("time,x,y\n0.5,0,0\n1.5,30,40\n2.5,60,5", UNNAMED, ["--columns time="]),
    "two places": played(tracks() + "10,1,9,9", tracks()),
    "day or month": played(
        tracks(first="01/02/2020 23:59:55", last="02/02/2020 00:00:05"), "--dates day-first"
    ),
    "midnight": played(
        tracks(first="23:59:55", last="00:00:05"),
        tracks(first="2020-05-01 23:59:55", last="2020-05-02 00:00:05"),
    ),
    "minutes or hours": played(
        tracks(first="00:00", last="00:10"), tracks(first="0:00:00", last="0:00:10")
    ),
    "two kinds of time": played(tracks(last="0:00:10"), tracks()),
    "a clock that was not set": played(
        tracks(first="2020-05-01 10:00:00", last="2020-05-01 10:00:10")
        + "1970-01-01 00:00:00,0,0,0",
        tracks(first="2020-05-01 10:00:00", last="2020-05-01 10:00:10"),
    ),
    "no seconds": played(tracks(last="1e10"), tracks("time (ns),id,x,y", last="1e10")),
    "dates that cannot be read": played(
        tracks("date,time,id,x,y", "4-Mar,23:59:55", "5-Mar,00:00:05"),
        tracks("date,time,id,x,y", "2021-03-04,23:59:55", "2021-03-05,00:00:05"),
    ),
    "dates beside seconds": played(
        tracks("date,time,id,x,y", "2021-03-04,86395", "2021-03-05,5"),
        tracks(first="2021-03-04 23:59:55", last="2021-03-05 00:00:05"),
    ),
    "milliseconds apart": played(
        tracks("time,ms,id,x,y", "0,0", "0,500") + "10,0,0,2,0",
        tracks(),
    ),
    "zones apart": played(
        tracks("time,tz,id,x,y", "10:00:00,CET", "11:00:10,CEST"),
        tracks(first="10:00:00+01:00", last="11:00:10+02:00"),
    ),
    "no colons": played(
        tracks("time (hhmmss),id,x,y", "105955", "110005"),
        tracks("time (hhmmss),id,x,y", "10:59:55", "11:00:05"),
        tracks("time (s),id,x,y"),
    ),
    "rounded times": played(
        tracks(first="1.61490E+09", last="1.61490E+09"),
        tracks(first="1614902370", last="1614902380"),
    ),
    "a name on the first row alone": played(
        "id,time,x,y\n0,0,0,0\n,10,2,0\n1,0,20,40\n,10,40,40", tracks()
    ),
    "a name in two ways": played(tracks().replace("10,1,", "10,1.0,"), tracks()),
    "a space after the date": played(
        "id time x y\n" + SPACED,
        "id date time x y\n" + SPACED,
    ),
    "long JSON": played(json.dumps([{"t": 0}] * 20_001), "time,id,x,y\n" + LONG),
    "long GeoJSON": played(geojson("A,0,0\n" * 20_001), "time,id,x,y\n" + LONG),
    "too many records": played(
        gzip.compress(tracks().encode() + b"20,0,0,0\n" * 10_000_000, 1), tracks()
    ),
    "like BonnMotion": Hint(
        "0 0 0 7 1 1\n0 30 40 9 1 1", MOVED, [Filled("--columns x=2,y=3,name=")]
    ),
    "two axes or three": played("# Bonn\n" + HIGH_WALKS, "#3D\n" + HIGH_WALKS),
    "heights": played("# Bonn\n0 0 0 5 10 2 0 15\n0 20 40 5 10 40 40", "#3D\n" + HIGH_WALKS),
    "tracks beside waypoints": Hint(GPX, GLOBE, ["--mobility file"]),
}

# What marks a hint in the source, and the pieces so marked that lead to no network.
MARK = re.compile(r"--[a-z]|; [a-z]|\bgive\b")
NO_WAY_ON = re.compile(
    r"is not used$|; (its|it begins|the \w+ are|any two|none is|lines and areas) |does not give"
    r"|also for --range|not with --coordinates|cannot choose|give --event|it is a trace|; upgrade"
    r"|make a DataFrame|only vehicles are nodes"
)


@cache
def shown(file, options):
    """The nodes and the number of links, or None, and the warnings or the error."""
    with TemporaryDirectory() as folder:
        # BonnMotion's files are known by their name.
        path = Path(folder, "nodes.movements" if file[:6] == "# Bonn" else "nodes")
        path.write_bytes(file.encode() if type(file) is str else file)
        done = cli("topology", path, *shlex.split(options), "--json")
    network = None if done.exit_code else json.loads(done.stdout)
    return network and (network["nodes"], network["links"]), " ".join(done.stderr.split())


@pytest.mark.parametrize("kind", HINTS)
def test_a_hint_leads_to_the_network(kind):
    file, meant, ways, given, also = HINTS[kind]
    message, right = shown(file, given)[1], shown(meant, "")[0]
    assert MARK.search(message)
    assert right
    assert ways
    for way in ways:
        if isinstance(way, str) and way.startswith("--"):
            offered = way.split()[0] if isinstance(way, Filled) else way
            assert re.search(rf"{re.escape(offered)}(?![\w=]|,\w)", message)
            network, after = shown(file, f"{way} {also}")
        else:
            network, after = shown(way, also or given)
        assert network == right
        # The reader is not told the range, so it goes on asking for it.
        assert kind == "Cooja" or not MARK.search(after)


def test_each_hint_in_the_source_is_followed_above():
    printed = "\n".join(shown(hint.file, hint.given)[1] + " " for hint in HINTS.values())
    hints = []
    for path in (ROOT / "netsim" / "formats").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8")))) * (path.name != "writing.py")
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
        hints += [text for text in texts if isinstance(text, str) and MARK.search(text)]
    assert len(hints) > 50
    assert [hint for hint in hints if hint not in printed and not NO_WAY_ON.search(hint)] == []
