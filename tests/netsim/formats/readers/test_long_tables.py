"""The quick reading of a long table gives the same cells as the careful one of a short table."""

import random

import pytest

from netsim import InputError
from netsim.formats.readers.table import read_long_table, read_table
from netsim.formats.reading import Reading
from netsim.formats.text.source import pieces_of

POSITIONS = {"x{0}y": "{1}{0}{2}", "geometry": "POINT ({1} {2})", "pos": '"({1}, {2})"'}
NOTES = ["ok", "", "gate #3", "no 3 #b", '"a{0} b"', '" padded "', '"say ""hi"""', '"two\nlines"']
ASIDES = ["", "{0}{0}{0}", "# a break", "  // 1 2", "-----", "{1}"]


def untidy(seed):
    rng = random.Random(seed)
    sign, (axes, position) = rng.choice(",;\t|"), rng.choice(list(POSITIONS.items()))
    header = f"t{sign}id{sign}{axes.format(sign)}{sign}note"
    lines, dirt = [header], rng.choice([0.01, 0.3])

    def seldom(usual, others):
        return rng.choice(others) if rng.random() < dirt else usual

    for row in range(600):
        place = position.format(sign, seldom(row / 4, [-3, "1e-2"]), rng.randrange(99))
        place = seldom(place, [place, place, "NA" + f"{sign}NA" * (axes == "x{0}y")])
        cells = [str(row), seldom("a", ['"b"', " c ", '"d e"']), place]
        cells += seldom(["ok"], [[], ["ok", ""], [rng.choice(NOTES).format(sign)]])
        lines += [sign.join(cells), *seldom([], [[rng.choice(ASIDES).format(sign, header)]])]
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(12))
def test_untidy_rows(seed, monkeypatch):
    monkeypatch.setattr("netsim.formats.text.source.PIECE", 1500)
    text = untidy(seed)
    short = read_table(text, Reading())
    long = read_long_table(pieces_of(text), Reading(), InputError("no table"))
    assert len(long.rows) < 300
    rows = dict(zip(long.places, long.rows, strict=True))
    for batch in long.rest:
        cut = enumerate(zip(*batch.columns, strict=True))
        rows |= {batch.place(number): list(row) for number, row in cut if any(row)}
    assert long.headings == short.headings
    assert list(rows.items()) == list(zip(short.places, short.rows, strict=True))
