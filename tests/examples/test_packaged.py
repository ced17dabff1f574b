import re

import pytest

import flowmodels as fm
from flowmodels.formats.files.examples import example_titles

# The exact optimum; of a fuzzy network, at α = 0.
KNOWN = {
    "bakeries": "218",
    "canals": "13",
    "clinic": "16",
    "courier": "15",
    "orchards": "485",
    "relay": "250",
    "drought": None,
    "fuzzy-bend": ["2", "7"],
    "gain-example": "271/120",
    "greedy-trap": "5",
    "kalidasan-crisp": "14",
    "kalidasan-fuzzy": ["30", "90"],
    "kalidasan-interval": ["30", "60"],
    "kumar-kaur": ["30", "90"],
    "maxmin": "11",
    "munapo-kite": "21",
    "munapo-two-way": "21",
    "nested-intervals": ["0", "10"],
    "no-rule-applies": "15",
    "pipes": "24",
    "power": "2106/25",
    "preflow-example": "9",
    "relief": ["6", "22"],
    "replay-trap": ["4", "10"],
    "roads": ["45", "60"],
}


@pytest.mark.parametrize("name", example_titles())
def test_each_solves_with_no_terminals_named_and_no_warning(flowmodels, name):
    level = ["--alpha", "0"] if fm.read(f"example:{name}").uncertainty == "fuzzy" else []
    run = flowmodels("solve", f"example:{name}", "--json", *level)
    assert (run.json["exact"], run.err) == (KNOWN[name], "")
    assert run.status == (3 if name == "drought" else 0)


@pytest.mark.parametrize("name", example_titles())
def test_a_printed_example_is_the_same_network(flowmodels, tmp_path, name):
    copy = tmp_path / "copy"
    copy.write_text(flowmodels("examples", name).out, "utf-8")
    assert fm.read(copy) == fm.read(f"example:{name}")


def test_the_list_has_a_line_for_each_and_starts_with_the_simplest(flowmodels):
    listed = re.findall(r"^  (\S+) +[A-Z].+: .+\.$", flowmodels("examples").out, re.MULTILINE)
    assert (listed[0], sorted(listed)) == ("pipes", sorted(KNOWN))


@pytest.mark.parametrize("name", ["pipe", "", "../py.typed"])
def test_an_unknown_name_lists_the_known(flowmodels, name):
    with pytest.raises(fm.InputError, match=r"there is no example .*pipes, power"):
        fm.read(f"example:{name}")
    run = flowmodels("examples", name)
    assert (run.status, run.out) == (2, "")
    assert "pipes, power" in run.err


@pytest.mark.parametrize("spelling", ["example:pipes", "example:Pipes", "example:pipes.csv"])
def test_other_spellings_name_the_same_example(flowmodels, spelling):
    assert fm.read(spelling).name.lower() == "pipes"
    assert flowmodels("examples", spelling).out == flowmodels("examples", "pipes").out
