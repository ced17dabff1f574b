"""Answers as Python objects: our own, plain lists and dictionaries, and what other libraries return."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut, Path
from flowmodels.core.numbers import Number, exact
from flowmodels.core.problem import ENDS, Extension, Problem
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Interval
from flowmodels.validation.answers.claims import (
    NO_OPTIMUM,
    Claim,
    Flows,
    NamedCut,
    OneOf,
    Outcome,
    Part,
    Total,
)
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.documents.document import Document, is_key, routing
from flowmodels.validation.answers.reading.documents.records import arc_ends, entry, named_cut, records
from flowmodels.validation.answers.reading.documents.values import finite, is_collection, outcome, value_from
from flowmodels.validation.answers.reading.tableaux.objects import TableauObjects


def claims_in(thing: Any, problem: Problem) -> list[Claim]:
    """The forms are those that `check` lists."""
    if problem.finds_routes:
        from flowmodels.validation.answers.reading.routes.objects import route_claims

        return route_claims(thing, problem)
    if problem.is_tableau and not isinstance(thing, Result):
        reader, thing = TableauObjects(problem), _without_carried(thing)
        if isinstance(thing, Mapping) and {"u", "v"} <= thing.keys() and is_collection(thing["u"]):
            for side, key in enumerate("uv"):
                reader.set_potentials(side, thing[key])
            rest = {key: said for key, said in thing.items() if key not in ("u", "v")}
            return reader.claims(claims_in(rest, problem) if rest else ())
        return reader.claims(() if reader.take(thing) else _flow_claims(thing, problem))
    return _flow_claims(thing, problem)


def _without_carried(thing: Any) -> Any:
    """`to_pandas` hands back the user's own index and columns too, and marks those that claim nothing."""
    if not hasattr(thing, "columns") or not (marks := getattr(thing, "attrs", {}).get("flowmodels")):
        return thing
    frame = thing.drop(columns=[name for name in thing.columns if str(name) in marks["carried"]])
    levels = marks["levels"] if list(frame.index.names) == marks.get("index") else {}
    return frame.assign(**{end: frame.index.get_level_values(level) for end, level in levels.items()})


def _flow_claims(thing: Any, problem: Problem) -> list[Claim]:
    if isinstance(thing, Result):
        if thing.instance.extension == Extension.OWN_CONSTRAINTS:
            raise InputError(
                f"check knows only the network, not {Extension.OWN_CONSTRAINTS}, and this result was checked "
                "against both; to hold its flows against the network alone, give result.flows"
            )
        return claims_of_result(thing)
    if isinstance(thing, Cut) or (isinstance(thing, Set) and not isinstance(thing, Mapping)):
        return [named_cut(thing, problem)]
    if isinstance(thing, str) and thing.strip().lower() in NO_OPTIMUM:
        return [Outcome(thing.strip().lower())]
    if isinstance(thing, Mapping) and _is_document(thing, problem):
        return Document(thing, problem, _flows_in).claims
    if hasattr(thing, "flow_value"):  # SciPy's result
        return [Total(value_from(thing.flow_value), "flow"), *_flows_in(thing.flow, problem)]
    if "flow_value" in getattr(thing, "graph", ()):  # NetworkX's residual network
        rows = [entry((tail, head), flow) for tail, head, flow in thing.edges(data="flow")]
        return [Total(value_from(thing.graph["flow_value"]), "flow"), Flows(rows=rows)]
    if isinstance(thing, np.ndarray) and thing.ndim == 0:
        thing = thing[()]
    if isinstance(thing, Interval | FuzzyValue) or not is_collection(thing):
        return [Total(value_from(thing))]
    if isinstance(thing, Mapping) or hasattr(thing, "columns") or getattr(thing, "ndim", 1) == 2:
        return _flows_in(thing, problem)
    return _claims_in_sequence(list(thing), problem, isinstance(thing, tuple))


