"""Answers about several commodities."""

import json
import math
import random
from itertools import pairwise

import pandas as pd
import pytest

import flowmodels as fm
from flowmodels import Arc
from flowmodels.report.text import result_text
from tests.validation.answers.corruption import changed_documents, survivors_among_lines
from tests.validation.answers.helpers import passes, status_of

ENDS = [("p", "m"), ("q", "m"), ("m", "x"), ("p", "x"), ("q", "x")]
COSTS = [(1, 2), (1, 1), (1, 1), (5, 3), (6, 6)]
MINES = fm.Network(
    [
        Arc(*ends, size, cost={"coal": coal, "ore": ore})
        for ends, size, (coal, ore) in zip(ENDS, [6, 6, 7, 9, 9], COSTS, strict=True)
    ],
    commodities={"coal": {"p": 5, "x": -5}, "ore": {"q": 4, "x": -4}},
    problem="min-cost",
)
COAL, ORE, TOTALS = [3, 0, 3, 2, 0], [0, 4, 4, 0, 0], [3, 4, 7, 2, 0]
# Going straight on is cheaper, but takes each commodity to the other's destination.
CROSSING = fm.Network(
    [
        Arc(*ends, 5, cost=cost)
        for ends, cost in {"ac": 1, "bd": 1, "am": 2, "bm": 2, "mc": 2, "md": 2}.items()
    ],
    commodities={"red": {"a": 2, "d": -2}, "blue": {"b": 2, "c": -2}},
    problem="min-cost",
)
QUESTIONS = [
    {"problem": "min-cost"},
    {"problem": "max-flow"},
    {"problem": "max-concurrent"},
    {"allow": "shortage"},
    {"allow": "shortage", "amount": 3},
    {"maximize": True},
]


def any_network(seed):
    draw, names = random.Random(seed), list("sabct")
    ends = [*pairwise(names), *(draw.sample(names, 2) for _ in range(5))]
    gains = [1, 1, 0.5] if seed % 7 == 0 else [1]
    sizes = [*range(2, 9), math.inf] if seed % 5 else [math.inf, math.inf, 3]
    arcs = [
        Arc(
            *pair,
            draw.choice(sizes),
            cost=draw.randint(-1, 6),
            gain=draw.choice(gains),
            lower=int(draw.random() < 0.05),
        )
        for pair in ends
    ]
    coal, ore = draw.randint(1, 4), draw.randint(1, 4)
    commodities = {"coal": {"s": coal, "t": -coal}, "ore": {"a": ore, "c": -1, "t": 1 - ore}}
    if seed % 5 == 0:
        commodities["ore"] = {"a": fm.AtLeast(0), "t": fm.Between(-math.inf, -1)}
    limits = {"b": 5} if seed % 4 == 0 else {}
    return fm.Network(arcs, commodities=commodities, node_capacity=limits, **QUESTIONS[seed % 6])


@pytest.mark.parametrize("seed", range(36))
def test_whatever_solve_writes_is_correct(tmp_path, seed):
    result = fm.solve(network := any_network(seed))
    (text := tmp_path / "answer.txt").write_text(result_text(result, paths=True), encoding="utf-8")
    answers = [result, text, json.loads(json.dumps(fm.to_dict(result, paths=True)))]
    if result.status == "optimal":
        answers += [result.commodity_flows, list(result.flows), *filter(None, [result.paths])]
    for answer in answers:
        assert fm.check(network, None, None, answer).findings == ()


@pytest.mark.parametrize("question", [*QUESTIONS[:4], {"problem": "min-cost", "node_capacity": {"t": 8}}])
def test_no_claim_of_ours_can_be_changed(tmp_path, question):
    """Each commodity can reach each node, or its price there could be raised and still prove the optimum."""
    arcs = {"sb": (6, 1), "ab": (6, 1), "bt": (7, 1), "st": (9, 5), "at": (1, 6), "sa": (1, 9), "as": (1, 9)}
    network = fm.Network(
        [Arc(*ends, size, cost=cost) for ends, (size, cost) in arcs.items()],
        commodities={"coal": {"s": 5, "t": -5}, "ore": {"a": 4, "t": -4}},
        **question,
    )
    result = fm.solve(network)
    right = json.loads(json.dumps(fm.to_dict(result, paths=True)))
    assert [wrong for wrong in changed_documents(right) if passes(network, wrong)] == []
    (answer := tmp_path / "answer.txt").write_text(result_text(result, paths=True), encoding="utf-8")
    assert list(survivors_among_lines(network, answer)) == []


