"""Answers in tables: flows by arc, paths with amounts, or a cut's arcs or nodes."""

import re
from collections.abc import Sequence

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.problem import End, level
from flowmodels.core.text import excerpt
from flowmodels.formats.intake.vocabulary import ARC_WORDS, NODE_WORDS
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import Numerals, looks_numeric
from flowmodels.formats.tables.table import Table
from flowmodels.validation.answers.answer import Answer, Entry, NamedCut
from flowmodels.validation.answers.objects import TRAITS, arrows, reconciled
from flowmodels.validation.answers.statements import Statements

ANSWER_WORDS = Vocabulary(
    {
        **{field: " ".join(ARC_WORDS.synonyms[field]) for field in ("from", "to", *TRAITS)},
        "flow": "flows f x amount sent value quantity arcflow flowvalue bottleneck fluss flux flujo fluxo",
        "exact": "exactflow",
        "low-end flow": "lowflow flowlow",
        "high-end flow": "highflow flowhigh",
        "alpha": "α",
        "path": "paths route arc edge",
        "node": " ".join(NODE_WORDS.synonyms["node"]) + " sourceside cut",
        "side": "set",
    }
)
_END_FIELDS: dict[End, str] = {"low": "low-end flow", "high": "high-end flow"}
_OVER = re.compile(r"([0-9]{1,18}) ?/ ?([0-9]{1,18})")
_SOURCE_SIDE = {"s", "source", "source side", "source_side"}
_SINK_SIDE = {"t", "sink", "sink side", "sink_side"}
_EXPECTED = "expected a value, a table of from, to and flow, paths such as 's -> a -> t: 3', or 'cut: s, a'"


def table_answer(table: Table, said: Statements) -> Answer:
    header = table.find_header(ANSWER_WORDS)
    if header is None and table.rows and ANSWER_WORDS.fields(table.rows[0]) and len(table.rows[0]) == 1:
        header = None if said.network.find(table.rows[0][0]) is not None else 0
    body = table.below(header)
    if header is None and not len(body):
        return Answer()
    return _Reader(body, said).answer()


