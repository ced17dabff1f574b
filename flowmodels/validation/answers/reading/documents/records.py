"""The arcs, paths and cuts of a document."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Cut, Path
from flowmodels.core.numbers import exact
from flowmodels.core.problem import Problem
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import bound
from flowmodels.validation.answers.claims import ARC_DATA, Claim, Entry, Flows, NamedCut, Paths
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.documents.values import (
    REMARK_KEYS,
    as_list,
    finite,
    is_collection,
    refuse_keys,
    written_twice,
)
from flowmodels.validation.answers.reading.prose.tokens import Scanner

_RECORD_KEYS = {"tail": "from", "source": "from", "head": "to", "target": "to", "path": "nodes"}
_RECORD_KEYS |= {field.replace(" ", "_"): field for field in ARC_DATA}
_RECORD_KEYS |= dict.fromkeys(("amount", "value", "bottleneck"), "flow")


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
        return keyed_record(record, claims)
    items = list(record) if is_collection(record) else []
    if len(items) == 3:
        return False, entry(items[:2], items[2])
    if len(items) == 2 and is_collection(items[0]):
        return True, entry(items[0], items[1])
    raise InputError(f"{excerpt(repr(record))} is neither (from, to, flow) nor (nodes, amount)")


def keyed_record(record: Mapping[Any, Any], claims: list[Claim], number: str = "flow") -> tuple[bool, Entry]:
    said = {_RECORD_KEYS.get(key := str(name).lower(), key): x for name, x in record.items() if x is not None}
    route, commodity = said.pop("nodes", None), said.pop("commodity", None)
    arcs = arc_positions([said.pop("arc")] if "arc" in said else said.pop("arcs", ()))
    nodes = [said.pop("from", None), said.pop("to", None)] if route is None else route
    spellings = said.pop(number, None), said.pop("exact", None)
    if not is_collection(nodes) or None in nodes or spellings == (None, None):
        raise InputError(f"{excerpt(repr(record), 60)} needs from, to and flow, or nodes and flow")
    if str(spellings[0]) == spellings[1] or spellings[1] is None:
        found = entry(nodes, spellings[0])
    else:
        found = entry(nodes, written_twice(*spellings, f"the flow on {Entry(tuple(nodes)).name}", claims))
    known = ("delivered", *ARC_DATA, "residual") if route is None else ("delivered", "cost")
    refuse_keys([key for key in said if key not in (*known, "key") and not REMARK_KEYS.fullmatch(key)])
    facts = {name: bound(said[name]) for name in known if name in said}
    return route is not None, found._replace(arcs=arcs, facts=facts, commodity=commodity)


def named_cut(thing: Any, problem: Problem) -> NamedCut:
    if isinstance(thing, Cut):
        capacity = exact(thing.value)
        return NamedCut(thing.source_side, None, thing.arcs, thing.reverse_arcs, thing.nodes, capacity)
    if not isinstance(thing, Mapping):
        items = as_list(thing, "a cut")
        arcs = [arc_ends(item, problem) for item in items]
        nodes = [item for item, ends in zip(items, arcs, strict=True) if not ends]
        if len(nodes) == len(items):
            return NamedCut(items)
        return NamedCut(arcs=[arc_from(ends, problem) for ends in arcs if ends], nodes=nodes)
    other_names = {"S": "source_side", "T": "sink_side", "edges": "arcs", "value": "capacity"}
    said = {other_names.get(key, key): part for key, part in thing.items() if part is not None}
    stated = said.pop("capacity", None)
    side, other, out, back, through = (
        as_list(said.pop(key), f"a cut's {key}") if key in said else None
        for key in ("source_side", "sink_side", "arcs", "reverse_arcs", "nodes")
    )
    refuse_keys(list(said))
    is_source_side = None if side is None and other is None else side is not None
    if side is None and out is None:
        side, other, through = (through, None, None) if other is None else (other, None, through)
        if side is None:
            raise InputError("a cut needs its source_side or its arcs")
    out, back = (None if part is None else [arc_from(arc, problem) for arc in part] for part in (out, back))
    weight = None if stated is None else exact(stated)
    return NamedCut(side, other, out, back, through or (), weight, is_source_side=is_source_side)


def arc_ends(thing: Any, problem: Problem) -> tuple[Any, ...]:
    """Of a pair, or of text such as "s->a"; nothing for a node."""
    if problem.network.find(thing) is not None:
        return ()
    if isinstance(thing, str):
        return Scanner(Names(problem.network)).route(thing) or ()
    if isinstance(thing, Mapping):
        refuse_keys([key for key in thing if key not in ("from", "to")])
        return thing.get("from"), thing.get("to")
    return tuple(thing) if is_collection(thing) else ()


def arc_from(arc: Any, problem: Problem) -> int | tuple[Any, ...]:
    if isinstance(arc, int | np.integer):
        return int(arc)
    if len(ends := arc_ends(arc, problem)) != 2:
        raise InputError(f"an arc is (from, to) or a position, not {excerpt(repr(arc))}")
    return ends


def arc_positions(arcs: Any) -> tuple[int, ...]:
    if not is_collection(arcs) or not all(isinstance(arc, int | np.integer) for arc in arcs):
        raise InputError(f"arcs must be positions, counted from 0, not {excerpt(repr(arcs))}")
    return tuple(map(int, arcs))
