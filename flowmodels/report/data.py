"""Results as plain data, ready for JSON."""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut, Path
from flowmodels.core.numbers import MAX_DIGITS, Number, exact_text, to_float
from flowmodels.core.result import Result, UncertainNumber, Value
from flowmodels.core.timeline import ByPeriod
from flowmodels.core.uncertain import Interval, points
from flowmodels.core.vector import Vector
from flowmodels.report.extensions.table import presenter_for
from flowmodels.report.renderers import renderer_for

if TYPE_CHECKING:
    from combinatorial.steps import Step

_LARGEST_INTEGER = 10**MAX_DIGITS


def to_dict(result: object, *, paths: bool = False) -> dict[str, Any]:
    """Turn an answer into plain dictionaries and lists, as `--json` prints it.

    Parameters
    ----------
    result
        What a function of flowmodels returned: a result, comparison, sensitivity analysis, verdict,
        validation, residual network, cut capacity, global cut or interdiction.
    paths
        If true, a result also lists its flow as paths and cycles.

    Returns
    -------
    dict
        It is ready for `json.dumps`. Beside a number under "value" stands its exact text under "exact".

    Raises
    ------
    InputError
        If `result` is anything else.

    Examples
    --------
    >>> import flowmodels as fm
    >>> data = fm.to_dict(fm.max_flow(fm.Network([("s", "t", 1.4)]), "s", "t"))
    >>> data["status"], data["value"], data["exact"]
    ('optimal', 1.4, '7/5')
    """
    if isinstance(result, Result):
        return _result(result, paths)
    if (renderer := renderer_for(result)) is None:
        raise InputError(f"to_dict takes a result or another flowmodels answer, not {type(result).__name__}")
    return renderer.data(result)


def _result(result: Result, paths: bool) -> dict[str, Any]:
    data: dict[str, Any] = {
        "status": str(result.status),
        "problem": str(result.problem),
        "method": result.method,
        "proof": result.proof,
    }
    data |= both_ways(result.value, result.tolerance is None)
    data |= {"sources": _names(result.sources), "sinks": _names(result.sinks)}
    data |= _evidence(result, paths)
    if result.optimum is not None:
        data |= {"optimum": both_ways(result.optimum), "gap": both_ways(result.gap)}
    if result.tolerance is not None:
        data["tolerance"] = result.tolerance
    if result.max_flow is not None:
        data["max_flow"] = _end(result.max_flow, paths=False)
    if result.alpha is not None:
        data["alpha"] = both_ways(result.alpha)
    if result.low is not None and result.high is not None:
        data |= {"low": _end(result.low, paths), "high": _end(result.high, paths)}
    if result.worst_search is not None:
        data["worst_feasible"] = None if result.worst_scenario is None else both_ways(result.worst_feasible)
    if result.uncertain_numbers:
        data["uncertain_numbers"] = list(map(_uncertain_number, result.uncertain_numbers))
    if result.instance.unranked is not None:
        data |= {"ranked": True, "unranked": result.unranked and _result(result.unranked, paths=False)}
    if isinstance(result.value, FuzzyValue):
        if result.value.is_sampled:
            data["sampled"] = {"tolerance": approximate(result.value.tolerance)}
        data["defuzzified"] = both_ways(result.value.defuzzified, not result.value.is_sampled)
        data["stretches"] = [
            {"end": part.end, "alpha": both_ways(Interval(part.start, part.stop)), **_proof(part.proof)}
            for part in result.stretches
        ]
    if result.steps:
        data |= {"steps": [_step_data(step) for step in result.steps], "counts": dict(result.counts)}
    return data | {"notes": list(result.notes)}


def _uncertain_number(number: UncertainNumber) -> dict[str, Any]:
    return {
        "field": number.field,
        "position": number.position,
        "name": number.name,
        "stated": list(map(exact_text, points(number.stated))),
        "low": both_ways(number.low),
        "high": both_ways(number.high),
        "decides": list(number.decides),
    }


def approximate(value: Value) -> Any:
    """Integers stay whole; other numbers become the nearest float."""
    return _shaped(value, _json_number)


def exact(value: Value) -> Any:
    return _shaped(value, exact_text)


def lossless(value: Value) -> Any:
    """A JSON number where its digits are the exact value, and else exact text such as "1/3" or "inf"."""

    def spell(number: Number) -> int | float | str:
        nearest = _json_number(number)
        return nearest if nearest is not None and Fraction(repr(nearest)) == number else exact_text(number)

    return _shaped(value, spell)


def both_ways(value: Value, is_exact: bool = True) -> dict[str, Any]:
    """Under "value" and "exact"."""
    return {"value": approximate(value), "exact": exact(value) if is_exact else None}


def gap_data(result: Result) -> dict[str, Any]:
    """Of a search that reached its time limit."""
    if result.bound is None:
        return {}
    return {"bound": both_ways(result.bound, is_exact=False), "gap": both_ways(result.gap, is_exact=False)}


def _step_data(step: "Step") -> dict[str, Any]:
    """Fields that a step does not use are left out. Its numbers are exact text, except `amount`."""
    data: dict[str, Any] = {"kind": str(step.kind), "text": step.text}
    data |= {} if step.amount is None else {"amount": approximate(step.amount), "exact": exact(step.amount)}
    fields = {
        "nodes": _names(step.nodes),
        "arcs": list(step.arcs),
        **_as_exact_text({"flows": step.flows, "labels": step.labels}),
        **_as_exact_text({"excesses": step.excesses, "details": step.details}),
        "table": step.table and _as_exact_text({"header": step.table.header, "rows": step.table.rows}),
        "network": [{"from": str(tail), "to": str(head), "label": text} for tail, head, text in step.network],
    }
    return data | {name: field for name, field in fields.items() if field}


