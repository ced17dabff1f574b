"""What a table claims: flows on arcs, paths, a cut, prices or α-cuts."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Literal

from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.problem import ENDS, level
from flowmodels.core.ranges import supply_words
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Interval
from flowmodels.formats.tables.numerals import is_blank, looks_numeric
from flowmodels.validation.answers.claims import (
    ARC_DATA,
    ArcFacts,
    Claim,
    Discrepancy,
    Flows,
    NamedCut,
    OneOf,
    Outcome,
    Part,
    Paths,
    Prices,
    Sent,
    Total,
)
from flowmodels.validation.answers.reading.documents.values import written_twice
from flowmodels.validation.answers.reading.draft import Route, flow_rows
from flowmodels.validation.answers.reading.tables.table import ANSWER_WORDS, END_PREFIXES, TableReader

_ARC_FACTS = (*ARC_DATA, "residual", "delivered", "total cost", "saturated")
_PATH_FACTS = ("delivered", "cost", "total cost", "total")
_SOURCE_SIDE = {"s", "source", "source side", "source_side"}
_SINK_SIDE = {"t", "sink", "sink side", "sink_side"}


def read_table(reader: TableReader) -> None:
    table, has = reader.table, reader.columns.keys()
    _read_remarks(reader)
    reader.settle_columns()
    for status in dict.fromkeys(reader.cells("status")) if "status" in has else ():
        reader.claim(Outcome(status.lower()))
    if "path" in has:
        _of_routes(reader, [reader.prose.scanner.route(cell) or () for cell in reader.cells("path")])
    elif {"from", "to"} <= has:
        _of_routes(reader, list(zip(reader.labels("from"), reader.labels("to"), strict=True)))
    elif "node" in has:
        _of_nodes(reader, reader.labels("node"))
    elif "alpha" in has:
        number = reader.prose.scanner.number
        ends = ([None if x == "none" else number(x) for x in reader.cells(end)] for end in ("lower", "high"))
        for alpha, low, high in zip(reader.numbers("alpha"), *ends, strict=True):
            reader.claim(Part([Total(Interval(low, high))], alpha=level(alpha)))
    else:
        reader.claim(Flows(reader.numbers("flow")))
    for column in reader.unread_numbers(reader.read):
        if not reader.came_with_network(column):
            cause = f"column {table.title(column)} cannot be checked; rename it or leave it out"
            raise table.origin.error(cause, table.header_line)
        if table.heading(column):
            table.origin.note(f"column {table.title(column)} is not checked")


def _read_remarks(reader: TableReader) -> None:
    """Cells beside the table are marks on its rows, or sentences of their own."""
    table = reader.table
    for row, line in zip([list(table.headings), *table.rows], [table.header_line, *table.lines], strict=True):
        remark = " ".join(filter(None, row[reader.width :]))
        if (mark := ANSWER_WORDS.field(remark)) in ("in the cut", "saturated"):
            reader.columns[mark] = reader.width
        elif remark:
            del row[reader.width :]
            if not remark.startswith("#"):
                reader.prose.read(remark, table.origin, line or 0)


def _of_routes(reader: TableReader, nodes: Sequence[tuple[str, ...]]) -> None:
    table, has, draft = reader.table, reader.columns.keys(), reader.prose.draft
    title = table.title(reader.columns["path"]).lower() if "path" in has else ""
    are_paths = "path" in title or "route" in title or any(len(route) > 2 for route in nodes)
    kind: Literal["path", "arc"] = "path" if are_paths else "arc"
    owners = (
        reader.labels("commodity")
        if "commodity" in has
        else [reader.prose.commodity_at(table.origin, line) for line in table.lines]
    )
    # A cell that is left empty repeats the one above it.
    rows = zip(
        nodes,
        table.lines,
        accumulate(owners, lambda above, own: above if own == "" else own),
        strict=True,
    )
    routes = [Route(route, table.origin, line, kind, commodity=owner) for route, line, owner in rows]
    if are_paths and "capacity" in has and "flow" not in has:
        reader.columns["flow"] = reader.columns.pop("capacity")
    own_costs = [field for field in has if field.startswith("cost:")]
    _read_facts(reader, routes, _PATH_FACTS if are_paths else (*_ARC_FACTS, *own_costs))
    if "in the cut" in has:
        marked = zip(routes, reader.marks("in the cut"), strict=True)
        draft.claims.append(NamedCut(arcs=[route.nodes for route, mark in marked if mark]))
    if "alpha" in has and len(levels := set(reader.numbers("alpha"))) == 1:
        reader.prose.alpha = level(*levels)
    elif "alpha" in has:
        raise table.origin.error("use a separate table for each level α", table.header_line)
    if (is_split := any("flow:" in field for field in has)) and "flow" not in has and "total" in has:
        reader.columns["flow"] = reader.columns.pop("total")
    found = {end: list(_of_columns(reader, routes, prefix)) for end, prefix in END_PREFIXES.items()}
    draft.claims += [*found[None], *(Part(found[end], end) for end in ENDS if found[end])]
    has_ends = any(found[end] for end in ENDS)
    if (is_split or "status" in has) and not has_ends and "flow" not in has:
        reader.claim(ArcFacts([route.entry for route in routes]))
    elif not has_ends:
        _of_one_flow(reader, routes, are_paths)
    _read_totals(reader)


def _of_columns(reader: TableReader, routes: list[Route], end: str) -> Iterator[Claim]:
    """The columns of commodities, and those of one end of an uncertain value."""
    has = [
        field
        for field in reader.columns
        if field.startswith(end) and any(reader.table.cells(reader.columns[field]))
    ]
    bare = [replace(route, facts={}) for route in routes]
    own = [
        row._replace(commodity=field.partition(":")[2])
        for field in has
        if field.startswith(f"{end}flow:")
        for row in flow_rows(_filled(reader, bare, field))
    ]
    if own:
        yield Paths(own) if routes[0].kind == "path" else Flows(rows=own)
    if end and f"{end}flow" in has:
        own_routes = [replace(route, facts=dict(route.facts)) for route in routes]
        if f"{end}arrives" in has:
            for route, arrival in zip(own_routes, reader.numbers(f"{end}arrives"), strict=True):
                route.facts["delivered"] = arrival
        yield Flows(rows=flow_rows(_filled(reader, own_routes, f"{end}flow")))
    if f"{end}price" in has:
        cause = "prices of arcs need the node prices of each commodity beside them, as in solve --json"
        doubt = str(reader.table.origin.error(cause, reader.table.header_line))
        yield Prices({}, shared=flow_rows(_filled(reader, bare, f"{end}price")), doubt=doubt)


def _of_one_flow(reader: TableReader, routes: list[Route], are_paths: bool) -> None:
    table, draft = reader.table, reader.prose.draft
    if (
        "flow" not in reader.columns
        and len(others := reader.unread_numbers(set(reader.columns.values()))) == 1
    ):
        reader.columns["flow"] = others[0]
        table.origin.note(f"column {table.title(others[0])} is taken as the flow")
    if "flow" in reader.columns:
        routes = _filled(reader, routes, "flow")
    if are_paths:
        draft.routes += routes
    elif "flow" in reader.columns and reader.prose.draft.topic != "cut":
        reader.claim(Flows(rows=flow_rows(routes, table.heading(reader.columns["flow"]))))
    elif "flow" not in reader.columns and 2 < len(routes) == reader.names.network.arc_count:
        reader.prose.skipped = table.origin.error(
            "lists all the arcs, but has no column 'flow'", table.header_line
        )
        reader.claim(ArcFacts([route.entry for route in routes]))
    else:
        for route in routes:
            route.facts |= {} if route.amount is None else {"flow": route.amount}
            route.amount = None
            draft.add_to_cut(route)
        draft.routes += routes


def _read_facts(reader: TableReader, routes: Sequence[Route], fields: Sequence[str]) -> None:
    for field in (field for field in fields if field in reader.columns):
        stated = reader.marks(field) if field == "saturated" else list(reader.bounds(field))
        for route, cell, fact in zip(routes, reader.cells(field), stated, strict=True):
            if not is_blank(cell):
                route.facts[field] = fact


def _filled(reader: TableReader, routes: Sequence[Route], field: str) -> list[Route]:
    amounts, claims = reader.numbers(field), reader.prose.draft.claims
    if field == "flow" and "exact" in reader.columns and all(reader.cells("exact")):
        spellings = zip(routes, amounts, reader.numbers("exact"), strict=True)
        amounts = [
            written_twice(x, y, f"the flow on {route.entry.name}", claims) for route, x, y in spellings
        ]
    cells = zip(routes, amounts, reader.cells(field), strict=True)
    return [replace(route, amount=amount, written=cell) for route, amount, cell in cells]


def _read_totals(reader: TableReader) -> None:
    """A total under the flows may also be meant as the value."""
    cells, line = reader.totals or ([], 0)
    fields = {
        column: field for field, column in reader.columns.items() if field not in ("from", "to", "path")
    }
    for column, cell in enumerate(cells):
        if not looks_numeric(cell):
            continue
        stated, field = reader.prose.scanner.number(cell), fields.get(column)
        readings: list[list[Claim]] = [[Total(stated, "cost" if "cost" in (field or "") else "value")]]
        if field is not None:
            total = reader.bounds(field).high().total()
            text = f"line {line} gives the total {show(stated)}, but its column adds up to {show(total)}"
            gap = 1 if math.inf in (stated, total) else magnitude(stated - total)
            readings = [[Discrepancy(text, gap, len(reader.table) + 1)], *readings]
            readings += [[Total(stated, "flow")]] if field == "flow" else []
        reader.claim(OneOf(readings if field in (None, "flow", "cost", "total cost") else readings[:1]))


def _of_nodes(reader: TableReader, nodes: list[str]) -> None:
    has = reader.columns.keys()
    for node, said in zip(nodes, reader.cells("stated"), strict=True) if "stated" in has else ():
        true = supply_words(reader.names.network.supply_at(reader.names.node(node)))
        if not f" {true}".endswith(f" {said}"):
            reader.claim(Discrepancy(f"node {node} has {true}, not {said!r}"))
    if has & {"sends", "takes"}:
        amounts = [reader.numbers(side) if side in has else [0] * len(nodes) for side in ("sends", "takes")]
        reader.claim(Sent({node: out - back for node, out, back in zip(nodes, *amounts, strict=True)}))
        return
    if price := next((field for field in ("potential", "cost", "price") if field in has), None):
        tolls: dict[Hashable, Number] = (
            dict(zip(nodes, reader.numbers("toll"), strict=True)) if "toll" in has else {}
        )
        reader.claim(Prices(dict(zip(nodes, reader.numbers(price), strict=True)), tolls))
        return
    if "side" not in has:
        reader.prose.draft.add_side(nodes, None)
        return
    sides = [cell.lower() for cell in reader.cells("side")]
    if odd := [row for row, side in enumerate(sides) if side not in _SOURCE_SIDE | _SINK_SIDE]:
        raise reader.table.error(f"the side must be source or sink, not {excerpt(sides[odd[0]])!r}", odd[0])
    reader.claim(NamedCut([node for node, side in zip(nodes, sides, strict=True) if side in _SOURCE_SIDE]))
