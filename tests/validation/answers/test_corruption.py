"""Whatever we write is correct, and stops being so when any one of its claims is changed."""

import json
import math
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import flowmodels as fm
from flowmodels import Arc
from tests.validation.answers.corruption import changed_documents, changed_texts, some, survivors_among_lines
from tests.validation.answers.helpers import passes

LANES = [("s", "a", 9), ("s", "b", 6), ("a", "b", 2), ("a", "t", 3), ("a", "t", 2), ("b", "t", 10)]
PRICED = [Arc(*lane, cost=cost) for cost, lane in enumerate(LANES, 1)]
NETWORKS = {
    "crisp": fm.Network(LANES),
    "node capacities": fm.Network(LANES, node_capacity={"a": 4}),
    "minimum": fm.Network([*LANES[:5], Arc("b", "t", 10, lower=3)], problem="min-flow"),
    "infeasible": fm.Network([("s", "a", 3), ("a", "b", 9), Arc("b", "t", 9, lower=5)]),
    "unbounded": fm.Network([("s", "a", math.inf), ("a", "t", math.inf), ("s", "t", 2)]),
    "costs": fm.Network(PRICED, problem="min-cost"),
    "supplies": fm.Network(PRICED, supply={"s": 6, "t": -6}, problem="min-cost"),
    "supplied source": fm.Network(LANES, supply={"s": 5}, source="s", sink="t"),
    "circulation": fm.Network(
        [Arc("s", "a", 4, cost=-3), Arc("a", "t", 5, cost=1), Arc("t", "s", 6, cost=1)], problem="circulation"
    ),
    "ranges": fm.Network(
        PRICED, supply={"s": fm.AtMost(9), "a": 1}, demand={"t": fm.AtLeast(6)}, problem="min-cost"
    ),
    "shortage": fm.Network(PRICED, supply={"s": 6}, demand={"b": 4, "t": 5}, allow="shortage"),
    "demands": fm.Network(LANES, supply={"s": 12}, demand={"b": 4, "t": 5}, problem="max-flow"),
    "profit": fm.Network(PRICED, source="s", sink="t", amount=7, maximize=True),
    "signed": fm.Network(
        [("s", "b", 9), Arc("a", "b", 2, lower=-3), ("a", "t", 5), ("b", "t", 1)], source="s", sink="t"
    ),
    "on arrival": fm.Network([("s", "a", 9), Arc("a", "t", 3, gain=0.5, bounds_at="head")]),
    "fixed costs": fm.Network(
        [replace(arc, fixed_cost=20 - arc.capacity) for arc in PRICED],
        supply={"s": 6, "t": -6},
        problem="min-cost",
    ),
    "minimum loads": fm.Network(
        [("s", "a", 4), Arc("a", "t", 9, min_if_used=5), Arc("s", "t", 3, min_if_used=2)]
    ),
    "commodities": fm.Network(
        [*PRICED[:4], PRICED[5], Arc("a", "s", 1, cost=9)],
        commodities={"coal": {"s": 5, "t": -5}, "ore": {"a": 4, "t": -4}},
        problem="min-cost",
    ),
    "uncertain commodities": fm.Network(
        [Arc("s", "t", [2, 6], cost={"coal": 1, "ore": 2}), Arc("s", "t", 9, cost={"coal": 5, "ore": 3})],
        commodities={"coal": {"s": 3, "t": -3}, "ore": {"s": 4, "t": -4}},
        problem="min-cost",
    ),
    "gains": fm.Network([Arc("s", "a", 9, gain="2/3"), Arc("a", "t", 4, gain=0.5), Arc("s", "t", 3, gain=2)]),
    "interval": fm.Network([("s", "a", [2, 6]), ("a", "t", [4, 5]), ("s", "t", 1)]),
    "sometimes feasible": fm.Network([("s", "a", [2, 6]), Arc("a", "t", 5, lower=[1, 3])]),
    "fuzzy": fm.Network([("s", "a", (2, 6, 7)), ("a", "t", (4, 5, 9)), ("s", "t", (1, 2, 3))]),
}


@pytest.fixture(params=NETWORKS)
def exercise(request, tmp_path):
    fm.write(NETWORKS[request.param], tmp_path / "network.json")
    assert fm.read(tmp_path / "network.json") == NETWORKS[request.param]
    return tmp_path / "network.json"


