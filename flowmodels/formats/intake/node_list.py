"""Adding what tables of nodes say to a network."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from flowmodels.core import rules
from flowmodels.core.columns import crisp_column
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import to_float
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.formats.intake.assembly import placing, unplaced, with_unlimited
from flowmodels.formats.intake.column_choice import chosen_for_nodes
from flowmodels.formats.intake.node_fields import NO_ROLE, ROLES, node_fields
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import spellings, words
from flowmodels.formats.tables.numerals import Numerals, is_blank
from flowmodels.models.table import model_named

_NUMERIC = ("node-capacity", "supply", "demand", "x", "y")


class NodeTables:
    """Adds tables to `network` one by one. Each may add to what the others say, but not contradict it."""

    def __init__(self, network: Network, options: Options) -> None:
        self.network, self._options = network, options
        self._supplied = {network.nodes[node] for node in np.flatnonzero(network.supply.differs(0)).tolist()}
        self._stated: dict[str, dict[Hashable, object]] = {}
        self._roles: dict[str, dict[Hashable, None]] = {}

    def add(self, table: Columns, names: Sequence[Hashable] = ()) -> Network:
        """A table that lists every node also sets their order, and may add nodes with no arcs."""
        fields = node_fields(table, chosen_for_nodes(table, self._options.columns), self.network)
        names = names or table.names(fields["node"], "node's name")
        matters = np.zeros(len(table), bool)
        for field in fields.keys() & {"node-capacity", "supply", "demand", "role"}:
            matters |= table.given(fields[field])
        self.network, places = _list_nodes(self.network, table, names, matters)
        return self.add_rows(table, fields, places)

    def add_rows(self, table: Columns, fields: dict[str, int], places: Array) -> Network:
        """`places` has the position in the network of each row's node."""
        nodes = [self.network.nodes[place] for place in places.tolist()]
        columns = [fields[field] for field in _NUMERIC if field in fields]
        numerals = table.numerals(columns, self._options.decimal)
        changes: dict[str, Any] = {}
        if "node-capacity" in fields:
            changes["node_capacity"] = self._capacities(
                table, fields["node-capacity"], numerals, nodes, places
            )
        if "x" in fields and "y" in fields:
            changes["positions"] = {**self.network.positions, **_positions(table, fields, numerals, nodes)}
        if "role" in fields:
            changes |= self._with_roles(table, fields["role"], nodes)
        if "alias" in fields:
            changes["aliases"] = {**self.network.aliases, **_aliases(table, fields["alias"], nodes)}
        if "problem" in fields and (given := table.given(fields["problem"])).any():
            with placing(table.origin, table.line):
                changes["problem"] = known_problem(table.cells(fields["problem"])[int(np.argmax(given))])
        self.network = self.network.altered(**changes)
        for field in ("supply", "demand"):
            if field in fields:
                self._add_supplies(table, fields, field, numerals, nodes, places)
        return self.network

    def _news(self, table: Columns, column: int, field: str, nodes: list[Hashable], values: Any) -> Mask:
        """The rows that give a value which no earlier table has given."""
        stated, given = self._stated.setdefault(field, {}), table.given(column)
        for row, (node, value) in enumerate(zip(nodes, values, strict=True)):
            if given[row] and node in stated:
                if stated[node] != value:
                    raise table.error(f"an earlier table gives {excerpt(str(node))!r} another {field}", row)
                given[row] = False
            elif given[row]:
                stated[node] = value
        return given

    def _capacities(
        self, table: Columns, column: int, numerals: Numerals, nodes: list[Hashable], places: Array
    ) -> Bounds:
        limits = table.bounds(column, "capacity", numerals, math.inf)
        with placing(table.origin, table.line):
            limits = with_unlimited(limits, self._options)
            rules.require_bounds(limits, "capacity", unplaced)
        news, order = self._news(table, column, "capacity", nodes, limits), np.arange(self.network.node_count)
        order[places[news]] = len(order) + np.flatnonzero(news)
        return Bounds.join([self.network.node_capacity, limits])[order]

    def _add_supplies(
        self,
        table: Columns,
        fields: dict[str, int],
        field: str,
        numerals: Numerals,
        nodes: list[Hashable],
        places: Array,
    ) -> None:
        column, network = fields[field], self.network
        amounts = _finite(table, column, field, numerals)
        news, doubts = self._news(table, column, field, nodes, amounts), dict(network.doubts)
        for row in np.flatnonzero(news).tolist() if self._supplied else ():
            if nodes[row] in self._supplied:
                raise table.error("the network's file already gives this node a supply", row)
        if (negative := amounts < 0).any():
            # Alone, a column of demands may hold supplies as negative numbers, as in NetworkX.
            if field == "demand" and "supply" in self._stated:
                cause = "beside a supply column, a demand must not be negative"
                raise table.error(cause, int(np.argmax(negative)))
            doubts |= _sign_doubt(table, column, field)
        added = Vector.where(news, amounts if field == "supply" else -amounts, 0)
        supply = network.supply + added.placed(places, network.node_count)
        self.network = network.altered(supply=supply, states_supplies=True, doubts=doubts)

    def _with_roles(self, table: Columns, column: int, nodes: list[Hashable]) -> dict[str, Any]:
        for row, cell in enumerate(table.cells(column)):
            for word in set(() if is_blank(cell) else words(cell)) - NO_ROLE:
                if word not in ROLES:
                    raise table.error(
                        f"the role {excerpt(cell)!r} is unknown; choose source, sink or zone", row
                    )
                self._roles.setdefault(ROLES[word], {})[nodes[row]] = None
        return {attribute: tuple(members) for attribute, members in self._roles.items()}


