"""Public instances with known optima. They are other people's data, so they live outside the project.

FLOWMODELS_DATA names a folder whose manifest.csv has the columns file, problem, source, sink and optimum.
Its models/cases.json lists published models, each with the arguments of `solve` and the expected answer.
"""

import csv
import json
import os
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

NAMED = os.environ.get("FLOWMODELS_DATA", "")
FOLDER = Path(NAMED).resolve()
METHODS = {
    "max-flow": ["lp", "auto"],
    "gain-flow": ["lp", "gain-preflow", "gain-paths", "gain-simplex"],
    "min-cost": ["lp", "successive-shortest-path", "network-simplex"],
}


def runs():
    if not NAMED:
        return [pytest.param(None, None, marks=pytest.mark.skip("FLOWMODELS_DATA is not set"))]
    manifest = FOLDER / "manifest.csv"
    lines = manifest.read_text(encoding="utf-8").splitlines() if manifest.is_file() else []
    if not (rows := list(csv.DictReader(lines))):
        pytest.fail(f"FLOWMODELS_DATA is set, but {manifest} is missing or lists no instance", pytrace=False)
    return [
        pytest.param(row, name, id=f"{row['file']} {name}")
        for row in rows
        for name in METHODS[row["problem"]]
    ]


@pytest.mark.parametrize(("row", "method"), runs())
def test_the_optimum_is_the_known_one(flowmodels, row, method):
    terminals = ["--source", row["source"], "--sink", row["sink"]] if row["source"] else []
    answer = flowmodels("solve", FOLDER / row["file"], *terminals, "--method", method, "--json").json
    assert answer["status"] == "optimal"
    assert Fraction(answer["exact"]) == Fraction(row["optimum"])


def models():
    listing = FOLDER / "models" / "cases.json"
    cases = json.loads(listing.read_text(encoding="utf-8")) if NAMED and listing.is_file() else []
    cases = [case for case in cases if case["group"] in ("modelling", "course")]
    return [pytest.param(case, id=f"{case['file']} {case['args']}") for case in cases]


@pytest.mark.parametrize("case", models())
def test_a_published_model_has_its_known_optimum(flowmodels, monkeypatch, case):
    monkeypatch.chdir(FOLDER / "models")
    answer = flowmodels("solve", case["file"], *shlex.split(case["args"]), "--json").json
    assert answer["status"] == case["expect"]["status"]
    value = case["expect"]["value"] if "value" in case["expect"] else Fraction(case["expect"]["exact"])
    assert answer["value"] == pytest.approx(value, rel=1e-8)