def test_json(flowmodels, exercise):
    network, right = fm.read(exercise), flowmodels("solve", exercise, "--json", "--paths").json
    assert passes(network, right)
    answers = {
        exercise.with_name(f"wrong-{n}.json"): wrong for n, wrong in enumerate(changed_documents(right))
    }
    for file, wrong in answers.items():
        file.write_text(json.dumps(wrong))
    verdicts = flowmodels("check", exercise, *answers, "--json").json["answers"]
    assert len(verdicts) == len(answers) > 10
    assert [answers[Path(verdict["answer"])] for verdict in verdicts if verdict["correct"]] == []


def test_json_with_steps_and_sensitivity(flowmodels, tmp_path):
    fm.write(NETWORKS["crisp"], tmp_path / "network.json")
    right = flowmodels("solve", tmp_path / "network.json", "--json", "--steps", "--sensitivity").json
    (answer := tmp_path / "answer.json").write_text(json.dumps(right))
    assert passes(NETWORKS["crisp"], answer)
    for key in ("steps", "sensitivity"):
        assert not any(
            passes(NETWORKS["crisp"], right | {key: x}) for x in some(list(changed_documents(right[key])))
        )


def test_a_plan_over_time(tmp_path):
    lanes = [Arc("s", "a", [4, 5], cost=1), Arc("a", "t", 6, cost=2)]
    network = fm.over_time(
        fm.Network(lanes, supply={"s": fm.AtMost(9)}, problem="min-cost"),
        2,
        demand={"t": [2, 6]},
        storage={"a": fm.Storage(3, cost=1)},
    )
    result = fm.solve(network)
    right = json.loads(json.dumps(fm.to_dict(result)))
    assert result.status == "optimal"
    assert passes(network, right)
    assert not any(passes(network, right | {"by_period": x}) for x in changed_documents(right["by_period"]))
    (answer := tmp_path / "answer.txt").write_text(str(result), encoding="utf-8")
    assert list(survivors_among_lines(network, answer)) == []


@pytest.mark.parametrize(
    "options", [["-o", "answer.txt"], ["--steps", "-o", "answer.txt"], ["-o", "answer.csv"]]
)
def test_text_and_csv(flowmodels, exercise, options):
    answer = exercise.with_name(options[-1])
    flowmodels("solve", exercise, "--paths", *options[:-1], answer)
    assert list(survivors_among_lines(fm.read(exercise), answer)) == []


def test_workbooks(flowmodels, exercise):
    network, answer = fm.read(exercise), exercise.with_name("answer.xlsx")
    flowmodels("solve", exercise, "--paths", "-o", answer)
    assert passes(network, answer)
    book, survivors = openpyxl.load_workbook(answer), []
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    for cell, other in some([(one, text) for one in cells for text in changed_texts(str(one.value))])[:10]:
        right, cell.value = cell.value, other
        book.save(answer)
        survivors += [(right, other)] if passes(network, answer) else []
        cell.value = right
    assert survivors == []


@pytest.mark.parametrize("features", [[], ["--lower-bounds"], ["--gains"], ["--problem", "min-cost"]])
@pytest.mark.parametrize("ending", ["txt", "csv"])
def test_answer_keys(flowmodels, tmp_path, features, ending):
    key, sheet = tmp_path / f"key.{ending}", tmp_path / "sheet.csv"
    assert flowmodels("generate", "exercise", "--arcs", 8, *features, "-o", sheet, "--key", key).status == 0
    assert list(survivors_among_lines(fm.read(sheet), key)) == []


@pytest.mark.parametrize("ending", ["txt", "csv", "xlsx"])
def test_a_key_to_several_exercises_gives_the_one_that_is_checked(flowmodels, tmp_path, ending):
    key = tmp_path / f"key.{ending}"
    flowmodels("generate", "exercise", "--count", 3, "-o", tmp_path / "sheet.csv", "--key", key)
    for number in range(3):
        assert flowmodels("check", tmp_path / f"sheet-{number}.csv", key).status == 0
    assert "none is called" in flowmodels("check", "greedy-trap.csv", key).err