def known_problem(name: object) -> str:
    model_named(str(name))
    return str(name)


def _sign_doubt(table: Columns, column: int, field: str) -> dict[str, str]:
    """Books and programs disagree on the sign of a demand. A solver can tell if the other one is feasible."""
    if not set(spellings(table.heading(column))) & {"supply", "supplies", "netsupply", "demand", "demands"}:
        table.origin.note(f"the positive numbers in {table.named(column)} are read as {field}")
    other = "demand" if field == "supply" else "supply"
    reading = f"the positive numbers in {table.named(column)} were read as {field}"
    return {
        "sign": table.origin.placed(f"{reading}; if they are {other}, give {table.advice(**{other: column})}")
    }


def _aliases(table: Columns, column: int, nodes: list[Hashable]) -> dict[str, Hashable]:
    """A name that several nodes share finds none of them."""
    owners: dict[str, list[Hashable]] = {}
    for name, node in zip(table.cells(column), nodes, strict=True):
        owners.setdefault(name, []).append(node)
    ids = set(map(str, nodes))
    for name in sorted(ids & owners.keys()):
        if list(map(str, owners[name])) != [name]:
            table.origin.note(f"{excerpt(name)!r} is one node's id and another's name; it stands for the id")
            break
    return {name: found[0] for name, found in owners.items() if name and len(found) == 1 and name not in ids}


def _list_nodes(
    network: Network, table: Columns, names: Sequence[Hashable], matters: Mask
) -> tuple[Network, Array]:
    """The network with all the table's nodes, and each row's position among them."""
    if network.aliases:
        names = [network.aliases.get(name, name) for name in names]
    rows: dict[str, int] = {}
    for row, name in enumerate(map(str, names)):
        if rows.setdefault(name, row) != row:
            raise table.error(f"the node {excerpt(name)!r} is listed twice", row)
    known = np.array([rows.get(str(node), -1) for node in network.nodes], np.intp)
    places = np.full(len(names), -1)
    places[known[known >= 0]] = np.flatnonzero(known >= 0)
    new = np.flatnonzero(places < 0)
    if len(new) and (known < 0).any():
        _report_unknown(network, table, names, int(new[np.argmax(matters[new])]), bool(matters[new].any()))
    places[new] = network.node_count + np.arange(len(new))
    if (known < 0).any():
        nodes = [*network.nodes, *(names[row] for row in new.tolist())]
        return _with_nodes(network, nodes, np.arange(len(nodes))), places
    return _with_nodes(network, names, places), np.arange(len(names))


def _report_unknown(
    network: Network, table: Columns, names: Sequence[Hashable], row: int, matters: bool
) -> None:
    """It is probably misspelt, and then what was meant for a node would be lost."""
    try:
        network.index(names[row])
    except InputError as error:
        if matters:
            raise table.error(str(error), row) from None
        table.origin.note(f"the node {excerpt(str(names[row]))!r} has no arcs", table.line(row))


def _with_nodes(network: Network, nodes: Sequence[Hashable], old: Array) -> Network:
    """`old` gives each node's former position, or one past the end if it is new."""
    added = len(nodes) - network.node_count
    moved = np.argsort(old).astype(np.int32)
    tails, heads = moved[network.tails], moved[network.heads]
    tails.flags.writeable = heads.flags.writeable = False
    unlimited = Bounds.from_points(Vector.full(added, math.inf))
    return network.altered(
        nodes=tuple(nodes),
        tails=tails,
        heads=heads,
        supply=Vector.join([network.supply, Vector.full(added, 0)])[old],
        node_capacity=Bounds.join([network.node_capacity, unlimited])[old],
    )


def _finite(table: Columns, column: int, field: str, numerals: Numerals) -> Vector:
    values = table.bounds(column, field, numerals, 0)
    with placing(table.origin, table.line):
        crisp = crisp_column(values, len(table), field, unplaced)
        rules.require_finite(crisp, field, unplaced)
    return crisp


def _positions(
    table: Columns, fields: dict[str, int], numerals: Numerals, nodes: list[Hashable]
) -> dict[Hashable, tuple[float, float]]:
    x, y = (_finite(table, fields[axis], axis, numerals) for axis in "xy")
    points = {}
    for row in np.flatnonzero(table.given(fields["x"]) & table.given(fields["y"])).tolist():
        points[nodes[row]] = to_float(x[row]), to_float(y[row])
        if not all(map(math.isfinite, points[nodes[row]])):
            raise table.error("the position is too far out to draw", row)
    return points
