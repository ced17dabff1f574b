"""A slip in the models must end in a `ProofError`, never in a wrong answer."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.problem import NodeRanges, Problem, Scenario
from flowmodels.core.vector import Vector
from flowmodels.models import base, intervals, min_cost
from flowmodels.models.fuzzy import alpha_cut
from flowmodels.models.max_flow import MaxFlow
from flowmodels.solving.uncertain import ends

ROUTE = [("s", "a", 5), ("a", "t", 5)]
FUZZY = fm.Network([("s", "m", (2, 6, 7)), ("m", "t", (4, 5, 9))])


def opposite(end):
    return "low" if end == "high" else "high"


SLIPS = {
    "a node's capacity is overlooked": (
        (Problem, "limited_nodes", np.array([], int)),
        lambda: fm.max_flow(fm.Network(ROUTE, node_capacity={"a": 2}), method="dinic"),
    ),
    "a zone stays open": (
        (base, "with_zones_closed", lambda net, is_inner: net),
        lambda: fm.max_flow(fm.Network(ROUTE, zones=["a"])),
    ),
    "a terminal zone is closed": (
        (
            base,
            "with_zones_closed",
            lambda net, _, close=base.with_zones_closed: close(net, MaxFlow(net)),
        ),
        lambda: fm.max_flow(fm.Network(ROUTE, zones=["s"])),
    ),
    "the wrong end of a bound is taken": (
        (intervals, "alpha_cut", lambda bounds, end, alpha: alpha_cut(bounds, opposite(end), alpha)),
        lambda: fm.max_flow(fm.Network([("s", "t", [1, 2])])),
    ),
    "a node's capacity moves the wrong way": (
        (MaxFlow, "rises_with", ("capacity",)),
        lambda: fm.max_flow(fm.Network(ROUTE, node_capacity={"a": [1, 2]})),
    ),
    "α is interpolated backwards": (
        (intervals, "alpha_cut", lambda bounds, end, alpha: alpha_cut(bounds, end, 1 - alpha)),
        lambda: fm.max_flow(FUZZY, alpha=0.25),
    ),
    "the scenario is of another level": (
        (Problem, "scenario", lambda self, end, alpha=0: replace(self, chosen=Scenario(end, 1 - alpha))),
        lambda: fm.max_flow(FUZZY, alpha=0.25),
    ),
    "the scenario is of the other end": (
        (
            Problem,
            "scenario",
            lambda self, end, alpha=0: replace(self, chosen=Scenario(opposite(end), alpha)),
        ),
        lambda: fm.max_flow(fm.Network([("s", "t", [1, 2])])),
    ),
    "a curve loses its bend": (
        (ends.Parametric, "corners", property(lambda self: [(a, self.at(a).value) for a in (0, 1)])),
        lambda: fm.max_flow(FUZZY),
    ),
    "a source's supply is overlooked": (
        (base, "node_ranges", lambda *_: NodeRanges(np.array([], int), Vector.of([]), Vector.of([]))),
        lambda: fm.max_flow(fm.Network(ROUTE, supply={"s": 2}), "s", "t"),
    ),
    "the first stage is of another network": (
        (min_cost.MinCost, "first_stage", MaxFlow(fm.Network([("s", "a", 1), ("a", "t", 5)]), (0,), (2,))),
        lambda: fm.min_cost_flow(fm.Network(ROUTE), "s", "t"),
    ),
    "there is no first stage": (
        (min_cost.MinCost, "first_stage", None),
        lambda: fm.min_cost_flow(fm.Network(ROUTE), "s", "t"),
    ),
    "supplies are corrected by more than rounding": (
        (min_cost, "rounding_correction", lambda net: (Vector.of([Fraction(-1, 10**9), 0, 0]), ())),
        lambda: fm.min_cost_flow(fm.Network(ROUTE, supply={"s": 1.000000001, "t": -1.0})),
    ),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_caught(slip, monkeypatch):
    fault, solve = SLIPS[slip]
    solve()
    monkeypatch.setattr(*fault)
    with pytest.raises(fm.ProofError):
        solve()
