"""The quick check of optima with gains accepts just what the general checker does."""

from dataclasses import replace
from fractions import Fraction

import pytest

import flowmodels as fm
from flowmodels.core.vector import Vector
from flowmodels.proof import checker
from flowmodels.proof.slackness import is_exact_optimum_with_gains
from tests.models.definitions import problems
from tests.solving.networks import SOLVERS, cases

TINY = Fraction(1, 10**400)


@pytest.fixture
def holds(monkeypatch):
    def by_the_general_checker(problem, certificate):
        with monkeypatch.context() as patch:
            patch.setattr(checker, "is_exact_optimum_with_gains", lambda *_: False)
            return next(checker.faults(problem, certificate), None) is None

    return by_the_general_checker


def _optima():
    results = [SOLVERS[kind](net) for kind in SOLVERS for _, net in cases(20, kind, gains=True)]
    for arcs, data, question in problems(40, gains=True):
        results.append(fm.solve(fm.Network(arcs, **data), **question))
    return [result for result in results if result.status == "optimal" and result.network.has_gains]


def _nudged(vector, by):
    for place in range(len(vector)):
        yield Vector.of([entry + by * (other == place) for other, entry in enumerate(vector)])


def _claims(result):
    """The evidence itself, with one number changed, and with the whole flow scaled."""
    proof, net = result.certificate, result.network
    yield proof
    for by in (1, -TINY):
        yield replace(proof, value=proof.value + by)
        yield from (replace(proof, flows=flows) for flows in _nudged(proof.flows, by))
        yield from (replace(proof, prices=prices) for prices in _nudged(proof.prices, by))
        tolls = proof.tolls or Vector.full(net.node_count, 0)
        yield from (replace(proof, tolls=tolls) for tolls in _nudged(tolls, abs(by)))
    for share in (0, 1 - TINY, 1 + TINY):
        yield replace(proof, flows=proof.flows * share, value=proof.value * share)


def test_both_checks_agree_on_true_and_false_evidence(holds):
    verdicts = []
    for result in _optima():
        for claim in _claims(result):
            verdicts.append(holds(result.instance, claim))
            assert is_exact_optimum_with_gains(result.instance, claim) == verdicts[-1]
    assert verdicts.count(True) > 100 and verdicts.count(False) > 1000
