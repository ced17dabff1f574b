"""Adding what tables of nodes say to a network."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from flowmodels.core import rules
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import to_float
from flowmodels.core.question import read_question
from flowmodels.core.ranges import Between
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bound, Bounds, Fuzzy, Interval, as_bounds, as_vector
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.formats.intake.arcs.directions import FLAGS
from flowmodels.formats.intake.assembly import placing, unplaced, with_unlimited
from flowmodels.formats.intake.column_choice import chosen_for_nodes
from flowmodels.formats.intake.commodities.tables import SHAPES, commodity_column
from flowmodels.formats.intake.commodities.trips import lists_trips, node_at, read_trips
from flowmodels.formats.intake.nodes.fields import NO_ROLE, ROLES, node_fields
from flowmodels.formats.intake.nodes.supplies import Holder, Supplies, is_amount
from flowmodels.formats.intake.vocabulary import NODE_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import first_word, words
from flowmodels.formats.tables.numerals import Numerals, is_blank
from flowmodels.models.table import model_named

_NUMERIC = ("node-capacity", "x", "y", "amount-to-deliver")
# What a network asks, which may stand in any one row.
_QUESTION = {"problem": "problem", "allow": "allow", "amount-to-deliver": "amount", "maximize": "maximize"}


class NodeTables:
    """Adds tables to `network` one by one. Each may add to what the others say, but not contradict it."""

    def __init__(self, network: Network, options: Options) -> None:
        self.network, self._options = network, options
        fixed = (network.nodes[node] for node in np.flatnonzero(network.supply.differs(0)).tolist())
        self._supplied: set[Holder] = {(None, node) for node in (*fixed, *network.ranges)}
        self._complete = set(network.commodities)
        self._supplies = Supplies(options)
        self._stated: dict[str, dict[Hashable, object]] = {}
        self._roles: dict[str, dict[Hashable, None]] = {}

    def add(self, table: Columns, names: Sequence[Hashable] = ()) -> Network:
        """A table that lists every node also sets their order, and may add nodes with no arcs."""
        has_origins = {"origin", "destination"} <= {first_word(heading) for heading in table.headings}
        if (
            table.is_about_flow
            and lists_trips(table)
            and (has_origins or "node" not in NODE_WORDS.fields(table.headings))
        ):
            cause = "this table lists pairs of nodes; if they are trips"
            raise table.header_error(f"{cause}, give it as --commodities (in Python, commodities=)")
        chosen = chosen_for_nodes(table, self._options.columns)
        fields = node_fields(table, chosen, self.network, self._options.commodity_names)
        names = names or _as_known(self.network, table.names(fields["node"], "node's name"))
        if "commodity" in fields and len(set(names)) < len(names):
            return self._add_commodity_rows(table, fields)
        matters = np.zeros(len(table), bool)
        for field, column in fields.items():
            if field in ("node-capacity", "role") or is_amount(field):
                matters |= table.given(column)
        self.network, places = _list_nodes(self.network, table, names, matters)
        return self.add_rows(table, fields, places)

    def add_commodities(self, table: Columns) -> Network:
        """Of trips, or of supplies and demands."""
        if lists_trips(table):
            found = read_trips(table, self.network, self._options)
            for name in found.keys() & self.network.commodities.keys():
                raise table.origin.error(f"the commodity {excerpt(str(name))!r} has been given already")
            self._complete |= found.keys()
            self.network = self.network.altered(commodities={**self.network.commodities, **found})
            return self.network
        chosen = chosen_for_nodes(table, self._options.columns)
        named = {"commodity": commodity_column(table)}
        fields = node_fields(table, named | chosen, self.network)
        if not any(":" in field or "commodity" in fields for field in filter(is_amount, fields)):
            raise table.header_error(SHAPES)
        return self._add_commodity_rows(table, fields)

    def _add_commodity_rows(self, table: Columns, fields: dict[str, int]) -> Network:
        """A node may be listed once for each commodity, and must be in the network."""
        has_amount = np.logical_or.reduce([table.given(fields[field]) for field in filter(is_amount, fields)])
        # A commodity with no supplies needs no node.
        places = [
            node_at(self.network, table, fields["node"], row, name)
            if has_amount[row] or name is not None
            else 0
            for row, name in enumerate(table.labels(fields["node"]))
        ]
        fields.pop("alias", None)
        return self.add_rows(table, fields, np.array(places, np.intp))

    def add_rows(self, table: Columns, fields: dict[str, int], places: Array) -> Network:
        """`places` has the position in the network of each row's node."""
        nodes = [self.network.nodes[place] for place in places.tolist()]
        if "commodity" in fields and "node-capacity" in fields:
            raise table.header_error(
                f"{table.named(fields['node-capacity'])} cannot differ by commodity; if it is the most "
                f"that a node supplies, give {table.advice(**{'max-supply': fields['node-capacity']})}"
            )
        columns = [column for field, column in fields.items() if field in _NUMERIC or is_amount(field)]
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
        self.network = self.network.altered(**changes)
        for field in _QUESTION.keys() & fields.keys():
            self._add_question(table, fields[field], _QUESTION[field], numerals)
        if any(map(is_amount, fields)):
            self._add_supplies(table, fields, numerals, nodes, places)
        return self.network

    def _add_question(self, table: Columns, column: int, key: str, numerals: Numerals) -> None:
        rows = np.flatnonzero(table.given(column)).tolist()
        cells = table.finite(column, key, numerals) if key == "amount" else table.cells(column)
        for row in rows:
            if cells[row] != cells[rows[0]]:
                raise table.error(
                    f"{table.named(column)} is for the whole network, so its cells must not differ", row
                )
        try:
            self.network = with_question(self.network, key, cells[rows[0]]) if rows else self.network
        except InputError as error:
            raise table.error(str(error), rows[0]) from None

    def _new_rows(self, table: Columns, column: int, field: str, nodes: list[Hashable], values: Any) -> Mask:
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
        is_new = self._new_rows(table, column, "capacity", nodes, limits)
        order = np.arange(self.network.node_count)
        order[places[is_new]] = len(order) + np.flatnonzero(is_new)
        return Bounds.join([self.network.node_capacity, limits])[order]

    def _add_supplies(
        self, table: Columns, fields: dict[str, int], numerals: Numerals, nodes: list[Hashable], places: Array
    ) -> None:
        network = self.network
        amounts = {field: column for field, column in fields.items() if is_amount(field)}
        is_plain = any(":" not in field for field in amounts)
        names: list[Hashable] = [None] * len(table)
        if "commodity" in fields and is_plain:
            names = table.labels(fields["commodity"])
        commodities = {name: dict(supplies) for name, supplies in network.commodities.items()}
        for name in (*(field.partition(":")[2] for field in amounts), *dict.fromkeys(names)):
            if name in self._complete:
                raise table.header_error(f"the commodity {excerpt(str(name))!r} has been given already")
            if name not in (None, ""):
                commodities.setdefault(name, {})
        fixed, ranges = list[Bound](network.supply), dict(network.ranges)
        stated = self._supplies.add(table, amounts, list(zip(names, nodes, strict=True)), numerals)
        for (name, node), (row, supply) in stated.items():
            if name is not None:
                assert not isinstance(supply, Interval | Fuzzy)
                commodities[name][node] = supply
            elif "commodity" in fields:
                if supply != 0:
                    raise table.error(f"{table.named(fields['commodity'])} is blank", row)
            elif (name, node) in self._supplied:
                raise table.error("the network's file already gives this node a supply", row)
            elif isinstance(supply, Between):
                fixed[places[row]], ranges[node] = 0, supply
            else:
                fixed[places[row]] = supply
                ranges.pop(node, None)
        self.network = network.altered(
            supply=as_vector(Bounds.of(fixed)),
            ranges=ranges,
            commodities=commodities,
            states_supplies=network.states_supplies or (is_plain and "commodity" not in fields),
            doubts={**network.doubts, **({} if commodities else self._supplies.doubts)},
        )

    def _with_roles(self, table: Columns, column: int, nodes: list[Hashable]) -> dict[str, Any]:
        for row, cell in enumerate(table.cells(column)):
            for word in set(() if is_blank(cell) else words(cell)) - NO_ROLE:
                if word not in ROLES:
                    raise table.error(
                        f"the role {excerpt(cell)!r} is unknown; choose source, sink or zone", row
                    )
                self._roles.setdefault(ROLES[word], {})[nodes[row]] = None
        return {attribute: tuple(members) for attribute, members in self._roles.items()}


