import pytest

from netsim import InputError, Topology
from scenarios import Scenario
from scenarios.loading import load_topology
from tests.support import SAMPLES, cli_json, refusal

TEXT = '# Zürich\ntopology = "line:4"\nsource = "a\u2028b"\nmax-slots = 12\ndensity = [1e-5, 2]\n'


def saved(folder, content):
    path = folder / "study.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def test_a_file_of_format_1_still_runs_and_options_override_it():
    result = cli_json("run", SAMPLES / "scenario-1.toml")
    assert result["route"] == ["=1+1", "007", "roof"]
    assert [at["density"] for at in result["scp"]] == [1e-5, 1e-3]
    assert cli_json("run", SAMPLES / "scenario-1.toml", "--source", "007")["route"] == [
        "007",
        "roof",
    ]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_however_an_editor_saves_it(tmp_path, encoding, line_end):
    path = saved(tmp_path, TEXT.replace("\n", line_end).encode(encoding))
    expected = Scenario(topology="line:4", source="a\u2028b", max_slots=12, density=[1e-5, 2])
    assert Scenario(topology=path) == expected


@pytest.mark.parametrize("name", ["data/nodes.csv", "data\\nodes.csv"])
@pytest.mark.parametrize(
    "columns", ['columns = "x=b,y=a"', 'columns = ["y=a", "x=b"]', '[columns]\nx = "b"\ny = 1']
)
def test_the_topology_lies_beside_the_file_and_is_read_as_it_says(tmp_path, name, columns):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "nodes.csv").write_text("a\tb\n1,200\t3\n4\t5\n")
    scenario = Scenario(topology=saved(tmp_path, f"topology = '{name}'\ndecimal = ','\n{columns}"))
    assert load_topology(scenario).positions.tolist() == [[3, 1.2], [5, 4]]
    assert scenario.replace(seed=1).columns == scenario.columns


@pytest.mark.parametrize("topology", ["line:2", Topology([(0, 0), (10, 0)])])
def test_reading_options_touch_only_files(topology):
    scenario = Scenario(topology=topology, columns="x=a,y=b", decimal="comma", encoding="cp1250")
    assert load_topology(scenario).positions.tolist() == [[0, 0], [10, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("alhpa = 3", "did you mean 'alpha'"),
        ("max-slots = 3\nmax_slots = 4", "given twice"),
        ("alpha = 3\nalpha = 4", "line 2"),
        ("alpha = 3,5", "write a decimal point"),
        ("topology = line:4", "put text in quotes"),
        ("topology = “line:4”", "straight quotes"),
        ("all-pairs = True", "write true or false"),
        ("alpha: 3", "key = value"),
        ("alpha =\xa03", "no-break"),
        ('topology = "C:\\Users\\a.csv"', "single quotes"),
        ('topology = "data\\nodes.csv"', "single quotes"),
        ('topology = ""', "not a path"),
        ('topology = "~nobody-of-this-name/a.csv"', "no such file"),
        ('topology = "other.toml"', "itself a scenario file"),
        ("", "names no topology"),
        ("format = 2", "upgrade"),
        ("[sweep]", "netsim sweep"),
        ("\n# Zürich".encode("cp1252"), "line 2: this is not utf-8"),
        pytest.param("seed = " + "9" * 5000, "too many digits", id="long number"),
        pytest.param("density = " + "[" * 5000, "64 levels", id="deep list"),
        pytest.param("a." * 50_000 + "a = 1", "64 levels", id="deep key"),
        pytest.param("#" * 10_000_001, "limit of 10 MB", id="large"),
    ],
)
def test_refusals(tmp_path, content, message):
    assert message in refusal("run", saved(tmp_path, content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml: cannot read it"):
        Scenario(topology=tmp_path / "absent.toml")
