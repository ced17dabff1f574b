"""Answers under named keys, as `solve --json` writes them. Each key is a claim, or known to claim nothing."""

import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut
from flowmodels.core.problem import ENDS, Problem, level
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Interval
from flowmodels.validation.answers.claims import (
    NO_OPTIMUM,
    Claim,
    Discrepancy,
    Entry,
    FirstStage,
    Flows,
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
from flowmodels.validation.answers.reading.documents.records import (
    arc_ends,
    arc_from,
    arc_positions,
    keyed_record,
    named_cut,
    records,
)
from flowmodels.validation.answers.reading.documents.values import (
    REMARK_KEYS,
    as_list,
    as_mapping,
    finite,
    is_collection,
    outcome,
    refuse_keys,
    value_from,
    written_twice,
)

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
_SHARES: dict[str, Quantity] = {"delivered": "flow", "cost": "cost", "profit": "cost"}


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
        refuse_keys([key for key in self._left if not REMARK_KEYS.fullmatch(key)])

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
            self.claims.append(Opened([self._place(item) for item in as_list(opened, "the open arcs")]))
        if own := as_mapping(self._take("commodity_flows"), "commodity_flows"):
            self.claims += routing(own, self._problem, self._flows_in)
        for name, totals in as_mapping(self._take("commodities"), "commodities").items():
            refuse_keys([key for key in as_mapping(totals, name) if key not in _SHARES])
            self.claims += [
                Share(name, Total(self._amount(x, key), _SHARES[key])) for key, x in totals.items()
            ]
        has_no_flow = any(isinstance(claim, Outcome) and claim.status != "optimal" for claim in self.claims)
        if paths is not None and (as_list(paths, "paths") or (flows is None and not own and not has_no_flow)):
            self.claims += records(as_list(paths, "paths"), as_paths=True)
        if ray is not None:
            self.claims += records(as_list(ray, "ray"), as_paths=True, is_ray=True)

    def _place(self, item: Any) -> int | tuple[Any, ...]:
        is_node = isinstance(item, str) and not arc_ends(item, self._problem)
        return (item,) if is_node else arc_from(item, self._problem)

    def _read_proof(self) -> None:
        if (cut := self._take("cut")) is not None:
            is_total = not is_collection(cut) and not isinstance(cut, Cut)
            self.claims.append(Total(value_from(cut), "flow") if is_total else named_cut(cut, self._problem))
        rounded, precise, tolls = (self._by_node(key) for key in ("prices", "exact_prices", "tolls"))
        given = as_mapping(self._take("commodity_prices"), "commodity_prices")
        own = {name: self._numbers(prices, "commodity_prices") for name, prices in given.items()}
        priced = as_list(self._left.pop("arc_prices", []), "arc_prices")
        shared = [keyed_record(as_mapping(item, "a price"), self.claims, "price")[1] for item in priced]
        if rounded or precise or tolls or own or shared:
            prices = {
                node: written_twice(rounded.get(node), precise.get(node), f"the price of {node}", self.claims)
                for node in {**rounded, **precise}
            }
            self.claims.append(Prices(prices, tolls, own, shared))
        if (witness := self._take("witness")) is not None:
            said = dict(witness) if isinstance(witness, Mapping) else {"nodes": witness}
            nodes, arcs, text = (said.pop(key, None) for key in ("nodes", "arcs", "text"))
            refuse_keys([key for key in said if key not in ("required", "available", "shortfall")])
            amounts = {key: finite(self._amount(number, key), key) for key, number in said.items()}
            arcs, text = None if arcs is None else arc_positions(arcs), None if text is None else str(text)
            self.claims.append(NamedWitness(as_list(nodes, "the nodes of a witness"), amounts, arcs, text))

    def _by_node(self, key: str) -> dict[Hashable, Any]:
        return self._numbers(self._take(key), key)

    def _numbers(self, numbers: Any, key: str) -> dict[Hashable, Any]:
        given = {node: number for node, number in as_mapping(numbers, key).items() if number is not None}
        return {n: finite(self._amount(x, f"{key} of {n}"), f"{key} of {n}") for n, x in given.items()}

    def _read_parts(self) -> None:
        for end in ENDS:
            if (said := self._take(end)) is not None:
                self.claims.append(Part(self._inner(said), end))
        if isinstance(said := self._take("max_flow"), Mapping):
            self.claims.append(FirstStage(self._inner(said)))
        elif said is not None:
            self.claims.append(Total(value_from(said), "flow"))
        for stretch in as_list(self._left.pop("stretches", []), "stretches"):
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