@pytest.mark.parametrize(
    ("status", "text"),
    [
        ("correct", "commodity,from,to,flow\ncoal,p,m,3\ncoal,m,x,3\ncoal,p,x,2\nore,q,m,4\nore,m,x,4"),
        ("correct", "commodity,from,to,flow\nCoal,p,m,3\n,m,x,3\n,p,x,2\nOre,q,m,4\n,m,x,4\ncost: 24"),
        ("correct", "from,to,coal,ore\np,m,3,0\nq,m,0,4\nm,x,3,4\np,x,2,"),
        ("correct", "arc,flow:coal,flow:ore,total\np->m,3,0,3\nq->m,0,4,4\nm->x,3,4,7\np->x,2,0,2"),
        ("correct", "Coal:\np -> m: 3\nm -> x: 3\np -> x: 2\n\nOre:\nq -> m: 4\nm -> x: 4\n\nTotal cost: 24"),
        ("correct", "coal\np,m,3\nm,x,3\np,x,2\nore\nq,m,4\nm,x,4"),
        (
            "correct",
            "Commodity coal\nfrom,to,flow\np,m,3\nm,x,3\np,x,2\n\nCommodity ore\nfrom,to,flow\nq,m,4\nm,x,4",
        ),
        ("correct", "coal: p-m-x 3\ncoal: p-x 2\nore: q-m-x 4\ncoal costs 16\nore costs 8\ntotal cost 24"),
        ("correct", "p-m-x: 3 of coal\np-x: 2 of coal\nq-m-x: 4 units of ore"),
        ("correct", "p-m-x: 3\np-x: 2\nq-m-x: 4"),
        ("correct", "from,to,flow\np,m,3\nq,m,4\nm,x,7\np,x,2\ntotal flow: 9"),
        ("correct", "24"),
        ("invalid", "commodity,from,to,flow\ncoal,p,m,5\ncoal,m,x,5\nore,q,m,4\nore,m,x,4"),
        ("invalid", "from,to,coal,ore\np,m,3,0\nq,m,0,4\nm,x,4,3\np,x,2,0"),
        ("invalid", "commodity,from,to,flow\ncoal,p,m,3\ncoal,m,x,3\ncoal,p,x,2\ngold,q,m,4\ngold,m,x,4"),
        ("invalid", "ore: p-m-x 3\nore: p-x 2\ncoal: q-m-x 4"),
        ("invalid", "coal: p-m-x 3\ncoal: p-x 2"),
        ("suboptimal", "coal: p-m-x 5\nore: q-m-x 2\nore: q-x 2"),
        ("suboptimal", "from,to,flow\np,x,5\nq,x,4"),
        ("wrong", "from,to,coal,ore,total\np,m,3,0,3\nq,m,0,4,4\nm,x,3,4,7\np,x,2,0,3"),
        ("wrong", "coal: p-m-x 3\ncoal: p-x 2\nore: q-m-x 4\ncoal costs 24"),
        ("wrong", "infeasible"),
        ("unreadable", "cut: p, q"),
        ("unreadable", "coal costs 16"),
    ],
)
def test_a_typed_answer(tmp_path, status, text):
    (answer := tmp_path / "answer.txt").write_text(text)
    assert status_of(MINES, answer) == status


def test_python_objects():
    flows = {"coal": COAL, "ore": ORE}
    rows = [(name, *ends, flow) for name in flows for ends, flow in zip(ENDS, flows[name], strict=True)]
    wide = pd.DataFrame(ENDS, columns=["from", "to"]).assign(**flows)
    for answer in (
        flows,
        {name: dict(zip(ENDS, own, strict=True)) for name, own in flows.items()},
        {"coal": [(["p", "m", "x"], 3), (["p", "x"], 2)], "ore": [(["q", "m", "x"], 4)]},
        rows,
        {row[:3]: row[3] for row in rows},
        {(tail, head, name): flow for name, tail, head, flow in rows},
        pd.DataFrame(rows, columns=["commodity", "from", "to", "flow"]),
        wide,
        wide.assign(flow=TOTALS),
        (24, flows),
        {"coal": [3.0000000000000004, 0, 3, 2, 1.2345678901234e-17], "ore": ORE},
    ):
        assert fm.check(MINES, None, None, answer).findings == ()
    assert status_of(MINES, {"coal": ORE, "ore": COAL}) == "invalid"
    assert status_of(MINES, wide.assign(flow=COAL)) == "wrong"
    rounded = {"coal": [3.01, 0, 3, 2, 0], "ore": ORE}
    assert [status_of(MINES, rounded, tolerance=x) for x in (0.001, 0.01)] == ["invalid", "correct"]


def test_totals_must_split_into_the_commodities():
    assert status_of(CROSSING, [0, 0, 2, 2, 2, 2]) == "correct"
    verdict = fm.check(CROSSING, None, None, [2, 2, 0, 0, 0, 0])
    assert verdict.findings == ("these totals cannot be split into a flow of each commodity",)
    assert status_of(CROSSING, [(list("amd"), 2), (list("bmc"), 2)]) == "correct"
    assert status_of(CROSSING, [(list("amc"), 2), (list("bmd"), 2)]) == "invalid"


def test_a_concurrent_flow_is_worth_the_multiple_that_it_meets():
    verdict = fm.check(MINES, None, None, {"coal": COAL, "ore": ORE}, problem="max-concurrent")
    assert (verdict.status, verdict.value) == ("suboptimal", 1)
    assert status_of(MINES, {"coal": [0, 0, 0, 9, 0], "ore": ORE}, problem="max-concurrent") == "invalid"
    assert status_of(MINES, "25/9", problem="max-concurrent") == "correct"


def test_commodities_need_a_network_that_has_them():
    rows = [{"commodity": "coal", "from": "s", "to": "t", "flow": 1}]
    with pytest.raises(fm.InputError, match="--commodities"):
        fm.check(fm.Network([("s", "t", 1)]), "s", "t", rows)
