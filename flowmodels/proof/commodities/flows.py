"""Is this a flow of each commodity, and what is it worth?"""

import heapq
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from flowmodels.core.certificate import Routing
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Vector
from flowmodels.proof.commodities.statement import (
    amounts_of,
    commodities_of,
    is_concurrent,
    is_exact_and_finite,
    picked,
)
from flowmodels.proof.faults import Fault
from flowmodels.proof.flows import bound_faults
from flowmodels.proof.statement import statement_of

_ENTRIES_AT_ONCE = 2**20


class _Sparse(NamedTuple):
    """Entry `k` is that of commodity `owners[k]`, on the arc or at the node `positions[k]`."""

    owners: Array
    positions: Array
    values: Vector


def delivered(problem: Problem, routing: Routing) -> list[Number]:
    """What arrives at the demands of each commodity."""
    return _delivered(problem, _nonzero(routing)).tolist()


def total_flow(problem: Problem, routing: Routing) -> Vector:
    return _total(problem.stated, _nonzero(routing))


def delivery_error(problem: Problem, errors: Routing) -> Number:
    net, pairs = problem.stated, zip(commodities_of(problem), errors.flows, strict=True)
    return sum(_node_errors(net, error)[np.array(each.demands, dtype=int)].total() for each, error in pairs)


def value_of(problem: Problem, routing: Routing) -> Number:
    if is_concurrent(problem):
        return routing.multiple or 0
    used = _nonzero(routing)
    if statement_of(problem).costs is None:
        return _delivered(problem, used).total()
    return used.values.dot(picked([each.costs for each in commodities_of(problem)], *used[:2]))


def routing_faults(
    problem: Problem, routing: Routing, *, is_ray: bool = False, errors: Routing | None = None
) -> Iterator[Fault]:
    """Every rule that these flows break. A ray must keep them with 0 for each finite limit.

    Each flow may be off by its entry in `errors`.
    """
    stated, commodities = statement_of(problem), commodities_of(problem)
    net, multiple = stated.net, routing.multiple if is_concurrent(problem) else int(not is_ray)
    if len(routing.flows) != len(commodities) or not all(
        is_exact_and_finite(flow, net.arc_count) for flow in routing.flows
    ):
        yield Fault(
            "shape", f"each commodity needs an exact, finite flow on each of the {net.arc_count} arcs"
        )
        return
    if multiple is None or isinstance(multiple, float) or multiple < 0:
        yield Fault("shape", "a concurrent flow needs an exact multiple that is not negative")
        return
    used, off = _nonzero(routing), None if errors is None else _nonzero(errors)
    is_sure = np.ones(len(used.owners), dtype=bool)
    if errors is not None:
        is_sure = abs(used.values) > picked(errors.flows, *used[:2])
    on_arcs = _arc_faults(
        problem, _Sparse(used.owners[is_sure], used.positions[is_sure], used.values[is_sure])
    )
    for _, fault in heapq.merge(on_arcs, _node_faults(problem, used, multiple, off), key=itemgetter(0)):
        yield fault
    stated = stated.without_finite_limits() if is_ray else stated
    yield from bound_faults(stated, _total(net, used), None if off is None else _total(net, off))
    allowed = 0 if errors is None else delivery_error(problem, errors)
    if (
        stated.amount is not None
        and magnitude((carried := _delivered(problem, used).total()) - stated.amount) > allowed
    ):
        yield Fault("value", f"the flow delivers {show(carried)}, not the amount {show(stated.amount)}")


