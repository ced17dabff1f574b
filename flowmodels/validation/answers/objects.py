"""Answers from Python objects, and so from JSON."""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut, Path
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact, magnitude, show
from flowmodels.core.problem import ENDS, level
from flowmodels.core.result import Result, Value
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, Interval, bound
from flowmodels.validation.answers.answer import NO_OPTIMUM, Answer, Entry, NamedCut
from flowmodels.validation.answers.given import finite, is_collection, positions
from flowmodels.validation.answers.proofs import named_cut, named_prices
from flowmodels.validation.answers.rounding import FLOAT_NOISE

TRAITS = ("capacity", "lower", "gain", "cost")
_KEYS = ("status", "value", "exact", "cost", "flows", "flow", "paths", "cut", "prices", *ENDS)
# The other keys of `solve --json`, most of which claim nothing.
_BESIDE = {
    "problem",
    "method",
    "sources",
    "sinks",
    "alpha",
    "exact_prices",
    "tolls",
    "notes",
    "steps",
    "counts",
}
_SPELT_OTHERWISE = {"from": ("tail", "source"), "to": ("head", "target"), "flow": ("amount", "value")}


def to_answer(thing: Any, network: Network) -> Answer:
    """The forms are those that `check` lists."""
    if isinstance(thing, Result):
        return _from_result(thing)
    if isinstance(thing, Cut) or (isinstance(thing, Set) and not isinstance(thing, Mapping)):
        return Answer(cut=named_cut(thing, network))
    if isinstance(thing, str) and thing.strip().lower() in NO_OPTIMUM:
        return Answer(status=thing.strip().lower())
    if isinstance(thing, Mapping):
        return _from_mapping(thing, network)
    if hasattr(thing, "columns") and hasattr(thing, "to_dict"):
        return _from_records(thing.to_dict("records"))
    if isinstance(thing, np.ndarray) and thing.ndim == 0:
        thing = thing[()]
    if isinstance(thing, Interval | FuzzyValue) or not is_collection(thing):
        return Answer(value=value_from(thing))
    items = list(thing)
    if len(items) == 2 and not is_collection(items[0]) and is_collection(items[1]):
        return replace(to_answer(items[1], network), value=value_from(items[0]))
    if len(items) == 2 and all(isinstance(item, Set) for item in items):
        return Answer(cut=NamedCut(side=sorted(items[0], key=str), other_side=list(items[1])))
    if _has_records(items):
        return _from_records(items)
    if network.uncertainty != "crisp" and 2 <= len(items) <= 4 and len(items) != network.arc_count:
        return Answer(value=value_from(items))
    return _from_amounts(items)


def value_from(thing: Any) -> Value:
    """A number, an interval, a triangle or trapezoid, or the α-cuts that `solve --json` lists."""
    if isinstance(thing, FuzzyValue):
        return thing
    if isinstance(thing, Mapping):
        return _curve(thing)
    if isinstance(thing, list | tuple) and len(thing) == 2:
        return Interval(*(None if end is None else exact(end) for end in thing))
    found = bound(thing)
    if not isinstance(found, Fuzzy):
        return found
    points = found.points
    return FuzzyValue((0, 1), (points[0], points[1]), (points[-1], points[-2]))


def reconciled(rounded: Number, precise: Number, what: str, conflicts: list[str]) -> Number:
    """Of a number written twice, the exact spelling, unless one of the two has been edited."""
    is_whole = isinstance(rounded, int) and isinstance(precise, int)
    if rounded == precise or (
        not is_whole
        and math.inf not in (rounded, precise)
        and magnitude(rounded - precise) <= magnitude(precise) * FLOAT_NOISE + exact("5e-324")
    ):
        return precise
    conflicts.append(f"{what} is given both as {show(rounded)} and, exactly, as {show(precise)}")
    return rounded


def _from_result(result: Result) -> Answer:
    ends = {end: _from_result(part) for end in ENDS if (part := getattr(result, end)) is not None}
    if ends:
        return Answer(str(result.status), result.value, alpha=result.alpha, ends=ends)
    flows = None if result.flows is None else list(map(exact, result.flows))
    value = None if result.value is None else value_from(result.value)
    return Answer(str(result.status), value, amounts=flows)


def _from_mapping(mapping: Mapping[Any, Any], network: Network) -> Answer:
    if all(isinstance(key, tuple) and not is_collection(flow) for key, flow in mapping.items()):
        return Answer(rows=[_entry(key[:2], flow) for key, flow in mapping.items()])
    if any(key in _KEYS and network.find(key) is None for key in mapping):
        return _from_document(mapping, network)
    if all(isinstance(inner, Mapping) for inner in mapping.values()):
        return Answer(
            rows=[
                _entry((tail, head), flow) for tail, inner in mapping.items() for head, flow in inner.items()
            ]
        )
    if any(key in _KEYS for key in mapping):
        return _from_document(mapping, network)
    raise InputError("expected the keys value, flows, paths, cut or status, or flows by (from, to)")


def _from_document(document: Mapping[str, Any], network: Network) -> Answer:
    conflicts: list[str] = []
    answer = _stated_flow(document, network)
    alpha, cut, status = (document.get(key) for key in ("alpha", "cut", "status"))
    if isinstance(alpha, Mapping):
        alpha = alpha.get("exact") or alpha.get("value")
    ends = {end: to_answer(document[end], network) for end in ENDS if document.get(end) is not None}
    answer = replace(
        answer,
        status=None if status is None else str(status).strip().lower(),
        value=_stated_value(document, conflicts),
        cut=None if cut is None else named_cut(cut, network),
        alpha=None if alpha is None else level(alpha),
        ends=ends,
        prices=named_prices(document),
        notes=_unchecked(document),
    )
    return replace(answer, conflicts=[*answer.conflicts, *conflicts])


