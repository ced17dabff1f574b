"""Path reduction on any network: crisp as it is, and otherwise by replaying the upper network's paths."""

from dataclasses import replace
from typing import TYPE_CHECKING

import combinatorial
from combinatorial.outcome import Outcome
from combinatorial.papers.common import written_path
from flowmodels.core.certificate import Status
from flowmodels.core.curve import Corners, FuzzyValue
from flowmodels.core.problem import End, Problem
from flowmodels.core.result import Result
from flowmodels.core.uncertain import points
from flowmodels.solving.conversion import to_graph
from flowmodels.solving.job import Job
from flowmodels.solving.papers.ends import certificate_of, level_result, paths_note
from flowmodels.solving.pipeline import checked, solve_crisp
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.uncertain.ends import solve_any

if TYPE_CHECKING:
    from combinatorial.papers.path_reduction.replay import Replay, ReplayedEnd

_REPLAY_HAS_NO_START = (
    "The starting flow was not used: the paper replays its own paths on uncertain capacities."
)
_REPLAY_FALLS_SHORT = (
    "The paper replays the upper network's paths on smaller capacities, where other paths carry more. "
    "The method path-reduction-repaired gives the optimum."
)


def path_reduction(problem: Problem, job: Job) -> Result:
    if problem.network.uncertainty == "crisp":
        return solve_crisp(problem, job)
    reduction = Reduction(problem)
    capacities = [points(capacity) for capacity in reduction.problem.network.capacity]
    replay = combinatorial.path_reduction_replay(
        to_graph(reduction.problem.scenario("high")), capacities, trace=job.trace
    )
    is_curve = problem.network.uncertainty == "fuzzy" and job.alpha is None
    alpha = 1 if is_curve else job.alpha or 0
    ends: dict[End, Outcome] = {"low": replay.low.at(alpha), "high": replay.high.at(alpha)}
    result = level_result(reduction, job, alpha, ends)
    if is_curve:
        low, high = _corners(reduction, job, "low", replay.low), _corners(reduction, job, "high", replay.high)
        result = replace(
            result, value=FuzzyValue.from_corners(low, high), notes=tuple(_path_functions(replay))
        )
    is_flow = not replay.low.overfilled if is_curve else ends["low"].status != "estimate"
    result = _judged(result, solve_any(problem, job.subproblem(problem)), replay, is_flow=is_flow)
    return result if job.start is None else replace(result, notes=(*result.notes, _REPLAY_HAS_NO_START))


def _corners(reduction: Reduction, job: Job, end: End, replayed: "ReplayedEnd") -> Corners:
    """The corners of one end of the value, each with its flow checked if it claims to have one."""
    corners = () if (total := replayed.total) is None else total.corners
    for alpha, _ in () if replayed.overfilled else corners:
        job.trace.tick()
        outcome = replayed.at(alpha, with_routes=False)
        checked(reduction.original.scenario(end, alpha), job, certificate_of(reduction, outcome))
    return corners


def _path_functions(replay: "Replay") -> list[str]:
    low, high = replay.low, replay.high
    if low.amounts is None or high.amounts is None:
        return []
    paths = zip(low.paths, low.amounts, high.amounts, strict=True)
    return paths_note(
        [f"{written_path(low.graph, path)} with [{least}, {most}]" for path, least, most in paths]
    )


def _judged(result: Result, best: Result, replay: "Replay", *, is_flow: bool) -> Result:
    """It is optimal only if both ends are, at every level, and an estimate if its low end is no flow."""
    if is_flow and result.value == best.value:
        return replace(result, stretches=best.stretches)
    status = Status.FEASIBLE if is_flow else Status.ESTIMATE
    status = Status.UNBOUNDED if result.status == Status.UNBOUNDED else status
    notes = (*result.notes, *(replay.notes or [_REPLAY_FALLS_SHORT]))
    return replace(result, status=status, optimum=best.value, notes=notes)
