"""Typed answers to each kind of problem. A wrong one may be unreadable, but it is never correct."""

import json
import math
from pathlib import Path

import pytest

import flowmodels as fm
from flowmodels import Arc

CASES = Path(__file__).parent / "cases"
HOMEWORK = fm.read(CASES / "homework.csv")
NETWORKS = {
    "homework": HOMEWORK,
    "numbered": fm.Network(
        [("sabct".index(a.tail) + 1, "sabct".index(a.head) + 1, a.capacity) for a in HOMEWORK.arcs]
    ),
    "minimum": fm.Network(
        [
            Arc("s", "a", 6, lower=2),
            Arc("s", "b", 5),
            Arc("a", "b", 4, lower=1),
            Arc("a", "t", 5, lower=2),
            Arc("b", "t", 7, lower=2),
        ],
        problem="min-flow",
    ),
    "costs": fm.Network(
        [
            Arc("P", "X", 5, cost=2),
            Arc("P", "Y", 5, cost=4),
            Arc("Q", "X", 5, cost=3),
            Arc("Q", "Y", 5, cost=1),
        ],
        supply={"P": 4, "Q": 3, "X": -3, "Y": -4},
        problem="min-cost",
    ),
    "gains": fm.Network([Arc("s", "a", 10, gain=0.5), Arc("a", "t", 4, gain=2), Arc("s", "t", 3, gain=0.9)]),
    "infeasible": fm.Network([("s", "a", 3), ("a", "b", 9), Arc("b", "t", 9, lower=5)]),
    "unbounded": fm.Network([("s", "a", math.inf), ("a", "t", math.inf), ("s", "t", 2)]),
    "interval": fm.Network([("s", "a", [2, 6]), ("a", "t", [4, 5]), ("s", "t", 1)]),
    "supplied": fm.Network([("s", "a", 9), ("a", "t", 8)], supply={"s": 5}, source="s", sink="t"),
    "circulation": fm.Network(
        [Arc("a", "b", 4, cost=-3), Arc("b", "c", 5, cost=1), Arc("c", "a", 6, cost=1)], problem="circulation"
    ),
    "floats": fm.Network(
        [Arc("p", "x", 1, cost=1), Arc("p", "y", 1, cost=2)],
        supply={"p": 0.1 + 0.2, "x": -0.1, "y": -0.2},
        problem="min-cost",
    ),
}
VERDICTS = {
    "right": {"correct"},
    "right but unreadable": {"unreadable"},
    "wrong": {"wrong", "invalid", "suboptimal", "unreadable"},
}
TYPED = [
    (network, kind, text)
    for network, kinds in json.loads((CASES / "typed.json").read_text(encoding="utf-8")).items()
    for kind, texts in kinds.items()
    for text in texts
]


@pytest.mark.parametrize(("network", "kind", "text"), TYPED)
def test_a_typed_answer(tmp_path, network, kind, text):
    (answer := tmp_path / "answer.txt").write_text(text, encoding="utf-8")
    try:
        status = fm.check(NETWORKS[network], None, None, answer).status
    except fm.InputError:
        status = "unreadable"
    assert status in VERDICTS[kind]
