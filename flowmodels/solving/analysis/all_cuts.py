"""Every optimal cut, and which arcs lie in all of them or in some.

The optimal cuts are the node sets that hold the source, not the sink, and that no arc of the residual
network leaves (for a minimum flow: enters). This is Picard and Queyranne's description.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.deadline import check_deadline
from flowmodels.core.digraph import Digraph
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.checker import verify
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.residual import residual


def all_cuts(result: Result, *, every_side: bool = False) -> Iterator[Cut]:
    """Every minimum cut of a maximum flow, or every maximum cut of a minimum flow.

    There may be exponentially many. Each is found in time linear in the size of the network, and is checked.

    Parameters
    ----------
    result
        An optimal result without gains or costs. For uncertain numbers, pass `result.low` or `result.high`.
    every_side
        Cuts that differ only in nodes that carry nothing usually count as one. True lists them all.

    Returns
    -------
    iterator of Cut
        The first is `result.cut`.

    Raises
    ------
    InputError
        If the result is not optimal, or is of a kind that no cut proves.

    Examples
    --------
    >>> import flowmodels as fm
    >>> result = fm.max_flow(fm.Network([("s", "a", 4), ("a", "t", 4)]))
    >>> [cut.source_side for cut in fm.all_cuts(result)]
    [('s',), ('s', 'a')]
    """
    if not isinstance(result, Result) or result.status != Status.OPTIMAL:
        found = f"one that is {result.status}" if isinstance(result, Result) else type(result).__name__
        raise InputError(f"all_cuts needs an optimal result, not {found}")
    require_cuts(result.instance)
    if result.low is not None:
        raise InputError("each end of an uncertain value has its own cuts: pass result.low or result.high")
    return (proof.cut for proof in cut_proofs(result, every_side) if proof.cut is not None)


def require_cuts(problem: Problem) -> None:
    if not problem.has_cut:
        cause = problem.extension or ("costs" if problem.has_costs else "gains")
        raise InputError(f"a list of cuts is not supported with {cause}, since no cut proves such an optimum")


def cut_proofs(result: Result, every_side: bool) -> Iterator[Result]:
    """The crisp, optimal result again and again, each time proved by another cut."""
    assert result.certificate is not None and result.flows is not None
    reduction = Reduction(result.instance)
    reduced, flows = reduction.problem, reduction.reduced_flows(result.flows)
    net, graph = reduced.network, residual(reduced, flows)
    matters, is_used = np.zeros(net.node_count, dtype=bool), flows.differs(0)
    matters[net.tails[is_used]] = matters[net.heads[is_used]] = True
    if every_side:
        matters[reduction.user_nodes] = True
    for side in _closed_sets(graph, reduced, np.flatnonzero(matters).tolist()):
        check_deadline("listing the cuts")
        prices = np.ones(net.node_count, dtype=np.int64)
        prices[list(side)] = 0
        proof = reduction.lift(Certificate(Status.OPTIMAL, result.certificate.value, flows, Vector(prices)))
        verify(result.instance, proof, "the list of cuts")
        yield replace(result, certificate=proof)


def _closed_sets(graph: Digraph, problem: Problem, nodes: list[int]) -> Iterator[set[int]]:
    """The smallest closed set for each way to place these nodes.

    A node that is still free can go to either side, so no branch of this search is ever in vain.
    """
    backward, inside, outside = graph.reversed(), set[int](), set[int]()
    graph.newly_reachable(problem.sources[0], inside)
    backward.newly_reachable(problem.sinks[0], outside)
    # Each choice has the node's place in `nodes`, whether it went inside, and the nodes that went with it.
    choices: list[tuple[int, bool, list[int]]] = []
    while True:
        for place in range(choices[-1][0] + 1 if choices else 0, len(nodes)):
            if nodes[place] not in inside and nodes[place] not in outside:
                choices.append((place, False, backward.newly_reachable(nodes[place], outside)))
        yield inside
        while choices and choices[-1][1]:
            inside.difference_update(choices.pop()[2])
        if not choices:
            return
        place, _, moved = choices.pop()
        outside.difference_update(moved)
        choices.append((place, True, graph.newly_reachable(nodes[place], inside)))


def cut_arcs(problem: Problem, flows: Vector) -> tuple[Mask, Mask]:
    """For an optimal flow without gains: the arcs that leave every optimal cut's source side, and some."""
    reduction = Reduction(problem)
    reduced, count = reduction.problem, problem.network.arc_count
    graph = residual(reduced, reduction.reduced_flows(flows))
    tails, heads = reduced.network.tails[:count], reduced.network.heads[:count]
    always_in, never_in = graph.reachable(reduced.sources), graph.reversed().reachable(reduced.sinks)
    component = graph.strong_components()
    bounds = problem.network.capacity.crisp, problem.network.lower.crisp
    at_limit = ~flows.differs(bounds[0] if problem.maximises else bounds[1])
    some = at_limit & ~never_in[tails] & ~always_in[heads] & (component[tails] != component[heads])
    # An arc whose bounds are equal has no residual arc, so a one-way path past it must be searched for.
    reached_from = cache(lambda node: graph.reachable([node]))
    for arc in np.flatnonzero(some & ~bounds[0].differs(bounds[1]) & ~always_in[tails]).tolist():
        some[arc] = not reached_from(int(tails[arc]))[heads[arc]]
    return always_in[tails] & never_in[heads], some
