"""Typed answers to each kind of problem. A wrong one may be unreadable, but it is never correct."""

import json
import math

import pytest

import flowmodels as fm
from flowmodels import Arc
from tests.validation.answers.helpers import CASES, HOMEWORK, NUMBERED, status_of

NETWORKS = {
    "homework": HOMEWORK,
    "numbered": NUMBERED,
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
    "park": fm.Network(
        [
            ("O", "A", 5),
            ("O", "B", 7),
            ("O", "C", 4),
            ("A", "B", 1),
            ("A", "D", 3),
            ("B", "C", 2),
            ("B", "D", 4),
            ("B", "E", 5),
            ("C", "E", 4),
            ("D", "T", 9),
            ("E", "D", 1),
            ("E", "T", 6),
        ]
    ),
    "cities": fm.Network(
        [
            ("Vancouver", "Edmonton", 16),
            ("Vancouver", "Calgary", 13),
            ("Calgary", "Edmonton", 4),
            ("Edmonton", "Saskatoon", 12),
            ("Saskatoon", "Calgary", 9),
            ("Calgary", "Regina", 14),
            ("Regina", "Saskatoon", 7),
            ("Saskatoon", "Winnipeg", 20),
            ("Regina", "Winnipeg", 4),
        ]
    ),
    "indexed": fm.Network([("s", "v1", 4), ("s", "v2", 6), ("v2", "v1", 3), ("v1", "t", 6), ("v2", "t", 2)]),
    "digits": fm.Network(
        [
            Arc(1, 2, 4, cost=2),
            Arc(1, 3, 2, cost=2),
            Arc(2, 3, 2, cost=1),
            Arc(2, 4, 3, cost=3),
            Arc(3, 4, 5, cost=1),
        ],
        supply={1: 4, 4: -4},
        problem="min-cost",
    ),
    "crews": fm.Network(
        [
            Arc("s", "u", 8, lower=3),
            Arc("s", "v", 8),
            Arc("u", "v", 5),
            Arc("u", "t", 2, lower=1),
            Arc("v", "t", 9, lower=4),
        ],
        problem="min-flow",
    ),
    "leaky": fm.Network(
        [
            Arc("Dam", "Mill", 20, gain=0.8),
            Arc("Mill", "Town", 12, gain=0.75),
            Arc("Dam", "Town", 5, gain=0.6),
        ]
    ),
    "short": fm.Network(
        [Arc("F", "W", 6, cost=1), Arc("W", "R", 9, cost=2)], supply={"F": 8, "R": -8}, problem="min-cost"
    ),
    "triangles": fm.Network([("s", "m", (3, 5, 8)), ("m", "t", (4, 6, 9)), ("s", "t", (1, 2, 4))]),
    "bands": fm.Network([("s", "m", [3, 8]), ("m", "t", [4, 6]), ("s", "t", [1, 4])]),
    "depots": fm.Network(
        [
            Arc("Plant", "North", 10, fixed_cost=30),
            Arc("Plant", "South", 10, fixed_cost=20),
            Arc("North", "X", 10, cost=1),
            Arc("North", "Y", 10, cost=2),
            Arc("South", "X", 10, cost=4),
            Arc("South", "Y", 10, cost=4),
        ],
        supply={"Plant": 9},
        demand={"X": 4, "Y": 5},
        problem="min-cost",
    ),
    "surplus": fm.Network(
        [
            Arc("A", "X", 9, cost=1),
            Arc("A", "Y", 9, cost=3),
            Arc("B", "X", 9, cost=4),
            Arc("B", "Y", 9, cost=4),
        ],
        supply={"A": 5, "B": 6},
        demand={"X": 3, "Y": 4},
        allow="surplus",
    ),
    "profit": fm.Network(
        [
            Arc("s", "a", 4, cost=5),
            Arc("s", "b", 4, cost=2),
            Arc("a", "t", 3, cost=1),
            Arc("b", "t", 4, cost=1),
        ],
        source="s",
        sink="t",
        amount=5,
        maximize=True,
    ),
    "signed": fm.Network(
        [("s", "b", 9), Arc("a", "b", 2, lower=-3), ("a", "t", 5), ("b", "t", 1)], source="s", sink="t"
    ),
    "loads": fm.Network([("s", "a", 4), Arc("a", "t", 9, min_if_used=5), Arc("s", "t", 3, min_if_used=2)]),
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
    assert status_of(NETWORKS[network], answer) in VERDICTS[kind]
