"""Finding the source and the sink when the call does not name them."""

from dataclasses import replace
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.number_names import NumberNames
from flowmodels.core.numbers import show
from flowmodels.core.problem import Problem
from flowmodels.core.text import first_few

Role: TypeAlias = Literal["source", "sink"]
AnyProblem = TypeVar("AnyProblem", bound=Problem)


def with_own_terminals(problem: AnyProblem) -> AnyProblem:
    """The network's own terminals stand in for those that the call left out."""
    net = problem.stated
    sources, sinks = net.indices(list(net.sources)), net.indices(list(net.sinks))
    return replace(problem, sources=problem.sources or sources, sinks=problem.sinks or sinks)


def with_inferred_terminals(problem: AnyProblem) -> AnyProblem:
    problem = replace(problem, sources=problem.sources or _inferred(problem, "source"))
    return replace(problem, sinks=problem.sinks or _inferred(problem, "sink"))


def with_terminals_for_flow(problem: AnyProblem) -> AnyProblem:
    """A sink is needed. So is a source, unless there are supplies."""
    net = problem.stated
    if net.supply.is_all(0):
        return with_inferred_terminals(problem)
    if (demands := net.supply < 0).any():
        node = int(np.argmax(demands))
        raise InputError(
            f"node {net.nodes[node]} has a demand (supply {show(net.supply[node])}), "
            f"which only the min-cost problem can meet, not {problem.name}"
        )
    problem = replace(problem, sinks=problem.sinks or _inferred(problem, "sink"))
    # A source is optional here, so only its name can imply one.
    named = tuple(node for node in _usually_named(problem, "source") if net.supply[node] == 0)
    problem = replace(problem, sources=problem.sources or (named if len(named) == 1 else ()))
    idle = problem.names(np.flatnonzero((net.supply > 0) & problem.is_sink)[:5])
    notes = (f"The supply at {node} has no effect, since it is a sink." for node in idle)
    return replace(problem, notes=tuple(notes))


def _inferred(problem: Problem, role: Role) -> tuple[int, ...]:
    """The only node with no arc in (out), else the one with a terminal's usual name."""
    net = problem.stated
    if "terminals" in net.doubts:
        raise InputError(net.doubts["terminals"])
    proper = net.tails != net.heads
    sends, receives = (
        np.bincount(side[proper], minlength=net.node_count) > 0 for side in (net.tails, net.heads)
    )
    one_way = sends & ~receives if role == "source" else receives & ~sends
    candidates = np.flatnonzero(one_way & problem.is_inner).tolist()
    if len(candidates) == 1:
        return (candidates[0],)
    named = _usually_named(problem, role)
    if len(named) == 1:
        return (named[0],)
    choices = first_few((net.nodes[node] for node in candidates or named or range(net.node_count)), 10)
    raise InputError(f"the {role} is not clear: name it (--{role}); candidates are {choices or 'none'}")


def _usually_named(problem: Problem, role: Role) -> list[int]:
    usual, names = (role, "s" if role == "source" else "t"), problem.stated.nodes
    if isinstance(names, range | NumberNames):
        return []
    return [node for node, name in enumerate(names) if str(name).lower() in usual and problem.is_inner[node]]
