"""The arcs whose joint loss hurts a maximum flow most. HiGHS chooses them, and what remains is proved."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.display import Displayed
from flowmodels.core.editing import arc_indices
from flowmodels.core.errors import InputError, ProofError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, ratio, show
from flowmodels.core.problem import ENDS, Problem, level
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Interval
from flowmodels.models.interdiction import interdiction
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.table import state_problem
from flowmodels.solving.job import Job, clocked, new_trace
from flowmodels.solving.methods import exact_job
from flowmodels.solving.pipeline import solve_crisp
from flowmodels.solving.reduction import Reduction

_WIDEST_SPREAD = 16


@dataclass(frozen=True, eq=False, repr=False)
class Interdiction(Displayed):
    """The arcs whose loss together lowers a maximum flow most.

    Attributes
    ----------
    arcs
        The positions of those arcs.
    value
        The maximum flow without them. It is `math.inf` if unbounded, and an `Interval` if uncertain.
    count
        How many arcs could be removed.
    status
        It is "optimal", or "feasible" if time ran out first.
    bound
        If time ran out, no choice of arcs leaves less flow than this.
    before, after
        The proved results with and without the arcs. In `after` they have capacity 0, and keep their places.
    low, high
        For uncertain capacities, the answers at the two ends of `value`. The `arcs` are then `high`'s.
    proof
        Always "solver". Both flows are checked exactly, but we rely on HiGHS that no choice leaves less.
    """

    count: int
    status: Status
    value: Number | Interval
    arcs: tuple[int, ...]
    before: Result
    after: Result
    bound: Number | None = None
    low: "Interdiction | None" = None
    high: "Interdiction | None" = None
    proof = "solver"

    def __repr__(self) -> str:
        value = self.value if isinstance(self.value, Interval) else show(self.value)
        return f"<Interdiction: {self.status}, {value} remains without {len(self.arcs)} arcs>"


def interdict(
    network: Network,
    count: int,
    source: Any = None,
    sink: Any = None,
    *,
    keep: Any = (),
    problem: str | None = None,
    alpha: Any = None,
    time_limit: float | None = None,
) -> Interdiction:
    """Up to `count` arcs whose loss together leaves the smallest maximum flow.

    Supplies, demands, node capacities and zones count as they do in `max_flow`.

    Parameters
    ----------
    network
        It must have no gains, and nothing that forces flow, such as a lower bound.
    count
        The most arcs to remove.
    source, sink
        As for `max_flow`.
    keep
        An arc that cannot be removed, or a list of them. They are named as for `Network.arc_index`.
    problem
        Give "max-flow" if the network states another problem.
    alpha
        The level, from 0 to 1, at which fuzzy capacities are taken. A fuzzy network needs it.
    time_limit
        After this many seconds, the best choice so far is returned, with a `bound`.

    Returns
    -------
    Interdiction
        It has the `arcs`, and the `value` of the flow that remains.

    Raises
    ------
    InputError
        If an argument is wrong, or the network has something that is not supported.
    TimeLimitError
        If time runs out before the first maximum flow is found.

    Examples
    --------
    >>> import flowmodels as fm
    >>> net = fm.Network([("s", "a", 9), ("a", "t", 4), ("a", "t", 4), ("s", "t", 5)])
    >>> worst = fm.interdict(net, 1)
    >>> worst.arcs, worst.before.value, worst.value
    ((0,), 13, 5)
    >>> fm.interdict(net, 1, keep=("s", "a")).value
    8
    """
    stated = state_problem(network, source, sink, problem)
    if not isinstance(count, int | np.integer) or isinstance(count, bool) or count < 0:
        raise InputError(
            f"the number of arcs must be a whole number that is 0 or more, not {excerpt(repr(count))}"
        )
    _require_plain(stated)
    kept, at = arc_indices(network, keep), level(0 if alpha is None else alpha)
    if network.uncertainty == "fuzzy" and alpha is None:
        raise InputError("interdiction with fuzzy capacities needs one level: choose it with --alpha")
    trace = new_trace(time_limit=time_limit)

    def at_end(crisp: Problem, share: float) -> Interdiction:
        own = new_trace(time_limit=max(trace.seconds_left * share, 0))
        with clocked("the search for the arcs"):
            return _search(crisp, int(count), kept, exact_job(crisp, own))

    if network.uncertainty == "crisp":
        return at_end(stated, 1)
    # Whichever arcs go, more capacity leaves more flow, so the two extremes give the two ends.
    low, high = (at_end(stated.scenario(end, at), share) for end, share in zip(ENDS, (0.5, 1), strict=True))
    status = Status.FEASIBLE if low.status == Status.FEASIBLE else high.status
    value = Interval(_flow_of(low.after), _flow_of(high.after))
    return replace(high, status=status, value=value, low=low, high=high)


def _require_plain(problem: Problem) -> None:
    if problem.name != MaxFlow.name:
        raise InputError(
            f"interdiction is not supported for the {problem.name} problem; "
            "for the arcs that a maximum flow depends on, ask for --problem max-flow"
        )
    net, (_, least, most) = problem.network, problem.ranges
    obstacles = {
        str(problem.extension): problem.extension is not None,
        "gains": net.has_gains,
        "lower bounds": (net.lower.high() > 0).any() or (net.capacity.low() < 0).any(),
        "a least supply or demand": ((least.finite() > 0) | (most < 0)).any(),
    }
    if found := [name for name, is_there in obstacles.items() if is_there]:
        raise InputError(f"interdiction is not supported with {found[0]}")


def _search(problem: Problem, count: int, kept: list[int], job: Job) -> Interdiction:
    before, reduction = solve_crisp(problem, job), Reduction(problem)
    found = Interdiction(count, Status.FEASIBLE, _flow_of(before), (), before, before, 0)
    capacity = reduction.problem.network.capacity.crisp.finite()
    while True:
        ceiling = _flow_of(found.after)
        try:
            found = _improved(found, reduction, kept, job)
        except TimeoutError:
            if not found.arcs:
                raise
            return replace(found, status=Status.FEASIBLE, bound=0)
        # HiGHS's tolerances scale with the largest capacities. Those above the answer can now be left out.
        value = _flow_of(found.after)
        if found.status != Status.OPTIMAL or not value:
            break
        if not ((capacity > value * _WIDEST_SPREAD) & ~(capacity > ceiling)).any():
            break
    # An arc whose loss adds nothing is no part of the answer.
    with suppress(TimeoutError):
        for arc in found.arcs:
            fewer = tuple(other for other in found.arcs if other != arc)
            if (after := _without(problem, fewer, job)).value == found.value:
                found = replace(found, arcs=fewer, after=after)
    return found


def _improved(known: Interdiction, reduction: Reduction, kept: list[int], job: Job) -> Interdiction:
    # No cut is crossed by both directions of an arc, so each can be a choice of its own.
    user_arcs, ceiling = reduction.user_arcs, _flow_of(known.after)
    removable = (user_arcs >= 0) & ~np.isin(user_arcs, kept)
    lp = interdiction(reduction.problem, removable, min(known.count, len(user_arcs)), ceiling)
    solution = job.lp_solver.solve(lp.matrix_form)
    if solution.x is None:
        if ceiling != math.inf:
            raise ProofError("HiGHS found no choice of arcs, though there is one")
        return replace(known, status=Status.UNBOUNDED, bound=None)
    arcs = np.unique(user_arcs[removable][solution.x[lp.variable_blocks["removed"].span] > 0]).tolist()
    after, claimed = _without(reduction.original, arcs, job), solution.x.dot(lp.matrix_form.objective)
    if (value := _flow_of(after)) > claimed:
        raise ProofError(f"without the arcs that HiGHS chose, {show(value)} remains, not {show(claimed)}")
    best = replace(known, value=value, arcs=tuple(arcs), after=after) if value < ceiling else known
    if solution.bound is None or solution.bound >= min(value, ceiling):
        return replace(best, status=Status.OPTIMAL, bound=None)
    return replace(best, status=Status.FEASIBLE, bound=ratio(solution.bound, 1))


def _without(problem: Problem, arcs: Sequence[int], job: Job) -> Result:
    closed = dict.fromkeys(arcs, 0)
    return solve_crisp(replace(problem, stated=problem.stated.replace(capacity=closed, lower=closed)), job)


def _flow_of(result: Result) -> Number:
    assert result.certificate is not None
    return math.inf if result.certificate.value is None else result.certificate.value
