"""From a paper's flows at the two ends of an α-cut to a checked result."""

from collections.abc import Mapping, Sequence

from combinatorial.outcome import Outcome
from flowmodels.core.certificate import Certificate
from flowmodels.core.numbers import Number
from flowmodels.core.problem import End
from flowmodels.core.result import Result
from flowmodels.solving.conversion import to_certificate, to_paths
from flowmodels.solving.job import Attempt, Job
from flowmodels.solving.pipeline import conclude
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.uncertain.ends import join_ends

_MOST_PATHS_IN_A_NOTE = 8


def certificate_of(reduction: Reduction, outcome: Outcome) -> Certificate:
    return reduction.lift(to_certificate(outcome, reduction.problem.network.arc_count))


def level_result(reduction: Reduction, job: Job, alpha: Number, outcomes: Mapping[End, Outcome]) -> Result:
    """`reduction` is that of the uncertain problem, and the outcomes have a flow for each of its arcs."""
    problem, ends = reduction.original, {}
    for end, outcome in outcomes.items():
        found = Attempt(certificate_of(reduction, outcome), routes=to_paths(reduction, outcome))
        ends[end] = conclude(Reduction(problem.scenario(end, alpha)), job, found)
    return join_ends(problem, ends["low"], ends["high"], alpha)


def paths_note(paths: Sequence[str]) -> list[str]:
    """Fuzzy amounts do not fit a result's `paths`, so a few are told in words."""
    return [f"Its paths, in order: {'; '.join(paths)}."] if 0 < len(paths) <= _MOST_PATHS_IN_A_NOTE else []
