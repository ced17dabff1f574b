"""The problems that models are tested on, each with its exact answer."""

import json
import random
import shlex
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

import flowmodels as fm
from tests.solving.networks import SOLVERS, random_network

CASES = Path(__file__).parents[1] / "cases"

AWKWARD_NAMES = [
    *(
        "a b",
        "a-b",
        "a_b",
        "A_B",
        1,
        "1",
        ("x", 2),
        "('x', 2)",
        2.5,
        "",
        " ",
        "e5",
        "inf",
        "End",
        "free",
        "T",
    ),
    *(
        "São Paulo",
        "Sao Paulo",
        "東京",
        "大阪",
        "Москва",
        "α→β",
        "Łódź",
        "Việt",
        "😀",
        "node 18",
        "x" * 300,
        "x" * 301,
    ),
    *("$x^2$ & 5% #1 ~_{}", r"\end{document}", "--''``,,", "<script>alert(1)</script>", "```", "[a](b)"),
    *('"""', "it's", "line\nbreak\r", "\x1b[31m\x00", "\u202eevil", "\ud800", "{0}", "__import__('os')"),
]


def awkward_network():
    """A path of capacity 2 through every awkward name, beside one of capacity 1 through each."""
    chain = ["s", *AWKWARD_NAMES, "t"]
    arcs = [(tail, head, 2) for tail, head in pairwise(chain)]
    arcs += [arc for name in AWKWARD_NAMES for arc in (("s", name, 1), (name, "t", 1))]
    return fm.Network(arcs, source=["s"], sink=["t"])


def crisp_cases():
    """Each distinct crisp problem among the known answers: its file, its arguments and what is expected."""
    cases = {}
    for case in json.loads((CASES / "cases.json").read_text(encoding="utf-8")):
        expected = case["expect"]
        if (
            "error" in expected
            # These are made to mislead a solver that works in floats.
            or case["group"] == "floats"
            or case["group"] == "uncertain"
            or "--sensitivity" in case["args"]
            or "--method" in case["args"]
            or not isinstance(expected.get("exact", ""), str)
        ):
            continue
        cases[case["file"], case["args"]] = expected
    return [
        pytest.param(
            [
                str(CASES / word) if (CASES / word).is_file() else word
                for word in (file, *shlex.split(arguments))
            ],
            expected,
            id=f"{file} {arguments}",
        )
        for (file, arguments), expected in cases.items()
    ]


@cache
def random_models():
    """Models with every feature, each beside the exact result of the same crisp problem."""
    rng, found = random.Random(1), []
    while len(found) < 60:
        kind = rng.choice(list(SOLVERS))
        network = random_network(
            rng,
            sizes=rng.choice(("small", "fractions")),
            gains=rng.random() < 0.5,
            costs=kind == "min-cost",
            uncertain=rng.choice((0, 0, 2, 4)),
        )
        end, alpha = rng.choice(("low", "high")), rng.choice((0, "1/3", 1))
        try:
            result = SOLVERS[kind](network, alpha=alpha)
        except fm.InputError:
            continue
        if result.max_flow is None or result.max_flow.status == "optimal":
            model = fm.formulate(network, problem=kind, end=end, alpha=alpha)
            found.append((model, getattr(result, end) or result))
    return found
