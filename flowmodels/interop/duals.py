"""Prices, reduced costs and rates of change, as columns beside the arcs or the nodes."""

from typing import Any

from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.proof.prices import terms
from flowmodels.solving.analysis.sensitivity import Group, sensitivity

_GROUPS: dict[bool, tuple[Group, ...]] = {
    False: ("capacity", "lower", "cost"),
    True: ("supply", "node capacity"),
}
_FIGURES = {"slope_below": "below", "slope_above": "above", "range_low": "low", "range_high": "high"}


def price_columns(subject: Network | Result) -> dict[str, Any]:
    """What an optimal result knows of each node."""
    if not isinstance(subject, Result) or subject.status != Status.OPTIMAL:
        return {}
    if subject.distances:
        return {"distance": Vector.of(map(subject.distances.__getitem__, subject.network.nodes))}
    proof = subject.shown.certificate
    assert proof is not None
    names = (f"price:{name}" for name in subject.network.commodities)
    columns = {"price": proof.prices, **dict(zip(names, proof.commodity_prices or (), strict=False))}
    columns["toll"] = proof.tolls if subject.tolls else None
    return {name: column for name, column in columns.items() if column is not None}


def reduced_cost_column(subject: Network | Result) -> dict[str, Vector]:
    """At the result's own prices, and for a unit at the end of the arc that its cost was stated for."""
    result = _optimal(subject, "reduced_costs").shown
    problem, net = result.instance, result.network
    if problem.extension is not None or problem.finds_routes:
        kind = problem.extension or f"the {problem.name} problem"
        raise InputError(f"reduced_costs is not supported with {kind}")
    if not problem.has_costs:
        raise InputError(f"costs play no part in the {problem.name} problem, so it has no reduced costs")
    assert result.certificate is not None
    priced = terms(problem, result.certificate)
    reduced = priced.reduced_costs.placed(priced.arcs, net.arc_count)
    if net.is_metered_at_head.any():
        reduced = reduced * Vector.where(net.is_metered_at_head, net.gain, 1).reciprocal()
    return {"reduced_cost": -reduced if problem.maximises else reduced}


def rate_columns(subject: Network | Result, *, of_nodes: bool) -> dict[str, list[Any]]:
    """Four columns for each kind of number, with `None` where there is no such number or no slope."""
    result = _optimal(subject, "sensitivity")
    analysis, net = sensitivity(result), result.network
    size = net.node_count if of_nodes else net.arc_count
    columns: dict[str, list[Any]] = {}
    for group in _GROUPS[of_nodes]:
        for rate in analysis.first_rates(group, None)[0]:
            place = net.index(rate.node) if rate.arc is None else rate.arc
            figures = _FIGURES | ({} if rate.against is None else {"against": "against"})
            for ending, figure in figures.items():
                if (name := f"{rate.field.replace(' ', '_')}_{ending}") not in columns:
                    columns[name] = [None] * size
                columns[name][place] = getattr(rate, figure)
    return columns


def _optimal(subject: Network | Result, argument: str) -> Result:
    if not isinstance(subject, Result) or subject.status != Status.OPTIMAL:
        found = f"one that is {subject.status}" if isinstance(subject, Result) else "a network"
        raise InputError(f"{argument} needs an optimal result, not {found}")
    return subject
