"""Several commodities: is this a flow of each, and can any other be better?

Every problem is read as a maximisation, as in `prices.py`. The prices must leave no commodity anything to
gain on an arc that is open to it:

    cost + arc price + gain · toll[head] + price[tail] − gain · price[head] ≥ 0.

No flow is then worth more than the shared bounds at their prices, plus each commodity's supplies at its own.
In a concurrent flow the supplies grow with the multiple, so they must cost at least 1 for each unit of it.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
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
from flowmodels.core.vector import Vector
from flowmodels.proof.faults import Fault
from flowmodels.proof.flows import bound_faults
from flowmodels.proof.statement import Statement, statement_of

_MOST_NAMED = 4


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


_READ: WeakKeyDictionary[Problem, list[Commodity]] = WeakKeyDictionary()


def commodities_of(problem: Problem) -> list[Commodity]:
    if problem not in _READ:
        net, is_exact = problem.stated, statement_of(problem).exact_supplies
        zones, found = frozenset(map(net.index, net.zones)), []
        for name, supplies in net.commodities.items():
            limits = {}
            for node, supply in supplies.items():
                if isinstance(supply, Between):
                    limits[net.index(node)] = supply.low, supply.high
                elif not is_exact or net.allow == "shortage" or (net.allow == "surplus" and supply > 0):
                    limits[net.index(node)] = min(supply, 0), max(supply, 0)
                else:
                    limits[net.index(node)] = supply, supply
            found.append(Commodity(name, limits, net.commodity_costs.get(name, net.cost), zones))
        _READ[problem] = found
    return _READ[problem]


def delivered(problem: Problem, routing: Routing) -> list[Number]:
    """What arrives at the demands of each commodity."""
    stated, found = statement_of(problem), list[Number]()
    for commodity, flow in zip(commodities_of(problem), routing.flows, strict=True):
        sent = _sent(stated, flow)
        found.append(ratio(-sum(sent[node] for node in commodity.demands), 1))
    return found


def delivery_error(problem: Problem, errors: Routing) -> Number:
    net, pairs = problem.stated, zip(commodities_of(problem), errors.flows, strict=True)
    return sum(_node_errors(net, error)[np.array(each.demands, dtype=int)].total() for each, error in pairs)


def value_of(problem: Problem, routing: Routing) -> Number:
    if _is_concurrent(problem):
        return routing.multiple or 0
    if statement_of(problem).costs is None:
        return ratio(sum(delivered(problem, routing)), 1)
    costs = (flow.dot(each.costs) for each, flow in zip(commodities_of(problem), routing.flows, strict=True))
    return ratio(sum(costs), 1)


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
    for place, (commodity, flow) in enumerate(zip(commodities, routing.flows, strict=True)):
        yield from _own_faults(
            stated, commodity, flow, multiple, None if errors is None else errors.flows[place]
        )
    stated, error = (
        stated.without_finite_limits() if is_ray else stated,
        None if errors is None else _total(errors),
    )
    yield from bound_faults(stated, _total(routing), error)
    allowed = 0 if errors is None else delivery_error(problem, errors)
    if (
        stated.amount is not None
        and magnitude((carried := sum(delivered(problem, routing))) - stated.amount) > allowed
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
    of_commodities = []
    for commodity, prices in zip(commodities_of(problem), certificate.commodity_prices, strict=True):
        demands, term = set(commodity.demands), []
        for node, (least, most) in commodity.limits.items():
            weight = prices[node] - (worth if node in demands else 0)
            best = most if weight > 0 else least if weight < 0 else 0
            term.append(math.inf if isinstance(best, float) else weight * best)
        of_commodities.append(Vector.of(term).total())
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
    charged, gaining = arc_prices + tolls[net.heads] * net.gain, {}
    for commodity, prices in zip(commodities, all_prices, strict=True):
        # Commodities often share one vector of prices, which is then looked at once.
        if (key := (id(prices), id(commodity.costs))) not in gaining:
            paid = charged + commodity.costs * sign + prices[net.tails]
            gaining[key] = np.flatnonzero(prices[net.heads] * net.gain > paid).tolist()
        for arc in gaining[key]:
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
    elif not total.is_exact or total != _total(routing):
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


def _own_faults(
    stated: Statement, commodity: Commodity, flow: Vector, multiple: Number, error: Vector | None
) -> Iterator[Fault]:
    net, name = stated.net, commodity.name
    for arc in np.flatnonzero(flow.differs(0) if error is None else abs(flow) > error).tolist():
        if flow[arc] < 0:
            text = f"arc {net.arc_name(arc)} carries a negative flow of {name}, {show(flow[arc])}"
            yield Fault("lower", text, arc=arc, amount=-flow[arc])
        elif (zone := commodity.zone_in_the_way(int(net.tails[arc]), int(net.heads[arc]))) is not None:
            text = f"{name} may not use arc {net.arc_name(arc)}, since {net.nodes[zone]} is a zone"
            yield Fault("node-capacity", text, arc=arc, node=zone, amount=flow[arc])
    sent, allowed = _sent(stated, flow), None if error is None else _node_errors(net, error)
    for node in sorted({*sent, *commodity.limits}):
        least, most = (
            end if isinstance(end, float) else end * multiple for end in commodity.limits.get(node, (0, 0))
        )
        spare = 0 if allowed is None else allowed[node]
        if sent[node] + spare < least or sent[node] - spare > most:
            verb, off = ("creates", sent[node] - most) if sent[node] > most else ("loses", least - sent[node])
            yield Fault(
                "conservation", f"node {net.nodes[node]} {verb} {show(off)} of {name}", node=node, amount=off
            )


def _sent(stated: Statement, flow: Vector) -> defaultdict[int, Number]:
    """What each node sends, less what it receives."""
    net, sent = stated.net, defaultdict[int, Number](int)
    for arc in np.flatnonzero(flow.differs(0)).tolist():
        sent[int(net.tails[arc])] += flow[arc]
        sent[int(net.heads[arc])] -= flow[arc] * net.gain[arc]
    return sent


def _node_errors(net: Network, error: Vector) -> Vector:
    return error.sum_by(net.tails, net.node_count) + (error * net.gain).sum_by(net.heads, net.node_count)


def _total(routing: Routing) -> Vector:
    used = [np.flatnonzero(flow.differs(0)) for flow in routing.flows]
    amounts = Vector.join([flow[arcs] for flow, arcs in zip(routing.flows, used, strict=True)])
    return amounts.sum_by(np.concatenate(used), len(routing.flows[0]))


def _fits(vector: Vector, size: int) -> bool:
    return len(vector) == size and vector.is_exact and vector.unlimited is None


def _is_concurrent(problem: Problem) -> bool:
    return problem.name == "max-concurrent"
