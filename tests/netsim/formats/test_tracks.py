"""Recorded movement: each format, each way of saving a table, and what is refused."""

import bz2
import gzip
import lzma
import re
from datetime import UTC, datetime, timedelta, timezone
from itertools import combinations, pairwise
from math import dist

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netsim import InputError
from netsim.formats import as_topology
from netsim.formats.meaning.projection import project
from netsim.formats.reading import Reading
from netsim.formats.text.times import Times
from netsim.limits import MAX_NODES
from scenarios import Scenario, run
from tests.netsim.formats import recorded
from tests.netsim.formats.files import workbook, zipped
from tests.netsim.formats.recorded import NOON, clock, places_at, random_tracks, records, table
from tests.support import SAMPLES, cli

TRACKS = random_tracks(3)
ROWS = records(TRACKS)
PLAIN, FCD, GPX = table(ROWS), recorded.fcd(TRACKS), recorded.gpx(TRACKS)
FRAME = pd.DataFrame(ROWS, columns=["time", "id", "x", "y"])


def timed(write, rows=ROWS):
    return [(write(time), *rest) for time, *rest in rows]


FORMATS = {
    "table.csv": PLAIN,
    "degrees.csv": table(
        [(clock(t), node, *recorded.in_degrees(x, y)) for t, node, x, y in ROWS],
        "timestamp,taxi_id,lon,lat",
    ),
    "sumo.csv": recorded.sumo_csv(TRACKS),
    "fcd.xml": FCD,
    "WALK.MOVEMENTS": recorded.bonnmotion(TRACKS),
    "walk.gpx": GPX,
    "walk.tcl": recorded.ns2(TRACKS),
    "frame": FRAME,
}


def link_changes(link_range, is_recorded):
    """By brute force, in slots of 0.25 s."""

    def links(time):
        there = [n for n, own in enumerate(TRACKS) if own[0][0] <= time <= own[-1][0]]
        places, nodes = places_at(TRACKS, time), there if is_recorded else range(len(TRACKS))
        return {(a, b) for a, b in combinations(nodes, 2) if dist(*places[[a, b]]) <= link_range}

    return sum(len(a ^ b) for a, b in pairwise(map(links, np.arange(48) / 4)))


@pytest.mark.parametrize("presence", ["always", "recorded"])
def test_each_format_gives_the_same_link_changes_and_the_same_run(tmp_path, presence):
    settings = {"mobility": "file", "range": 30, "duration": 48, "slot_time": 0.25, "packets": 0}
    settings |= {"flow": "0 1 every 2", "warm_up": 6, "draws": 0, "presence": presence}
    outcomes, scps = [], []
    for name, content in FORMATS.items():
        if isinstance(content, str):
            (tmp_path / name).write_text(content)
        result = run(Scenario(topology=tmp_path / name if name != "frame" else content, **settings))
        traffic = result.traffic
        assert result.link_changes == link_changes(30, presence == "recorded"), name
        outcomes.append((result.route, result.messages, traffic.lost, traffic.hops, traffic.delay))
        scps.append(traffic.scp[0].exact)
    assert traffic.delivered
    assert outcomes == outcomes[:1] * len(FORMATS)
    assert scps == pytest.approx(scps[:1] * len(FORMATS), rel=1e-5)


def assert_plays(topology, tracks=TRACKS):
    order = [topology.address(node) for node in range(len(tracks))]
    assert len(topology) == len(tracks)
    assert topology.positions[order].tolist() == [list(track[0][1:]) for track in tracks]
    spans = [(track[0][0], track[-1][0]) for track in tracks]
    assert topology.movement.spans[order] == pytest.approx(np.array(spans))
    for time in np.linspace(0, 1.1 * np.max(spans), 23):
        assert topology.movement(time)[order] == pytest.approx(places_at(tracks, time))