class _Reader:
    def __init__(self, body: Table, said: Statements) -> None:
        self.body, self.said = body, said
        fields = ANSWER_WORDS.fields(body.headings)
        if len(fields.get("flow", ())) > 1:
            titles = " and ".join(map(body.title, fields["flow"]))
            raise body.origin.error(f"{titles} could each be the flow; rename one", body.header_line)
        self.columns = {field: found[0] for field, found in fields.items()} or self._columns_by_shape()

    def answer(self) -> Answer:
        has = self.columns.keys()
        if {"from", "to"} <= has:
            return self._of_arcs()
        if "path" in has:
            return self._of_routes()
        if "node" in has:
            return Answer(cut=NamedCut(side=self._side()))
        if "flow" in has:
            return Answer(amounts=self._numbers("flow"))
        raise self.body.origin.error(_EXPECTED, self.body.header_line)

    def _columns_by_shape(self) -> dict[str, int]:
        first, filled = self.body.rows[0], sorted(self.body.filled())
        if len(filled) == 3 and len(first) > filled[2] and looks_numeric(first[filled[2]]):
            return dict(zip(("from", "to", "flow"), filled, strict=True))
        if len(filled) <= 2 and self.said.route(first[0]) is not None:
            return dict(zip(("path", "flow"), filled, strict=False))
        if len(filled) <= 2 and all(self.said.network.find(cell) is not None for cell in first if cell):
            return dict(zip(("from", "to") if len(filled) == 2 else ("node",), filled, strict=True))
        raise self.body.error(f"{excerpt(' '.join(first))!r} is not understood; {_EXPECTED}", 0)

    def _of_arcs(self) -> Answer:
        body = self.body
        tails, heads = (body.names(self.columns[side], f"'{side}' node") for side in ("from", "to"))
        pairs = list(zip(tails, heads, strict=True))
        ends = {
            end: Answer(rows=self._rows(pairs, field))
            for end, field in _END_FIELDS.items()
            if field in self.columns and any(body.cells(self.columns[field]))
        }
        if ends:
            return Answer(ends=ends, alpha=self._alpha())
        if not self._find_flow_column():
            if 2 < len(pairs) == self.said.network.arc_count:
                raise body.origin.error("lists all the arcs, but has no column 'flow'", body.header_line)
            return Answer(cut=NamedCut(arcs=pairs))
        rows = self._rows(pairs, "flow")
        conflicts: list[str] = []
        if "exact" in self.columns and all(body.cells(self.columns["exact"])):
            rows = [
                row._replace(amount=reconciled(row.amount, x, f"the flow on {arrows(row.nodes)}", conflicts))
                for row, x in zip(rows, self._numbers("exact"), strict=True)
            ]
        return Answer(rows=rows, alpha=self._alpha(), conflicts=conflicts)

    def _find_flow_column(self) -> bool:
        """Under an unknown heading, the flow is the only other column of numbers."""
        if "flow" not in self.columns:
            others = sorted(self.body.filled() - set(self.columns.values()))
            numeric = [column for column in others if any(map(looks_numeric, self.body.cells(column)))]
            if len(numeric) > 1:
                raise self.body.origin.error("head the column of flows 'flow'", self.body.header_line)
            for column in numeric:
                self.columns["flow"] = column
                self.body.origin.note(f"column {self.body.title(column)} is taken as the flow")
        return "flow" in self.columns

    def _of_routes(self) -> Answer:
        routes = []
        for row, cell in enumerate(self.body.cells(self.columns["path"])):
            if (route := self.said.route(cell)) is None:
                raise self.body.error(f"{excerpt(cell)!r} is not a path such as s -> a -> t", row)
            routes.append(route)
        if self._find_flow_column():
            return Answer(paths=list(map(Entry, routes, self._numbers("flow"))))
        if long := [row for row, route in enumerate(routes) if len(route) > 2]:
            raise self.body.error("this path has no amount; write it as 's -> a -> t: 3'", long[0])
        return Answer(cut=NamedCut(arcs=routes))

    def _side(self) -> list[str]:
        nodes = self.body.names(self.columns["node"], "node")
        if "side" not in self.columns:
            return nodes
        sides = [cell.lower() for cell in self.body.cells(self.columns["side"])]
        for row, side in enumerate(sides):
            if side not in _SOURCE_SIDE | _SINK_SIDE:
                raise self.body.error(f"the side must be source or sink, not {excerpt(side)!r}", row)
        return [node for node, side in zip(nodes, sides, strict=True) if side in _SOURCE_SIDE]

    def _rows(self, pairs: Sequence[tuple[str, ...]], field: str) -> list[Entry]:
        rows = list(map(Entry, pairs, self._over_capacities(pairs, field) or self._numbers(field)))
        if len(set(pairs)) == len(pairs) == self.said.network.arc_count:
            return rows
        traits = {name: column for name in TRAITS if (column := self._trait(name)) is not None}
        return [
            row._replace(traits={name: column[place] for name, column in traits.items()})
            for place, row in enumerate(rows)
        ]

    def _over_capacities(self, pairs: Sequence[tuple[str, ...]], field: str) -> list[Number] | None:
        """Flows copied from a figure as flow/capacity. Nobody would write the fractions 3/3 or 0/5."""
        found = [_OVER.fullmatch(cell) for cell in self.body.cells(self.columns[field])]
        written = [(int(match[1]), int(match[2])) for match in found if match]
        if len(written) < len(found) or not any(flow in (0, capacity) for flow, capacity in written):
            return None
        arcs = {(str(arc.tail), str(arc.head), arc.capacity) for arc in self.said.network.arcs}
        if any((*pair, capacity) not in arcs for pair, (_, capacity) in zip(pairs, written, strict=True)):
            return None
        self.body.origin.note("the flows are read as flow/capacity, not as fractions")
        return [flow for flow, _ in written]

    def _trait(self, name: str) -> Sequence[object] | None:
        """Such a column only helps to tell parallel arcs apart, so one that cannot be read is left alone."""
        if name not in self.columns:
            return None
        try:
            return self.body.bounds(self.columns[name], name, self._numerals_of(name))
        except InputError:
            return None

    def _numerals_of(self, field: str) -> Numerals:
        return self.body.numerals([self.columns[field]], self.said.decimal)

    def _numbers(self, field: str) -> list[Number]:
        column = self.body.bounds(self.columns[field], field, self._numerals_of(field), default=0)
        if column.widths is not None:
            cause = "a flow is one number; give each end's in the columns 'low-end flow' and 'high-end flow'"
            raise self.body.error(cause, int(column.widths.argmax()))
        if column.crisp.unlimited is not None:
            raise self.body.error("a flow cannot be infinite", int(column.crisp.unlimited.argmax()))
        return column.crisp.tolist()

    def _alpha(self) -> Number | None:
        return level(self._numbers("alpha")[0]) if "alpha" in self.columns and len(self.body) else None
