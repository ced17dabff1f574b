"""Checks what an answer says about an arc beside its flow, such as its capacity or that it is saturated."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import Any

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.uncertain import bound_text, points
from flowmodels.core.vector import Vector
from flowmodels.validation.answers.claims import ARC_DATA, Entry, Finding
from flowmodels.validation.answers.judging.flows import data_of, number_key
from flowmodels.validation.answers.names import Names, Pair
from flowmodels.validation.answers.rounding import agree

_FACT_NAMES = {"lower": "lower bound", "residual": "residual capacity", "delivered": "amount delivered"}


def fact_findings(
    entries: Sequence[Entry], names: Names, stated: Network, flows: Vector | None, tolerance: Number
) -> Iterator[Finding]:
    """Each entry describes one arc between its nodes, or all together. Without `flows`, it has its own."""
    columns = {field: list(column) for field, column in data_of(names.network).items()}
    own_costs = dict.fromkeys(stated.commodities, stated.columns.as_stated().cost)
    own_costs |= stated.columns.as_stated().commodity_costs
    written, counts = data_of(stated), Counter(entry.nodes for entry in entries)

    @cache
    def arcs_by_data(pair: Pair, fields: tuple[str, ...]) -> dict[Hashable, list[int]]:
        found = defaultdict[Hashable, list[int]](list)
        for arc in names.between.get(pair, ()):
            found[tuple(number_key(columns[field][arc]) for field in fields)].append(arc)
        return found

    @cache
    def returning(pair: Pair) -> Number:
        return 0 if flows is None else sum(flows[arc] for arc in names.between.get(pair[::-1], ()))

    def fault(entry: Entry, pair: Pair, group: list[int]) -> str | None:
        flow = entry.amount if flows is None else sum(flows[arc] for arc in group)
        capacity, lower, least, fixed = (
            sum(columns[field][arc] for arc in group)
            for field in ("capacity", "lower", "min if used", "fixed cost")
        )
        gain, cost = (columns[field][group[0]] if group else 0 for field in ("gain", "cost"))
        if group and (name := names.commodity(entry.commodity)) in own_costs:
            cost = own_costs[name][group[0]]
        metered = flow * gain if group and names.network.is_metered_at_head[group[0]] else flow
        true = {
            "capacity": [capacity, *(written["capacity"][arc] for arc in group[:1])],
            "lower": [lower, *(written["lower"][arc] for arc in group[:1])],
            "gain": [gain, *(written["gain"][arc] for arc in group[:1])],
            "cost": [cost, metered * cost, *(written["cost"][arc] for arc in group[:1] if not own_costs)],
            "fixed cost": [fixed, fixed if flow > 0 else 0],
            "min if used": [least],
            "total cost": [metered * cost, metered * cost + (fixed if flow > 0 else 0)],
            "flow": [flow],
            "delivered": [flow * gain],
            "residual": [capacity - metered, capacity - metered + returning(pair)],
        }
        for field in (field for field in entry.facts if field.startswith("cost:")):
            true[field] = [own_costs[names.commodity(field.removeprefix("cost:"))][group[0]] if group else 0]
        return _false_fact(entry, true, agree(metered, capacity, tolerance), tolerance)

    for entry in (entry for entry in entries if entry.facts):
        pair = names.pair(entry.nodes)
        is_residual = pair[::-1] in names.between and "residual" in entry.facts
        arcs = (
            names.between.get(pair, [])
            if is_residual or entry.facts.get("capacity") == 0
            else names.joining(pair)
        )
        # Among many parallel arcs, those with the data that the entry repeats are tried first.
        fields = tuple(field for field in ARC_DATA if field in entry.facts)
        likely = arcs_by_data(pair, fields).get(tuple(number_key(entry.facts[field]) for field in fields), [])
        together = [arcs] if counts[entry.nodes] == 1 or not arcs else []
        if all(
            fault(entry, pair, group) for group in chain(([arc] for arc in chain(likely, arcs)), together)
        ):
            yield Finding("wrong", f"arc {entry.name} {fault(entry, pair, (likely or arcs)[:1])}")


def _false_fact(entry: Entry, true: dict[str, list[Any]], is_full: bool, tolerance: Number) -> str | None:
    for field, said in entry.facts.items():
        if field == "saturated":
            if said != is_full:
                return "is saturated" if is_full else "is not saturated"
        elif said not in true[field] and not any(_same(said, option, tolerance) for option in true[field]):
            is_crisp = isinstance(said, Number)
            meant = show(true[field][0]) if is_crisp else bound_text(true[field][-1])
            return f"has the {_FACT_NAMES.get(field, field)} {meant}, not {show(said) if is_crisp else said}"
    return None


def _same(said: Any, true: Any, tolerance: Number) -> bool:
    first, second = points(said), points(true)
    return len(first) == len(second) and all(
        agree(*two, tolerance) for two in zip(first, second, strict=True)
    )
