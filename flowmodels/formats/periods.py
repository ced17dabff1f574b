"""What files say about time: transit times, storage, and data by period, as the keywords of `over_time`."""

import math
import os
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.question import Question
from flowmodels.core.text import excerpt, first_few, listed
from flowmodels.formats.detection import is_workbook
from flowmodels.formats.files.source import load
from flowmodels.formats.intake import unused
from flowmodels.formats.intake.commodities import node_at
from flowmodels.formats.intake.directions import FLAGS
from flowmodels.formats.intake.rows import require_aligned
from flowmodels.formats.intake.supplies import Supplies, commodity_columns, is_amount, of_commodity
from flowmodels.formats.intake.vocabulary import AMOUNT_FIELDS, ARC_WORDS, NODE_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.reading import read_quietly
from flowmodels.formats.tables.headings import Vocabulary, spellings
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.table import Table, parse_table
from flowmodels.models.period_data import Storage
from flowmodels.models.table import ask


def _words(known: Vocabulary, *fields: str) -> dict[str, str]:
    return {name: " ".join(known.synonyms[name]) for name in fields}


_PERIOD = {"period": "periods timeperiod step timestep hour day week month quarter year season date"}
_OF_ARCS = ("capacity", "lower", "gain", "cost", "profit", "fixed-cost", "min-if-used")
_ARCS = Vocabulary(
    _words(ARC_WORDS, "from", "to", *_OF_ARCS)
    | _PERIOD
    | {"k": "", "transit": "transittime traveltime leadtime"}
)
_NODES = Vocabulary(_words(NODE_WORDS, "node", "capacity", "commodity", *AMOUNT_FIELDS) | _PERIOD)
_STORES = Vocabulary(
    _words(NODE_WORDS, "node")
    | _words(ARC_WORDS, "gain")
    | _PERIOD
    | {
        "capacity": f"{_words(ARC_WORDS, 'capacity')['capacity']} storage storagecapacity maxstock",
        "lower": f"{_words(ARC_WORDS, 'lower')['lower']} minstock safetystock",
        "cost": f"{_words(ARC_WORDS, 'cost')['cost']} holdingcost storagecost",
        "initial": "initialstock openingstock startingstock",
        "final": "finalstock closingstock endingstock",
    }
)
_BY_PERIOD = Vocabulary(_words(_ARCS, *_ARCS.synonyms) | _words(_NODES, *_NODES.synonyms))
_SHARED_OPTIONS = ("encoding", "decimal", "unlimited", "undirected")
_STOCKS = ("initial", "final")
_KEYS = ("period", "from", "to", "k", "node", "commodity")


@dataclass(frozen=True)
class TimeFiles:
    """`transit` is a column of the network's own file."""

    periods: Sequence[Hashable]
    transit: str | None = None
    by_period: Sequence[str] = ()
    storage: str | None = None


