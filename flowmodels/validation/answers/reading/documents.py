"""Answers under named keys, as `solve --json` writes them. Each key is a claim, or known to claim nothing."""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut, Path
from flowmodels.core.numbers import Number, exact, exact_argument, magnitude, show
from flowmodels.core.problem import ENDS, Problem, level
from flowmodels.core.result import Value
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, Interval, bound
from flowmodels.validation.answers.claims import (
    ARC_DATA,
    NO_OPTIMUM,
    Claim,
    Discrepancy,
    Entry,
    FirstStage,
    Flows,
    NamedCut,
    NamedWitness,
    Opened,
    Outcome,
    Part,
    Paths,
    Prices,
    Quantity,
    Question,
    Sent,
    Share,
    Total,
)
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.tokens import Scanner
from flowmodels.validation.answers.reading.wording import status_in
from flowmodels.validation.answers.rounding import is_nearest_float, numbers_of

_SYNONYMS = {
    "value": "objective answer multiple",
    "max_flow": "maxflow maximum_flow min_flow flow_value total_flow",
    "cost": "min_cost minimum_cost total_cost",
    "flows": "flow",
    "open_arcs": "open opened",
    "commodity_flows": "",
    "paths": "augmenting_paths",
    "cut": "min_cut mincut minimum_cut",
    "sources": "source",
    "sinks": "sink",
    **dict.fromkeys(("status", "exact", "optimum", "prices", "witness", "ray", *ENDS), ""),
}
_KEY_OF = {spelling: key for key, others in _SYNONYMS.items() for spelling in (key, *others.split())}
# Who answered and how, which says nothing about the network.
_REMARKS = re.compile(
    r"name|student.*|id|author|date|e?mail|title|comments?|notes?|method|algorithm|counts|iterations|"
    r"seconds|time|tolerance|proof"
)
_STATUSES = dict.fromkeys(("optimal", "ok", "success", "solved"), "optimal") | {
    status: status for status in (*NO_OPTIMUM, "feasible", "estimate")
}
_SHARES: dict[str, Quantity] = {"delivered": "flow", "cost": "cost", "profit": "cost"}
_RECORD_KEYS = {"tail": "from", "source": "from", "head": "to", "target": "to", "path": "nodes"}
_RECORD_KEYS |= {field.replace(" ", "_"): field for field in ARC_DATA}
_RECORD_KEYS |= dict.fromkeys(("amount", "value", "bottleneck"), "flow")


def is_key(key: object) -> bool:
    return _key(key) in _SYNONYMS


def _key(key: object) -> str:
    text = re.sub("[ -]", "_", str(key).lower())
    return _KEY_OF.get(text, text)