def claims_of_result(result: Result, *, with_flows: bool = True) -> list[Claim]:
    if result.instance.finds_routes and result.low is None:
        return claims_in(result, result.instance)
    claims: list[Claim] = [Outcome(str(result.status))]
    if result.value is not None:
        claims.append(Total(value_from(result.value)))
    if result.low is None:
        flows = result.flows if with_flows else None
        if flows is not None and result.cut is not None:
            claims += claims_in(result.cut, result.instance)
        if flows is not None and result.commodity_flows:
            return [*claims, *routing(result.commodity_flows, result.instance, _flows_in)]
        return claims if flows is None else [*claims, Flows(list(map(exact, flows)))]
    for end, part in zip(ENDS, (result.low, result.high), strict=True):
        assert part is not None
        claims.append(Part(claims_of_result(part, with_flows=with_flows), end))
    return [Part(claims, alpha=result.alpha)]


def _claims_in_sequence(items: list[Any], problem: Problem, is_tuple: bool) -> list[Claim]:
    net = problem.network
    numbers = [item for item in items if not is_collection(item) and not isinstance(item, Path | Cut)]
    others = [item for item in items if is_collection(item) or isinstance(item, Cut)]
    if len(others) == 1 and len(numbers) in (1, 2):
        return [*_totals(numbers), *claims_in(others[0], problem)]
    if len(items) == 2 and all(isinstance(item, Set) for item in items):
        return [NamedCut(sorted(items[0], key=str), sorted(items[1], key=str))]
    if net.uncertainty != "crisp" and 2 <= len(numbers) <= 4 and len(items) != net.arc_count:
        return [Total(value_from(items))]
    if len(numbers) == len(items) == 2 and (is_tuple or problem.has_costs):
        return flow_and_cost(items, problem, is_likelier=is_tuple and problem.has_costs)
    return _flows_in(items, problem)


def flow_and_cost(numbers: list[Any], problem: Problem, *, is_likelier: bool) -> list[Claim]:
    """Two numbers, which on a network of two arcs may also be their flows."""
    if problem.network.arc_count != 2:
        return _totals(numbers)
    readings = [_totals(numbers), _flows_in(numbers, problem)]
    return [OneOf(readings if is_likelier else readings[::-1])]


def _totals(numbers: list[Any]) -> list[Claim]:
    if len(numbers) == 2:
        return [Total(value_from(numbers[0]), "flow"), Total(value_from(numbers[1]), "cost")]
    is_status = isinstance(numbers[0], str) and numbers[0].isalpha() and numbers[0] != "inf"
    return [outcome(numbers[0]) if is_status else Total(value_from(numbers[0]))]


def _is_document(mapping: Mapping[Any, Any], problem: Problem) -> bool:
    """Otherwise it holds flows, by pairs of nodes or by one node and then the other."""
    keys = [key for key in mapping if is_key(key)]
    is_nested = all(isinstance(inner, Mapping) for inner in mapping.values())
    return bool(keys) and not (is_nested and all(problem.network.find(key) is not None for key in keys))


def _flows_in(thing: Any, problem: Problem) -> list[Claim]:
    thing = _without_carried(thing)
    if problem.is_tableau and (reader := TableauObjects(problem)).take(thing):
        return reader.claims()
    if own := problem.stated.commodities and _by_commodity(thing, problem):
        return own
    if isinstance(thing, Mapping):
        return [Flows(rows=[entry(nodes, flow) for nodes, flow in _flows_by_key(thing, problem)])]
    if hasattr(thing, "columns"):
        return records(thing.to_dict("records"))
    if hasattr(thing, "tocoo"):
        matrix = thing.tocoo()
        cells = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
        return [matrix_flows(list(cells), matrix.shape[0], problem)]
    items = list(thing)
    if not any(type(item) is not int and (is_collection(item) or isinstance(item, Path)) for item in items):
        return [Flows([finite(item, f"flow {place}") for place, item in enumerate(items)])]
    if _is_matrix(items, problem):
        numbered = [(row, column, flow) for row, line in enumerate(items) for column, flow in enumerate(line)]
        return [matrix_flows(numbered, len(items), problem)]
    return records(items)