@dataclass
class _Reader:
    network: Network
    periods: Sequence[Hashable]
    options: Options
    # The network's own file gives profits. Under --maximize alone, a column of costs holds profits too.
    states_profits: bool
    found: dict[str, Any] = field(default_factory=dict)

    def add_period_table(self, table: Table) -> None:
        header = table.find_header(_ARCS)
        if header is not None and _ARCS.fields(table.rows[header]).keys() >= {"from", "to"}:
            self._add_arcs(*_body(table, _ARCS, "period", "from", "to"))
        else:
            self._add_nodes(*_body(table, _NODES, "period", "node"))

    def add_storage(self, table: Table) -> None:
        table, fields = _body(table, _STORES, "node")
        nodes, stores = self._nodes(table, fields), self.found.setdefault("storage", {})
        cells = table.cells(fields["period"]) if "period" in fields else [""] * len(table)
        own: dict[Hashable, dict[str, Any]] = {node: {} for node in nodes}
        for key, row, value in self._entries(table, fields):
            name, _, commodity = key.partition(":")
            if name in _STOCKS:
                if name == "final" and commodity:
                    raise table.header_error(
                        "a final stock is the total of all commodities, and takes one column"
                    )
                stated = own[nodes[row]].setdefault(name, {}) if commodity else own[nodes[row]]
                _put(table, row, stated, commodity or name, value, f"{name} stock")
            else:
                period = self._period(table, row, cells[row]) if cells[row] else None
                _put(table, row, own[nodes[row]].setdefault(name, {}), period, value, name)
        for node, stated in own.items():
            for name in stated.keys() - set(_STOCKS):
                # A row with no period holds wherever no other row speaks.
                usual = stated[name].pop(None, getattr(Storage, name))
                stated[name] = dict.fromkeys(self.periods, usual) | stated[name]
            stores[node] = Storage(**stated)

    def _add_arcs(self, table: Table, fields: dict[str, int]) -> None:
        net, periods = self.network, self._periods(table, fields)
        if "profit" in fields and not net.maximize:
            raise table.header_error(
                "the network has costs, not profits; to read them as profits, give --maximize"
            )
        if "cost" in fields and self.states_profits:
            raise table.header_error(
                f"the network has profits, not costs; rename {table.named(fields['cost'])} to 'profit', "
                "and write a cost as a negative profit"
            )
        ends = zip(
            table.names(fields["from"], "'from' node"), table.names(fields["to"], "'to' node"), strict=True
        )
        copies = table.cells(fields["k"]) if "k" in fields else [""] * len(table)
        known: dict[tuple[Any, ...], list[int]] = {}
        arcs = []
        for row, ((tail, head), k) in enumerate(zip(ends, copies, strict=True)):
            key = (tail, head, int(k) if k.isdecimal() and len(k) < 10 else k) if k else (tail, head)
            if key not in known:
                try:
                    known[key] = self._arcs_named(key)
                except InputError as error:
                    raise table.error(str(error), row) from None
            arcs.append(known[key])
        for name, row, value in self._entries(table, fields):
            by_arc = self.found.setdefault("cost" if name == "profit" else name.replace("-", "_"), {})
            for arc in arcs[row]:
                _put(table, row, by_arc.setdefault(arc, {}), periods[row], value, name)

    def _arcs_named(self, key: tuple[Any, ...]) -> list[int]:
        net = self.network
        if len(key) == 2 and (count := len(net.arcs_between(*key))) > 1:
            cause = f"there are {count} arcs {key[0]} → {key[1]}"
            raise InputError(f"{cause}; say which in a column k, where the first arc is 0")
        if not self.options.undirected or key[0] == key[1]:
            return [net.arc_index(key)]
        if len(key) > 2:
            raise InputError("with --undirected, data by period is not supported on parallel arcs")
        return [net.arc_index(key), *net.arcs_between(key[1], key[0])]

    def _add_nodes(self, table: Table, fields: dict[str, int]) -> None:
        nodes, periods = self._nodes(table, fields), self._periods(table, fields)
        amounts = {name: column for name, column in fields.items() if is_amount(name)}
        others = {name: column for name, column in fields.items() if name not in amounts}
        for _, row, value in self._entries(table, others):
            by_node = self.found.setdefault("node_capacity", {})
            _put(table, row, by_node.setdefault(nodes[row], {}), periods[row], value, "capacity")
        goods = (
            table.names(fields["commodity"], "commodity") if "commodity" in fields else [None] * len(table)
        )
        places: dict[tuple[Hashable, ...], int] = {}
        for row, place in enumerate(zip(goods, nodes, periods, strict=True)):
            if places.setdefault(place, row) != row:
                raise table.error(
                    f"an earlier row is also for {excerpt(str(nodes[row]))!r} in this period", row
                )
        numerals = table.numerals(list(amounts.values()), self.options.decimal)
        holders = [(name, f"{node}@{period}") for name, node, period in places]
        by_commodity = "commodity" in fields or any(":" in name for name in amounts)
        for side in ("",) if by_commodity else ("supply", "demand"):
            chosen = {name: column for name, column in amounts.items() if name.endswith(side)}
            for (name, _), (row, sent) in (
                Supplies(self.options).add(table, chosen, holders, numerals).items()
            ):
                if name is None and by_commodity:
                    raise table.error("this amount belongs to no commodity, though others do", row)
                stated = self.found.setdefault(side or "commodities", {})
                stated = stated.setdefault(name, {}) if by_commodity else stated
                amount = -sent if side == "demand" else sent
                _put(table, row, stated.setdefault(nodes[row], {}), periods[row], amount, side or "amount")

    def _entries(self, table: Table, fields: Mapping[str, int]) -> Iterator[tuple[str, int, Any]]:
        """Each number that is given, with its field and its row."""
        numeric = {name: column for name, column in fields.items() if name not in _KEYS}
        numerals = table.numerals(list(numeric.values()), self.options.decimal)
        for name, column in numeric.items():
            if name.startswith(_STOCKS):
                values = table.amounts(column, f"{name} stock", numerals)
            else:
                is_given = table.given(column)
                numbers = table.bounds(column, name.replace("-", " "), numerals, 0)
                values = {row: number for row, number in enumerate(numbers) if is_given[row]}
            for row, value in values.items():
                yield name, row, math.inf if name == "capacity" and value == self.options.unlimited else value

    def _nodes(self, table: Table, fields: Mapping[str, int]) -> list[Hashable]:
        net, names = self.network, table.names(fields["node"], "node's name")
        return [net.nodes[node_at(net, table, fields["node"], row, name)] for row, name in enumerate(names)]

    def _periods(self, table: Table, fields: Mapping[str, int]) -> list[Hashable]:
        return [
            self._period(table, row, name) for row, name in enumerate(table.names(fields["period"], "period"))
        ]

    def _period(self, table: Table, row: int, name: str) -> Hashable:
        if name not in self._named:
            raise table.error(
                f"there is no period {excerpt(name)!r}; --periods gives {first_few(self.periods, 12)}", row
            )
        return self._named[name]

    @cached_property
    def _named(self) -> dict[str, Hashable]:
        """A spreadsheet may write the period 1 as 1.0."""
        return {f"{period}{ending}": period for ending in (".0", "") for period in self.periods}