def with_question(network: Network, key: str, value: Any) -> Network:
    """With its problem, or one of the options that change it, as a file spells that."""
    if key == "problem":
        model_named(str(value))
        return network.altered(problem=str(value))
    if key == "maximize":
        value = FLAGS.get(str(value).lower(), value)
    return network.altered(**read_question(**{key: value.lower() if isinstance(value, str) else value}))


def _aliases(table: Columns, column: int, nodes: list[Hashable]) -> dict[str, Hashable]:
    """A name that several nodes share finds none of them."""
    owners: dict[str, list[Hashable]] = {}
    for name, node in zip(table.cells(column), nodes, strict=True):
        owners.setdefault(name, []).append(node)
    ids = set(map(str, nodes))
    for name in sorted(ids & owners.keys()):
        if list(map(str, owners[name])) != [name]:
            table.origin.note(f"{excerpt(name)!r} is one node's id and another's name; it is read as the id")
            break
    return {name: found[0] for name, found in owners.items() if name and len(found) == 1 and name not in ids}


def _as_known(network: Network, names: Sequence[Hashable]) -> Sequence[Hashable]:
    """The node 7 stays a number where a table says "7"."""
    if set(map(type, names)) == set(map(type, network.nodes)) == {str}:
        return names
    return [name if (node := network.find(name)) is None else network.nodes[node] for name in names]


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
        supply=as_vector(Bounds.join([as_bounds(network.supply), as_bounds(Vector.full(added, 0))])[old]),
        node_capacity=Bounds.join([network.node_capacity, unlimited])[old],
    )


def _positions(
    table: Columns, fields: dict[str, int], numerals: Numerals, nodes: list[Hashable]
) -> dict[Hashable, tuple[float, float]]:
    x, y = (table.finite(fields[axis], axis, numerals) for axis in "xy")
    points = {}
    for row in np.flatnonzero(table.given(fields["x"]) & table.given(fields["y"])).tolist():
        points[nodes[row]] = to_float(x[row]), to_float(y[row])
        if not all(map(math.isfinite, points[nodes[row]])):
            raise table.error("the coordinates are too large to draw", row)
    return points