class Document:
    """`flows_in` reads a flow in any of its forms."""

    def __init__(
        self, given: Mapping[Any, Any], problem: Problem, flows_in: Callable[[Any, Problem], list[Claim]]
    ) -> None:
        self._problem, self._flows_in = problem, flows_in
        self._left = {_key(key): said for key, said in given.items() if said is not None}
        if len(self._left) < sum(said is not None for said in given.values()):
            raise InputError("two keys have the same meaning; keep one of them")
        self.claims: list[Claim] = []
        alpha = self._left.pop("alpha", None)
        self._read_values()
        self._read_flows()
        self._read_proof()
        self._read_parts()
        if alpha is not None:
            self.claims = [Part(self.claims, alpha=level(self._amount(alpha, "alpha")))]
        _refuse_others([key for key in self._left if not _REMARKS.fullmatch(key)])

    def _take(self, key: str) -> Any:
        return self._left.pop(key, None)

    def _amount(self, said: Any, what: str) -> Any:
        """Either a value, or the two spellings of one."""
        if isinstance(said, Mapping) and said.keys() <= {"value", "exact"}:
            return written_twice(said.get("value"), said.get("exact"), what, self.claims)
        return written_twice(said, None, what, self.claims)

    def _read_values(self) -> None:
        claims, take = self.claims, self._take
        terminals = (take(key) for key in ("sources", "sinks"))
        sides = [side if side is None or is_collection(side) else [side] for side in terminals]
        claims.append(Question(take("problem"), *sides))
        if (status := take("status")) is not None:
            claims.append(outcome(status))
        value = written_twice(take("value"), take("exact"), "the value", claims)
        optimum, gap = (self._amount(take(key), f"the {key}") for key in ("optimum", "gap"))
        claims += [Total(said) for said in (value, optimum) if said is not None]
        # If the value is optimal, its gap is 0. If it is not, the answer fails for that.
        if gap and (optimum is None or value == optimum):
            claims.append(Discrepancy("the gap of an optimal value is 0"))
        # An answer that was cut short fails for that, whatever bound it has.
        if Outcome("feasible") in claims:
            take("bound")
        for of in ("cost", "fixed cost", "variable cost", "defuzzified"):
            if (said := self._amount(take(of.replace(" ", "_")), f"the {of}")) is not None:
                claims.append(Total(said, of))

    def _read_flows(self) -> None:
        flows, paths, ray = map(self._take, ("flows", "paths", "ray"))
        if flows is not None:
            is_total = not is_collection(flows)
            self.claims += (
                [Total(value_from(flows), "flow")] if is_total else self._flows_in(flows, self._problem)
            )
        if sent := self._by_node("sent"):
            self.claims.append(Sent(sent))
        if (opened := self._take("open_arcs")) is not None:
            self.claims.append(Opened([self._place(item) for item in _listed(opened, "the open arcs")]))
        if own := _mapping(self._take("commodity_flows"), "commodity_flows"):
            self.claims += routing(own, self._problem, self._flows_in)
        for name, totals in _mapping(self._take("commodities"), "commodities").items():
            _refuse_others([key for key in _mapping(totals, name) if key not in _SHARES])
            self.claims += [
                Share(name, Total(self._amount(x, key), _SHARES[key])) for key, x in totals.items()
            ]
        has_no_flow = any(isinstance(claim, Outcome) and claim.status != "optimal" for claim in self.claims)
        if paths is not None and (_listed(paths, "paths") or (flows is None and not own and not has_no_flow)):
            self.claims += records(_listed(paths, "paths"), as_paths=True)
        if ray is not None:
            self.claims += records(_listed(ray, "ray"), as_paths=True, is_ray=True)

    def _place(self, item: Any) -> int | tuple[Any, ...]:
        is_node = isinstance(item, str) and not arc_ends(item, self._problem)
        return (item,) if is_node else _arc(item, self._problem)

    def _read_proof(self) -> None:
        if (cut := self._take("cut")) is not None:
            is_total = not is_collection(cut) and not isinstance(cut, Cut)
            self.claims.append(Total(value_from(cut), "flow") if is_total else named_cut(cut, self._problem))
        rounded, precise, tolls = (self._by_node(key) for key in ("prices", "exact_prices", "tolls"))
        given = _mapping(self._take("commodity_prices"), "commodity_prices")
        own = {name: self._numbers(prices, "commodity_prices") for name, prices in given.items()}
        priced = _listed(self._left.pop("arc_prices", []), "arc_prices")
        shared = [_keyed_record(_mapping(item, "a price"), self.claims, "price")[1] for item in priced]
        if rounded or precise or tolls or own or shared:
            prices = {
                node: written_twice(rounded.get(node), precise.get(node), f"the price of {node}", self.claims)
                for node in {**rounded, **precise}
            }
            self.claims.append(Prices(prices, tolls, own, shared))
        if (witness := self._take("witness")) is not None:
            said = dict(witness) if isinstance(witness, Mapping) else {"nodes": witness}
            nodes, arcs, text = (said.pop(key, None) for key in ("nodes", "arcs", "text"))
            _refuse_others([key for key in said if key not in ("required", "available", "shortfall")])
            amounts = {key: finite(self._amount(number, key), key) for key, number in said.items()}
            arcs, text = None if arcs is None else _positions(arcs), None if text is None else str(text)
            self.claims.append(NamedWitness(_listed(nodes, "the nodes of a witness"), amounts, arcs, text))

    def _by_node(self, key: str) -> dict[Hashable, Any]:
        return self._numbers(self._take(key), key)

    def _numbers(self, numbers: Any, key: str) -> dict[Hashable, Any]:
        given = {node: number for node, number in _mapping(numbers, key).items() if number is not None}
        return {n: finite(self._amount(x, f"{key} of {n}"), f"{key} of {n}") for n, x in given.items()}

    def _read_parts(self) -> None:
        for end in ENDS:
            if (said := self._take(end)) is not None:
                self.claims.append(Part(self._inner(said), end))
        if isinstance(said := self._take("max_flow"), Mapping):
            self.claims.append(FirstStage(self._inner(said)))
        elif said is not None:
            self.claims.append(Total(value_from(said), "flow"))
        for stretch in _listed(self._left.pop("stretches", []), "stretches"):
            said = dict(stretch) if isinstance(stretch, Mapping) else {}
            end, levels = said.pop("end", None), self._amount(said.pop("alpha", None), "alpha")
            if end not in ENDS or not isinstance(levels, Interval):
                raise InputError("each of the stretches needs its end, low or high, and two levels alpha")
            self.claims.append(Part(self._inner(said), end, *map(level, levels)))

    def _inner(self, said: Any) -> list[Claim]:
        if not isinstance(said, Mapping):
            said = {"flows" if is_collection(said) else "status" if said in NO_OPTIMUM else "value": said}
        return Document(said, self._problem, self._flows_in).claims


