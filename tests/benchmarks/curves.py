"""The exact fuzzy curve beside a grid of cold LPs."""

from fractions import Fraction

import numpy as np

import flowmodels as fm
from tests.benchmarks import solvers
from tests.benchmarks.families import FAMILIES, generate
from tests.benchmarks.harness import race, with_mean

FUZZY_ARCS = 10_000
TENTHS = range(11)


def measure(options):
    rows = (_fuzzy_row(family, round(FUZZY_ARCS * options.scale)) for family in FAMILIES)
    return with_mean(rows, "Fuzzy curve", 1.0)


def _fuzzy_row(family, arcs):
    """Each capacity becomes a triangle that reaches up to half its peak to either side."""
    instance = generate(family, arcs)
    peak = 10 * instance.capacity
    below, above = np.random.default_rng(2).integers(0, peak // 2 + 1, (2, len(peak)))

    def curve():
        triangles = np.column_stack([peak - below, peak, peak + above])
        network = fm.Network.from_arrays(instance.tails, instance.heads, capacity=triangles)
        return fm.max_flow(network, instance.source, instance.sink).value

    def from_curve():
        value = curve()
        return [end for tenths in TENTHS for end in value.cut(Fraction(tenths, 10))]

    def from_grid():
        cuts = (10 * peak + (10 - tenths) * spread for tenths in TENTHS for spread in (-below, above))
        return [Fraction(solvers.ours(instance._replace(capacity=cut), method="lp"), 10) for cut in cuts]

    bends = len(curve().alpha) - 2
    return race(f"Fuzzy curve, {family}", "22 cold LPs", from_curve, from_grid, note=f"{bends} bends")
