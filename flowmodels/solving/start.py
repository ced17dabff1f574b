"""A flow to start from, and how one that does not fit the network is made feasible."""

from dataclasses import replace

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.network import Network
from flowmodels.core.numbers import exact
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.models.max_flow import MaxFlow
from flowmodels.proof.faults import Fault
from flowmodels.proof.flows import flow_faults
from flowmodels.proof.rounding import allowed_error
from flowmodels.solving.job import Job
from flowmodels.solving.reduction import Reduction


def standing_proof(earlier: Result, problem: Problem) -> Certificate | None:
    """An earlier flow and its cut, if only capacities have changed, and in ways that change neither.

    The checker judges them again, but cannot tell whether the cut is still the one nearest to the source.
    """
    old, proof = earlier.instance, earlier.certificate
    if proof is None or proof.status != Status.OPTIMAL or not _differ_in_capacities_alone(old, problem):
        return None
    assert proof.flows is not None and proof.prices is not None
    net, before = problem.network, old.network.capacity.crisp
    arcs = np.flatnonzero(net.capacity.crisp.differs(before))
    flows, before, after = proof.flows[arcs], before[arcs], net.capacity.crisp[arcs]
    crosses = proof.prices[net.tails[arcs]].differs(proof.prices[net.heads[arcs]])
    is_harmless = (flows < after) & ~(flows < 0) & ((flows < before) | ~crosses)
    return proof if is_harmless.all() else None


def _differ_in_capacities_alone(old: Problem, new: Problem) -> bool:
    """And both are crisp, with a cut that holds arcs alone. `Network.replace` shares what it keeps."""
    kept = (
        "nodes", "tails", "heads", "lower", "gain", "supply", "ranges", "node_capacity", "zones", "allow",
        "amount",
    )  # fmt: skip
    return (
        (type(old), old.sources, old.sinks) == (type(new), new.sources, new.sinks)
        and all(each.has_cut and each.stated.uncertainty == "crisp" for each in (old, new))
        and all(getattr(old.stated, field) is getattr(new.stated, field) for field in kept)
        and not len(new.limited_nodes)
    )


def with_feasible_start(reduction: Reduction, job: Job) -> tuple[Job, tuple[str, ...]]:
    """The job, with its start repaired if an earlier result or another scenario left it infeasible."""
    if job.start is None:
        return job, ()
    start = in_fractions(job.start.flows)
    if (fault := next(flow_faults(reduction.original, start), None)) is None:
        return replace(job, start=replace(job.start, flows=start)), ()
    if reduction.original.network.has_gains:
        note = f"The starting flow was not used: {fault}, and this method does not repair a flow with gains."
        return replace(job, start=None), (note,)
    flows = _repaired(reduction.problem, reduction.reduced_flows(start), job)
    repaired = None if flows is None else replace(job.start, flows=reduction.user_flows(flows))
    return replace(job, start=repaired), (_repair_note(fault, is_feasible=flows is not None),)


def repair_notes(problem: Problem, start: Vector, found: Certificate) -> tuple[str, ...]:
    """What to say after a kernel that was handed the start as it is."""
    if found.flows is not None and found.flows == start:
        return ()
    error = None if start.is_exact else allowed_error(problem, start)
    fault = next(flow_faults(problem, start, error), None)
    return () if fault is None else (_repair_note(fault, is_feasible=found.status != Status.INFEASIBLE),)


def in_fractions(flows: Vector) -> Vector:
    return flows if flows.is_exact else Vector.of(map(exact, flows))


def _repair_note(fault: Fault, *, is_feasible: bool) -> str:
    if is_feasible:
        return f"The starting flow was repaired first, since {fault}."
    return f"The starting flow was not used: {fault}, and no flow is feasible."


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
    inner = job.subproblem(routing, "dinic")
    found = inner.method.attempt(Reduction(routing), inner).certificate
    if found.flows is None or found.value != excess[unbalanced[gives]].total():
        return None
    count = net.arc_count
    return flows + found.flows[:count] - found.flows[count : count + len(used)].placed(used, count)