def routing(
    flows: Mapping[Any, Any], problem: Problem, flows_in: Callable[[Any, Problem], list[Claim]]
) -> list[Claim]:
    """From the flow of each commodity, in any of its forms."""
    net, others, rows, paths = problem.network, list[Claim](), list[Entry](), list[Entry]()
    for name, flow in flows.items():
        if not is_collection(flow):
            raise InputError(f"expected the flows of {name}, not {excerpt(repr(flow))}")
        for claim in flows_in(flow, problem) if len(flow) else ():
            if isinstance(claim, Paths):
                paths += [path._replace(commodity=name) for path in claim.entries]
            elif not isinstance(claim, Flows):
                others.append(claim)
            elif claim.amounts is None:
                rows += [row._replace(commodity=name) for row in claim.rows]
            elif len(claim.amounts) != net.arc_count:
                raise InputError(f"{name} has {len(claim.amounts)} flows for {net.arc_count} arcs")
            else:
                used = ((arc, amount) for arc, amount in enumerate(claim.amounts) if amount)
                rows += [
                    Entry(problem.names((net.tails[a], net.heads[a])), x, (a,), commodity=name)
                    for a, x in used
                ]
    # Without a row of some commodity, these would be taken for totals.
    nothing = [Entry(problem.names((net.tails[0], net.heads[0])), 0, (0,), commodity=next(iter(flows)))]
    return [*others, Paths([*paths, *rows]) if paths else Flows(rows=rows or nothing)]


def _mapping(thing: Any, what: str) -> Mapping[Any, Any]:
    if thing is not None and not isinstance(thing, Mapping):
        raise InputError(f"{what} must be given by name, not as {excerpt(repr(thing))}")
    return thing or {}


def _refuse_others(keys: list[Any]) -> None:
    if keys:
        raise InputError(f"the key {excerpt(repr(keys[0]))} cannot be checked; correct it or leave it out")


def outcome(status: object) -> Outcome:
    text = str(status).strip().lower()
    if (known := _STATUSES.get(text) or status_in(text)) is None:
        raise InputError(
            f"the status {excerpt(repr(status))} is unknown; use optimal, infeasible or unbounded"
        )
    return Outcome(known)


def finite(thing: object, what: str) -> Number:
    if (number := exact_argument(f"{what}:", thing)) == math.inf:
        raise InputError(f"{what} is infinite")
    return number


def is_collection(thing: object) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes)


