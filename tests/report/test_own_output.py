"""`check` reads what `solve` writes as text, today and in the first release."""

from pathlib import Path

import pytest

RELEASED = sorted((Path(__file__).parent / "released_text").glob("*.txt"))


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_text_in_its_earlier_wording_is_correct(flowmodels, path):
    run = flowmodels("check", f"example:{path.stem}", path)
    assert run.status == 0, run.out


def test_a_wrong_number_in_the_earlier_wording_is_not_believed(flowmodels, tmp_path):
    text = (RELEASED[0].parent / "power.txt").read_text(encoding="utf-8")
    (tmp_path / "power.txt").write_text(text.replace("worth 84.24", "worth 85"), encoding="utf-8")
    assert flowmodels("check", "example:power", tmp_path / "power.txt").status != 0


@pytest.mark.parametrize("ending", ["txt", "xlsx"])
@pytest.mark.parametrize("name", ["drought", "courier", "clinic", "roads", "orchards"])
def test_a_note_on_sensitivity_is_read_back(flowmodels, tmp_path, name, ending):
    path = tmp_path / f"answer.{ending}"
    flowmodels("solve", f"example:{name}", "--sensitivity", "-o", path)
    run = flowmodels("check", f"example:{name}", path)
    assert run.status == 0, run.out
