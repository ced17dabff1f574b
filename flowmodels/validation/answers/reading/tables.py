"""Answers in tables: flows by arc or as a matrix, paths, cuts, prices and α-cuts."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, takewhile
from typing import Literal

from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.problem import ENDS, End, level
from flowmodels.core.ranges import supply_words
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bounds, Interval
from flowmodels.formats.intake.vocabulary import ARC_WORDS, NODE_WORDS
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import is_blank, looks_numeric
from flowmodels.formats.tables.splitting import unguard
from flowmodels.formats.tables.table import Table
from flowmodels.validation.answers.claims import (
    ARC_DATA,
    NO_OPTIMUM,
    ArcFacts,
    Claim,
    Discrepancy,
    Flows,
    NamedCut,
    OneOf,
    Part,
    Paths,
    Prices,
    Sent,
    Total,
)
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.documents import written_twice
from flowmodels.validation.answers.reading.draft import Route, flow_rows
from flowmodels.validation.answers.reading.prose import Prose

ANSWER_WORDS = Vocabulary(
    {
        **{field: " ".join(ARC_WORDS.synonyms.get(field, ())) for field in ("from", "to", *ARC_DATA)},
        "cost": " ".join(("profit", *ARC_WORDS.synonyms["cost"], *ARC_WORDS.synonyms["profit"])),
        "flow": "flows f x xij fij amount sent value quantity arcflow flowvalue finalflow optimalflow "
        "flowadded flowsent bottleneck bottleneckcapacity delta δ flowcapacity flowcap "
        "fluss flux flujo fluxo",
        "exact": "exactflow",
        "low-end flow": "lowflow flowlow",
        "high-end flow": "highflow flowhigh",
        "low-end arrives": "",
        "high-end arrives": "",
        "residual": "residualcapacity slack spare sparecapacity remaining remainingcapacity unused",
        "delivered": "arrives arriving",
        "total cost": "flowcost costflow flowxcost costxflow",
        "total": "totalflow runningtotal cumulative cumulativeflow flowsofar",
        "saturated": "full",
        "in the cut": "incut mincut inmincut",
        "path": "paths route routes augmentingpath arc arcs edge edges link pipe variable",
        "node": " ".join(NODE_WORDS.synonyms["node"]) + " sourceside cut",
        "side": "set",
        "potential": "nodeprice dual",
        "toll": "",
        "sends": "ships shipped supplied produces produced",
        "takes": "receives received",
        "stated": "",
        "commodity": "commodities product good item k",
        "alpha": "α",
        "high": "",
    }
)
_ARC_FACTS = (*ARC_DATA, "residual", "delivered", "total cost", "saturated")
_PATH_FACTS = ("delivered", "cost", "total cost", "total")
_PREFIXES: dict[End | None, str] = {None: "", **{end: f"{end}-end " for end in ENDS}}
_SOURCE_SIDE = {"s", "source", "source side", "source_side"}
_SINK_SIDE = {"t", "sink", "sink side", "sink_side"}
_YES = {"yes", "y", "true", "x", "*", "1", "✓", "saturated", "full", "in the cut"}
_NO = {"no", "n", "false", "0", "unsaturated", "not saturated"}
_TOTAL_ROW = {"total", "totals", "total:", "sum", "grand total", "summe"}
_STATEMENT = re.compile(r"(?i)\b(?:cut|side|source|sink|flow|cost|value|total|answer|name)\b")
_UNIT = re.compile(r"(?<=\d) +[^\W\d][\w/³]*$")


def columns_of(headings: Sequence[str], names: Names) -> dict[str, list[int]] | None:
    """The fields that these cells name, if they are the header of a table."""
    start = next((column for column, cell in enumerate(headings) if cell), 0)
    cells = [*headings[:start], *takewhile(bool, headings[start:])]
    fields = ANSWER_WORDS.fields(cells)
    if own := {column: field for column, cell in enumerate(cells) if (field := _of_commodities(cell, names))}:
        fields = ANSWER_WORDS.fields(["" if column in own else cell for column, cell in enumerate(cells)])
        for column, field in own.items():
            fields.setdefault(field, []).append(column)
    if any(map(looks_numeric, cells)) or any(cell.endswith(":") for cell in cells):
        return None
    if "alpha" in fields and {"lower", "high"} <= fields.keys():
        return fields
    has_names = {"from", "to"} <= fields.keys() or bool(fields.keys() & {"path", "node"})
    is_one_column = len(cells) == 1 and bool(fields.keys() & {"node", "flow"})
    return fields if (has_names and len(fields) > 1) or is_one_column else None


def _of_commodities(heading: str, names: Names) -> str | None:
    """The fields "flow:coal", "cost:coal" and "price", the first and the last also for one end."""
    end = next((prefix for prefix in _PREFIXES.values() if prefix and heading.startswith(prefix)), "")
    title = heading.removeprefix(end)
    if not names.network.commodities or looks_numeric(heading):
        return None
    kind, _, owner = title.partition(":")
    if kind in ("cost", "profit") and (name := names.commodity(owner)) is not None:
        return f"cost:{name}"
    if (name := names.commodity_in(title)) is not None:
        return f"{end}flow:{name}"
    return heading if title == "price" else None


class TableReader:
    """Takes rows for as long as they fit under the header, and then makes its claims."""

    def __init__(self, table: Table, fields: dict[str, list[int]], prose: Prose) -> None:
        self.table, self.prose, self.names = table, prose, prose.names
        if len(fields.get("flow", ())) > 1:
            titles = " and ".join(map(table.title, fields["flow"]))
            raise table.origin.error(f"{titles} could each be the flow; rename one", table.header_line)
        self.columns = {field: found[0] for field, found in fields.items()}
        if len(costs := fields.get("cost", [])) == 2 and "total cost" not in fields:
            self.columns["total cost"] = costs[1]
        if "path" in self.columns and {"from", "to"} <= self.columns.keys():
            del self.columns["path"]
        if "node" in self.columns and self.columns.keys() & {"path", "to"}:
            del self.columns["node"]
        self.width = max(self.columns.values()) + 1
        self.width += len(list(takewhile(bool, table.headings[self.width :])))
        self._totals: tuple[list[str], int] | None = None
        self._read: set[int] = set()

    def take(self, cells: list[str], line: int) -> bool:
        own, table = [*cells, *[""] * self.width][: self.width], self.table
        if self._fits(own):
            table.rows.append(cells)
            table.lines.append(line)
            return True
        texts = [cell for cell in own if cell and not looks_numeric(cell)]
        is_total = len(texts) == 1 and texts[0].lower() in _TOTAL_ROW and len(cells) >= self.width - 1 > 0
        if is_total and table.rows and self._totals is None:
            self._totals = own, line
            return True
        has_claim = any(looks_numeric(cell) or cell.lower() in NO_OPTIMUM for cell in cells)
        is_units = not table.rows and len(cells) >= self.width > 1 and not has_claim
        return is_units or list(table.headings) == cells

    def _fits(self, cells: list[str]) -> bool:
        """One end of an arc may be a name that the network lacks, but not the word of a statement."""
        cell = {field: unguard(cells[column]) for field, column in self.columns.items()}
        if {"from", "to"} <= cell.keys():
            others = [cell[side] for side in ("from", "to") if cell[side] not in self.names]
            if len(others) != 1:
                return not others
            is_name = re.fullmatch(r"[\w .'-]+", others[0]) and not _STATEMENT.search(others[0])
            return bool(is_name) and looks_numeric(cell.get("flow", "0"))
        if "path" in cell:
            return self.prose.scanner.route(cell["path"]) is not None
        if "node" in cell:
            return cell["node"] in self.names
        return looks_numeric(cell.get("alpha", cell.get("flow", "")))

    def finish(self) -> None:
        table, has = self.table, self.columns.keys()
        self._read_remarks()
        for column in table.filled() - set(self.columns.values()):
            if "saturated" in (cell.lower() for cell in table.cells(column)):
                self.columns.setdefault("saturated", column)
        if "path" in has:
            self._of_routes([self.prose.scanner.route(cell) or () for cell in self._cells("path")])
        elif {"from", "to"} <= has:
            self._of_routes(list(zip(self._names("from"), self._names("to"), strict=True)))
        elif "node" in has:
            self._of_nodes(self._names("node"))
        elif "alpha" in has:
            number = self.prose.scanner.number
            ends = (
                [None if x == "none" else number(x) for x in self._cells(end)] for end in ("lower", "high")
            )
            for alpha, low, high in zip(self._numbers("alpha"), *ends, strict=True):
                self._claim(Part([Total(Interval(low, high))], alpha=level(alpha)))
        else:
            self._claim(Flows(self._numbers("flow")))
        if unread := self._unread_numbers(self._read):
            cause = f"column {table.title(unread[0])} cannot be checked; rename it or leave it out"
            raise table.origin.error(cause, table.header_line)

    def _claim(self, claim: Claim) -> None:
        self.prose.draft.claims.append(claim)

    def _read_remarks(self) -> None:
        """Cells beside the table are marks on its rows, or sentences of their own."""
        table = self.table
        for row, line in zip(
            [list(table.headings), *table.rows], [table.header_line, *table.lines], strict=True
        ):
            remark = " ".join(filter(None, row[self.width :]))
            if (mark := ANSWER_WORDS.field(remark)) in ("in the cut", "saturated"):
                self.columns[mark] = self.width
            elif remark:
                del row[self.width :]
                if not remark.startswith("#"):
                    self.prose.read(remark, table.origin, line or 0)

    def _unread_numbers(self, read: set[int]) -> list[int]:
        """The other columns that hold numbers, unless they only count the rows."""
        table = self.table
        counts = [[str(row + start) for row in range(len(table))] for start in (0, 1)]
        columns = [column for column in sorted(table.filled() - read) if table.holds_numbers(column)]
        return [column for column in columns if table.cells(column) not in counts or column > min(read)]

    def _cells(self, field: str) -> list[str]:
        self._read.add(self.columns[field])
        return self.table.cells(self.columns[field])

    def _names(self, field: str) -> list[str]:
        return list(map(unguard, self._cells(field)))

    def _bounds(self, field: str) -> Bounds:
        column, table = self.columns[field], self.table
        for row, cell in zip(table.rows, self._cells(field), strict=True):
            if " " in cell:
                row[column] = _UNIT.sub("", cell)
        numerals = table.numerals([column], self.prose.scanner.decimal)
        return table.bounds(column, field, numerals, default=0)

    def _numbers(self, field: str) -> list[Number]:
        column = self._bounds(field)
        if column.widths is not None:
            cause = "a flow is one number; give each end's in the columns 'low-end flow' and 'high-end flow'"
            raise self.table.error(cause, int(column.widths.argmax()))
        if column.crisp.unlimited is not None:
            raise self.table.error("a flow cannot be infinite", int(column.crisp.unlimited.argmax()))
        return column.crisp.tolist()

    def _marks(self, field: str) -> list[bool | None]:
        cells = [cell.lower().strip("()") for cell in self._cells(field)]
        if odd := [row for row, cell in enumerate(cells) if cell not in _YES | _NO and not is_blank(cell)]:
            raise self.table.error(f"{excerpt(cells[odd[0]])!r} is neither yes nor no", odd[0])
        return [None if is_blank(cell) else cell in _YES for cell in cells]

    def _of_routes(self, nodes: Sequence[tuple[str, ...]]) -> None:
        table, has, draft = self.table, self.columns.keys(), self.prose.draft
        title = table.title(self.columns["path"]).lower() if "path" in has else ""
        are_paths = "path" in title or "route" in title or any(len(route) > 2 for route in nodes)
        kind: Literal["path", "arc"] = "path" if are_paths else "arc"
        owners = (
            self._names("commodity")
            if "commodity" in has
            else [self.prose.commodity_at(table.origin, line) for line in table.lines]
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
            self.columns["flow"] = self.columns.pop("capacity")
        own_costs = [field for field in has if field.startswith("cost:")]
        self._read_facts(routes, _PATH_FACTS if are_paths else (*_ARC_FACTS, *own_costs))
        if "in the cut" in has:
            marked = zip(routes, self._marks("in the cut"), strict=True)
            draft.claims.append(NamedCut(arcs=[route.nodes for route, mark in marked if mark]))
        if "alpha" in has and len(levels := set(self._numbers("alpha"))) == 1:
            self.prose.alpha = level(*levels)
        elif "alpha" in has:
            raise table.origin.error("give each level α a table of its own", table.header_line)
        if (is_split := any("flow:" in field for field in has)) and "flow" not in has and "total" in has:
            self.columns["flow"] = self.columns.pop("total")
        found = {end: list(self._of_columns(routes, prefix)) for end, prefix in _PREFIXES.items()}
        draft.claims += [*found[None], *(Part(found[end], end) for end in ENDS if found[end])]
        has_ends = any(found[end] for end in ENDS)
        if is_split and not has_ends and "flow" not in has:
            self._claim(ArcFacts([route.entry for route in routes]))
        elif not has_ends:
            self._of_one_flow(routes, are_paths)
        self._read_totals()

    def _of_columns(self, routes: list[Route], end: str) -> Iterator[Claim]:
        """The columns of commodities, and those of one end of an uncertain value."""
        has = [
            field
            for field in self.columns
            if field.startswith(end) and any(self.table.cells(self.columns[field]))
        ]
        bare = [replace(route, facts={}) for route in routes]
        own = [
            row._replace(commodity=field.partition(":")[2])
            for field in has
            if field.startswith(f"{end}flow:")
            for row in flow_rows(self._filled(bare, field))
        ]
        if own:
            yield Paths(own) if routes[0].kind == "path" else Flows(rows=own)
        if end and f"{end}flow" in has:
            own_routes = [replace(route, facts=dict(route.facts)) for route in routes]
            if f"{end}arrives" in has:
                for route, arrival in zip(own_routes, self._numbers(f"{end}arrives"), strict=True):
                    route.facts["delivered"] = arrival
            yield Flows(rows=flow_rows(self._filled(own_routes, f"{end}flow")))
        if f"{end}price" in has:
            cause = "prices of arcs need the node prices of each commodity beside them, as in solve --json"
            doubt = str(self.table.origin.error(cause, self.table.header_line))
            yield Prices({}, shared=flow_rows(self._filled(bare, f"{end}price")), doubt=doubt)

    def _of_one_flow(self, routes: list[Route], are_paths: bool) -> None:
        table, draft = self.table, self.prose.draft
        if (
            "flow" not in self.columns
            and len(others := self._unread_numbers(set(self.columns.values()))) == 1
        ):
            self.columns["flow"] = others[0]
            table.origin.note(f"column {table.title(others[0])} is taken as the flow")
        if "flow" in self.columns:
            routes = self._filled(routes, "flow")
        if are_paths:
            draft.routes += routes
        elif "flow" in self.columns and self.prose.draft.topic != "cut":
            self._claim(Flows(rows=flow_rows(routes, table.heading(self.columns["flow"]))))
        elif "flow" not in self.columns and 2 < len(routes) == self.names.network.arc_count:
            self.prose.skipped = table.origin.error(
                "lists all the arcs, but has no column 'flow'", table.header_line
            )
            self._claim(ArcFacts([route.entry for route in routes]))
        else:
            for route in routes:
                route.facts |= {} if route.amount is None else {"flow": route.amount}
                route.amount = None
                draft.add_to_cut(route)
            draft.routes += routes

    def _read_facts(self, routes: Sequence[Route], fields: Sequence[str]) -> None:
        for field in (field for field in fields if field in self.columns):
            stated = self._marks(field) if field == "saturated" else list(self._bounds(field))
            for route, cell, fact in zip(routes, self._cells(field), stated, strict=True):
                if not is_blank(cell):
                    route.facts[field] = fact

    def _filled(self, routes: Sequence[Route], field: str) -> list[Route]:
        amounts, claims = self._numbers(field), self.prose.draft.claims
        if field == "flow" and "exact" in self.columns and all(self._cells("exact")):
            spellings = zip(routes, amounts, self._numbers("exact"), strict=True)
            amounts = [
                written_twice(x, y, f"the flow on {route.entry.name}", claims) for route, x, y in spellings
            ]
        cells = zip(routes, amounts, self._cells(field), strict=True)
        return [replace(route, amount=amount, written=cell) for route, amount, cell in cells]

    def _read_totals(self) -> None:
        """A total under the flows may also be meant as the value."""
        cells, line = self._totals or ([], 0)
        fields = {
            column: field for field, column in self.columns.items() if field not in ("from", "to", "path")
        }
        for column, cell in enumerate(cells):
            if not looks_numeric(cell):
                continue
            stated, field = self.prose.scanner.number(cell), fields.get(column)
            readings: list[list[Claim]] = [[Total(stated, "cost" if "cost" in (field or "") else "value")]]
            if field is not None:
                total = self._bounds(field).high().total()
                text = f"line {line} gives the total {show(stated)}, but its column adds up to {show(total)}"
                gap = 1 if math.inf in (stated, total) else magnitude(stated - total)
                readings = [[Discrepancy(text, gap, len(self.table) + 1)], *readings]
                readings += [[Total(stated, "flow")]] if field == "flow" else []
            self._claim(OneOf(readings if field in (None, "flow", "cost", "total cost") else readings[:1]))

    def _of_nodes(self, nodes: list[str]) -> None:
        has = self.columns.keys()
        for node, said in zip(nodes, self._cells("stated"), strict=True) if "stated" in has else ():
            true = supply_words(self.names.network.supply_at(self.names.node(node)))
            if not f" {true}".endswith(f" {said}"):
                self._claim(Discrepancy(f"node {node} has {true}, not {said!r}"))
        if has & {"sends", "takes"}:
            amounts = [
                self._numbers(side) if side in has else [0] * len(nodes) for side in ("sends", "takes")
            ]
            self._claim(Sent({node: out - back for node, out, back in zip(nodes, *amounts, strict=True)}))
            return
        if price := next((field for field in ("potential", "cost", "price") if field in has), None):
            tolls = dict(zip(nodes, self._numbers("toll"), strict=True)) if "toll" in has else {}
            self._claim(Prices(dict(zip(nodes, self._numbers(price), strict=True)), dict(tolls.items())))
            return
        if "side" not in has:
            self.prose.draft.add_side(nodes, None)
            return
        sides = [cell.lower() for cell in self._cells("side")]
        if odd := [row for row, side in enumerate(sides) if side not in _SOURCE_SIDE | _SINK_SIDE]:
            raise self.table.error(f"the side must be source or sink, not {excerpt(sides[odd[0]])!r}", odd[0])
        self._claim(NamedCut([node for node, side in zip(nodes, sides, strict=True) if side in _SOURCE_SIDE]))


def matrix_as_table(table: Table) -> Table:
    """A row for each filled cell of a matrix, whose headings are the nodes that the flow goes to."""
    listed = Table(table.origin, [], [], table.delimiter, ["from", "to", "flow"], table.header_line)
    for (tail, *cells), line in zip(table.rows, table.lines, strict=True):
        for head, cell in zip(table.headings, cells, strict=False):
            if not is_blank(cell) and cell not in ("0", ".", "x", "X"):
                listed.rows.append([tail, head, cell])
                listed.lines.append(line)
    return listed
