"""Notes on signs that the answer may be right for a question that the user did not mean."""

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.models.table import state_problem
from flowmodels.solving.job import Job
from flowmodels.solving.pipeline import solve_crisp

# Beyond these a network was not typed, or its dead ends are meant.
_TYPED_UP_TO_ARCS = 500
_MOST_SLIPS = 4


def dead_end_notes(problem: Problem) -> list[str]:
    """A misspelt node name makes a valid network with a dead end."""
    net = problem.network
    if net.arc_count > _TYPED_UP_TO_ARCS or net.commodities or net.timeline is not None:
        return []
    if problem.finds_routes and not problem.sinks:
        return []
    signed = net.lower.low() < 0
    sends, receives = (
        np.bincount(np.append(ends, others[signed]), minlength=net.node_count) > 0
        for ends, others in ((net.tails, net.heads), (net.heads, net.tails))
    )
    suspects = np.flatnonzero(
        (sends != receives) & problem.is_inner & ~problem.is_ranged & ~net.supply.differs(0)
    ).tolist()
    typed = [node for node in suspects if isinstance(net.nodes[node], str)]
    if not 0 < len(typed) <= _MOST_SLIPS:
        return []
    found = "; ".join(f"{net.nodes[node]} has no arc {'in' if sends[node] else 'out'}" for node in typed)
    return [
        f"Nothing can pass through a dead end ({found}). If that is a surprise, look for a misspelt name."
    ]


def other_sign_notes(problem: Problem, result: Result, job: Job) -> list[str]:
    """Books and programs disagree on whether a positive number is a supply or a demand."""
    reading = problem.stated.doubts.get("sign")
    if (
        reading is None
        or result.status != Status.INFEASIBLE
        or not problem.meets_supplies
        or problem.stated.ranges
        or problem.stated.uncertain_columns.keys() & {"supply"}
    ):
        return []
    opposite = state_problem(problem.stated.altered(supply=-problem.stated.supply), name=problem.name)
    opposite = opposite.scenario(problem.widest_end)
    if solve_crisp(opposite, job.subproblem(opposite)).status == Status.INFEASIBLE:
        return []
    return [f"With the opposite sign for the supplies, a flow exists: {reading}."]
