"""A table in an answer: its headings, its rows and the cells of each column."""

import re
from collections.abc import Sequence
from itertools import takewhile

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import ENDS, End
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bounds
from flowmodels.formats.intake.arcs.copies import GIVEN
from flowmodels.formats.intake.vocabulary import ARC_WORDS, NODE_WORDS
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import is_blank, looks_numeric
from flowmodels.formats.tables.splitting import unguard
from flowmodels.formats.tables.table import Table
from flowmodels.validation.answers.claims import ARC_DATA, NO_OPTIMUM, Claim
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.reading.patterns import NO, YES
from flowmodels.validation.answers.reading.prose.lines import Prose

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
END_PREFIXES: dict[End | None, str] = {None: "", **{end: f"{end}-end " for end in ENDS}}
_YES = YES | {"saturated", "full", "in the cut"}
_NO = NO | {"unsaturated", "not saturated"}
_TOTAL_ROW = {"total", "totals", "total:", "sum", "grand total", "summe"}
_STATEMENT = re.compile(r"(?i)\b(?:cut|side|source|sink|flow|cost|value|total|answer|name)\b")
_OUR_FLOW = re.compile(r"(?:(?:low|high)-end )?flow(?::.+)?")
_UNIT = re.compile(r"(?<=\d) +[^\W\d][\w/³]*$")


def columns_of(headings: Sequence[str], names: Names) -> dict[str, list[int]] | None:
    """The fields that these cells name, if they are the header of a table."""
    start = next((column for column, cell in enumerate(headings) if cell), 0)
    given = _given_columns(headings, names.network)
    cells = [*headings[:start], *takewhile(bool, headings[start:])]
    cells = ["" if column in given else cell for column, cell in enumerate(cells)]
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


def _given_columns(headings: Sequence[str], network: Network) -> set[int]:
    """`to_pandas` hands back the columns that a network came with. Not all mean what an answer's would."""
    if network.given is None or not any(map(_OUR_FLOW.fullmatch, headings)):
        return set()
    table = network.given.arcs
    unchecked = {
        str(key)
        for key in table.columns
        if key in table.converted
        or table.fields.get(key, "").replace("_", " ") != ANSWER_WORDS.field(str(key))
    }
    return {
        column
        for column, heading in enumerate(headings)
        if heading.removeprefix(GIVEN) in unchecked
        and GIVEN + heading not in headings
        and not _OUR_FLOW.fullmatch(heading)
    }


def _of_commodities(heading: str, names: Names) -> str | None:
    """The fields "flow:coal", "cost:coal" and "price", the first and the last also for one end."""
    end = next((prefix for prefix in END_PREFIXES.values() if prefix and heading.startswith(prefix)), "")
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
    """Takes rows for as long as they fit under the header, and remembers which columns have been `read`."""

    def __init__(self, table: Table, fields: dict[str, list[int]], prose: Prose) -> None:
        self.table, self.prose, self.names = table, prose, prose.names
        if len(fields.get("flow", ())) > 1:
            titles = " and ".join(map(table.title, fields["flow"]))
            raise table.origin.error(f"{titles} could each be the flow; rename one", table.header_line)
        self._fields, self.columns = fields, {field: found[0] for field, found in fields.items()}
        if "path" in self.columns and {"from", "to"} <= self.columns.keys():
            del self.columns["path"]
        if "node" in self.columns and self.columns.keys() & {"path", "to"}:
            del self.columns["node"]
        self.width = max(self.columns.values()) + 1
        self.width += len(list(takewhile(bool, table.headings[self.width :])))
        self.totals: tuple[list[str], int] | None = None
        self.read = _given_columns(table.headings, self.names.network)

    def take(self, cells: list[str], line: int) -> bool:
        own, table = [*cells, *[""] * self.width][: self.width], self.table
        if self._fits(own):
            table.rows.append(cells)
            table.lines.append(line)
            return True
        texts = [cell for cell in own if cell and not looks_numeric(cell)]
        is_total = len(texts) == 1 and texts[0].lower() in _TOTAL_ROW and len(cells) >= self.width - 1 > 0
        if is_total and table.rows and self.totals is None:
            self.totals = own, line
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

    def settle_columns(self) -> None:
        """Those whose meaning shows only in their cells, once all the rows are there."""
        table, columns = self.table, self.columns
        for field, (first, *others) in self._fields.items():
            for column in others:
                pairs = zip(self._spelt(first), self._spelt(column), strict=True)
                if all(one in ("", other) if field in ARC_DATA else one == other for one, other in pairs):
                    # The later column says the same, and may fill in blanks.
                    self.read |= {first, column}
                    if columns.get(field) == first and field in ARC_DATA:
                        columns[field] = column
        if len(costs := self._fields.get("cost", [])) == 2 and costs[1] not in self.read:
            columns.setdefault("total cost", costs[1])
        for column in table.filled() - set(columns.values()) - self.read:
            cells = {cell.lower() for cell in table.cells(column)}
            if "saturated" in cells:
                columns.setdefault("saturated", column)
            elif table.heading(column).lower() == "status" and cells <= set(NO_OPTIMUM):
                columns["status"] = column

    def _spelt(self, column: int) -> list[str]:
        return [cell.removesuffix(".0") for cell in self.table.cells(column)]

    def came_with_network(self, column: int) -> bool:
        """In a copy of the network's own table with the flow added, so does all that is left of the flow."""
        flow = next((n for n, heading in enumerate(self.table.headings) if _OUR_FLOW.fullmatch(heading)), 0)
        is_copy = any(self.columns.get(field, flow) < flow for field in ARC_DATA)
        return is_copy and column < flow and ANSWER_WORDS.field(self.table.heading(column)) is None

    def claim(self, claim: Claim) -> None:
        self.prose.draft.claims.append(claim)

    def unread_numbers(self, read: set[int]) -> list[int]:
        """The other columns that hold numbers, unless they only count the rows."""
        table = self.table
        counts = [[str(row + start) for row in range(len(table))] for start in (0, 1)]
        columns = [column for column in sorted(table.filled() - read) if table.holds_numbers(column)]
        return [column for column in columns if table.cells(column) not in counts or column > min(read)]

    def cells(self, field: str) -> list[str]:
        self.read.add(self.columns[field])
        return self.table.cells(self.columns[field])

    def labels(self, field: str) -> list[str]:
        return list(map(unguard, self.cells(field)))

    def bounds(self, field: str) -> Bounds:
        column, table = self.columns[field], self.table
        for row, cell in zip(table.rows, self.cells(field), strict=True):
            if " " in cell:
                row[column] = _UNIT.sub("", cell)
        numerals = table.numerals([column], self.prose.scanner.decimal)
        return table.bounds(column, field, numerals, default=0)

    def numbers(self, field: str) -> list[Number]:
        column = self.bounds(field)
        if column.widths is not None:
            cause = "a flow is one number; give each end's in the columns 'low-end flow' and 'high-end flow'"
            raise self.table.error(cause, int(column.widths.argmax()))
        if column.crisp.unlimited is not None:
            raise self.table.error("a flow cannot be infinite", int(column.crisp.unlimited.argmax()))
        return column.crisp.tolist()

    def marks(self, field: str) -> list[bool | None]:
        cells = [cell.lower().strip("()") for cell in self.cells(field)]
        if odd := [row for row, cell in enumerate(cells) if cell not in _YES | _NO and not is_blank(cell)]:
            raise self.table.error(f"{excerpt(cells[odd[0]])!r} is neither yes nor no", odd[0])
        return [None if is_blank(cell) else cell in _YES for cell in cells]
