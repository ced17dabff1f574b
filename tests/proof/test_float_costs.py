"""Settling arcs in floats must never change the bound."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.decimals import FloatVector
from flowmodels.core.numbers import exact
from flowmodels.core.vector import Vector
from flowmodels.proof.checker import faults
from flowmodels.proof.prices import dual_bound

COUNT = 300


@pytest.mark.parametrize("size", [1, 1e-310, 1e307])
@pytest.mark.parametrize("offset", [0, 10**9, 10**400], ids=["0", "1e9", "1e400"])
def test_the_bound_counts_each_arc_however_slightly_it_gains(size, offset):
    rng = np.random.default_rng(1)
    costs, lower = rng.uniform(-1, 1, COUNT) * size, (np.arange(COUNT) % 10 == 0).astype(int)
    heads = np.arange(1, COUNT + 1)
    net = fm.Network.from_arrays(heads * 0, heads, 2, lower=lower, cost=costs, problem="circulation")
    assert isinstance(net.cost, FloatVector)
    result = fm.solve(net.replace(lower=0), method="network-simplex")
    reduced = [
        int(rng.integers(-1, 2)) * exact(size) / Fraction(10) ** int(rng.integers(0, 40)) for _ in heads
    ]
    prices = [offset, *(offset + exact(cost) - r for cost, r in zip(costs, reduced, strict=True))]
    certificate = replace(result.certificate, prices=Vector.of(prices))
    wanted = sum(r * (2 if r < 0 else int(low)) for r, low in zip(reduced, lower, strict=True))
    assert dual_bound(replace(result.instance, stated=net), certificate) == wanted
    assert next(faults(result.instance, certificate)).rule == "bound"
