import gzip
import io

import openpyxl
import pytest

from netsim import InputError
from tests.support import cli_json, refusal

HEADER, *ROWS = NODES = [["name", "x", "y"], ["A", 0, 0], [7, 10.125, 1.5], ["007", 20, 5]]
POSITIONS = [row[1:] for row in ROWS]
NAMES = ("A", "7", "007")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


SAME_AS_CLEAN = {
    "clean": {"S": NODES},
    "no header": {"S": ROWS},
    "title and gaps": {"S": [["Survey of 2024"], [], HEADER, [], ROWS[0], [], *ROWS[1:]]},
    "moved right": {"S": [["Survey"], *([None, None, *row] for row in NODES)]},
    "numbers as text": {"S": [[str(cell) for cell in row] for row in NODES]},
    "a decimal comma": {"S": [HEADER, ROWS[0], [7, 10.125, "1,5"], ROWS[2]]},
    "line breaks": {"S": [["Node\nname", "X\n(m)", "Y\n(m)"], *ROWS]},
    "other sheets": {"About": [["Survey"], ["year", 2024]], "S": NODES, "Empty": []},
    "pasted": {"S": [[",".join(map(str, row))] for row in NODES]},
}


@pytest.mark.parametrize("kind", SAME_AS_CLEAN)
def test_a_workbook_as_people_save_it(read, kind):
    topology = read(workbook(**SAME_AS_CLEAN[kind]))
    assert (topology.names, topology.positions.tolist()) == (NAMES, POSITIONS)
    assert (topology.links, topology.said) == (None, "")


def test_a_split_accent_is_joined_to_its_letter(read):
    assert read(workbook(S=[*NODES, ["Zu\u0308rich", 1, 2]])).names[-1] == "Zürich"


def test_a_workbook_in_gzip(read):
    assert read(gzip.compress(workbook(S=NODES))).names == NAMES


@pytest.mark.parametrize(
    "sheets",
    [
        {"Links": [["A", 7], [7, "007"]]},
        {"B": [["Wiring"], [], ["No", "From node", "To node"], [1, "A", 7], [2, "007", 7]]},
        {"Edges": [["target", "weight", "source"], ["A", 3, 7], ["007", 4, 7]]},
    ],
)
def test_links_in_another_sheet(read, sheets):
    data = workbook(**sheets, S=NODES)
    assert (read(data).links.tolist(), read(data).said) == ([[0, 1], [1, 2]], "")
    assert read(data, ignore_links=True).links is None


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        ({"Links": [["A", 7]], "Edges": [["A", "007"]]}, "'Links', 'Edges' are not read"),
        ({"Adjacency": [[0, 1, 0], [1, 0, 1], [0, 1, 0]]}, "matrix"),
        ({"More": [[1, 2], [3, 4]]}, "--sheet would read 'More'"),
    ],
)
def test_sheets_that_are_left_out_are_named(read, sheets, warning):
    topology = read(workbook(S=NODES, **sheets))
    assert (topology.links, warning in topology.said) == (None, True)


def test_the_user_chooses_among_sheets_of_nodes(tmp_path):
    (path := tmp_path / "floors.xlsx").write_bytes(workbook(Ground=NODES, Roof=NODES[:3]))
    assert "'Ground', 'Roof' may hold nodes; choose one with --sheet" in refusal("run", path)
    assert "the sheets are 'Ground', 'Roof'" in refusal("run", path, "--sheet", "Attic")
    assert len(cli_json("topology", path, "--sheet", "roof")["nodes"]) == 2


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Title"], [], *NODES, ["D", "far", 1]], "sheet 'S', line 7: 'far'"),
        ([["who", "across", "up"], *ROWS], "'who', 'across', 'up'; name the columns"),
        ([*NODES, *[[]] * 2000, {"XFD": "stray"}], "spans over 20,000,000 cells"),
        ([["nothing"]], "no positions"),
    ],
)
def test_refusals(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(workbook(S=rows))