def _by_commodity(thing: Any, problem: Problem) -> list[Claim]:
    """From {commodity: flow}, {(commodity, from, to): flow}, such rows, or a frame with a column for each."""
    names = Names(problem.network)
    single = replace(problem, stated=problem.stated.altered(commodities={}))

    def routed(flows: Mapping[Any, Any]) -> list[Claim]:
        return routing(flows, single, _flows_in)

    if hasattr(thing, "columns"):
        own = {column: name for column in thing.columns if (name := names.commodity_in(column)) is not None}
        rest = thing.drop(columns=list(own))
        ends = rest.drop(columns=rest.columns.difference(["from", "to"]))
        claims = (
            routed({name: ends.assign(flow=thing[column]) for column, name in own.items()}) if own else []
        )
        return [*claims, *(_flows_in(rest, single) if own and len(rest.columns) > 2 else ())]
    if isinstance(thing, Mapping) and thing and all(names.commodity(key) is not None for key in thing):
        return routed(thing)
    is_keyed = isinstance(thing, Mapping) and all(isinstance(key, tuple) for key in thing)
    rows = (
        [(*key, flow) for key, flow in thing.items()]
        if is_keyed
        else thing
        if isinstance(thing, list)
        else []
    )
    flows = defaultdict(list)
    for row in rows:
        if not isinstance(row, tuple | list) or len(row) != 4:
            return []
        if names.commodity(row[0]) is not None:
            flows[row[0]].append(row[1:])
        elif names.commodity(row[2]) is not None:
            flows[row[2]].append((*row[:2], row[3]))
        else:
            return []
    return routed(flows) if flows else []


def _flows_by_key(mapping: Mapping[Any, Any], problem: Problem) -> Iterator[tuple[Sequence[Hashable], Any]]:
    """A multigraph's flow dictionary has a third key, for each parallel arc."""
    for key, inner in mapping.items():
        if isinstance(inner, Mapping):
            for head, flows in inner.items():
                for flow in flows.values() if isinstance(flows, Mapping) else [flows]:
                    yield (key, head), flow
        elif isinstance(key, tuple):
            yield key[:2], inner
        elif isinstance(key, str) and len(nodes := arc_ends(key, problem)) == 2:
            yield nodes, inner
        else:
            raise InputError("expected the keys value, flows, paths, cut or status, or flows by (from, to)")


def _is_matrix(items: list[Any], problem: Problem) -> bool:
    """Three rows of three numbers are rather (from, to, flow), if they name arcs."""
    size, names = problem.network.node_count, Names(problem.network)
    if len(items) != size or not all(isinstance(row, list | tuple | np.ndarray) for row in items):
        return False
    if any(len(row) != size or is_collection(row[0]) or isinstance(row[0], str) for row in items):
        return False
    return size != 3 or not all(names.arcs_of(row[:2]) for row in items)


def matrix_flows(cells: Sequence[tuple[int, int, Any]], size: int, problem: Problem) -> Flows:
    """A matrix without labels has the nodes in the network's order or sorted, whichever fits the arcs."""
    net, names = problem.stated_network(), Names(problem.network)
    if size != net.node_count:
        raise InputError(f"the matrix has {size} rows, but the network has {net.node_count} nodes")
    amounts: list[tuple[int, int, Number]] = [(i, j, finite(flow, "a flow")) for i, j, flow in cells]
    by_name = sorted(net.nodes, key=lambda node: (len(str(node)), str(node)))
    by_role = sorted(by_name, key=lambda node: (node in net.sinks) - (node in net.sources))
    orders = (net.nodes, by_name, by_role)
    fitting = [o for o in orders if all(names.arcs_of((o[i], o[j])) for i, j, flow in amounts if flow > 0)]
    order = next(iter(fitting), net.nodes)
    return Flows(rows=[entry((order[i], order[j]), flow) for i, j, flow in amounts if flow])