def read_over_time(
    path: str, reading: Mapping[str, Any], files: TimeFiles, problem: str | None, question: Question
) -> tuple[Network, dict[str, Any]]:
    """The network, asked this question, and the keywords of `over_time`. `reading` is for `read_quietly`."""
    options = Options(**{name: reading[name] for name in _SHARED_OPTIONS if name in reading})
    notes: list[str] = []
    own_sheets: list[str] = []

    def tables(file: str, *, is_storage: bool) -> list[Table]:
        is_own = os.path.realpath(file) == os.path.realpath(path)
        found = _tables(file, options, notes, is_storage=is_storage, is_own=is_own)
        own_sheets.extend(title for title, _ in found if is_own)
        return [table for _, table in found]

    by_period = [table for file in files.by_period for table in tables(file, is_storage=False)]
    storage = [] if files.storage is None else tables(files.storage, is_storage=True)
    reading = {**reading, "transit": files.transit, "other_sheets": tuple(own_sheets)}
    stated = read_quietly(path, **reading)
    if files.transit is None and unused.TRANSIT in stated.doubts:
        raise InputError(stated.doubts[unused.TRANSIT])
    network = ask(stated, problem, **question)
    reader = _Reader(network, files.periods, options, stated.maximize)
    for table in by_period:
        reader.add_period_table(table)
    for table in storage:
        reader.add_storage(table)
    if files.transit is not None:
        if network.transit is None:
            raise InputError(f"{path}: --transit needs a list of arcs with columns, such as a CSV file")
        changed = reader.found.get("transit", {})
        reader.found["transit"] = {
            arc: dict.fromkeys(files.periods, time) | changed[arc] if arc in changed else time
            for arc, time in enumerate(network.transit)
        }
    return network.altered(notes=(*network.notes, *notes)), reader.found


