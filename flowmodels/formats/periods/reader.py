"""What files say about time: transit times, storage, and data by period, as the keywords of `over_time`."""

import math
import os
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.question import Question
from flowmodels.core.text import excerpt, first_few
from flowmodels.formats.intake import unused
from flowmodels.formats.intake.commodities.trips import node_at
from flowmodels.formats.intake.nodes.supplies import Supplies, is_amount
from flowmodels.formats.options import Options
from flowmodels.formats.periods.tables import (
    ARC_HEADINGS,
    NODE_HEADINGS,
    STOCKS,
    STORAGE_HEADINGS,
    body_and_fields,
    load_tables,
)
from flowmodels.formats.reading import read_quietly
from flowmodels.formats.tables.table import Table
from flowmodels.models.period_data import Storage
from flowmodels.models.table import ask

_SHARED_OPTIONS = ("encoding", "decimal", "unlimited", "undirected")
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
        header = table.find_header(ARC_HEADINGS)
        if header is not None and ARC_HEADINGS.fields(table.rows[header]).keys() >= {"from", "to"}:
            self._add_arcs(*body_and_fields(table, ARC_HEADINGS, "period", "from", "to"))
        else:
            self._add_nodes(*body_and_fields(table, NODE_HEADINGS, "period", "node"))

    def add_storage(self, table: Table) -> None:
        table, fields = body_and_fields(table, STORAGE_HEADINGS, "node")
        nodes, stores = self._nodes(table, fields), self.found.setdefault("storage", {})
        cells = table.cells(fields["period"]) if "period" in fields else [""] * len(table)
        own: dict[Hashable, dict[str, Any]] = {node: {} for node in nodes}
        for key, row, value in self._entries(table, fields):
            name, _, commodity = key.partition(":")
            if name in STOCKS:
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
            for name in stated.keys() - set(STOCKS):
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
            if name.startswith(STOCKS):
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
        found = load_tables(file, options, notes, is_storage=is_storage, is_own=is_own)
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


def _put(table: Table, row: int, stated: dict[Any, Any], key: Hashable, value: Any, name: str) -> None:
    if stated.setdefault(key, value) != value:
        raise table.error(
            f"an earlier row gives another {name.replace('-', ' ')} for the same place and time", row
        )
