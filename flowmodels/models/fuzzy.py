"""Fuzzy data, by α-cuts.

A trapezoidal number (a, b, c, d) is certainly between a and d, and most plausibly between b and c. A triangle
has b = c, and an interval has a = b and c = d. The values whose membership is at least α form its α-cut,

    [a + α (b − a),  d − α (d − c)]    for 0 ≤ α ≤ 1.

By the extension principle, the α-cut of the optimum is the range of optima over the α-cuts of the data. So
each level is an interval problem: see `intervals.py`.

The data are linear in α. Bounds and supplies stand on the right-hand side of the program, and costs in its
objective. If only one of these two moves, each end of the value is piecewise linear in α, and
`solving/uncertain` finds its bends exactly. If both move, or a gain does, the ends are curved, and are
sampled.
"""

from flowmodels.core.numbers import Number
from flowmodels.core.problem import End, Problem
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Vector


def alpha_cut(bounds: Bounds, end: End, alpha: Number) -> Vector:
    """One end of the α-cut of each bound."""
    a, b, c, d = bounds.corners
    support, core = (a, b) if end == "low" else (d, c)
    if support is core or alpha == 0:
        return support
    return core if alpha == 1 else support + (core - support) * alpha


def loosest_level(problem: Problem, end: End) -> Number:
    """Where this end has the widest bounds: as α rises, the widest bounds narrow and the tightest widen."""
    return 0 if end == problem.widest_end else 1


def fuzzy_fields(problem: Problem) -> set[str]:
    """The columns that move with α."""
    columns = problem.stated.uncertain_columns
    return {field for field, column in columns.items() if column.uncertainty == "fuzzy"}
