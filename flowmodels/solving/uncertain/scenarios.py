"""The uncertain numbers of a result: what each is at the two ends, and which ends rest on it."""

from collections.abc import Iterator

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.network import Network
from flowmodels.core.problem import ENDS
from flowmodels.core.result import Result, UncertainNumber
from flowmodels.core.uncertain import Bounds, as_bounds
from flowmodels.core.vector import Mask
from flowmodels.proof.prices import supply_weights, terms


def uncertain_numbers(result: Result, *, only_deciding: bool = False) -> Iterator[UncertainNumber]:
    """Numbers are as they were stated: for what arrives if bounds are at the head, and demands positive."""
    assert result.low is not None and result.high is not None
    problem, net = result.instance, result.instance.stated
    stated, low, high = (_as_stated(each) for each in (net, result.low.network, result.high.network))
    used = dict(zip(ENDS, map(_used_by_proof, (result.low, result.high)), strict=True))
    worth = "length" if problem.finds_routes else net.cost_word
    nouns, is_demand = {"lower": "lower bound", "cost": worth}, net.supply < 0
    for field in net.uncertain_columns:
        is_listed = stated[field].low() < stated[field].high()
        if only_deciding:
            is_listed &= used["low"].get(field, np.False_) | used["high"].get(field, np.False_)
        for place in np.flatnonzero(is_listed).tolist():
            own, at_low, at_high = stated[field][place], low[field].crisp[place], high[field].crisp[place]
            if field == "node_capacity":
                name = f"capacity of node {net.nodes[place]}"
            elif field != "supply":
                name = f"{nouns.get(field, field)} of {net.arc_name(place)}"
            elif is_demand[place]:
                name, own, at_low, at_high = f"demand at {net.nodes[place]}", -own, -at_low, -at_high
            else:
                name = f"supply at {net.nodes[place]}"
            decides = tuple(end for end in ENDS if field in used[end] and used[end][field][place])
            yield UncertainNumber(field, place, name, own, at_low, at_high, decides)


def _as_stated(net: Network) -> dict[str, Bounds]:
    arcs = net.columns.as_stated()
    columns = {field: as_bounds(getattr(arcs, field)) for field in ("capacity", "lower", "gain", "cost")}
    return columns | {"node_capacity": net.node_capacity, "supply": as_bounds(net.supply)}


def _used_by_proof(end: Result) -> dict[str, Mask]:
    """Of an optimum, or of a proof that no flow exists. A search has no prices, so it marks only costs."""
    net, proof, used = end.network, end.certificate, dict[str, Mask]()
    if proof is None or proof.status not in (Status.OPTIMAL, Status.INFEASIBLE):
        return used
    if proof.crossed_arc is not None:
        return dict.fromkeys(("capacity", "lower"), np.arange(net.arc_count) == proof.crossed_arc)
    if proof.tolls is not None:
        used["node_capacity"] = proof.tolls > 0
    if proof.flows is not None:
        used["cost"] = used["gain"] = proof.flows.differs(0)
    if proof.arc_prices is not None:
        return used | {"capacity": proof.arc_prices > 0, "lower": proof.arc_prices < 0}
    if proof.prices is None or proof.rests_on_search:
        return used
    found = terms(end.instance, proof)
    reduced = found.reduced_costs.placed(found.arcs, net.arc_count)
    weights = supply_weights(end.instance, proof)
    is_met = (end.instance.stated.supply < 0) & end.instance.meets_supplies
    is_priced = np.where(end.instance.stated.supply < 0, weights < 0, weights > 0) | (
        is_met & weights.differs(0)
    )
    return used | {"capacity": reduced < 0, "lower": reduced > 0, "supply": is_priced}
