"""When an answer with gains is given in floats, and not in fractions. Either way it is checked."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flowmodels.core.certificate import Certificate
from flowmodels.core.errors import MethodError
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.proof.checker import faults
from flowmodels.proof.prices import supply_weights
from flowmodels.proof.rounding import fits_floats
from flowmodels.solving.job import Attempt, Job

# Fractions grow with each gain along a path, so a larger network is answered in floats.
EXACT_GAINS_UP_TO_ARCS = 20_000
# So is one whose exact flows and prices would have more digits than this in all.
EXACT_GAINS_UP_TO_DIGITS = 60_000_000
# More digits than this fill gigabytes, so they are worked out only on request.
MOST_DIGITS_UNASKED = 2_000_000_000
_ADVICE = "to compute them anyway, use --exact (in Python, exact=True)"


def floats_will_do(problem: Problem, job: Job) -> bool:
    net = problem.network
    return not job.exact and net.arc_count > EXACT_GAINS_UP_TO_ARCS and net.has_gains and fits_floats(problem)


def proved_in_floats(problem: Problem, found: Certificate) -> Certificate | None:
    """The certificate, if the checker accepts it."""
    found = _within_ranges(problem, found)
    return found if next(faults(problem, found), None) is None else None


def instead_of_long_fractions(digits: float, prove: Callable[[], Certificate | None]) -> Attempt | None:
    """The answer in floats, if the exact one would have too many `digits` and `prove` gives one."""
    if digits <= EXACT_GAINS_UP_TO_DIGITS:
        return None
    size = f"about {float(f'{digits / 1e6:.2g}'):,.0f} million digits"
    if found := prove():
        note = f"The proof is in floats, because the exact flows and prices would have {size}; {_ADVICE}."
        return Attempt(found, notes=(note,))
    if digits > MOST_DIGITS_UNASKED:
        raise MethodError(
            f"floats cannot prove this optimum, and the exact flows and prices would have {size}, "
            f"which need gigabytes of memory; {_ADVICE}"
        )
    return None


def _within_ranges(problem: Problem, found: Certificate) -> Certificate:
    """In floats, a price of 0 may come out on the side where a node's range has no end."""
    nodes, least, most = problem.ranges
    if found.is_exact or found.prices is None or not len(nodes) or problem.extension is not None:
        return found
    weights = supply_weights(problem, found)[nodes]
    is_wrong = ((weights > 0) & most.is_unlimited()) | ((weights < 0) & least.is_unlimited())
    wrong = np.isin(np.arange(len(found.prices)), nodes[is_wrong]) & ~problem.is_sink
    return replace(found, prices=Vector.where(wrong, 0, found.prices))