def value_from(thing: Any) -> Value:
    """A number, an interval, a triangle or trapezoid, or the α-cuts that `solve --json` lists."""
    if isinstance(thing, FuzzyValue):
        return thing
    if isinstance(thing, Mapping):
        return _curve(thing)
    if isinstance(thing, list | tuple) and len(thing) == 2:
        return Interval(*(None if end is None else exact(end) for end in thing))
    if not isinstance(found := bound(thing), Fuzzy):
        return found
    points = found.points
    return FuzzyValue((0, 1), (points[0], points[1]), (points[-1], points[-2]))


def _curve(lists: Mapping[str, Any]) -> FuzzyValue:
    alpha, low, high = (lists.get(key) for key in ("alpha", *ENDS))
    if not (isinstance(alpha, list) and isinstance(low, list) and isinstance(high, list) and len(lists) == 3):
        raise InputError("a fuzzy value consists of the lists alpha, low and high")
    levels = tuple(map(level, alpha))
    if not 0 < len(alpha) == len(low) == len(high) or list(levels) != sorted(set(levels)):
        raise InputError("the lists alpha, low and high must be equally long, and alpha must rise")
    return FuzzyValue(levels, *(tuple(None if x is None else exact(x) for x in end) for end in (low, high)))


def written_twice(rounded: Any, precise: Any, what: str, claims: list[Claim]) -> Any:
    """The exact spelling of a value. If the rounded one is another number, `claims` gets a discrepancy."""
    if rounded is None or precise is None:
        return next((value_from(said) for said in (rounded, precise) if said is not None), None)
    first, second = (numbers_of(value_from(said)) for said in (rounded, precise))
    if len(first) != len(second):
        claims.append(Discrepancy(f"{what} and its exact spelling differ"))
    for near, true in zip(first, second, strict=False):
        if near != true and (near is None or true is None):
            claims.append(Discrepancy(f"{what} and its exact spelling differ"))
        elif near is not None and true is not None and not is_nearest_float(near, true):
            text = f"{what} is given both as {show(near)} and, exactly, as {show(true)}"
            claims.append(Discrepancy(text, 1 if math.inf in (near, true) else magnitude(near - true)))
    return value_from(precise)


def entry(nodes: Iterable[Any], amount: object) -> Entry:
    found = Entry(tuple(nodes))
    if len(found.nodes) < 2:
        raise InputError(f"a path needs two nodes or more, not {excerpt(repr(list(found.nodes)))}")
    if type(amount) is int:
        return Entry(found.nodes, amount)
    return Entry(found.nodes, finite(amount, f"the flow on {excerpt(found.name, 80)}"))


def records(items: list[Any], *, as_paths: bool = False, is_ray: bool = False) -> list[Claim]:
    """Rows or paths, each a tuple or a dictionary."""
    claims: list[Claim] = []
    read = [_record(item, claims) for item in items]
    entries = [found for _, found in read]
    as_paths = as_paths or any(is_path for is_path, _ in read)
    return [*claims, Paths(entries, is_ray) if as_paths else Flows(rows=entries)]


def _record(record: Any, claims: list[Claim]) -> tuple[bool, Entry]:
    """Whether it is a path rather than an arc, and what it says."""
    if isinstance(record, Path):
        return True, Entry(
            record.nodes,
            exact(record.flow),
            record.arcs,
            {"delivered": exact(record.delivered)},
            record.commodity,
        )
    if isinstance(record, Mapping):
        return _keyed_record(record, claims)
    items = list(record) if is_collection(record) else []
    if len(items) == 3:
        return False, entry(items[:2], items[2])
    if len(items) == 2 and is_collection(items[0]):
        return True, entry(items[0], items[1])
    raise InputError(f"{excerpt(repr(record))} is neither (from, to, flow) nor (nodes, amount)")


