"""A full sensitivity analysis, as `--sensitivity --json` gives it, beside one plain solve."""

import random
from dataclasses import replace
from fractions import Fraction

import flowmodels as fm
from flowmodels.report.sensitivities import sensitivity_data
from tests.benchmarks import shapes
from tests.benchmarks.curves import SHAPES
from tests.benchmarks.harness import Row, best_times

_ARCS_COMPARED = 5
# The problem, the shape, its arcs, and the most seconds that it may take.
_CASES = (
    ("minimum cost", "scattered", 1_000, 1.3),
    ("minimum cost", "layered", 1_000, 1.3),
    ("minimum cost", "scattered", 3_000, None),
    ("gains", "scattered", 1_000, 2.5),
    ("gains", "layered", 1_000, 2.5),
    ("maximum flow", "scattered", 10_000, 2.5),
    ("maximum flow", "road", 10_000, 2.5),
    ("maximum flow", "layered", 10_000, 2.5),
    ("maximum flow", "scattered", 30_000, None),
)


def measure(options):
    for problem, shape, arcs, seconds in _CASES:
        net = SHAPES[shape](round(arcs * options.scale))
        row = _row(f"Sensitivity, {problem}, {shape}, {len(net.tails):,} arcs", _network(problem, net))
        yield replace(row, target=seconds)


def _network(problem, net):
    extras = {
        "minimum cost": {"cost": net.cost, "problem": "min-cost"},
        "gains": {"gain": shapes.with_gains(net).gain},
        "maximum flow": {},
    }
    terminals = {"source": net.source, "sink": net.sink}
    return fm.Network.from_arrays(net.tails, net.heads, net.capacity, **terminals, **extras[problem])


def _row(work, network):
    """The target is in seconds, so the plain solve stands in the note."""
    result, analyses = fm.solve(network), []

    def analyse():
        analyses[:] = [fm.sensitivity(result)]
        sensitivity_data(analyses[0])
        return result.value

    ours, one_solve = best_times(analyse, lambda: fm.solve(network).value)
    _compare_with_fresh_solves(network, result, analyses[0])
    return Row(work, ours=ours, note=f"as long as {ours / one_solve:,.0f} plain solves")


def _compare_with_fresh_solves(network, result, analysis):
    held = {} if result.max_flow is None else {"amount": result.max_flow.value}
    used = [arc for arc, flow in enumerate(result.flows) if flow]
    for arc in random.Random(1).sample(used, _ARCS_COMPARED):
        for capacity in (0, result.flows[arc] * Fraction(2, 3), 2 * result.flows[arc]):
            fresh = fm.solve(network.replace(capacity={arc: capacity}, **held)).value
            if analysis.curve(arc).at(capacity) != fresh:
                raise AssertionError(f"the answers differ for the capacity {capacity} of arc {arc}")