def _tables(
    path: str, options: Options, notes: list[str], *, is_storage: bool, is_own: bool
) -> list[tuple[str, Table]]:
    """Each with the title of its sheet, if it is one."""
    origin, data = load(path)
    origin = replace(origin, notes=notes)
    if not is_workbook(origin, data):
        return [("", parse_table(origin, data, options, _STORES if is_storage else _BY_PERIOD))]
    from flowmodels.formats.tables.sheet_reader import read_sheets

    sheets = read_sheets(origin, data)
    of_storage = [title for title in sheets if spellings(title)[0] in ("storage", "stores", "stock")]
    others = [title for title, table in sheets.items() if title not in of_storage and _has_periods(table)]
    titles = (of_storage[:1] if is_storage else others) or (list(sheets) if len(sheets) == 1 else [])
    if not titles:
        raise origin.error("no sheet is named Storage" if is_storage else "no sheet has a column 'period'")
    left = [repr(title) for title in sheets if title not in (*titles, *of_storage)]
    if left and not is_storage and not is_own:
        origin.note(f"no data by period is read from {listed(left, word='or')}")
    return [(title, sheets[title]) for title in titles]


def _has_periods(table: Table) -> bool:
    header = table.find_header(_BY_PERIOD)
    return header is not None and "period" in _BY_PERIOD.fields(table.rows[header])


def _body(table: Table, words: Vocabulary, *needed: str) -> tuple[Table, dict[str, int]]:
    """The rows under the header, and the column of each field. No column of numbers is left unread."""
    header = table.find_header(words, least=1)
    table = table.below(header)
    if header is not None:
        table.require_narrow()
        require_aligned(table, Options())
    by_commodity = commodity_columns(table.headings) if words is _NODES else {}
    for column, heading in enumerate(table.headings if words is _STORES else ()):
        if (parts := of_commodity(heading)) and (name := words.field(parts[0])) in _STOCKS:
            by_commodity.setdefault(f"{name}:{parts[1]}", []).append(column)
    plain = [
        "" if [column] in by_commodity.values() or of_commodity(heading) else heading
        for column, heading in enumerate(table.headings)
    ]
    fields = words.fields(plain) | by_commodity
    if missing := [repr(name) for name in needed if name not in fields]:
        example = (
            "node,capacity,cost,initial"
            if words is _STORES
            else "period,node,demand or period,from,to,capacity"
        )
        raise table.header_error(f"no column is known as {missing[0]}; the header must be like {example}")
    for name, columns in fields.items():
        if len(columns) > 1:
            raise table.header_error(f"{table.named(*columns[:2])} could both be {name!r}; rename one")
    left = table.filled().difference(*fields.values())
    for column in sorted(left):
        if any(map(_is_data, table.cells(column))) and (column or not unused.is_label(table, column)):
            known = listed([name for name in words.synonyms if name not in needed], most=12, word="or")
            raise table.header_error(f"{table.named(column)} is unknown; remove it, or head it {known}")
    unused.note_unused(table, left)
    if not table.rows:
        raise table.origin.error("the table is empty: it has a header but no rows")
    return table, {name: columns[0] for name, columns in fields.items()}


def _is_data(cell: str) -> bool:
    return (
        looks_numeric(cell.lstrip("<>=≤≥").split(" ")[0])
        or looks_numeric(cell)
        or cell.lower() in (*FLAGS, "free")
    )


def _put(table: Table, row: int, stated: dict[Any, Any], key: Hashable, value: Any, name: str) -> None:
    if stated.setdefault(key, value) != value:
        raise table.error(
            f"an earlier row gives another {name.replace('-', ' ')} for the same place and time", row
        )
