"""A flow to start from, and how one that does not fit the network is made feasible."""

from dataclasses import dataclass, replace

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.models.max_flow import MaxFlow
from flowmodels.proof.flows import flow_faults
from flowmodels.solving.engines import COMPILED_FROM_ARCS
from flowmodels.solving.job import Job
from flowmodels.solving.reduction import Reduction


@dataclass(frozen=True)
class Start:
    """An amount for each of the user's arcs. It has been read, and if the user stated it, checked.

    `zeros` are the cells of a tableau in which a 0 is written.
    """

    flows: Vector
    zeros: tuple[tuple[int, int], ...] = ()


def with_feasible_start(reduction: Reduction, job: Job) -> tuple[Job, tuple[str, ...]]:
    """The job, with its start repaired if an earlier result or another scenario left it infeasible."""
    if job.start is None or (fault := next(flow_faults(reduction.original, job.start), None)) is None:
        return job, ()
    if reduction.original.network.has_gains:
        note = f"The starting flow was not used: {fault}, and a flow with gains is not repaired."
        return replace(job, start=None), (note,)
    flows = _repaired(reduction.problem, reduction.reduced_flows(job.start), job)
    if flows is None:
        return replace(job, start=None), (
            f"The starting flow was not used: {fault}, and no flow is feasible.",
        )
    note = f"The starting flow was repaired first, since {fault}."
    return replace(job, start=reduction.user_flows(flows)), (note,)


def _repaired(reduced: Problem, flows: Vector, job: Job) -> Vector | None:
    """Move each flow within its bounds, then send the excesses to the deficits in the residual network."""
    net, size = reduced.network, reduced.network.node_count
    lower, capacity = net.lower.crisp, net.capacity.crisp
    flows = Vector.where(flows < lower, lower, Vector.where(flows > capacity, capacity, flows))
    # As one node, the terminals may send or take in any amount.
    node = np.where(reduced.is_inner, np.arange(size), next(iter(reduced.sources), 0))
    tails, heads = node[net.tails], node[net.heads]
    excess = net.supply + flows.sum_by(heads, size) - flows.sum_by(tails, size)
    if excess.total():
        return None
    unbalanced, used = np.flatnonzero(excess.differs(0)), np.flatnonzero(flows > lower)
    gives = excess[unbalanced] > 0
    residual = Network.from_arrays(
        np.concatenate([tails, heads[used], np.where(gives, size, unbalanced)]),
        np.concatenate([heads, tails[used], np.where(gives, unbalanced, size + 1)]),
        Vector.join([capacity - flows, (flows - lower)[used], abs(excess[unbalanced])]),
        nodes=range(size + 2),
    )
    routing = MaxFlow(residual, (size,), (size + 1,))
    inner = job.subproblem(routing, "dinic" if net.arc_count < COMPILED_FROM_ARCS else "pseudoflow")
    found = inner.method.attempt(Reduction(routing), inner).certificate
    if found.flows is None or found.value != excess[unbalanced[gives]].total():
        return None
    count = net.arc_count
    return flows + found.flows[:count] - found.flows[count : count + len(used)].placed(used, count)
