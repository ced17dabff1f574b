import json

import pandas as pd
import pytest

import flowmodels as fm
from flowmodels import recipes
from tests.export.solvers import by_highs, near
from tests.models.problems import SOLVERS

# For each recipe: its arguments, and something that its answer says.
EXAMPLES = {
    "matching": (
        ({"source": ["sink"], "Bo": ["sink"]},),
        {},
        "The only partners open to source, Bo are: sink.",
    ),
    "assignment": ((), {"costs": [[4, 1], [2, 3]]}, "at the least cost, 3"),
    "dancing": (({"a": ["x", "y"], "b": ["x", "y"]},), {}, "someone new: 2"),
    "elimination": (({"A": 3, "B": 3, "C": 3}, {("A", "B"): 1}, "C"), {}, "A, B will share at least 7 wins"),
    "disjoint_paths": (([("s", "a"), ("a", "t")], "s", "t"), {"by": "vertex"}, "runs through one of: a."),
    "project_selection": (({"mine": 9, "road": -4}, {"mine": ["road"]}), {}, "profit is 5"),
    "binary_energy": (({"a": (0, 5), "b": (3, 0)}, {("a", "b"): 2}), {}, "Labelled 1: b."),
    "segmentation": (([[0, 9]],), {"foreground": 9, "background": 0, "smoothness": 1}, "1 of 2 pixels"),
    "road_capacity": (([("b", "a", 5), ("b", "c", 3)], "a", "c"), {}, "bottleneck is: b → c."),
    "pipe_capacity": (([("well", "town", 10, 0.1)], {"well": 20}, {"town": 50}), {}, "9, and 1 leaks"),
    "currency_conversion": (({"USD": 10}, [("USD", "EUR", 0.9)], "EUR"), {}, "sell 10 USD for 9 EUR"),
    "scheduling": (([[1, 2], [2, 1]],), {}, "finishes at 1"),
    "transportation": (({"mill": 9}, {"shop": 4}, {"mill": {"shop": 3}}), {}, "mill keeps 5"),
}


@pytest.mark.parametrize("name", recipes.__all__)
def test_each_answer_speaks_and_exposes_its_network_and_lp(name, tmp_path):
    arguments, options, words = EXAMPLES[name]
    answer = getattr(recipes, name)(*arguments, **options)
    assert words in str(answer)
    assert SOLVERS.get(answer.network.problem, fm.min_cost_flow)(answer.network).value == answer.result.value
    answer.model.write(tmp_path / "model.lp")
    assert by_highs(tmp_path / "model.lp") == near(answer.result.value)
    assert json.loads(json.dumps(fm.to_dict(answer.result)))["status"] == "optimal"


def test_a_data_frame_is_read_by_rows():
    costs = pd.DataFrame({"shop": [3, 1], "cafe": [1.5, 9]}, index=["mill", "farm"])
    found = recipes.transportation(pd.Series({"mill": 2, "farm": 2}), {"shop": 2, "cafe": 2}, costs)
    assert found.shipments == {("mill", "cafe"): 2, ("farm", "shop"): 2}
    assert recipes.matching(pd.DataFrame({"who": ["a"], "what": ["x"]})).pairs == {"a": "x"}


def test_a_long_answer_is_cut_short():
    assert str(recipes.matching([(n, n) for n in range(100)])).endswith("… and 61 more")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: recipes.matching({"Ann": "cook"}), "allowed of Ann must be a list"),
        (lambda: recipes.matching([("a", "b"), "cd"]), "entry 1: 'cd' is not a pair"),
        (lambda: recipes.matching([("a", ["b"])]), "not a pair"),
        (lambda: recipes.matching(None), "must be a list"),
        (lambda: recipes.assignment(), "allowed pairs, or their costs"),
        (lambda: recipes.assignment([("a", "x")], per_task=1.5), "whole number"),
        (lambda: recipes.assignment([("a", "x")], per_task={"y": 1}), "no limit for 'x'"),
        (lambda: recipes.assignment([("a", "x")], costs={("a", "y"): 1}), "is allowed, but has no cost"),
        (lambda: recipes.elimination({"A": 1}, {}, "B"), "team: 'B' is not among the teams"),
        (lambda: recipes.elimination([1, 1], [[0, 1], [2, 0]], 0), "both 1 and 2"),
        (lambda: recipes.elimination([1, 1], {(0, 0): 1}, 0), "cannot play itself"),
        (lambda: recipes.project_selection({"a": 1}, {"a": ["b"]}), "not among the projects"),
        (lambda: recipes.project_selection({"a": "inf"}), "profit of a must be finite"),
        (lambda: recipes.binary_energy({"a": (0, 1), "b": (0, 1)}, {("a", "b"): -1}), "not submodular"),
        (lambda: recipes.binary_energy({"a": 1}, {}), r"must be \(E0, E1\)"),
        (
            lambda: recipes.segmentation([[1, float("nan")]], foreground=1, background=0, smoothness=1),
            r"\(0, 1\)",
        ),
        (lambda: recipes.segmentation([[1, 2]], foreground=(1, 2, 3), background=0, smoothness=1), "channel"),
        (lambda: recipes.disjoint_paths([(1, 2)], 1, 3), "end: 3 is not among the vertices"),
        (lambda: recipes.disjoint_paths([(1, 2)], 1, 2, by="node"), "'edge' or 'vertex'"),
        (lambda: recipes.road_capacity([("a", "b", -1)], "a", "b"), "a – b must not be negative"),
        (lambda: recipes.pipe_capacity([("a", "b", 1, 5)], {"a": 1}, {"b": 1}), "below 1"),
        (lambda: recipes.currency_conversion({"USD": 1}, [("USD", "EUR", 0)], "EUR"), "above 0"),
        (lambda: recipes.currency_conversion({"usd": 1}, [("USD", "EUR", 1)], "EUR"), "'usd'"),
        (lambda: recipes.scheduling({"a": {"x": 1}, "b": {}}), "no machine can do the job b"),
        (lambda: recipes.scheduling({}), "no jobs"),
        (lambda: recipes.transportation({"m": 1}, {"s": 1}, {("s", "m"): 1}), "not among the suppliers"),
    ],
)
def test_bad_input_is_refused_in_its_own_terms(call, message):
    with pytest.raises(fm.InputError, match=message):
        call()
