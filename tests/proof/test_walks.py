"""The evidence of a walk, corrupted: the checker must reject it."""

import math
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from combinatorial.kernels.parametric.driver import ParametricFlow
from flowmodels.proof.curves import WalkProof, curve_faults
from flowmodels.solving.uncertain import ends
from tests.benchmarks import shapes


@pytest.fixture(params=["whole numbers", "gains"])
def evidence(request, monkeypatch):
    shape = shapes.with_fuzzy(
        shapes.scattered(400) if request.param == "whole numbers" else shapes.layered(5, 5)
    )
    shape = shapes.with_gains(shape) if request.param == "gains" else shape
    net = fm.Network.from_arrays(shape.tails, shape.heads, capacity=shape.capacity, gain=shape.gain)
    seen = []
    monkeypatch.setattr(ends, "verify_curve", lambda *arguments: seen.append(arguments[:3]))
    fm.max_flow(net, shape.source, shape.sink)
    problem, value, proofs = seen[0]
    assert isinstance(proofs["low"], WalkProof) and not list(curve_faults(problem, value, proofs))

    def rejected(**changes):
        changed = {**proofs, "low": proofs["low"]._replace(**changes)}
        return " ".join(map(str, curve_faults(problem, value, changed)))

    return proofs["low"], rejected


def test_no_changed_step_passes(evidence):
    proof, rejected = evidence
    steps = proof.steps
    assert len(steps) >= 4
    for place in (0, 1, len(steps) // 2, len(steps) - 1):
        step = steps[place]

        def with_step(place=place, step=step, **changes):
            return rejected(steps=[*steps[:place], step._replace(**changes), *steps[place + 1 :]])

        assert "outside its bounds" in with_step(level=step.level + Fraction(1, 10**30)) or step.level == 1
        assert with_step(level=step.level - Fraction(1, 10**30))
        assert with_step(level=0)
        assert with_step(changes=step.changes * 0)
        assert with_step(changes=step.changes.astype(float))
        assert "each arc once" in with_step(arcs=np.tile(step.arcs, 2), changes=np.tile(step.changes, (2, 1)))
        if place:
            assert "prices hold" in with_step(nodes=step.nodes[:0], rises=step.rises[:0])
            assert "prices hold" in with_step(rises=step.rises + 3)
        assert rejected(steps=[*steps[:place], *steps[place + 1 :]])
    assert rejected(start=0)
    assert rejected(steps=[])


def test_a_step_that_leaves_out_one_arc_does_not_balance(evidence):
    proof, rejected = evidence
    first, found = proof.steps[0], []
    for place in np.flatnonzero(first.changes[:, 1])[:8]:
        kept = np.arange(len(first.arcs)) != place
        step = first._replace(arcs=first.arcs[kept], changes=first.changes[kept])
        found.append(rejected(steps=[step, *proof.steps[1:]]))
    assert all(found) and any("does not balance" in text for text in found)


SLIPS = {
    "a piece is too long": lambda bends, blocked: ([b._replace(level=b.level + 1) for b in bends], blocked),
    "the walk ends early": lambda bends, blocked: (bends[:-1], blocked),
    "the proof that it ends is turned round": lambda bends, blocked: (
        bends,
        blocked and (blocked[0], -blocked[1]),
    ),
    "a piece has no end": lambda bends, blocked: ([bends[0]._replace(level=math.inf)], None),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_in_a_sensitivity_walk_is_caught(monkeypatch, slip):
    roads = [fm.Arc("a", "b", 4, cost=1), fm.Arc("a", "b", 1, cost=3), fm.Arc("a", "b", 1, cost=5)]
    result = fm.min_cost_flow(fm.Network(roads, supply={"a": 4, "b": -4}))
    assert fm.sensitivity(result).curve(0).points == ((2, 10), (3, 6), (4, 4))
    walk = ParametricFlow.walk
    monkeypatch.setattr(ParametricFlow, "walk", lambda *arguments: SLIPS[slip](*walk(*arguments)))
    with pytest.raises(fm.ProofError):
        fm.sensitivity(result).curve(0)


def test_a_walk_that_ends_with_no_reason_is_caught(monkeypatch):
    result = fm.max_flow(fm.Network([("s", "a", 2), ("a", "t", 3)]))
    monkeypatch.setattr(ParametricFlow, "walk", lambda *_: ([], None))
    with pytest.raises(fm.ProofError):
        fm.sensitivity(result).curve(0)
