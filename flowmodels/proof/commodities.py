"""Several commodities: is this a flow of each, and can any other be better?

Every problem is read as a maximisation, as in `prices.py`. The prices must leave no commodity anything to
gain on an arc that is open to it:

    cost + arc price + gain · toll[head] + price[tail] − gain · price[head] ≥ 0.

No flow is then worth more than the shared bounds at their prices, plus each commodity's supplies at its own.
In a concurrent flow the supplies grow with the multiple, so they must cost at least 1 for each unit of it.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from operator import itemgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from flowmodels.core.certificate import Certificate, Routing, Status
from flowmodels.core.evidence import Witness
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, magnitude, ratio, show
from flowmodels.core.problem import Problem
from flowmodels.core.ranges import Between
from flowmodels.core.text import listed
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.faults import Fault
from flowmodels.proof.flows import bound_faults
from flowmodels.proof.statement import statement_of

_MOST_NAMED = 4
_ENTRIES_AT_ONCE = 2**20


class Commodity(NamedTuple):
    """`limits` are the least and the most that a node may send, by its position. Other nodes balance."""

    name: Hashable
    limits: dict[int, tuple[Number, Number]]
    costs: Vector
    zones: frozenset[int]

    @property
    def demands(self) -> list[int]:
        return [node for node, (least, most) in self.limits.items() if least < 0 and most <= 0]

    def zone_in_the_way(self, tail: int, head: int) -> int | None:
        if tail in self.zones and self.limits.get(tail, (0, 0))[1] <= 0:
            return tail
        return head if head in self.zones and self.limits.get(head, (0, 0))[0] >= 0 else None


class Terms(NamedTuple):
    """Of the bound, as a maximisation. Those of the commodities are for one multiple of their amounts."""

    of_arcs: Vector
    of_tolls: Vector
    of_commodities: list[Number]
    of_amount: Number


class _Sparse(NamedTuple):
    """Entry `k` is that of commodity `owners[k]`, on the arc or at the node `positions[k]`."""

    owners: Array
    positions: Array
    values: Vector


class _Read(NamedTuple):
    """The commodities, and all their limits in columns. An unlimited `least` is minus infinity."""

    commodities: list[Commodity]
    owners: Array
    nodes: Array
    least: Vector
    most: Vector
    is_demand: Mask


_READ: WeakKeyDictionary[Problem, _Read] = WeakKeyDictionary()


def commodities_of(problem: Problem) -> list[Commodity]:
    return _read(problem).commodities


def _read(problem: Problem) -> _Read:
    if problem in _READ:
        return _READ[problem]
    net, is_exact = problem.stated, statement_of(problem).exact_supplies
    position = cache(net.index)
    zones, found = frozenset(map(net.index, net.zones)), []
    for name, supplies in net.commodities.items():
        limits = {}
        for node, supply in supplies.items():
            if isinstance(supply, Between):
                limits[position(node)] = supply.low, supply.high
            elif not is_exact or net.allow == "shortage" or (net.allow == "surplus" and supply > 0):
                limits[position(node)] = min(supply, 0), max(supply, 0)
            else:
                limits[position(node)] = supply, supply
        found.append(Commodity(name, limits, net.commodity_costs.get(name, net.cost), zones))
    owners = np.arange(len(found)).repeat([len(each.limits) for each in found])
    nodes = np.array([node for each in found for node in each.limits], dtype=np.intp)
    ends = [pair for each in found for pair in each.limits.values()]
    least = Vector.of(math.inf if low == -math.inf else low for low, _ in ends)
    most = Vector.of(high for _, high in ends)
    is_demand = ((least < 0) | least.is_unlimited()) & ~(most > 0)
    _READ[problem] = _Read(found, owners, nodes, least, most, is_demand)
    return _READ[problem]


def delivered(problem: Problem, routing: Routing) -> list[Number]:
    """What arrives at the demands of each commodity."""
    return _delivered(problem, _nonzero(routing)).tolist()


def delivery_error(problem: Problem, errors: Routing) -> Number:
    net, pairs = problem.stated, zip(commodities_of(problem), errors.flows, strict=True)
    return sum(_node_errors(net, error)[np.array(each.demands, dtype=int)].total() for each, error in pairs)


def value_of(problem: Problem, routing: Routing) -> Number:
    if _is_concurrent(problem):
        return routing.multiple or 0
    used = _nonzero(routing)
    if statement_of(problem).costs is None:
        return _delivered(problem, used).total()
    return used.values.dot(_picked([each.costs for each in commodities_of(problem)], *used[:2]))


def routing_faults(
    problem: Problem, routing: Routing, *, is_ray: bool = False, errors: Routing | None = None
) -> Iterator[Fault]:
    """Every rule that these flows break. A ray must keep them with 0 for each finite limit.

    Each flow may be off by its entry in `errors`.
    """
    stated, commodities = statement_of(problem), commodities_of(problem)
    net, multiple = stated.net, routing.multiple if _is_concurrent(problem) else int(not is_ray)
    if len(routing.flows) != len(commodities) or not all(
        _fits(flow, net.arc_count) for flow in routing.flows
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
        is_sure = abs(used.values) > _picked(errors.flows, *used[:2])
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


def terms(problem: Problem, certificate: Certificate) -> Terms:
    stated, arc_prices, tolls = statement_of(problem), certificate.arc_prices, certificate.tolls
    assert arc_prices is not None and certificate.commodity_prices is not None
    tolls = Vector.full(stated.net.node_count, 0) if tolls is None else tolls
    # What a unit that is delivered earns. For a fixed amount, any number will do.
    worth: Number = int(not stated.exact_supplies and certificate.status != Status.INFEASIBLE)
    if stated.amount is not None:
        worth = certificate.amount_price or 0
    commodities, owners, nodes, least, most, is_demand = _read(problem)
    weights = _picked(certificate.commodity_prices, owners, nodes) - Vector.where(is_demand, worth, 0)
    best = Vector.where(weights > 0, most, Vector.where(weights < 0, least, 0))
    of_commodities = (best * weights).sum_by(owners, len(commodities)).tolist()
    for owner in owners[best.is_unlimited()].tolist():
        of_commodities[owner] = math.inf
    return Terms(
        Vector.where(arc_prices > 0, stated.capacity, stated.lower) * arc_prices,
        Vector.where(tolls > 0, stated.node_capacity, 0) * tolls,
        of_commodities,
        -worth * (stated.amount or 0),
    )


def dual_bound(problem: Problem, certificate: Certificate) -> Number:
    """No flow is better than this. Prices that prove infeasibility give a negative bound."""
    found, is_infeasible = terms(problem, certificate), certificate.status == Status.INFEASIBLE
    own = Vector.of(found.of_commodities).total()
    if _is_concurrent(problem):
        own = 0 if own <= (0 if is_infeasible else -1) else math.inf
    total = Vector.of([found.of_arcs.total(), found.of_tolls.total(), own, found.of_amount]).total()
    return total if is_infeasible or statement_of(problem).maximises else -total


def price_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    """Whether the prices give a bound at all."""
    stated, commodities = statement_of(problem), commodities_of(problem)
    net, arc_prices, all_prices = stated.net, certificate.arc_prices, certificate.commodity_prices or ()
    tolls = Vector.full(net.node_count, 0) if certificate.tolls is None else certificate.tolls
    are_whole = len(all_prices) == len(commodities) and all(
        _fits(each, net.node_count) for each in (*all_prices, tolls)
    )
    if arc_prices is None or not (are_whole and _fits(arc_prices, net.arc_count)):
        yield Fault("shape", "each arc needs an exact price, and so does each commodity at each node")
        return
    for node in np.flatnonzero(tolls < 0).tolist():
        yield Fault("price", f"node {net.nodes[node]} has the negative toll {show(tolls[node])}", node=node)
    sign = (
        0
        if stated.costs is None or certificate.status == Status.INFEASIBLE
        else -1
        if stated.maximises
        else 1
    )
    charged = arc_prices + tolls[net.heads] * net.gain
    gaining: dict[tuple[int, int], dict[int | None, list[int]]] = {}
    for commodity, prices in zip(commodities, all_prices, strict=True):
        # Commodities often share one vector of prices, which is then looked at once.
        if (key := (id(prices), id(commodity.costs))) not in gaining:
            paid = charged + commodity.costs * sign + prices[net.tails]
            gaining[key] = defaultdict(list)
            for arc in np.flatnonzero(prices[net.heads] * net.gain > paid).tolist():
                gaining[key][tail if (tail := int(net.tails[arc])) in commodity.zones else None].append(arc)
        # An arc out of a zone is closed to a commodity that has no amount there.
        for arc in sorted(arc for zone in (None, *commodity.limits) for arc in gaining[key].get(zone, ())):
            if commodity.zone_in_the_way(int(net.tails[arc]), int(net.heads[arc])) is None:
                yield Fault(
                    "price", f"at these prices {commodity.name} gains on arc {net.arc_name(arc)}", arc=arc
                )


def witness(problem: Problem, certificate: Certificate) -> Witness:
    """A proof of infeasibility, put into words."""
    net, found, prices = problem.stated, terms(problem, certificate), certificate.arc_prices
    assert prices is not None
    tolls = Vector.full(net.node_count, 0) if certificate.tolls is None else certificate.tolls
    full, tolled, forced = (
        np.flatnonzero(mask).tolist() for mask in (prices > 0, tolls > 0, found.of_arcs < 0)
    )
    weights = {*prices[prices > 0], *tolls[tolls > 0], *-prices[found.of_arcs < 0]}
    available = ratio(found.of_arcs[prices > 0].total() + found.of_tolls.total(), 1)
    required = available - dual_bound(problem, certificate)

    needy = [] if _is_concurrent(problem) else zip(net.commodities, found.of_commodities, strict=True)
    named = [name for name, term in needy if term < 0]
    names = listed(named) if len(named) <= _MOST_NAMED else f"{len(named):,} commodities"
    lower = f"the lower bounds of {listed([net.arc_name(arc) for arc in forced])}" if forced else ""
    amount = "the amount to deliver" if found.of_amount < 0 else ""
    needs = " and ".join(filter(None, (names and f"the supplies and demands of {names}", lower, amount)))
    text = f"{needs} cannot be met over the arcs that there are, however large their capacities"
    text = text if names else f"the commodities cannot meet {needs}, however large the capacities"
    if limits := listed([*map(net.arc_name, full), *(f"node {net.nodes[node]}" for node in tolled)]):
        weighed = ", counting each unit at its price" if weights != {1} else ""
        amounts = f"{show(required)} in all but can carry at most {show(available)}"
        text = f"{limits} must carry {amounts}{weighed}, given {needs}"
    return Witness(problem.names(tolled), tuple(sorted({*full, *forced})), required, available, text)


def _feasibility_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    stated = statement_of(problem)
    if stated.costs is not None and stated.net.allow == "shortage" and stated.amount is None:
        yield Fault("shape", "the amount that the cheapest flow must deliver is not known")
    yield from _total_faults(problem, certificate.routing, certificate.flows, is_ray=False)


def _total_faults(
    problem: Problem, routing: Routing | None, total: Vector | None, *, is_ray: bool
) -> Iterator[Fault]:
    if routing is None or total is None:
        yield Fault("shape", "there is no flow for each commodity")
    elif found := list(routing_faults(problem, routing, is_ray=is_ray)):
        yield from found
    elif not total.is_exact or total != _total(problem.stated, _nonzero(routing)):
        yield Fault("shape", "the total flow is not the sum of the commodities' flows")


def _value_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    assert certificate.routing is not None
    if (value := value_of(problem, certificate.routing)) != certificate.value:
        claimed = "none" if certificate.value is None else show(certificate.value)
        yield Fault("value", f"the flow's value is {show(value)}, but {claimed} is claimed")


def _bound_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    bound = dual_bound(problem, certificate)
    if certificate.status == Status.INFEASIBLE:
        if bound >= 0:
            yield Fault("bound", f"the prices prove no shortfall: they leave {show(bound)} to spare")
    elif bound != certificate.value:
        yield Fault(
            "bound", f"the prices bound the value by {show(bound)}, not by {show(certificate.value or 0)}"
        )


def _ray_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    for fault in _total_faults(problem, certificate.ray_routing, certificate.ray, is_ray=True):
        yield Fault("ray", f"the ray cannot be followed for ever: along it, {fault}", fault.arc, fault.node)
        return
    assert certificate.ray_routing is not None
    change = value_of(problem, certificate.ray_routing)
    if change <= 0 if statement_of(problem).maximises else change >= 0:
        yield Fault("ray", f"the ray changes the value by {show(change)}, which is no improvement")


# What each claim must pass, in order.
STAGES = {
    Status.OPTIMAL: (_feasibility_faults, _value_faults, price_faults, _bound_faults),
    Status.FEASIBLE: (_feasibility_faults, _value_faults),
    Status.UNBOUNDED: (_feasibility_faults, _ray_faults),
    Status.INFEASIBLE: (price_faults, _bound_faults),
    Status.ESTIMATE: (),
}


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
    net, read = statement_of(problem).net, _read(problem)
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
    read, (_, sent, stated) = _read(problem), _sent(problem, used)
    return -sent[stated[read.is_demand]].sum_by(read.owners[read.is_demand], len(read.commodities))


def _sent(problem: Problem, used: _Sparse) -> tuple[Array, Vector, Array]:
    """The places with any flow or limit; what each sends, less what it receives; and where each limit is.

    Commodity k at node v is the place k · n + v.
    """
    net, read = statement_of(problem).net, _read(problem)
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


def _picked(vectors: Sequence[Vector], owners: Array, positions: Array) -> Vector:
    """Entries of a vector for each commodity. Many commodities may share one."""
    distinct = {id(vector): vector for vector in vectors}
    first = {key: place * len(vectors[0]) for place, key in enumerate(distinct)}
    starts = np.array([first[id(vector)] for vector in vectors])
    return Vector.join(list(distinct.values()))[np.asarray(starts[owners] + positions)]


def _node_errors(net: Network, error: Vector) -> Vector:
    return error.sum_by(net.tails, net.node_count) + (error * net.gain).sum_by(net.heads, net.node_count)


def _total(net: Network, used: _Sparse) -> Vector:
    return used.values.sum_by(used.positions, net.arc_count)


def _fits(vector: Vector, size: int) -> bool:
    return len(vector) == size and vector.is_exact and vector.unlimited is None


def _is_concurrent(problem: Problem) -> bool:
    return problem.name == "max-concurrent"