def _arc_faults(problem: Problem, used: _Sparse) -> Iterator[tuple[int, Fault]]:
    """Each fault comes after its commodity's position."""
    net, commodities = problem.stated, commodities_of(problem)
    is_zone = np.zeros(net.node_count, dtype=bool)
    is_zone[list(net.indices(list(net.zones)))] = True
    is_negative, at_zone = used.values < 0, (is_zone[net.tails] | is_zone[net.heads])[used.positions]
    for entry in np.flatnonzero(is_negative | at_zone).tolist():
        owner, arc = int(used.owners[entry]), int(used.positions[entry])
        commodity = commodities[owner]
        if is_negative[entry]:
            flow = used.values[entry]
            text = f"arc {net.arc_name(arc)} carries a negative flow of {commodity.name}, {show(flow)}"
            yield owner, Fault("lower", text, arc=arc, amount=-flow)
        elif (zone := commodity.zone_in_the_way(int(net.tails[arc]), int(net.heads[arc]))) is not None:
            text = f"{commodity.name} may not use arc {net.arc_name(arc)}, since {net.nodes[zone]} is a zone"
            yield owner, Fault("node-capacity", text, arc=arc, node=zone, amount=used.values[entry])


def _node_faults(
    problem: Problem, used: _Sparse, multiple: Number, errors: _Sparse | None
) -> Iterator[tuple[int, Fault]]:
    net, read = statement_of(problem).net, amounts_of(problem)
    places, sent, stated = _sent(problem, used)
    least, most = ((side * multiple).placed(stated, len(places)) for side in (read.least, read.most))
    spare = Vector.full(len(places), 0)
    if errors is not None:
        ends, amounts = _at_both_ends(net, errors)
        counts = np.isin(ends, places)
        spare = abs(amounts)[counts].sum_by(np.searchsorted(places, ends[counts]), len(places))
    is_over = sent - spare > most
    for entry in np.flatnonzero(is_over | ((sent + spare < least) & ~least.is_unlimited())).tolist():
        owner, node = divmod(int(places[entry]), net.node_count)
        verb, off = (
            ("creates", sent[entry] - most[entry])
            if is_over[entry]
            else ("loses", least[entry] - sent[entry])
        )
        text = f"node {net.nodes[node]} {verb} {show(off)} of {read.commodities[owner].name}"
        yield owner, Fault("conservation", text, node=node, amount=off)


def _delivered(problem: Problem, used: _Sparse) -> Vector:
    read, (_, sent, stated) = amounts_of(problem), _sent(problem, used)
    return -sent[stated[read.is_demand]].sum_by(read.owners[read.is_demand], len(read.commodities))


def _sent(problem: Problem, used: _Sparse) -> tuple[Array, Vector, Array]:
    """The places with any flow or limit; what each sends, less what it receives; and where each limit is.

    Commodity k at node v is the place k · n + v.
    """
    net, read = statement_of(problem).net, amounts_of(problem)
    ends, amounts = _at_both_ends(net, used)
    places, found = np.unique(np.append(ends, read.owners * net.node_count + read.nodes), return_inverse=True)
    return places, amounts.sum_by(found[: len(ends)], len(places)), found[len(ends) :]


def _at_both_ends(net: Network, used: _Sparse) -> tuple[Array, Vector]:
    """The places of the tails and then of the heads, and what each of them sends on the arc."""
    first, arcs = used.owners * net.node_count, used.positions
    ends = np.append(first + net.tails[arcs], first + net.heads[arcs])
    return ends, Vector.join([used.values, -used.values * net.gain[arcs]])


def _nonzero(routing: Routing) -> _Sparse:
    size = max(len(routing.flows[0]), 1)
    step, cells, values = _ENTRIES_AT_ONCE // size + 1, [], []
    for first in range(0, len(routing.flows), step):
        stacked = Vector.join(routing.flows[first : first + step])
        found = np.flatnonzero(stacked.differs(0))
        cells.append(first * size + found)
        values.append(stacked[found])
    owners, arcs = np.divmod(np.concatenate(cells), size)
    return _Sparse(owners, arcs, Vector.join(values))


def _node_errors(net: Network, error: Vector) -> Vector:
    return error.sum_by(net.tails, net.node_count) + (error * net.gain).sum_by(net.heads, net.node_count)


def _total(net: Network, used: _Sparse) -> Vector:
    return used.values.sum_by(used.positions, net.arc_count)
