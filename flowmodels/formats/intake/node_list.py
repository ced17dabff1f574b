"""Adding what a table of nodes says to a network."""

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
from flowmodels.formats.intake.arc_fields import rivalry
from flowmodels.formats.intake.assembly import placing, unplaced
from flowmodels.formats.intake.unused import VITAL_TO_NODES, report_unused
from flowmodels.formats.intake.vocabulary import NODE_WORDS
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import Numerals, is_blank
from flowmodels.models.table import model_named

_NUMERIC = ("capacity", "supply", "demand", "x", "y")
_ROLES = {"source": "source", "s": "source", "sink": "sink", "t": "sink", "target": "sink", "zone": "zone"}
_NO_ROLE = {"inner", "transit", "transshipment", "intermediate", "junction", "node", "none"}


def add_nodes(
    network: Network, table: Columns, decimal: str | None, names: Sequence[Hashable] = ()
) -> Network:
    """A table that lists every node also sets their order, and may add nodes with no arcs."""
    fields = _node_fields(table)
    names = names or table.names(fields["node"], "node's name")
    numerals = table.numerals([fields[field] for field in _NUMERIC if field in fields], decimal)
    given = {field: _given(table, column) for field, column in fields.items() if field != "node"}
    network, places = _list_nodes(network, table, names, _bearing_on_answer(given, len(table)))
    nodes = [network.nodes[place] for place in places.tolist()]
    changes: dict[str, Any] = _roles(table, fields.get("role"), nodes)
    if "capacity" in fields:
        limits = table.bounds(fields["capacity"], "capacity", numerals, math.inf)
        with placing(table.origin, table.line):
            rules.require_bounds(limits, "capacity", unplaced)
        changes["node_capacity"] = _merged(network.node_capacity, limits, places, given["capacity"])
    supply = network.supply
    for field, sign in (("supply", 1), ("demand", -1)):
        if field in fields:
            amounts = _finite(table, fields[field], field, numerals) * sign
            _require_unsupplied(table, network.supply[places].differs(0) & given[field])
            supply = supply + amounts.placed(places, network.node_count)
    if "x" in fields and "y" in fields:
        x, y = (_finite(table, fields[axis], axis, numerals) for axis in "xy")
        rows = np.flatnonzero(given["x"] & given["y"]).tolist()
        points = {nodes[row]: _point(table, row, x, y) for row in rows}
        changes["positions"] = {**network.positions, **points}
    if "problem" in fields and given["problem"].any():
        row = int(np.argmax(given["problem"]))
        with placing(table.origin, table.line):
            changes["problem"] = known_problem(table.cells(fields["problem"])[row])
    return network.altered(supply=supply, **changes)


def known_problem(name: object) -> str:
    model_named(str(name))
    return str(name)


def _node_fields(table: Columns) -> dict[str, int]:
    table.require_narrow()
    found = NODE_WORDS.fields(table.headings)
    for other in ("name", "label"):
        if columns := [column for column, heading in enumerate(table.headings) if words(heading) == (other,)]:
            found.setdefault("node", columns)
    if "node" not in found:
        raise table.origin.error("a table of nodes needs a column headed 'node'", table.header_line)
    for field, columns in found.items():
        if len(columns) > 1:
            raise table.origin.error(f"{rivalry(table, field, columns)}; rename one", table.header_line)
    missing = VITAL_TO_NODES.keys() - found.keys()
    report_unused(table, table.filled().difference(*found.values()), missing, "rename it or remove it")
    return {field: columns[0] for field, columns in found.items()}


def _given(table: Columns, column: int) -> Mask:
    return np.array([not is_blank(cell) for cell in table.cells(column)], bool)


def _bearing_on_answer(given: dict[str, Mask], size: int) -> Mask:
    rows = np.zeros(size, bool)
    for field in given.keys() - {"x", "y", "problem"}:
        rows |= given[field]
    return rows


def _list_nodes(
    network: Network, table: Columns, names: Sequence[Hashable], matters: Mask
) -> tuple[Network, Array]:
    """The network with all the table's nodes, and each row's position among them."""
    rows: dict[str, int] = {}
    for row, name in enumerate(map(str, names)):
        if rows.setdefault(name, row) != row:
            raise table.error(f"the node {excerpt(name)!r} is listed twice", row)
    known = np.array([rows.get(str(node), -1) for node in network.nodes], np.intp)
    places = np.full(len(names), -1)
    places[known[known >= 0]] = np.flatnonzero(known >= 0)
    new = np.flatnonzero(places < 0)
    if len(new) and (known < 0).any():
        _report_stranger(network, table, names, int(new[np.argmax(matters[new])]), bool(matters[new].any()))
    places[new] = network.node_count + np.arange(len(new))
    if (known < 0).any():
        nodes = [*network.nodes, *(names[row] for row in new.tolist())]
        return _with_nodes(network, nodes, np.arange(len(nodes))), places
    return _with_nodes(network, names, places), np.arange(len(names))


def _report_stranger(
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


def _merged(old: Bounds, new: Bounds, places: Array, given: Mask) -> Bounds:
    order = np.arange(len(old))
    order[places[given]] = len(old) + np.flatnonzero(given)
    return Bounds.join([old, new])[order]


def _finite(table: Columns, column: int, field: str, numerals: Numerals) -> Vector:
    values = table.bounds(column, field, numerals, 0)
    with placing(table.origin, table.line):
        crisp = crisp_column(values, len(table), field, unplaced)
        rules.require_finite(crisp, field, unplaced)
    if field == "demand" and not _is_signed(table) and (negative := crisp < 0).any():
        raise table.error("beside a supply column, a demand must not be negative", int(np.argmax(negative)))
    return crisp


def _is_signed(table: Columns) -> bool:
    """Alone, a column of demands may hold supplies as negative numbers, as in NetworkX."""
    return "supply" not in NODE_WORDS.fields(table.headings)


def _require_unsupplied(table: Columns, twice: Mask) -> None:
    if twice.any():
        raise table.error("the network's file already gives this node a supply", int(np.argmax(twice)))


def _point(table: Columns, row: int, x: Vector, y: Vector) -> tuple[float, float]:
    point = to_float(x[row]), to_float(y[row])
    if not all(map(math.isfinite, point)):
        raise table.error("the position is too far out to draw", row)
    return point


def _roles(table: Columns, column: int | None, nodes: Sequence[Hashable]) -> dict[str, tuple[Hashable, ...]]:
    found: dict[str, dict[Hashable, None]] = {}
    for row, cell in enumerate([] if column is None else table.cells(column)):
        for word in set(words(cell) if cell and not is_blank(cell) else ()) - _NO_ROLE:
            if word not in _ROLES:
                raise table.error(f"the role {excerpt(cell)!r} is unknown; choose source, sink or zone", row)
            found.setdefault(_ROLES[word] + "s", {})[nodes[row]] = None
    return {attribute: tuple(members) for attribute, members in found.items()}