def _keyed_record(record: Mapping[Any, Any], claims: list[Claim], number: str = "flow") -> tuple[bool, Entry]:
    said = {_RECORD_KEYS.get(key := str(name).lower(), key): x for name, x in record.items() if x is not None}
    route, commodity = said.pop("nodes", None), said.pop("commodity", None)
    arcs = _positions([said.pop("arc")] if "arc" in said else said.pop("arcs", ()))
    nodes = [said.pop("from", None), said.pop("to", None)] if route is None else route
    spellings = said.pop(number, None), said.pop("exact", None)
    if not is_collection(nodes) or None in nodes or spellings == (None, None):
        raise InputError(f"{excerpt(repr(record), 60)} needs from, to and flow, or nodes and flow")
    if str(spellings[0]) == spellings[1] or spellings[1] is None:
        found = entry(nodes, spellings[0])
    else:
        found = entry(nodes, written_twice(*spellings, f"the flow on {Entry(tuple(nodes)).name}", claims))
    known = ("delivered", *ARC_DATA, "residual") if route is None else ("delivered", "cost")
    _refuse_others([key for key in said if key not in (*known, "key") and not _REMARKS.fullmatch(key)])
    facts = {name: bound(said[name]) for name in known if name in said}
    return route is not None, found._replace(arcs=arcs, facts=facts, commodity=commodity)


def named_cut(thing: Any, problem: Problem) -> NamedCut:
    if isinstance(thing, Cut):
        capacity = exact(thing.value)
        return NamedCut(thing.source_side, None, thing.arcs, thing.reverse_arcs, thing.nodes, capacity)
    if not isinstance(thing, Mapping):
        items = _listed(thing, "a cut")
        arcs = [arc_ends(item, problem) for item in items]
        nodes = [item for item, ends in zip(items, arcs, strict=True) if not ends]
        if len(nodes) == len(items):
            return NamedCut(items)
        return NamedCut(arcs=[_arc(ends, problem) for ends in arcs if ends], nodes=nodes)
    other_names = {"S": "source_side", "T": "sink_side", "edges": "arcs", "value": "capacity"}
    said = {other_names.get(key, key): part for key, part in thing.items() if part is not None}
    stated = said.pop("capacity", None)
    side, other, out, back, through = (
        _listed(said.pop(key), f"a cut's {key}") if key in said else None
        for key in ("source_side", "sink_side", "arcs", "reverse_arcs", "nodes")
    )
    _refuse_others(list(said))
    is_source_side = None if side is None and other is None else side is not None
    if side is None and out is None:
        side, other, through = (through, None, None) if other is None else (other, None, through)
        if side is None:
            raise InputError("a cut needs its source_side or its arcs")
    out, back = (None if part is None else [_arc(arc, problem) for arc in part] for part in (out, back))
    weight = None if stated is None else exact(stated)
    return NamedCut(side, other, out, back, through or (), weight, is_source_side=is_source_side)


def arc_ends(thing: Any, problem: Problem) -> tuple[Any, ...]:
    """Of a pair, or of text such as "s->a"; nothing for a node."""
    if problem.network.find(thing) is not None:
        return ()
    if isinstance(thing, str):
        return Scanner(Names(problem.network)).route(thing) or ()
    if isinstance(thing, Mapping):
        _refuse_others([key for key in thing if key not in ("from", "to")])
        return thing.get("from"), thing.get("to")
    return tuple(thing) if is_collection(thing) else ()


def _arc(arc: Any, problem: Problem) -> int | tuple[Any, ...]:
    if isinstance(arc, int | np.integer):
        return int(arc)
    if len(ends := arc_ends(arc, problem)) != 2:
        raise InputError(f"an arc is (from, to) or a position, not {excerpt(repr(arc))}")
    return ends


def _positions(arcs: Any) -> tuple[int, ...]:
    if not is_collection(arcs) or not all(isinstance(arc, int | np.integer) for arc in arcs):
        raise InputError(f"arcs must be positions, counted from 0, not {excerpt(repr(arcs))}")
    return tuple(map(int, arcs))


def _listed(thing: Any, what: str) -> list[Any]:
    if not is_collection(thing):
        raise InputError(f"{what} must be a list, not {excerpt(repr(thing))}")
    return sorted(thing, key=str) if isinstance(thing, Set) else list(thing)