def _unchecked(document: Mapping[str, Any]) -> list[str]:
    """So that a misspelt key, or a claim of another kind, does not seem to have passed."""
    known = {*_KEYS, *_BESIDE} - ({"cost"} if "value" in document else set())
    others = [str(key) for key, said in document.items() if key not in known and said is not None]
    return [f"not checked: {excerpt(', '.join(others), 80)}"] if others else []


def _stated_flow(document: Mapping[str, Any], network: Network) -> Answer:
    """Paths beside the flows only tell how those were found, and need not add up to them."""
    keys = (
        ("flows", "flow") if "flows" in document and not document.get("paths") else ("flows", "flow", "paths")
    )
    key = next((key for key in keys if document.get(key) is not None), None)
    if key is None:
        return Answer()
    if not is_collection(flow := document[key]):
        raise InputError(f"{key} must be a list, not {excerpt(repr(flow))}; a total is the 'value'")
    if isinstance(flow, Mapping):
        return _from_mapping(flow, network)
    items = list(flow)
    return _from_records(items) if key == "paths" or _has_records(items) else _from_amounts(items)


def _has_records(items: list[Any]) -> bool:
    return any(type(item) is not int and (is_collection(item) or isinstance(item, Path)) for item in items)


def _from_amounts(items: list[Any]) -> Answer:
    return Answer(amounts=[finite(item, f"flow {place}") for place, item in enumerate(items)])


def _stated_value(document: Mapping[str, Any], conflicts: list[str]) -> Value:
    keys = ("value" if "value" in document else "cost", "exact")
    rounded, precise = (None if document.get(key) is None else value_from(document[key]) for key in keys)
    if rounded is None or precise is None:
        return rounded if precise is None else precise
    first, second = numbers_of(rounded), numbers_of(precise)
    if len(first) != len(second):
        conflicts.append("the value and its exact spelling differ")
    for pair in zip(first, second, strict=False):
        reconciled(*pair, "the value", conflicts)
    return rounded if conflicts else precise


def numbers_of(value: Value) -> list[Number]:
    if isinstance(value, FuzzyValue):
        return [number for number in (*value.alpha, *value.low, *value.high) if number is not None]
    return [number for number in (value if isinstance(value, Interval) else [value]) if number is not None]


def _curve(lists: Mapping[str, Any]) -> FuzzyValue:
    alpha, low, high = (lists.get(key) for key in ("alpha", *ENDS))
    if not (isinstance(alpha, list) and isinstance(low, list) and isinstance(high, list)):
        raise InputError("a fuzzy value needs the lists alpha, low and high")
    levels = tuple(map(level, alpha))
    if not 0 < len(alpha) == len(low) == len(high) or list(levels) != sorted(set(levels)):
        raise InputError("the lists alpha, low and high must be equally long, and alpha must rise")
    return FuzzyValue(levels, *(tuple(None if x is None else exact(x) for x in end) for end in (low, high)))


def _from_records(records: list[Any]) -> Answer:
    conflicts: list[str] = []
    entries = [_record(record, conflicts) for record in records]
    if any(is_path for is_path, _ in entries):
        return Answer(paths=[entry for _, entry in entries], conflicts=conflicts)
    return Answer(rows=[entry for _, entry in entries], conflicts=conflicts)


def _record(record: Any, conflicts: list[str]) -> tuple[bool, Entry]:
    """Whether it is a path rather than an arc, and what it says."""
    if isinstance(record, Path):
        return True, Entry(record.nodes, exact(record.flow), record.arcs)
    if isinstance(record, Mapping):
        return _keyed_record(record, conflicts)
    items = list(record) if is_collection(record) else []
    if len(items) == 3:
        return False, _entry(items[:2], items[2])
    if len(items) == 2 and is_collection(items[0]):
        return True, _entry(items[0], items[1])
    raise InputError(f"{excerpt(repr(record))} is neither (from, to, flow) nor (nodes, amount)")


def _keyed_record(record: Mapping[str, Any], conflicts: list[str]) -> tuple[bool, Entry]:
    def field(name: str) -> Any:
        return next((record[key] for key in (name, *_SPELT_OTHERWISE[name]) if key in record), None)

    route = record.get("nodes", record.get("path"))
    nodes = [field("from"), field("to")] if route is None else route
    spellings = [spelt for spelt in (field("flow"), record.get("exact")) if spelt is not None]
    if not is_collection(nodes) or None in nodes or not spellings:
        raise InputError(f"{excerpt(repr(record), 60)} needs from, to and flow, or nodes and flow")
    entry = _entry(nodes, spellings[0])
    if len(spellings) == 2:
        what = f"the flow on {arrows(entry.nodes)}"
        entry = entry._replace(amount=reconciled(entry.amount, finite(spellings[1], what), what, conflicts))
    traits = {name: bound(record[name]) for name in TRAITS if record.get(name) is not None}
    return route is not None, entry._replace(arcs=positions(record.get("arcs", ())), traits=traits)


def _entry(nodes: Iterable[Any], amount: object) -> Entry:
    names = tuple(nodes)
    if len(names) < 2:
        raise InputError(f"a path needs two nodes or more, not {excerpt(repr(list(names)))}")
    if type(amount) is int:
        return Entry(names, amount)
    return Entry(names, finite(amount, f"the flow on {excerpt(arrows(names), 80)}"))


def arrows(nodes: Iterable[object]) -> str:
    return " → ".join(map(str, nodes))
