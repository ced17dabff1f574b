"""The checker rejects each kind of false evidence about commodities."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.certificate import Routing, Status
from flowmodels.core.vector import Vector
from flowmodels.models import commodities
from flowmodels.models.table import state_problem
from flowmodels.proof.checker import faults
from flowmodels.solving.commodities import aggregation
from tests.models.commodity_definitions import problems
from tests.models.test_commodities import BRIDGE, GOODS, bridge, solved


def reasons(problem, certificate, **changes):
    return "; ".join(map(str, faults(problem, replace(certificate, **changes))))


def routed(*flows, multiple=None):
    vectors = [Vector.of(flow) for flow in flows]
    return {"routing": Routing(vectors, multiple), "flows": sum(vectors[1:], vectors[0])}


COAL, GRAIN = [4, 0, 4, 4, 0, 2], [0, 6, 6, 0, 6, 0]
NO_PRICES = Vector.full(6, 0)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        # The total is as it was, but each commodity ends at the other's destination.
        (routed([4, 0, 4, 0, 4, 2], [0, 6, 6, 4, 2, 0]), "node x creates 4 of coal"),
        (routed([6, 0, 6, 6, 0, 0], GRAIN), "m → n carries 12, which is over its capacity 10"),
        (routed([7, 0, 7, 7, 0, -1], GRAIN), "negative flow of coal"),
        (routed(COAL), "each commodity needs an exact, finite flow"),
        ({"routing": Routing([Vector(np.array(COAL, float)), Vector.of(GRAIN)])}, "needs an exact"),
        ({"routing": None}, "no flow for each commodity"),
        ({"flows": Vector.of(GRAIN)}, "not the sum of the commodities' flows"),
        ({"value": 45}, "value is 46, but 45 is claimed"),
        ({**routed([3, 0, 3, 3, 0, 3], GRAIN), "value": 51}, "bound the value by 46, not by 51"),
        ({"arc_prices": NO_PRICES}, "coal gains on arc m → n"),
        ({"arc_prices": Vector.of([0, 0, 6, 0, 0, 0])}, "bound the value by 36"),
        ({"arc_prices": Vector.of([1, 0, 5, 0, 0, 0])}, "bound the value by -inf"),
        ({"arc_prices": None}, "each arc needs an exact price"),
        ({"commodity_prices": [NO_PRICES]}, "so does each commodity"),
        ({"commodity_prices": [NO_PRICES] * 2}, "bound the value by -50"),
        ({"tolls": Vector.of([-1, 0, 0, 0, 0, 0])}, "negative toll"),
        ({"status": Status.INFEASIBLE}, "gains on arc"),
        ({"status": Status.INFEASIBLE, "commodity_prices": [NO_PRICES] * 2}, "prove no shortfall"),
        ({"status": Status.UNBOUNDED}, "the ray cannot be followed"),
        (
            {"status": Status.UNBOUNDED, "ray": NO_PRICES, "ray_routing": Routing([NO_PRICES] * 2)},
            "no improvement",
        ),
    ],
)
def test_false_evidence_is_rejected(changes, words):
    result = fm.min_cost_flow(bridge())
    assert not reasons(result.instance, result.certificate)
    assert words in reasons(result.instance, result.certificate, **changes)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (bridge(zones=["m"]), "coal may not use arc p → m, since m is a zone"),
        (bridge(node_capacity={"n": 9}), "node n receives 10, which is over its capacity 9"),
        (bridge([*BRIDGE[:5], replace(BRIDGE[5], lower=3)]), "under its lower bound 3"),
        (bridge([replace(BRIDGE[0], gain=2), *BRIDGE[1:]]), "node m loses 4 of coal"),
        (bridge([replace(BRIDGE[0], cost={"coal": 2, "grain": 1}), *BRIDGE[1:]]), "value is 50"),
        (bridge(allow="shortage", amount=11), "delivers 12, not the amount 11"),
        (bridge(allow="shortage"), "must deliver is not known"),
        (bridge(maximize=True), "gains on arc"),
    ],
)
def test_the_answer_to_another_question_is_rejected(other, words):
    assert words in reasons(state_problem(other, name="min-cost"), fm.min_cost_flow(bridge()).certificate)


def test_a_false_multiple_is_rejected():
    result = fm.solve(bridge(), problem="max-concurrent")
    problem, proof = result.instance, result.certificate
    assert "loses" in reasons(problem, proof, value=2, routing=proof.routing._replace(multiple=2))
    assert "needs an exact multiple" in reasons(problem, proof, routing=proof.routing._replace(multiple=None))
    # Scaled down, the prices meet a smaller multiple, but no longer charge a whole unit for each one.
    scale = Fraction(6, 7)
    smaller = {
        "arc_prices": proof.arc_prices * scale,
        "commodity_prices": [y * scale for y in proof.commodity_prices],
    }
    assert "by inf" in reasons(problem, proof, value=1, **routed(COAL, GRAIN, multiple=1), **smaller)


def test_a_ray_must_have_no_limit():
    proof = fm.min_cost_flow(bridge([*BRIDGE, fm.Arc("x", "n", math.inf, cost=-2)])).certificate
    limited = state_problem(bridge([*BRIDGE, fm.Arc("x", "n", 99, cost=-2)]), name="min-cost")
    assert "cannot be followed for ever" in reasons(limited, proof)


def test_no_prices_prove_a_flow_that_is_not_optimal():
    """The best flow under tighter bounds is feasible, and neither set of prices may make it look optimal."""
    tried = 0
    for arcs, data, question in problems(60):
        tighter = [replace(arc, capacity=max(arc.lower, min(arc.capacity, 2))) for arc in arcs]
        best, worse = (solved(each, data, question) for each in (arcs, tighter))
        if best and worse and best.status == worse.status == "optimal" and best.value != worse.value:
            flow = {field: getattr(worse.certificate, field) for field in ("flows", "routing", "value")}
            assert reasons(best.instance, worse.certificate) and reasons(
                best.instance, best.certificate, **flow
            )
            assert reasons(best.instance, worse.certificate, status=Status.INFEASIBLE)
            tried += 1
    assert tried > 10


def test_a_slip_in_the_model_is_caught(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(aggregation, "_groups", lambda problem, ranges: [[0, 1]])
        with pytest.raises(fm.ProofError):
            fm.min_cost_flow(bridge())
    with monkeypatch.context() as patch:
        halved = [{0: (3, 3), 4: (-3, -3)}, {2: (3, 3), 5: (-3, -3)}]
        patch.setattr(commodities, "own_ranges", lambda problem: halved)
        with pytest.raises(fm.ProofError):
            fm.solve(bridge(commodities=GOODS), problem="max-concurrent")
