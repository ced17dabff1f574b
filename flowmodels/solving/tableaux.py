"""How a tableau method is run. It works on the user's own rows and columns and not on a reduction."""

import math
from dataclasses import replace
from typing import Any

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import ProofError
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.proof.flows import flow_faults
from flowmodels.solving.conversion import to_certificate, to_graph
from flowmodels.solving.job import Attempt, CannotHandleError, Job
from flowmodels.solving.methods import METHODS
from flowmodels.solving.pipeline import conclude, solve_crisp
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.start import with_feasible_start


def solve_tableau(problem: Problem, job: Job) -> Result:
    method, net = METHODS[job.method.name], problem.network
    assert method.algorithm is not None
    reduction = Reduction(problem)
    job, repairs = with_feasible_start(reduction, job)
    options: dict[str, Any] = {} if job.inner is None else {"inner": job.inner}
    options |= {} if job.start is None else {"start": job.start.flows.tolist(), "zeros": job.start.zeros}
    graph = replace(to_graph(problem), capacity=[math.inf] * net.arc_count, sink=None)
    outcome = method.algorithm()(graph, maximise=problem.maximises, trace=job.trace, **options)
    if outcome.status in (Status.OPTIMAL, Status.FEASIBLE) and net.allow is None:
        return conclude(reduction, job, Attempt(to_certificate(outcome, net.arc_count), notes=repairs))
    # The tableau's own proof is in terms of M and the dummy, so that of this problem is found apart.
    best, flows = solve_crisp(problem, job.subproblem(problem)), Vector.of(outcome.flows)
    if best.status == Status.INFEASIBLE:
        is_unmet = outcome.status != "infeasible" and net.allow == "surplus" and bool(job.trace.steps)
        notes = (
            ("The steps use a dummy row, but here every demand must be met.",)
            if is_unmet and net.supply.total() < 0
            else ()
        )
        return replace(best, method=method.name, notes=notes)
    if (fault := next(flow_faults(best.instance, flows), None)) is not None:
        if method.guarantee == "exact":
            raise ProofError(f"the checker rejects the allocation of {method.name}: {fault}")
        raise CannotHandleError(f"this tableau, since {outcome.notes[0]}")
    found = Attempt(Certificate(Status.FEASIBLE, outcome.value, flows), notes=repairs)
    if outcome.status == "infeasible":
        note = "A shortage is allowed, so what the steps leave in forbidden cells is not sent."
        found = replace(found, notes=(*repairs, note))
    return replace(conclude(Reduction(best.instance), job, found), max_flow=best.max_flow)
