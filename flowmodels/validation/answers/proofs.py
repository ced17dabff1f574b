"""The cut and the prices of an answer that is given as Python objects."""

from collections.abc import Hashable, Mapping, Set
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.text import excerpt
from flowmodels.validation.answers.answer import NamedCut, NamedPrices
from flowmodels.validation.answers.given import finite, is_collection, positions


def named_prices(document: Mapping[str, Any]) -> NamedPrices | None:
    if document.get("prices") is None and document.get("exact_prices") is None:
        return None
    return NamedPrices(
        *(_by_node(document.get(key) or {}, key) for key in ("prices", "exact_prices", "tolls"))
    )


def _by_node(numbers: Any, key: str) -> dict[Hashable, Number]:
    if not isinstance(numbers, Mapping):
        raise InputError(f"{key} must give a number for each node, not {excerpt(repr(numbers))}")
    spelt = {
        node: number.get("exact") or number.get("value") if isinstance(number, Mapping) else number
        for node, number in numbers.items()
    }
    return {node: finite(number, f"{key} of {node}") for node, number in spelt.items() if number is not None}


def named_cut(thing: Any, network: Network) -> NamedCut:
    if isinstance(thing, Cut):
        return NamedCut(thing.source_side, thing.arcs, thing.nodes)
    if not isinstance(thing, Mapping):
        items = _listed(thing, "a cut")
        named = [item for item in items if not is_collection(item) or network.find(item) is not None]
        if len(named) == len(items):
            return NamedCut(side=items)
        return NamedCut(arcs=[_cut_arc(item) for item in items if item not in named], nodes=named)
    side, arcs, nodes = (
        None if thing.get(key) is None else _listed(thing[key], f"a cut's {key}")
        for key in ("source_side", "arcs", "nodes")
    )
    if side is None and arcs is None:
        if nodes is None:
            raise InputError("a cut needs its source_side or its arcs")
        return NamedCut(side=nodes)
    return NamedCut(side, None if arcs is None else list(map(_cut_arc, arcs)), nodes or ())


def _listed(thing: Any, what: str) -> list[Any]:
    if not is_collection(thing):
        raise InputError(f"{what} must be a list, not {excerpt(repr(thing))}")
    return sorted(thing, key=str) if isinstance(thing, Set) else list(thing)


def _cut_arc(arc: Any) -> int | tuple[Any, ...]:
    if isinstance(arc, Mapping):
        arc = (arc.get("from"), arc.get("to"))
    if not is_collection(arc):
        return positions([arc])[0]
    if len(ends := tuple(arc)) != 2:
        raise InputError(f"an arc of a cut is (from, to) or a position, not {excerpt(repr(arc))}")
    return ends
