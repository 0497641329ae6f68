"""Sweeps of the channel's settings: places, outages, and the user's own field and fading."""

import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

from scenarios import Scenario, run
from scenarios.results.sweep import outages_among
from scenarios.sweep import run_sweep
from tests.support import refusal

pytestmark = pytest.mark.usefixtures("quick_sweeps")

FIELD = "import numpy as np\ndef spies(rng, box, density): return np.array({})\n"


def test_places_are_labels_and_outages_are_columns(tmp_path):
    fixed = {"topology": "line:3", "noise": 1e-5, "connect_snr": 2, "leak_snr": 1, "packets": 200}
    places = [[], "0,25", ["0,25", "30.5,-10"]]
    result = run_sweep(fixed, tmp_path, sweep={"eavesdropper-at": places}, workers=1)
    rows = pd.read_csv(result.results_csv)
    assert list(rows["eavesdropper-at"]) == ["none", "0,25", "0,25; 30.5,-10"]
    for row, group, at in zip(rows.to_dict("records"), result.summary, places, strict=True):
        single = run(Scenario(**fixed, eavesdropper_at=at)).to_dict()["scp"][0]
        for outage in ("connection_outage", "secrecy_outage"):
            for name, value in single[outage].items():
                cell = row[f"{outage}_{name}"]
                assert (None if pd.isna(cell) else cell) == pytest.approx(value)
            assert group.further[f"{outage}_simulated"].mean == single[outage]["simulated"]
    failed = replace(result.summary[0], further={})
    exact = ["connection_outage_exact", "secrecy_outage_exact"]
    assert outages_among([failed, *result.summary]) == outages_among(result.summary) == exact


def test_a_field_is_sent_to_the_workers_and_run_again_after_an_edit(lab):
    study = {"topology": "line:2", "window": 100, "field": "own_field:spies", "packets": 50}
    found = []
    for places in ("[(0.001, 0)]", "[(1e4, 0)]", "[(0.001, 0)]"):
        (lab.folder / "own_field.py").write_text(FIELD.format(places))
        result = run_sweep(study, "out", repeats=1, workers=1)
        found.append((result.reused, result.summary[0].simulated.mean))
    assert found == [(0, 0), (0, 1), (1, 0)]


def test_a_field_that_does_not_load_is_refused_before_any_run(lab):
    (lab.folder / "s.toml").write_text("topology='line:2'\nwindow=99\nfield='absent:f'\n[sweep]")
    assert "absent" in refusal("sweep", "s.toml", "--out", "out")
    assert not (lab.folder / "out").exists()


def test_a_distribution_of_ones_own_has_one_key_in_any_process():
    script = (
        "from scipy import stats\n"
        "from scenarios import Scenario\n"
        "from scenarios.sweep.plan.jobs import JobMaker\n"
        "class Own(type(stats.gamma)): pass\n"
        "for shape in (2, 3):\n"
        "    print(JobMaker().job(Scenario(topology='line:2', fading=Own(a=0)(shape))).key)"
    )
    first, second = (subprocess.check_output([sys.executable, "-c", script]).split() for _ in "12")
    assert first == second
    assert first[0] != first[1]
