"""The model that docs/architecture.md adds works everywhere, with nothing but its file, row and rule."""

import re
from fractions import Fraction

import pytest

import flowmodels as fm
from flowmodels.models.table import MODELS
from flowmodels.proof.rules import RULES, Rule
from tests.export.solvers import by_highs, by_pulp, by_script, near
from tests.manual import ROOT, text_of


@pytest.fixture(autouse=True)
def least_loss():
    blocks = re.findall(r"^```py\n(.*?)^```", text_of(ROOT / "docs" / "architecture.md"), re.M | re.S)
    exec("\n".join(blocks), {"MODELS": MODELS, "RULES": RULES, "Rule": Rule})
    yield
    del MODELS["least-loss"], RULES["least-loss"]


def lines(capacity=10):
    arcs = [fm.Arc("dam", "town", capacity, gain=0.9, cost=7), fm.Arc("well", "town", 50, gain=0.5)]
    return fm.Network(arcs, supply={"dam": fm.FREE, "well": fm.AtMost(40)}, demand={"town": 12})


def test_it_is_solved_and_proved():
    result = fm.solve(lines(), problem="least-loss")
    assert (result.value, result.flows, result.proof) == (4, [10, 6], "exact")
    assert str(result).startswith("Least loss: 4")
    assert fm.solve(lines(), problem="least-loss", via="pyomo").value == 4
    assert fm.solve(lines([5, 10]), problem="least-loss").value == (4, 8)
    assert fm.solve(lines((5, 10, 20)), problem="least-loss").value.cut(0) == (Fraction(4, 3), 8)


def test_it_is_exported_drawn_and_reported(tmp_path):
    model, result = fm.formulate(lines(), problem="least-loss"), fm.solve(lines(), problem="least-loss")
    model.write(tmp_path / "model.lp")
    assert by_highs(tmp_path / "model.lp") == by_pulp(model.to_pulp()) == near(4)
    assert by_script(model.to_text("py")) == by_script(model.to_text("py", via="pyomo")) == near(4)
    assert "maximise" in str(model)
    fm.write_report(result, tmp_path / "report.html")
    assert "Least loss" in text_of(tmp_path / "report.html") and "<svg" in text_of(tmp_path / "report.html")


def test_the_rule_catches_a_model_that_means_something_else():
    RULES["least-loss"] = RULES["min-cost"]
    with pytest.raises(fm.ProofError):
        fm.solve(lines(), problem="least-loss")
