"""A flow as paths and cycles."""

import random
from fractions import Fraction
from itertools import islice

import pytest

import flowmodels as fm
from flowmodels.core import decomposition
from flowmodels.core.decomposition import decompose, each_path
from flowmodels.core.vector import Vector
from flowmodels.models.table import state_problem
from flowmodels.report.text import result_text
from tests.benchmarks import shapes


@pytest.mark.parametrize("unit", [1, Fraction(1, 6), 10**30, Fraction(1, 7**150)])
def test_any_amounts_come_apart_as_they_do_with_gains(unit, monkeypatch):
    """They need not balance: then paths also start and end at inner nodes."""
    cycles = 0
    for seed in range(40):
        rng = random.Random(seed)
        arcs = [(rng.randrange(8), rng.randrange(8), 1) for _ in range(rng.randint(1, 30))]
        problem = state_problem(fm.Network(arcs, nodes=range(8)), 0, 1, "max-flow")
        flows = Vector.of(rng.randint(0, 9) * unit for _ in arcs)
        paths, totals = decompose(problem, flows), [0] * len(arcs)
        for path in paths:
            assert [arcs[arc][:2] for arc in path.arcs] == list(zip(path.nodes, path.nodes[1:], strict=False))
            for arc in path.arcs:
                totals[arc] += path.flow
        assert flows == totals
        with monkeypatch.context() as patch:
            patch.setattr(decomposition._Remainder, "plain_paths", decomposition._Remainder.paths)
            assert decompose(problem, flows) == paths
        cycles += any(path.is_cycle for path in paths)
    assert cycles >= 20


def test_only_the_paths_that_are_asked_for_are_found(monkeypatch):
    net, found = shapes.long_path(1500, reach=4), []
    result = fm.max_flow(fm.Network.from_arrays(*net[:3]), net.source, net.sink)
    monkeypatch.setattr(decomposition, "check_deadline", found.append)
    assert len(list(islice(each_path(result.instance, result.flows), 3))) == len(found) == 3


@pytest.mark.parametrize(
    ("more", "ending"), [(7, "… and 7 more"), (200, "… and 200 more"), (500, "… and over 200 more")]
)
def test_text_counts_only_so_many_of_the_paths_that_it_leaves_out(more, ending):
    result = fm.max_flow(fm.Network([("s", "t", 1)] * (3 + more)), method="pseudoflow")
    assert result_text(result, paths=True, most=3).rstrip().endswith("  s → t: 1\n" * 3 + f"  {ending}")
