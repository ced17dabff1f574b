"""Finding the source and the sink when the call does not name them."""

from dataclasses import replace
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from flowmodels.core.editing import one_way_nodes
from flowmodels.core.errors import InputError
from flowmodels.core.number_names import NumberNames
from flowmodels.core.problem import Problem
from flowmodels.core.text import first_few
from flowmodels.core.uncertain import bound_text
from flowmodels.models.supplies import demand_nodes

Role: TypeAlias = Literal["source", "sink"]
AnyProblem = TypeVar("AnyProblem", bound=Problem)

COSTS_UNUSED = "Costs play no part here. For the cheapest flow, ask for --problem min-cost."


def with_own_terminals(problem: AnyProblem) -> AnyProblem:
    """The network's own terminals stand in for those that the call left out."""
    net = problem.stated
    sources, sinks = net.indices(list(net.sources)), net.indices(list(net.sinks))
    return replace(problem, sources=problem.sources or sources, sinks=problem.sinks or sinks)


def with_inferred_terminals(problem: AnyProblem) -> AnyProblem:
    problem = replace(problem, sources=problem.sources or inferred_terminal(problem, "source"))
    return replace(problem, sinks=problem.sinks or inferred_terminal(problem, "sink"))


def with_terminals_for_flow(problem: AnyProblem) -> AnyProblem:
    """A sink is needed, or nodes with demands. So is a source, unless there are supplies."""
    net = problem.stated
    if not net.has_supplies:
        return with_inferred_terminals(problem)
    demands = demand_nodes(problem)
    if not problem.sinks and len(demands):
        problem = replace(problem, sinks=tuple(demands[~problem.is_source[demands]].tolist()))
    _require_clear_demands(problem)
    problem = replace(problem, sinks=problem.sinks or inferred_terminal(problem, "sink"))
    if not (net.supply > 0).any() and all(limits.high <= 0 for limits in net.ranges.values()):
        return with_inferred_terminals(problem)
    # A source is optional here, so only its name can imply one.
    named = tuple(node for node in _usually_named(problem, "source") if net.supply_at(node) == 0)
    problem = replace(problem, sources=problem.sources or (named if len(named) == 1 else ()))
    idle = problem.names(np.flatnonzero((net.supply > 0) & problem.is_sink)[:5])
    notes = (f"The supply at {node} has no effect, since it is a sink." for node in idle)
    if len(demands) and not net.cost.is_all(0):
        return replace(problem, notes=(*notes, COSTS_UNUSED))
    return replace(problem, notes=tuple(notes))


def _require_clear_demands(problem: Problem) -> None:
    net = problem.stated
    unclear = (net.supply < 0) & ~(problem.is_sink & problem.maximises)
    if not unclear.any():
        return
    node = int(np.argmax(unclear))
    has = f"node {net.nodes[node]} has a demand (supply {bound_text(net.supply[node])})"
    if not problem.maximises:
        raise InputError(f"{has}, which only the min-cost problem can meet, not {problem.name}")
    raise InputError(
        f"{has}, but is not a sink; name no sink to deliver the most to all the demands, "
        "or ask for the min-cost problem to meet them"
    )


def inferred_terminal(problem: Problem, role: Role) -> tuple[int, ...]:
    """The only node with no arc in (out), else the one with a terminal's usual name."""
    net = problem.stated
    if "terminals" in net.doubts:
        raise InputError(net.doubts["terminals"])
    ends = {name: net.find(name) for name in one_way_nodes(net, role)}
    candidates = [node for node in ends.values() if node is not None and problem.is_inner[node]]
    if removed := [name for name, node in ends.items() if node is None]:
        if len(named := _usually_named(problem, role)) == 1 and named[0] in candidates:
            return (named[0],)
        raise InputError(f"the {role} is not clear now that {removed[0]} is removed: name it (--{role})")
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