SAVED = {
    "tabs": table(ROWS, separator="\t"),
    "spaces": table(ROWS, separator="  "),
    "decimal commas": table(timed("{}.0".format), separator=";").replace(".", ","),
    "a title and empty rows": "Taxis, May 2020\n\n" + PLAIN.replace("\n3,", "\n,,,\n\n3,"),
    "Windows": PLAIN.replace("\n", "\r\n").encode("utf-16"),
    "newest first": table(ROWS[::-1]),
    "by node": table(sorted(ROWS, key=lambda row: row[1])),
    "each row twice": table(ROWS * 2),
    "pandas' index": FRAME.to_csv(),
    "an id for each row": FRAME.rename(columns={"id": "car_no"}).to_csv(index_label="id"),
    "an unknown heading": table(ROWS, "t,who,x,y"),
    "seconds since 1970": table(timed(lambda time: 1589371195.25 + time)),
    "milliseconds": table(timed(lambda time: 1000 * time), "Time (ms),id,x,y"),
    "ns-3's times": table(timed("+{}e+09ns".format)),
    "pandas' durations": table(timed(lambda time: pd.Timedelta(seconds=time))),
    "times of day": table(timed(lambda time: clock(time, "%I:%M:%S %p"))),
    "dates apart": table(timed(lambda time: clock(time, "%x,%X")), "date,time,id,x,y"),
    "dates at midnight": table(
        timed(lambda time: clock(time, "%m/%d/%Y 0:00,%X")), "date,time,id,x,y"
    ),
    "a row of units": table(timed(lambda time: 1000 * time), "time,id,x,y\nms,,m,m"),
    "a unit for the time alone": table(timed(lambda time: 1000 * time), "time,id,x,y\n[ms],,,"),
    "units between spaces": table(timed(lambda time: 1000 * time), "t,id,x,y\nms,m,m", " "),
    "units above points": table(
        [(1000 * t, n, f"POINT ({x} {y})") for t, n, x, y in ROWS], "time,id,geometry\nms,,"
    ),
    "R, after sorting": '"id" "time" "x" "y"\n'
    + "".join(f'"{99 - k}" "{n}" {t} {x} {y}\n' for k, (t, n, x, y) in enumerate(ROWS)),
    "a stop beside the vehicle": table(
        [(*row, 10 * row[1] + row[0] // 5) for row in ROWS], "time,vehicle,x,y,stop_id"
    ),
    "a trip beside the vehicle": table(
        [(*row, 10 * row[1] + row[0] // 5) for row in ROWS], "time,bus_label,x,y,trip_id"
    ),
    "picoseconds": table(timed(lambda time: 10**12 * time), "time [ps],id,x,y"),
    "workbook": workbook(S=[list(FRAME), *timed(lambda time: NOON + timedelta(seconds=time))]),
    "JSON": FRAME.to_json(orient="records"),
    "gzip": gzip.compress(PLAIN.encode()),
    "zip": zipped({"fcd.xml": FCD}),
    "bzip2": bz2.compress(FCD.encode("utf-16")),
    "xz": lzma.compress(("#2D\n" + recorded.bonnmotion(TRACKS)).encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_way_of_saving_changes_nothing(read, way):
    assert_plays(topology := read(SAVED[way], movement=True))
    assert topology.said == ""


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.assign(time=pd.to_datetime(FRAME.time, unit="s", utc=True)),
        FRAME.assign(time=pd.to_timedelta(FRAME.time, unit="s")).set_index("time"),
        FRAME.set_index(["id", "time"]),
        FRAME.astype({"id": "category"}).set_index("id"),
    ],
)
def test_frames(frame):
    assert_plays(as_topology(frame, movement=True))


@given(
    st.lists(st.datetimes(datetime(1999, 1, 1), datetime(2035, 1, 1)), min_size=1, max_size=8),
    st.sampled_from(
        [
            ("%Y-%m-%d %H:%M:%S.%f", None),
            ("%Y%m%dT%H%M%S.%fZ", None),
            ("%d.%m.%Y %H:%M:%S,%f", "day-first"),
            ("%m/%d/%y %I:%M:%S.%f %p", "month-first"),
            ("%y/%m/%d %H:%M:%S.%f", "year-first"),
            ("%a, %d %B %Y %H:%M:%S.%f %z", None),
        ]
    ),
    st.integers(-12, 12),
)
def test_dates_are_as_far_apart_as_python_says(moments, spelling, zone):
    (form, dates), moments = spelling, [moment.replace(tzinfo=UTC) for moment in moments]
    zones = [timezone(timedelta(minutes=30 * zone * (n % 3) * ("%z" in form))) for n in range(8)]
    cells = [at.astimezone(own).strftime(form) for at, own in zip(moments, zones, strict=False)]
    times = Times("time", "point", Reading(movement=True, dates=dates))
    for batch in filter(None, (cells[:3], cells[3:])):
        times.add(batch, str)
    right = [(moment - min(moments)).total_seconds() for moment in moments]
    assert times.seconds() == pytest.approx(right, abs=2e-6, rel=0)


def two_records(header, first, last):
    return f"{header},id,x,y\n{first},a,0,0\n{first},b,0,1\n{last},a,5,5\n"


@pytest.mark.parametrize(
    ("header", "first", "last", "seconds"),
    [
        ("time,ampm", "12:59:30,PM", "1:00:00,PM", 30),
        ("date,time,half", "2021-03-04,11:59:30,p.m.", "2021-03-05,12:00:00,a.m.", 30),
        ("time,shift", "12:59:30,AM", "13:00:00,AM", 30),
        ("date,time", "2021-03-04T00:00:00Z,10:00:00", "2021-03-05T00:00:00Z,10:00:01", 86_401),
        (
            "built,date,time",
            "2001-01-01,2021-03-04,9:00:00",
            "2001-01-01,2021-03-05,9:00:00",
            86_400,
        ),
        ("date,time", "4-Mar,10:00:00", "4-Mar,10:00:09", 9),
        ("day,tz,time", "4,CET,1614902370", "5,UTC,1614902400", 30),
        ("day,time", "4,2021-03-04 23:59:30", "5,2021-03-05 00:00:00", 30),
        ("hour,time", "9,9:59:30", "10,10:00:00", 30),
    ],
)
def test_the_parts_of_a_time_are_used_or_idle(read, header, first, last, seconds):
    topology = read(two_records(header, first, last), movement=True)
    assert (topology.movement.spans[0, 1], topology.said) == (seconds, "")


def test_a_first_record_with_no_position_is_no_row_of_units(read):
    text = two_records("time", "1 ms", "2001 ms").replace("\n", "\n0 ms,a,,\n", 1)
    assert read(text, movement=True).movement.spans[0] == pytest.approx([0.001, 2.001])


@pytest.mark.parametrize(
    ("unit", "seconds"),
    [
        ("0.1 s", 0.1),
        ("0,5s", 0.5),
        ("1/100 s", 0.01),
        ("1e-3 s", 0.001),
        ("10 ms", 0.01),
        ("5 min", 300),
        ("hour", 3600),
        ("Minuten", 60),
        ("s since 1 May", 1),
        ("UTC", 1),
    ],
)
def test_a_unit_counts_in_the_heading_and_in_a_row_of_its_own(read, unit, seconds):
    for header in (f"time ({unit});id;x;y", f"time;id;x;y\n[{unit}];;m;m"):
        text = header + table(ROWS, "", ";")
        for columns in (None, "time=time"):
            topology = read(text, movement=True, columns=columns)
            assert (topology.movement.spans.max(), topology.said) == (
                pytest.approx(12 * seconds),
                "",
            )


@pytest.mark.parametrize("unit", ["ticks", "jiffies", "10^-3 s", "ms*10", "25 fps"])
def test_an_unknown_unit_is_asked_about_and_then_warned_of(read, unit):
    for header in (f"time ({unit}),id,x,y", f"time,id,x,y\n[{unit}],,m,m"):
        with pytest.raises(InputError, match="for another unit, head it like"):
            read(table(ROWS, header), movement=True)
        said = read(table(ROWS, header), movement=True, columns="time=1").said
        assert f"'{unit}' is no known unit" in said


@pytest.mark.parametrize("heading", ["t2_s", "time_2_s", "time_of_day", "day_time", "time_2d"])
def test_what_only_resembles_a_unit_is_none(read, heading):
    assert_plays(read(table(ROWS, f"{heading},id,x,y"), movement=True, columns="time=1"))


@pytest.mark.parametrize("order", ["tnxy", "ntxy", "nxyt", "xynt", "tnxys", "ntxys", "txyn"])
@pytest.mark.parametrize("has_header", [True, False])
def test_records_under_no_known_heading_are_offered_their_columns(read, order, has_header):
    for rows in (ROWS, ROWS[::-1], sorted(ROWS, key=lambda row: row[1])):
        cells = [[dict(zip("tnxys", (*row, 1.5), strict=True))[c] for c in order] for row in rows]
        text = table(cells, ",".join(order).replace("t", "k") if has_header else "#")
        try:
            said = read(text).said
        except InputError as error:
            said = str(error)
        offered = re.search(r"nodes that move, give --columns ([^\s;]+)", said)[1]
        assert_plays(read(text, movement=True, columns=offered))


@pytest.mark.parametrize(
    "text",
    [
        "row,col,x,y\n0,0,0,0\n0,1,9,0\n1,0,0,9\n1,1,9,9",
        "mast,sector,x,y\nA,1,0,0\nA,2,0,0\nB,1,5,9\nB,2,5,9",
        "id,kind,floor,x,y\na,relay,0,0,0\nb,relay,1,9,0\nc,sink,0,0,9\nd,sink,1,9,9",
        "kind,floor,x,y\nrelay,0,0,0\nrelay,1,9,0\nsink,0,0,9",
    ],
)
def test_still_nodes_in_groups_are_not_taken_for_records(read, text):
    assert "records" not in read(text).said


@pytest.mark.parametrize("header", ["id,vehicle_id", "zone_id,driver", "route_id,plate"])
def test_columns_that_name_the_nodes_in_two_ways_are_asked_about(read, header):
    text = table([(10 * n + t // 5, n, t, x, y) for t, n, x, y in ROWS], f"{header},time,x,y")
    right = f"name={header.split(',')[1]}"
    with pytest.raises(InputError, match=f"several columns may name.*--columns {right}"):
        read(text, movement=True)
    assert_plays(read(text, movement=True, columns=right))


def test_a_last_row_that_was_cut_off_is_warned_of(read, long_tracks):
    for rows in (ROWS, records(long_tracks)):
        text = table([(*row, 3.5) for row in rows], "time,id,x,y,speed")
        said = read(text[:-7], movement=True).said
        assert f"line {len(rows) + 1} lacks numbers at its end" in said


def test_a_column_of_dates_is_shown_as_used(tmp_path):
    path = tmp_path / "dated.csv"
    path.write_text(two_records("date,time", "14.03.2021,10:00:00", "15.03.2021,10:00:00"))
    shown = cli("topology", path, "--mobility", "file").stdout
    assert "date = 'date'" in shown
    assert "Not used" not in shown


def test_a_frame_with_dates_and_times_of_day():
    moments = pd.Timestamp("2021-03-04 23:59:55") + pd.to_timedelta(FRAME.time, unit="s")
    frame = FRAME.assign(date=moments.dt.normalize(), time=moments.dt.time)
    assert_plays(as_topology(frame, movement=True))


@pytest.mark.parametrize(
    ("header", "first", "last", "cause"),
    [
        ("date,time", "20210304,23:59:30", "20210305,00:00:10", "the dates in 'date'"),
        ("Datum,time", "14.03.,10:00:00", "15.03.,10:00:10", "the dates in 'Datum'"),
        ("date,time", "44259,10:00:00", "44260,10:00:10", "the dates in 'date'"),
        ("year,month,day,time", "2021,3,4,10:00:00", "2021,3,5,10:00:10", "the dates in 'day'"),
        ("date,time", "2021-03-04,10:00:00", "soon,10:00:10", "line 4: 'soon' in 'date'"),
        ("date,time", "2021-03-04,10:00:00", "2021-03-04,noon", "line 4: 'noon' in 'time'"),
        ("time,ampm", "10:00:00,AM", "10:00:10,", "line 4: '' in 'ampm'"),
        ("time,nsecs", "7,0", "8,0,a,1,1\n8,500", "two positions.*without 'nsecs'"),
        ("time", "1.6149E+12", "1.61491E+12,a,1,1\n1.61491E+12", "two positions.*rounded"),
        ("time (s)", "210304235930", "210305000110", "without colons"),
        ("time", "145000000", "155000000", "do not look like seconds"),
        ("time", "737924.458", "737924.458115741", "do not look like seconds"),
        ("time", "7", "7", "no name in 'id' comes at two different times"),
    ],
)
def test_a_time_that_is_not_whole_is_refused(read, header, first, last, cause):
    with pytest.raises(InputError, match=cause):
        read(two_records(header, first, last), movement=True)


@pytest.mark.parametrize(
    ("header", "first", "last"),
    [
        ("date,time", "2021-03-04,0", "2021-03-05,10"),
        ("c,time", "14/03,10:00:00", "15/03,10:00:10"),
        ("minute,time", "0,0", "1,10"),
        ("ms,time", "0,10:00:00", "250,10:00:10"),
        ("stamp.nanosec,time", "0,1614902370", "5000,1614902380"),
        ("c,time", "+01:00,2021-03-04 10:00:00", "+02:00,2021-03-04 10:00:10"),
    ],
)
def test_a_column_that_may_be_a_part_of_the_time_is_warned_of(read, header, first, last):
    topology = read(two_records(header, first, last), movement=True)
    assert topology.movement.spans[0, 1] == 10
    assert f"are read without '{header.split(',')[0]}'" in topology.said


def test_a_date_that_changes_deep_in_a_long_table(read, long_tracks):
    rows = timed(lambda time: f"{4 + (time > 6000)}-Mar,{clock(time, '%X')}", records(long_tracks))
    with pytest.raises(InputError, match="the dates in 'date'"):
        read(table(rows, "date,time,id,x,y"), movement=True)


@pytest.mark.parametrize("step", [1, 7, 10, 30, 50, 60, 100, 300, 500, 1000])
@pytest.mark.parametrize("start", ["00:00:00", "10:59:45", "23:59:45"])
def test_clock_times_without_colons_are_told_from_seconds(step, start):
    def seconds(cells):
        times = Times("time", "point", Reading(movement=True))
        times.add(cells, str)
        return times.seconds().tolist()

    moments = pd.date_range(f"2021-03-04 {start}", periods=70, freq=f"{step}s")
    for form in ("%H%M%S", "%y%m%d%H%M%S"):
        with pytest.raises(InputError, match="without colons"):
            seconds(list(moments.strftime(form)))
    for count in (3, 12, 40, 70):
        plain = [int(start.replace(":", "")) + step * n for n in range(count)]
        assert seconds(list(map(str, plain))) == plain


def test_a_date_is_asked_about_unless_another_settles_it(read):
    text = "time,id,x,y\n01/02/2020 0:00,a,0,0\n01/02/2020 0:00,b,0,1\n{}/2020 0:00,a,5,5\n".format
    with pytest.raises(InputError, match=r"line 2: .*--dates day-first or --dates month-first"):
        read(text("02/02"), movement=True)
    ways = [("02/02", "day-first"), ("02/02", "month-first"), ("13/02", None), ("01/13", None)]
    ends = [read(text(day), movement=True, dates=order).movement.spans[0, 1] for day, order in ways]
    assert ends == [86_400 * days for days in (1, 31, 12, 11)]


@pytest.mark.parametrize(
    ("name", "count", "second"),
    [
        ("taxi_id_trace.csv", 2, 1227.2),
        ("datetime_trace.csv", 2, 1227.2),
        ("uav_id_trace.csv", 2, 100),
        ("sumo_xml2csv.csv", 2, 203.96),
        ("newest_first.csv", 2, 100),
        ("bonnmotion.movements", 2, 84.85),
        ("fcd.xml", 3, 400),
    ],
)
def test_unplayed_nodes_stand_at_their_earliest_places_and_the_user_is_told(
    read, name, count, second
):
    content = (SAMPLES / "cases" / name).read_bytes()
    still, moving = read(content, name), read(content, name, movement=True)
    assert (len(still), still.movement) == (count, None)
    assert dist(*still.positions[:2]) == pytest.approx(second, abs=0.1)
    assert still.positions.tolist() == moving.movement(0).tolist() != moving.movement(9).tolist()
    assert "--mobility file" in still.said


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y,timestamp\na,0,0,2020-05-01 10:00:00\nb,3,4,2020-05-01 10:00:03\nc,1,1,",
        "time,x,y\n0,0,0\n0,3,4\n0,1,1",
        "name,type,time,x,y\na,relay,0,0,0\nb,relay,5,3,4\nc,sink,0,1,1",
    ],
)
def test_a_still_network_may_have_times(read, text):
    assert (len(topology := read(text)), topology.said) == (3, "")
    with pytest.raises(InputError, match=r"no movement|if its rows are records"):
        read(text, movement=True)


@pytest.fixture(scope="module")
def long_tracks():
    """More records than a network may have nodes, so that they are read in batches."""
    places = np.random.default_rng(1).uniform(0, 999, (3, MAX_NODES // 3 + 100, 2)).round(2)
    return [[(time, *place) for time, place in enumerate(own)] for own in places.tolist()]


LONG = {
    "by node": lambda rows: table(sorted(rows, key=lambda row: row[1])),
    "spaces": lambda rows: table(rows[::-1], separator=" "),
    "quotes": lambda rows: re.sub(r"(?m)^(\w+),(\w+)", r'"\1","\2"', table(rows)),
    "points": lambda rows: table([(t, n, f"POINT({x} {y})") for t, n, x, y in rows], "t,id,wkt"),
    "no fix": lambda rows: table(rows).replace("\n1", "\n0.5,0,NA,7\n1"),
    "untidy": lambda rows: (
        table(timed(lambda time: clock(time, "%d.%m.%Y %X"), rows), separator="; ")
        .replace("\n13.05.2020 12:30:00", "\n\n13.05.2020 12:30:00")
        .replace("\n13.05.2020 13:00:00", "\n# a break\ntime; id; x; y\n13.05.2020 13:00:00", 1)
        .replace(".", ",")
        .replace(",05,", ".05.")
    ),
}


@pytest.mark.parametrize("way", LONG)
def test_long_tables(read, long_tracks, way):
    topology = read(LONG[way](records(long_tracks)), movement=True)
    legs = [topology.movement.to_json()[topology.address(node)] for node in range(3)]
    assert legs == [[[*a, *b] for a, b in pairwise(track)] for track in long_tracks]


@pytest.mark.parametrize("steps", [1000, MAX_NODES + 1000])
def test_sumo_may_begin_with_many_empty_steps(read, steps):
    header, body = recorded.sumo_csv(TRACKS).split("\n", 1)
    text = f"{header}\n" + "0.00;;;;\n" * steps + body
    assert_plays(read(text, movement=True))
    with pytest.raises(InputError, match=f"line {steps + 2}: 'far'"):
        read(text.replace(str(TRACKS[0][0][1]), "far", 1))


@pytest.mark.parametrize(
    "edit",
    [
        lambda step: step,
        lambda step: "<!--\n" + step.replace('x="', 'x="1') * 4 + "-->\n" + step,
        lambda step: "<![CDATA[\n" + step.replace('x="', 'x="1') * 4 + "]]>\n" + step,
        lambda step: step.replace('"', "'"),
        lambda step: step.replace('id="1', 'id="&#49;').replace(" y=", "\ny="),
    ],
)
def test_fcd_is_read_alike_however_its_lines_are_written(read, long_tracks, monkeypatch, edit):
    monkeypatch.setattr("netsim.formats.text.source.PIECE", 150)
    tracks = [track[:60] for track in long_tracks]
    text = re.sub(
        r'(?s)<timestep time=".7.*?</timestep>\n', lambda m: edit(m[0]), recorded.fcd(tracks)
    )
    assert_plays(read(text, movement=True), tracks)
    line = text.count("\n", 0, text.index('time="52')) + 3
    with pytest.raises(InputError, match=f"line {line}: node '0' has two positions"):
        read(re.sub(r'(?s)(time="52.*?id=")1', r"\g<1>0", text, count=1), movement=True)


def test_fcd_that_sumo_wrote_in_degrees(read):
    tracks = [[(t, *recorded.in_degrees(x, y)) for t, x, y in track] for track in TRACKS]
    text = recorded.fcd(tracks).replace("\n", '\n<!-- <fcd-output.geo value="true"/> -->', 1)
    found, right = read(text, movement=True).movement(5), places_at(TRACKS, 5)
    assert found - found[0] == pytest.approx(right - right[0], abs=1e-3)


def test_a_long_frame(long_tracks):
    frame = pd.DataFrame(records(long_tracks), columns=list(FRAME))
    assert_plays(as_topology(frame, movement=True), long_tracks)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("soon,0,1,1", "'soon' in 'time'"),
        ("#VALUE!,0,1,1", "'#VALUE!' in 'time'"),
        ("9,0,1,1", "here and on line 29"),
        ("9,0,1,1,7", "cells"),
    ],
)
def test_a_fault_deep_in_a_long_table_has_its_line(read, long_tracks, row, cause):
    lines = table(records(long_tracks)).split("\n")
    lines[15_000:15_000] = ["", row]
    with pytest.raises(InputError, match=f"line 15002: .*{cause}"):
        read("\n".join(lines), movement=True)


def test_records_are_streamed_past_the_limit_on_files(read, long_tracks, monkeypatch):
    monkeypatch.setattr("netsim.formats.text.source.MAX_BYTES", 1000)
    tracks = [track[:2000] for track in long_tracks]
    for content in (recorded.fcd(tracks), gzip.compress(table(records(tracks)).encode(), 1)):
        assert_plays(read(content, movement=True), tracks)


@pytest.mark.parametrize("centre", [(47, 8, 0.1), (-17, 179.9, 2), (89, 20, 1), (0, 0, 60)])
def test_many_records_are_projected_as_a_few_are(centre):
    few = np.random.default_rng(2).uniform(-centre[2], centre[2], (100, 2)) + centre[:2]
    few[:, 1] = (few[:, 1] + 180) % 360 - 180
    many = np.tile(few, (MAX_NODES // 100 + 1, 1))
    assert project(*many.T)[:100] == pytest.approx(project(*few.T), abs=1e-5, rel=0)


START = "time,id,x,y\n0,a,0,0\n0,b,1,1\n1,b,2,2\n"
ONE = [[(0, 1, 2), (5, 3, 4)]]
REFUSED = {
    r"line 5: node 'b' has two positions at one time, here and on line 4": [START + "1,b,3,3"],
    "line 5: node '0' has two positions": [FCD.replace('id="1"', 'id="0"')],
    "line 2: node '0' has two positions": ["#2D\n0 1 1 0 2 2\n0 5 5"],
    "line 5: .* is not a time": [
        START + f"{time},a,3,3" for time in ("", "noon", "1:61:00", "inf", "#DIV/0!", "######")
    ],
    "line 5: '2020-02-30 10:00:01' in 'time' is not a time": [START + "2020-02-30 10:00:01,a,3,3"],
    "line 4: 'x' in 'time' is not a time": [FCD.replace('time="0.00"', 'time="x"')],
    "track '0', point 1: '' in 'time'": [re.sub("<time>.*?</time>", "", GPX, count=1)],
    "line 5: the record has no name": [START + "2,,3,3"],
    "no column that names the nodes": [FRAME.drop(columns="id").to_csv(index=False)],
    "'y' is empty": [FRAME.assign(y=None).to_csv(index=False)],
    "line 5: 'far' in 'x'": [START + "2,a,far,3"],
    "one node.* a network needs at least two": [
        (SAMPLES / "cases" / "one_track.csv").read_text(),
        table(records(ONE)),
        recorded.fcd(ONE),
        recorded.gpx(ONE),
        "#2D\n" + recorded.bonnmotion(ONE),
    ],
    "line 3: expected waypoints": ["#2D\n0 1 1 5 2 2\n0 1 1 5 2", "#2D\n0 1 1\n5 1 1 4 2 2"],
    "declares XML entities": [f'<!DOCTYPE a [<!ENTITY e "0">]>{text}' for text in (FCD[22:], GPX)],
    r"line \d+: it is not valid XML": [FCD[:-20]],
    "has no vehicles": ['<fcd-export><timestep time="0"/></fcd-export>'],
}


@pytest.mark.parametrize(
    ("cause", "text"), [(cause, text) for cause in REFUSED for text in REFUSED[cause]], ids=len
)
def test_bad_input_gets_its_cause(read, cause, text):
    with pytest.raises(InputError, match=cause):
        read(text, movement=True)


def test_too_many_records_are_refused_before_any_is_read(read, long_tracks, monkeypatch):
    monkeypatch.setattr("netsim.formats.limits.MAX_RECORDS", 10)
    monkeypatch.setattr("netsim.formats.meaning.Records", None)
    for text in (FCD, "#2D\n" + recorded.bonnmotion(TRACKS), table(records(long_tracks))):
        with pytest.raises(InputError, match="over the limit of 10 records"):
            read(text, movement=True)
    with pytest.raises(InputError, match="over the limit of 10 records"):
        as_topology(FRAME, movement=True)
