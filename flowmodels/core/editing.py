"""What if: a network with some of its numbers replaced, or without some of its arcs and nodes."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from flowmodels.core import hooks, rules
from flowmodels.core.arc_columns import read_arc_columns
from flowmodels.core.columns import Blame, bounds_column, has_floats
from flowmodels.core.errors import InputError
from flowmodels.core.question import Question, read_question
from flowmodels.core.ranges import Between, supply_words
from flowmodels.core.supplies import read_commodities, read_supplies
from flowmodels.core.text import counted, excerpt, listed
from flowmodels.core.uncertain import Bounds, as_bounds, as_vector
from flowmodels.core.vector import Array, Vector, aligned, anywhere

if TYPE_CHECKING:
    from flowmodels.core.network import Network

ARC_FIELDS = ("capacity", "lower", "gain", "cost", "fixed_cost", "min_if_used", "bounds_at")
NODE_FIELDS = ("supply", "demand", "node_capacity")


class _Unchanged:
    def __repr__(self) -> str:
        return "unchanged"


# The default of each argument of `replace`, for which `None` has a meaning of its own.
UNCHANGED: Any = _Unchanged()


def arc_index(net: "Network", arc: Any) -> int:
    if isinstance(arc, int | np.integer) and not isinstance(arc, bool):
        if not 0 <= arc < net.arc_count:
            raise InputError(f"an arc is a position from 0 to {net.arc_count - 1}, not {arc}")
        return int(arc)
    if not isinstance(arc, tuple) or len(arc) not in (2, 3):
        raise InputError(f"an arc is a position, (tail, head) or (tail, head, k), not {excerpt(repr(arc))}")
    found, name = net.arcs_between(*arc[:2]), f"{arc[0]} → {arc[1]}"
    if not found:
        other = f", but it has {arc[1]} → {arc[0]}" if net.arcs_between(arc[1], arc[0]) else ""
        raise InputError(f"the network has no arc {name}{other}")
    if len(arc) == 2 and len(found) == 1:
        return found[0]
    if len(arc) == 3 and isinstance(arc[2], int | np.integer) and 0 <= arc[2] < len(found):
        return found[arc[2]]
    raise InputError(
        f"the network has {counted(len(found), 'arc')} {name}: say which, with k from 0 to {len(found) - 1} "
        f"in (tail, head, k), or on the command line in '{arc[0]}->{arc[1]}#k'"
    )


def arc_indices(net: "Network", arcs: Any) -> list[int]:
    """Of one arc, or of a collection. A tuple that starts with two nodes is one arc."""
    if isinstance(arcs, tuple) and len(arcs) in (2, 3) and not all(map(_is_whole, arcs)):
        arcs = [arcs] if net.find(arcs[0]) is not None or isinstance(arcs[0], str) else arcs
    elif isinstance(arcs, tuple) and len(arcs) in (2, 3) and None not in map(net.find, arcs[:2]):
        raise InputError(
            f"{arcs} could be one arc or several positions: write [{arcs}] for the arc, or {list(arcs)}"
        )
    elif isinstance(arcs, str) or not isinstance(arcs, Iterable):
        arcs = [arcs]
    return list(dict.fromkeys(arc_index(net, arc) for arc in arcs))


def replaced(net: "Network", changes: Mapping[str, Any], blame_arc: Blame, blame_node: Blame) -> "Network":
    """`changes` are the arguments of `Network.replace` that were given."""
    fields: dict[str, Any] = {}
    if changes.keys() & set(ARC_FIELDS):
        fields |= _arc_columns(net, changes, blame_arc)
    if changes.keys() & {"supply", "demand"}:
        fields |= _supplies(net, changes, blame_node)
    if "node_capacity" in changes:
        limits = math.inf if changes["node_capacity"] is None else changes["node_capacity"]
        limits = patched(net.node_capacity, limits, net.index, "capacity", blame_node)
        rules.require_bounds(limits, "capacity", blame_node)
        fields["node_capacity"] = limits
    if "commodities" in changes:
        given = {} if changes["commodities"] is None else read_commodities(net, changes["commodities"])
        merged = {name: {**net.commodities.get(name, {}), **own} for name, own in given.items()}
        fields["commodities"] = {} if changes["commodities"] is None else {**net.commodities, **merged}
    for argument, field in (("source", "sources"), ("sink", "sinks"), ("zones", "zones")):
        if argument in changes:
            nodes = changes[argument]
            nodes = list(nodes) if field == "zones" and isinstance(nodes, tuple) else nodes
            fields[field] = tuple(net.nodes[node] for node in net.indices(nodes, argument.removesuffix("s")))
    if changes.get("problem") is not None:
        hooks.require_problem(changes["problem"])
    question = {name: changes[name] for name in Question.__annotations__ if name in changes}
    fields |= {name: False if name == "maximize" else None for name in question} | read_question(**question)
    return net.altered(**fields, **{name: changes[name] for name in ("problem", "name") if name in changes})


def without(net: "Network", arcs: Any, nodes: Any) -> "Network":
    stays, is_kept = np.ones(net.node_count, dtype=bool), np.ones(net.arc_count, dtype=bool)
    gone = net.indices(nodes)
    for node in gone:
        _require_no_role(net, node)
    stays[list(gone)] = is_kept[arc_indices(net, arcs)] = False
    smaller = net.with_arcs(np.flatnonzero(is_kept & stays[net.tails] & stays[net.heads]))
    smaller = smaller.altered(former_ends={role: one_way_nodes(net, role) for role in ("source", "sink")})
    if not gone:
        return smaller
    names, renumbered = {net.nodes[node] for node in gone}, (np.cumsum(stays) - 1).astype(np.int32)
    tails, heads = renumbered[smaller.tails], renumbered[smaller.heads]
    tails.flags.writeable = heads.flags.writeable = False

    def remaining(by_node: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
        return {node: value for node, value in by_node.items() if node not in names}

    return smaller.altered(
        nodes=tuple(node for node in net.nodes if node not in names),
        tails=tails,
        heads=heads,
        supply=net.supply[stays],
        node_capacity=net.node_capacity[stays],
        commodities={name: remaining(own) for name, own in net.commodities.items()},
        zones=tuple(zone for zone in net.zones if zone not in names),
        positions=remaining(net.positions),
        aliases={alias: node for alias, node in net.aliases.items() if node not in names},
    )


def one_way_nodes(net: "Network", role: str) -> tuple[Hashable, ...]:
    """The nodes that only send, for a source, or only receive. Removing arcs does not change them."""
    if role in net.former_ends:
        return net.former_ends[role]
    proper = net.tails != net.heads
    sends, receives = (
        np.bincount(side[proper], minlength=net.node_count) > 0 for side in (net.tails, net.heads)
    )
    one_way = sends & ~receives if role == "source" else receives & ~sends
    return tuple(net.nodes[node] for node in np.flatnonzero(one_way).tolist())


def with_former_terminals(net: "Network") -> "Network":
    """For a file, which has only the arcs that are left: the terminals are stated if those would mislead."""
    if net.states_supplies or net.has_supplies or net.commodities or "terminals" in net.doubts:
        return net
    now = net.altered(former_ends={})
    stated = {
        f"{role}s": ends
        for role, ends in net.former_ends.items()
        if len(ends) == 1 and net.find(ends[0]) is not None and ends != one_way_nodes(now, role)
    }
    return net.altered(**{role: getattr(net, role) or ends for role, ends in stated.items()})


def _require_no_role(net: "Network", node: int) -> None:
    name = net.nodes[node]
    goods = [commodity for commodity, own in net.commodities.items() if own.get(name, 0) != 0]
    if name in net.sources or name in net.sinks:
        role = "source" if name in net.sources else "sink"
        cause, advice = f"is a {role}", f"replace the {role} first"
    elif net.supply_at(node) != 0:
        cause, advice = f"has {supply_words(net.supply_at(node))}", "replace its supply by 0 first"
    elif goods:
        cause, advice = f"sends or receives {listed(goods)}", "replace those amounts by 0 first"
    else:
        return
    raise InputError(
        f"node {name} {cause}, so removing it would change the question; remove its arcs, or {advice}"
    )


def _arc_columns(net: "Network", changes: Mapping[str, Any], blame: Blame) -> dict[str, Any]:
    stated = net.columns.as_stated()
    at_head = stated.is_metered_at_head
    given: dict[str, Any] = stated._asdict()
    given["bounds_at"] = np.where(at_head, "head", "tail") if anywhere(at_head) else "tail"
    for field in changes.keys() & set(ARC_FIELDS):
        change = changes[field]
        if field == "cost" and hasattr(change, "items"):
            given[field] = _costs(net, _by_position(change, net.arc_index, field, blame), blame)
        elif field == "bounds_at" and hasattr(change, "items"):
            ends = _by_position(change, net.arc_index, field, blame)
            given[field] = [
                ends.get(arc, "head" if was else "tail") for arc, was in enumerate(at_head.tolist())
            ]
        elif hasattr(change, "items"):
            noun = "lower bound" if field == "lower" else field.replace("_", " ")
            given[field] = patched(given[field], change, net.arc_index, noun, blame)
        else:
            given[field] = change
    if "cost" not in changes and stated.commodity_costs:
        given["cost"] = _costs(net, {}, blame)
    return read_arc_columns(given, net.arc_count, blame)._asdict()


def _costs(net: "Network", changes: Mapping[int, Any], blame: Blame) -> Any:
    """One number is the cost of every commodity. A mapping changes only those that it names."""
    stated = net.columns.as_stated()
    named = [name for cost in changes.values() if isinstance(cost, Mapping) for name in cost]
    if not named and not stated.commodity_costs:
        return patched(stated.cost, changes, int, "cost", blame)
    known = dict.fromkeys(net.commodities, stated.cost) | dict(stated.commodity_costs)
    if unknown := [name for name in named if name not in known]:
        raise InputError(f"the network has no commodity {excerpt(repr(unknown[0]))}")
    costs = [dict(zip(known, row, strict=True)) for row in zip(*known.values(), strict=True)]
    for arc, cost in changes.items():
        costs[arc] |= cost if isinstance(cost, Mapping) else dict.fromkeys(known, cost)
    return costs


def _supplies(net: "Network", changes: Mapping[str, Any], blame: Blame) -> dict[str, Any]:
    given = [changes[field] for field in ("supply", "demand") if field in changes]
    is_named = np.full(net.node_count, not all(hasattr(values, "items") for values in given))
    mappings = (values for values in given if hasattr(values, "items"))
    named = [node for values in mappings for node in _by_position(values, net.index, "supply", blame)]
    is_named[named] = True
    fixed, ranges = read_supplies(net, changes.get("supply", 0), changes.get("demand"), blame)
    kept = {node: limits for node, limits in net.ranges.items() if not is_named[net.index(node)]}
    both = Bounds.join([as_bounds(net.supply), as_bounds(fixed)])
    supply = as_vector(both[np.arange(net.node_count) + is_named * net.node_count])
    # Where the last supply or demand has dried up, no unlimited terminal may be guessed in its place.
    dried = [node for node in named if supply[node] == 0 and net.nodes[node] not in ranges]
    most = as_bounds(net.supply).high()
    ends = {
        "source" if (had.high if isinstance(had, Between) else most[node]) > 0 else "sink": ()
        for node, had in zip(dried, map(net.supply_at, dried), strict=True)
        if had != 0
    }
    return {
        "supply": supply,
        "ranges": dict(sorted((kept | ranges).items(), key=lambda item: net.index(item[0]))),
        "states_supplies": not is_named.all() or any(hasattr(values, "__len__") for values in given),
        "supply_is_float": True if any(map(has_floats, given)) else net.supply_is_float,
        "former_ends": {**net.former_ends, **ends},
    }


def patched(
    column: Bounds | Vector, change: Any, locate: Callable[[Any], int], field: str, blame: Blame
) -> Bounds:
    """The column with some entries replaced, if `change` is a mapping, and otherwise with all."""
    if not hasattr(change, "items"):
        return bounds_column(change, len(column), field, blame)
    entries = _by_position(change, locate, field, blame)
    places = list(entries)
    new = bounds_column(list(entries.values()), len(places), field, lambda k, why: blame(places[k], why))
    old = as_bounds(column)
    if old.widths is None and new.widths is None:
        (kept, given), scale = aligned([old.crisp, new.crisp])
        if kept.dtype == given.dtype == np.int64:
            data, unlimited = kept.copy(), old.crisp.is_unlimited().copy()
            data[places], unlimited[places] = given, new.crisp.is_unlimited()
            return Bounds.from_points(Vector(data, scale, unlimited))
    order: Array = np.arange(len(column))
    order[places] = len(column) + np.arange(len(places))
    return Bounds.join([old, new])[order]


def _by_position(change: Any, locate: Callable[[Any], int], field: str, blame: Blame) -> dict[int, Any]:
    entries: dict[int, Any] = {}
    for key, value in change.items():
        if (position := locate(key)) in entries:
            raise blame(position, f"its {field} is given twice")
        entries[position] = value
    return entries


def _is_whole(value: object) -> bool:
    return isinstance(value, int | np.integer)
