"""What every writer starts from: a network's columns, less those that hold only defaults."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeVar, cast

import numpy as np

from flowmodels.core.arc_columns import ArcColumns
from flowmodels.core.errors import InputError
from flowmodels.core.network import BOUND_FIELDS, Network
from flowmodels.core.numbers import exact
from flowmodels.core.ranges import FREE, Between, Supply
from flowmodels.core.result import Result
from flowmodels.core.routes import arc_names
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bound, Bounds, as_bounds
from flowmodels.core.vector import Vector
from flowmodels.formats.files import limits
from flowmodels.formats.intake.assembly import only_minus_one
from flowmodels.formats.tables.splitting import clean
from flowmodels.models.longest_path import LongestPath
from flowmodels.models.table import model_named

ARC_DEFAULTS = {"lower": 0, "gain": 1, "cost": 0, "fixed_cost": 0, "min_if_used": 0, "bounds_at": "tail"}
NODE_DEFAULTS = {"supply": 0, "capacity": math.inf}
# The readers' limit, less room for the other columns.
MOST_COMMODITY_COLUMNS = limits.MAX_COLUMNS - 40

Column = TypeVar("Column")

_SUPPLY_FIELDS = ("supply", "min_supply", "max_supply", "min_demand", "max_demand")


def cannot_hold(format: str, what: str) -> InputError:
    return InputError(f"{format} cannot hold {what}; JSON can")


def node_names(network: Network) -> list[str]:
    names = list(map(str, network.nodes))
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise InputError(f"two nodes would both be written as {excerpt(name)!r}")
    return names


def commodity_names(network: Network) -> dict[Hashable, str]:
    """As text that can stand in a heading such as "cost:coal"."""
    names = {name: str(name) for name in (*network.commodities, *network.commodity_costs)}
    for name, count in Counter(names.values()).items():
        if count > 1 or not name or name != name.strip():
            raise InputError(
                f"a commodity needs a name of its own, with no spaces around it; {excerpt(name)!r} is not one"
            )
    if unknown := [names[name] for name in network.commodity_costs if name not in network.commodities]:
        raise InputError(f"the arcs have a cost for {excerpt(unknown[0])!r}, which is not a commodity")
    missing = [names[name] for name in network.commodities if name not in network.commodity_costs]
    if network.commodity_costs and missing and network.cost.is_all(0):
        raise InputError(f"the arcs have costs by commodity, but none for {excerpt(missing[0])!r}")
    if network.commodity_costs and len(names) > MOST_COMMODITY_COLUMNS:
        raise InputError(f"costs for more than {MOST_COMMODITY_COLUMNS} commodities could not be read again")
    return names


def every_number(columns: ArcColumns) -> dict[str, Bounds | Vector]:
    return {
        "capacity": columns.capacity,
        "lower": columns.lower,
        "gain": columns.gain,
        "cost": columns.cost,
        **{f"cost:{name}": costs for name, costs in columns.commodity_costs.items()},
        "fixed_cost": columns.fixed_cost,
        "min_if_used": columns.min_if_used,
    }


def _arc_numbers(network: Network) -> dict[str, Bounds | Vector]:
    """As they were stated, at whichever end of the arc."""
    return {
        field: column
        for field, column in every_number(network.columns.as_stated()).items()
        if field not in ARC_DEFAULTS or not column.is_all(cast(int, ARC_DEFAULTS[field]))
    }


def arc_data(network: Network) -> dict[str, Sequence[Any]]:
    """The numbers, and the end that they were stated for if any is a head."""
    if (
        model_named(network.problem).finds_routes
        and _arc_numbers(network).keys() <= {"capacity", "cost"}
        and network.capacity.is_all(math.inf)
    ):
        return {"length": network.cost}
    at_head = network.is_metered_at_head
    ends = {"bounds_at": np.where(at_head, "head", "tail").tolist()} if at_head.any() else {}
    return {**_arc_numbers(network), **ends}


def activity_column(network: Network) -> dict[str, Sequence[str]]:
    """The names of the arcs, if a reader would take them: in a project whose arcs have only durations."""
    if not any(arc_names(network)) or network.problem != LongestPath.name:
        return {}
    has_durations = "length" in arc_data(network) and not (as_bounds(network.cost).low() < 0).any()
    return {"activity": network.activities} if has_durations else {}


def arrivals(result: Result) -> dict[str, Vector]:
    """A flow is what enters an arc. Where bounds apply to what arrives, that must stand beside it."""
    net = result.network
    is_needed = (net.is_metered_at_head & net.gain.differs(1)).any()
    return (
        {"arrives": result.flows * result.shown.network.gain}
        if is_needed and result.flows is not None
        else {}
    )


def headed(columns: Mapping[str, Column]) -> dict[str, Column]:
    """A table has "fixed cost" for the field "fixed_cost"."""
    return {field if ":" in field else field.replace("_", " "): cells for field, cells in columns.items()}


def supply_cells(supply: Supply) -> dict[str, Any]:
    """A range is what a node may send less what it may take, so that no cell needs a minus sign."""
    if not isinstance(supply, Between) or supply == FREE:
        return {"supply": "free" if supply == FREE else supply}
    cells: dict[str, Any] = {}
    for side, low, high in (("supply", supply.low, supply.high), ("demand", -supply.high, -supply.low)):
        if low > 0 or high == math.inf:
            cells[f"min_{side}"] = max(low, 0)
        if 0 < high < math.inf:
            cells[f"max_{side}"] = high
    return cells or {"max_supply": 0}


def supply_columns(supplies: Mapping[int, Supply]) -> dict[str, dict[int, Any]]:
    """For each field that these supplies need, its cells by their keys."""
    columns: dict[str, dict[int, Any]] = {field: {} for field in _SUPPLY_FIELDS}
    for key, supply in supplies.items():
        for field, cell in supply_cells(supply).items():
            columns[field][key] = cell
    return {field: cells for field, cells in columns.items() if cells}


def add_ranges(network: Network, columns: dict[str, dict[int, Any]]) -> None:
    """To columns of cells by node."""
    ranges = {network.index(node): stated for node, stated in network.ranges.items()}
    columns["supply"] = {node: cell for node, cell in columns.get("supply", {}).items() if node not in ranges}
    for field, cells in supply_columns(ranges).items():
        columns[field] = columns.get(field, {}) | cells


def question(network: Network) -> dict[str, Any]:
    """What the network asks, where it says."""
    asked = {
        "problem": network.problem and str(network.problem),
        "allow": network.allow,
        "amount": network.amount,
        "maximize": "true" if network.maximize else None,
    }
    return {key: value for key, value in asked.items() if value is not None}


def extras(network: Network) -> list[str]:
    """What it has beyond fixed supplies and arcs with bounds, a gain and a cost."""
    found = {
        "commodities": bool(network.commodities or network.commodity_costs),
        "uncertain costs, gains or supplies": bool(network.uncertain_columns.keys() - BOUND_FIELDS),
        "ranges of supply or demand": bool(network.ranges),
        "negative lower bounds": bool((network.lower.low() < 0).any()),
        "fixed costs": not network.fixed_cost.is_all(0),
        "a min if used": not network.min_if_used.is_all(0),
        "bounds on what arrives": bool(network.is_metered_at_head.any()),
        f"an allowed {network.allow}": network.allow is not None,
        "an amount to deliver": network.amount is not None,
        "profits to maximise": network.maximize,
    }
    return [what for what, is_there in found.items() if is_there]


def require_no_minus_one(network: Network, format: str) -> None:
    stated = network.columns.as_stated()
    if only_minus_one(stated.capacity) and only_minus_one(stated.lower):
        raise cannot_hold(format, "an arc whose bounds are both -1, which would be read as no limits")


def node_numbers(network: Network) -> dict[str, Sequence[Bound]]:
    columns: dict[str, Sequence[Bound]] = {}
    if network.states_supplies or not network.supply.is_all(0):
        columns["supply"] = as_bounds(network.supply)
    if not network.node_capacity.is_all(math.inf):
        columns["capacity"] = network.node_capacity
    return columns


def states_only_zeros(network: Network) -> bool:
    """Then one node must show its 0, for a network that states no supplies poses another problem."""
    return network.states_supplies and not network.has_supplies


def roles(network: Network) -> dict[int, str]:
    """By position, for the nodes that have any."""
    found: dict[int, str] = {}
    for role, nodes in (("source", network.sources), ("sink", network.sinks), ("zone", network.zones)):
        for node in map(network.index, nodes):
            found[node] = f"{found.get(node, '')} {role}".lstrip()
    return found


def coordinates(network: Network) -> dict[str, dict[int, float]]:
    """Under "x" and "y", by position, for the nodes that have any."""
    return {
        field: {network.index(node): point[axis] for node, point in network.positions.items()}
        for axis, field in enumerate("xy")
    }


def table_names(network: Network, format: str) -> list[str]:
    if not network.arc_count:
        raise cannot_hold(format, "a network with no arcs")
    require_no_minus_one(network, format)
    names = node_names(network)
    for name in (*names, *commodity_names(network).values()):
        if (
            not name
            or name != clean(name)
            or "\r" in name
            or "\0" in name
            or len(name) > limits.MAX_LINE_LENGTH // 8
        ):
            raise cannot_hold(format, f"the name {excerpt(name)!r} as it is")
    return names


def end_columns(network: Network, names: Sequence[Any]) -> dict[str, Sequence[Any]]:
    return {
        "from": list(map(names.__getitem__, network.tails.tolist())),
        "to": list(map(names.__getitem__, network.heads.tolist())),
    }


def node_columns(network: Network, names: Sequence[Any], *, of_all: bool = False) -> dict[str, Sequence[Any]]:
    """Only the nodes with something to say, unless the arcs do not tell all the nodes in their order."""
    given: dict[str, dict[int, Any]] = {"role": roles(network)}
    for field, values in node_numbers(network).items():
        given[field] = {node: value for node, value in enumerate(values) if value != NODE_DEFAULTS[field]}
    if states_only_zeros(network):
        given["supply"] = {0: 0}
    add_ranges(network, given)
    for field, places in coordinates(network).items():
        given[field] = {node: exact(place) for node, place in places.items()}
    is_short = not of_all and _is_in_order(network)
    listed = sorted(set().union(*given.values())) if is_short else range(network.node_count)
    if not (asked := question(network)) and not listed:
        return {}
    # The question needs a row to stand in.
    listed = listed or [0]
    for key, value in asked.items():
        given["amount_to_deliver" if key == "amount" else key] = {listed[0]: value}
    columns = {field: list(map(cells.get, listed)) for field, cells in given.items() if cells}
    return headed({"node": [names[node] for node in listed], **columns})


def commodity_columns(network: Network, names: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """A row for each commodity and node. A commodity with no supplies has one with none."""
    rows = [
        (commodity, network.index(node), supply)
        for commodity, supplies in network.commodities.items()
        for node, supply in supplies.items() or [(network.nodes[0], None)]
    ]
    stated = supply_columns({row: supply for row, (*_, supply) in enumerate(rows) if supply is not None})
    columns = {
        field: list(map(cells.get, range(len(rows)))) for field, cells in (stated or {"supply": {}}).items()
    }
    listed = {"commodity": [row[0] for row in rows], "node": [names[row[1]] for row in rows]}
    return headed({**listed, **columns}) if rows else {}


def _is_in_order(network: Network) -> bool:
    highest = np.maximum.accumulate(np.column_stack([network.tails, network.heads]).ravel())
    return bool(highest[0] == 0 and highest[-1] == network.node_count - 1 and (np.diff(highest) <= 1).all())
