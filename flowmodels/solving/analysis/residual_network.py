"""The residual network of a result: what can still be added to its flow, and what can be taken back."""

from typing import Self, cast

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.ranges import FREE
from flowmodels.core.result import Result
from flowmodels.core.vector import Array, Vector
from flowmodels.solving.reduction import Reduction


class ResidualNetwork(Network):
    """A `Network` whose arcs are the changes that can be made to a flow.

    Attributes
    ----------
    original_arcs
        For each arc, the position of the arc that it changes. It is `None` for an arc that stands for the
        capacity or the supply of a node.
    is_reverse
        For each arc, whether it takes flow back.
    """

    original_arcs: tuple[int | None, ...]
    is_reverse: tuple[bool, ...]

    def with_arcs(self, arcs: Array) -> Self:
        kept = {
            name: tuple(vars(self)[name][arc] for arc in arcs) for name in ("original_arcs", "is_reverse")
        }
        return cast(Self, super().with_arcs(arcs).altered(**kept))


def residual_network(result: Result) -> ResidualNetwork:
    """The changes that can be made to a result's flow, as a network. Solving it gives the best change.

    An arc that is not full keeps its gain g and its cost c. Flow above the lower bound gives a reverse arc,
    with gain 1/g and cost −c/g. Capacities and costs apply to what enters an arc. A node with a capacity is
    split in two. Supplies and demands that may change become arcs.

    Parameters
    ----------
    result
        A result with an exact flow. For uncertain numbers, pass `result.low` or `result.high`.

    Returns
    -------
    ResidualNetwork
        A `Network` that also says which of your arcs each of its arcs changes.

    Raises
    ------
    InputError
        If the result has no exact flow, or has commodities, fixed charges or your own constraints.

    Examples
    --------
    >>> import flowmodels as fm
    >>> left = fm.residual_network(fm.max_flow(fm.Network([("s", "a", 5), ("a", "t", 4)])))
    >>> [(arc.tail, arc.head, arc.capacity) for arc in left.arcs]
    [('s', 'a', 1), ('a', 's', 4), ('t', 'a', 4)]
    >>> left.original_arcs, left.is_reverse
    ((0, 0, 1), (False, True, True))
    """
    if not isinstance(result, Result) or result.flows is None:
        found = f"one that is {result.status}" if isinstance(result, Result) else type(result).__name__
        raise InputError(f"a residual network needs a result with a flow, not {found}")
    if result.low is not None:
        raise InputError(
            "each end of an uncertain value has its own residual network: pass result.low or result.high"
        )
    problem, count = result.instance, result.network.arc_count
    if problem.extension is not None:
        raise InputError(f"a residual network is not supported with {problem.extension}")
    if not result.flows.is_exact:
        raise InputError("a residual network needs an exact flow: solve with --exact (in Python, exact=True)")
    reduction = Reduction(problem)
    linked, net = reduction.linked, reduction.linked.network
    flows = Vector.join([result.flows, reduction.reduced_flows(result.flows)[count : net.arc_count]])
    capacity = Vector.join([net.capacity.crisp - flows, (flows - net.lower.crisp) * net.gain])
    # Each arc is followed by its reverse.
    order = np.arange(len(capacity)).reshape(2, -1).T.ravel()
    order = order[(capacity > 0)[order]]
    back, is_balanced = net.gain.reciprocal(), problem.has_costs and not linked.sinks
    residual = ResidualNetwork.from_arrays(
        np.concatenate([net.tails, net.heads])[order],
        np.concatenate([net.heads, net.tails])[order],
        capacity[order],
        gain=Vector.join([net.gain, back])[order],
        cost=Vector.join([net.cost, -net.cost * back])[order],
        nodes=net.nodes,
        supply=dict.fromkeys(linked.names(linked.sources), FREE) if is_balanced else 0,
        positions=net.positions,
        source=None if is_balanced else list(linked.names(linked.sources)),
        sink=list(linked.names(linked.sinks)),
        problem=problem.name,
        amount=None if problem.amount is None else 0,
        maximize=problem.has_costs and problem.maximises,
        name=f"{net.name} (residual)" if net.name else "Residual network",
    )
    origins = tuple(arc if arc < count else None for arc in (order % max(net.arc_count, 1)).tolist())
    is_reverse = tuple((order >= net.arc_count).tolist())
    return cast(ResidualNetwork, residual.altered(original_arcs=origins, is_reverse=is_reverse))