def _as_exact_text(item: object) -> Any:
    if isinstance(item, Mapping):
        return {str(key): _as_exact_text(entry) for key, entry in item.items()}
    if isinstance(item, tuple | list):
        return [_as_exact_text(entry) for entry in item]
    if item is None or isinstance(item, bool):
        return item
    return exact_text(item) if isinstance(item, int | Fraction | float) else str(item)


def _end(result: Result, paths: bool) -> dict[str, Any]:
    value = both_ways(result.value, result.tolerance is None)
    return {"status": str(result.status), **value, **_evidence(result, paths)}


def _evidence(result: Result, paths: bool) -> dict[str, Any]:
    data = {"flows": None if result.flows is None else _flows(result, result.flows), **_proof(result)}
    if (witness := result.witness) is not None:
        data["witness"] = {
            "nodes": _names(witness.nodes),
            "arcs": list(witness.arcs),
            "required": both_ways(witness.required),
            "available": both_ways(witness.available),
            "shortfall": both_ways(witness.shortfall),
            "text": witness.text,
        }
    if (presenter := presenter_for(result)) is not None:
        data |= presenter.data(result.shown)
    elif (sent := result.sent if len(result.instance.ranges.nodes) else None) is not None:
        ranged = result.instance.names(result.instance.ranges.nodes.tolist())
        data["sent"] = {str(node): both_ways(sent[node], result.tolerance is None) for node in ranged}
    if result.by_period is not None:
        data["by_period"] = {"periods": _names(result.by_period.periods), **_by_period(result.by_period)}
    if result.ray:
        data["ray"] = [_path(path) for path in result.ray]
    if paths and result.instance.durations is None:
        data["paths"] = [_path(path) for path in result.paths]
    return data


def _proof(result: Result) -> dict[str, Any]:
    proof = result.shown.certificate
    data: dict[str, Any] = {"cut": None if result.cut is None else cut_data(result.cut), "prices": None}
    if proof is not None and proof.prices is not None:
        names, prices = _names(result.network.nodes), proof.prices.tolist()
        data["prices"] = dict(zip(names, map(_json_number, prices), strict=True))
        # A cut's prices are 0 and 1, which need no second spelling.
        if result.cut is None and proof.is_exact:
            data["exact_prices"] = dict(zip(names, map(exact_text, prices), strict=True))
    if result.tolls:
        data["tolls"] = {
            str(node): both_ways(toll, not isinstance(toll, float)) for node, toll in result.tolls.items()
        }
    return data


def _flows(result: Result, flows: Vector) -> list[dict[str, Any]]:
    net, is_exact = result.network, flows.is_exact
    names = _names(net.nodes)
    return [
        {
            "from": names[tail],
            "to": names[head],
            "flow": _json_number(flow),
            "exact": exact_text(flow) if is_exact else None,
        }
        for tail, head, flow in zip(net.tails.tolist(), net.heads.tolist(), flows, strict=True)
    ]


def _by_period(plan: ByPeriod) -> dict[str, Any]:
    line = plan.timeline

    def amounts(place: int) -> dict[str, Any]:
        series = plan.series(place)
        spelt = list(map(exact_text, series)) if series.is_exact else None
        return {"value": list(map(_json_number, series)), "exact": spelt}

    stores = enumerate(line.stores, len(line.ends))
    data: dict[str, Any] = {
        "flows": [{"from": str(a), "to": str(b), **amounts(arc)} for arc, (a, b) in enumerate(line.ends)],
        "stock": [{"node": str(node), **amounts(place)} for place, node in stores],
    }
    if plan.commodities:
        data["commodities"] = {str(name): _by_period(own) for name, own in plan.commodities.items()}
    return data


def cut_data(cut: Cut) -> dict[str, Any]:
    return {
        "source_side": _names(cut.source_side),
        "arcs": list(cut.arcs),
        "reverse_arcs": list(cut.reverse_arcs),
        "nodes": _names(cut.nodes),
    }


def _path(path: Path) -> dict[str, Any]:
    return {
        "nodes": _names(path.nodes),
        "flow": _json_number(path.flow),
        "exact": None if isinstance(path.flow, float) else exact_text(path.flow),
        "arcs": list(path.arcs),
        "delivered": _json_number(path.delivered),
        **({} if path.commodity is None else {"commodity": str(path.commodity)}),
    }


def _names(nodes: Iterable[object]) -> list[str]:
    return list(map(str, nodes))


def _shaped(value: Value, spell: Callable[[Number], Any]) -> Any:
    def each(numbers: Iterable[Number | None]) -> list[Any]:
        return [None if number is None else spell(number) for number in numbers]

    if isinstance(value, FuzzyValue):
        return {"alpha": each(value.alpha), "low": each(value.low), "high": each(value.high)}
    return each(value) if isinstance(value, Interval) else each([value])[0]


def _json_number(number: Number) -> int | float | None:
    """JSON has no infinity, and Python reads no integer past a few thousand digits."""
    if isinstance(number, float):
        return number if math.isfinite(number) else None
    if number.denominator != 1 and math.isfinite(nearest := to_float(number)):
        return nearest
    whole = round(number)
    return whole if abs(whole) < _LARGEST_INTEGER else None
