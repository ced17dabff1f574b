"""A network's data for each period, and its storage, on the copies that `over_time.py` then joins."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import islice
from typing import Any

import numpy as np

from flowmodels.core.columns import crisp_column
from flowmodels.core.editing import patched
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.network import BOUND_FIELDS, Network
from flowmodels.core.numbers import show
from flowmodels.core.ranges import Between, as_range, supply_words
from flowmodels.core.text import excerpt, first_few
from flowmodels.core.uncertain import Bounds, Fuzzy, Interval, bound, points
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.supplies import demand_nodes

_MOST_COPIES = 20_000_000


@dataclass(frozen=True)
class Storage:
    """What a node may keep from one period to the next, in a network from `over_time`.

    Each of `capacity`, `lower`, `cost` and `gain` is one number, or is given by period.

    Parameters
    ----------
    capacity, lower
        The greatest and the least stock at the end of a period.
    cost
        The cost of each unit of that stock.
    gain
        The share of the stock that is still there in the next period.
    initial
        The stock as the first period begins. With commodities, it maps each of them to its amount.
    final
        What must be left after the last period. It is a number, or a range such as `AtLeast(0)`.

    Attributes
    ----------
    capacity, lower, cost, gain, initial, final
        As they were given.

    Examples
    --------
    >>> import flowmodels as fm
    >>> net = fm.Network([fm.Arc("mill", "shop", 5, cost=1)], supply={"mill": fm.AtMost(5)})
    >>> shelf = fm.Storage(10, cost=1, initial=3)
    >>> plan = fm.over_time(net, 2, demand={"shop": [1, 7]}, storage={"shop": shelf})
    >>> fm.min_cost_flow(plan).by_period.stock
    {'shop': {1: 2, 2: 0}}
    """

    capacity: Any = math.inf
    _: KW_ONLY
    lower: Any = 0
    cost: Any = 0
    gain: Any = 1
    initial: Any = 0
    final: Any = 0


class Grid:
    """Copy t of node v is node t·n + v. Likewise for arcs, with a loop for each store after the others."""

    def __init__(self, base: Network, periods: Any, storage: Any) -> None:
        self.base, self.stores = base, _stores(base, storage)
        self.size, self.width = base.node_count, base.arc_count + len(self.stores)
        self.periods = _periods(periods, max(self.size, self.width, 1))
        self._period_named = {str(period): place for place, period in enumerate(self.periods)}
        self.period, self.place_in_line = np.divmod(
            np.arange(len(self.periods) * self.width), self.width or 1
        )
        self.is_store = self.place_in_line >= base.arc_count
        # The nodes that have a supply or a demand by period, though perhaps it is always 0.
        self._stated: list[int] = []

    def place(self, kind: str, position: int) -> str:
        base = self.base
        period, own = divmod(position, self.size if kind == "node" else self.width)
        if kind == "node":
            what = f"node {base.nodes[own]}"
        elif own < base.arc_count:
            what = f"arc {base.arc_name(own)}"
        else:
            what = f"the storage at {base.nodes[list(self.stores)[own - base.arc_count]]}"
        return f"{what} in period {self.periods[period]}"

    def with_data(self, given: Mapping[str, Any]) -> Network:
        """All the copies, with arcs that take no time yet."""
        base, net = self.base, self._copies()
        changes: dict[str, Any] = {}
        for field in ("capacity", "lower", "cost", "gain", "fixed_cost", "min_if_used"):
            if given[field] is not None:
                changes[field] = self._by_position(field, given[field], "arc")
        for field in ("node_capacity", "supply", "demand"):
            if given[field] is not None:
                changes[field] = self._named(net, self._by_position(field, given[field], "node"))
        self._require_both_sides(net, changes)
        if (commodities := given["commodities"]) is not None:
            if not hasattr(commodities, "items"):
                raise InputError("commodities must map each name to its supplies by node and period")
            changes["commodities"] = {
                name: self._named(net, self._by_position(f"commodity {name}", own, "node"))
                for name, own in commodities.items()
            }
        for place, (node, store) in enumerate(self.stores.items(), base.arc_count):
            for field in ("capacity", "lower", "cost", "gain"):
                if (data := getattr(store, field)) is not getattr(Storage, field):
                    entries = self._series(f"the {field} of the storage at {base.nodes[node]}", data)
                    changes.setdefault(field, {}).update(
                        (t * self.width + place, entry) for t, entry in entries
                    )
        net = net.replace(**changes)
        require_only_uncertain_bounds(net)
        if not net.maximize:
            return net
        # Among profits, the cost of storage is a loss.
        signs = Vector(np.where(self.is_store, -1, 1))
        by_commodity = {name: costs * signs for name, costs in net.commodity_costs.items()}
        return net.altered(cost=net.cost * signs, commodity_costs=by_commodity)

    def transit_times(self, transit: Any) -> Array:
        base, count = self.base, len(self.period)

        def blame(position: int, cause: str) -> EntryError:
            return EntryError("", cause, "arc", position)

        if hasattr(transit, "items") or getattr(transit, "ndim", 1) == 2:
            column = patched(
                Vector.full(count, 0), self._by_position("transit", transit, "arc"), int, "transit", blame
            )
            times = crisp_column(column, count, "transit", blame)
        else:
            times = crisp_column(transit, base.arc_count, "transit", blame)
            times = Vector.join([times, Vector.full(len(self.stores), 0)])[self.place_in_line]
        for time in set(times):
            if time < 0 or time == math.inf or time != int(time):
                cause = f"the transit time {show(time)} is not a whole number of periods, from 0 up"
                raise blame(int(np.argmin(times.differs(time))), cause)
        # A time beyond the horizon matters only by its remainder.
        horizon = len(self.periods)
        steps = [int(time if time < horizon else horizon + time % horizon) for time in times]
        return np.where(self.is_store, 1, np.array(steps, dtype=np.int64))

    def with_terminals(self, net: Network, source: Any, sink: Any) -> Network:
        """They are found on the network as stated, since the shape of the expanded one would mislead."""
        base, count = self.base, len(self.periods)
        is_ranged = np.isin(np.arange(net.node_count), [net.index(node) for node in net.ranges])
        has_own = (net.supply.differs(0) | is_ranged).reshape(count, self.size)
        is_limited = has_own.any(axis=0) | np.isin(np.arange(self.size), self._stated)
        sources = base.indices(source, "source") or base.indices(list(base.sources))
        sinks = base.indices(sink, "sink") or base.indices(list(base.sinks))
        if not net.commodities:
            sources, sinks = self._implied(net, is_limited, sources, sinks)

        def copies(nodes: Sequence[int]) -> tuple[Hashable, ...]:
            # A terminal whose limit is 0 in a period would have no limit then.
            kept = ((t, v) for t in range(count) for v in nodes if has_own[t, v] or not is_limited[v])
            return tuple(net.nodes[t * self.size + v] for t, v in kept)

        if net.commodities and (source is not None or sink is not None):
            raise InputError(
                "a source or a sink is not supported with commodities, which have their own supplies"
            )
        doubt = "the terminals are not clear: name them where the network is expanded over time"
        doubts = {key: text for key, text in base.doubts.items() if key != "sign"} | {"terminals": doubt}
        return net.altered(sources=copies(sources), sinks=copies(sinks), doubts=doubts)

    def _implied(
        self, net: Network, is_limited: Mask, sources: tuple[int, ...], sinks: tuple[int, ...]
    ) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Those that a maximum flow would take, apart from nodes with demands, which it finds by itself."""
        takes = np.isin(np.arange(self.size), demand_nodes(MaxFlow(net)) % self.size)
        gives = (is_limited & ~takes) | np.isin(
            np.arange(self.size), [node for node, store in self.stores.items() if store.initial != 0]
        )
        outline = self.base.altered(supply=Vector(np.where(takes, -1, gives.astype(np.int64))), ranges={})
        if net.states_supplies and not outline.has_supplies and not self._stated:
            return sources, sinks
        try:
            found = MaxFlow.state(outline, sources, sinks)
        except InputError:
            return sources, sinks
        return found.sources, sinks or (() if takes.any() else found.sinks)

    def _copies(self) -> Network:
        base, count = self.base.altered(transit=None), len(self.periods)
        stores = np.array(list(self.stores), dtype=np.int32)
        names = tuple(f"{node}@{period}" for period in self.periods for node in base.nodes)
        lines = with_arcs_added(base, stores, stores, Network.from_arrays(stores, stores, math.inf))
        net, each = lines.with_arcs(self.place_in_line), np.tile(np.arange(self.size), count)

        def repeated(by_node: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
            entries = [(base.index(node), entry) for node, entry in by_node.items()]
            return {names[t * self.size + node]: entry for t in range(count) for node, entry in entries}

        return net.altered(
            nodes=names,
            tails=(net.tails + self.period * self.size).astype(np.int32),
            heads=(net.heads + self.period * self.size).astype(np.int32),
            supply=base.supply[each],
            ranges=repeated(base.ranges),
            commodities={name: repeated(own) for name, own in base.commodities.items()},
            node_capacity=base.node_capacity[each],
            zones=tuple(repeated(dict.fromkeys(base.zones))),
            positions={},
            aliases={},
            former_ends={},
            timeline=None,
        )

    def _by_position(self, field: str, data: Any, kind: str) -> dict[int, Any]:
        """The entries for copies of nodes or of arcs."""
        base = self.base
        count, stride = (self.size, self.size) if kind == "node" else (base.arc_count, self.width)
        if hasattr(data, "items"):
            rows = [
                (base.index(key) if kind == "node" else base.arc_index(key), own) for key, own in data.items()
            ]
        elif isinstance(data, np.ndarray) and data.shape[:2] == (count, len(self.periods)):
            rows = list(enumerate(data.tolist() if data.dtype != np.float32 else data))
        else:
            raise InputError(
                f"{field} must map each {kind} that it changes to its numbers by period, "
                f"or be an array of {count} rows and {len(self.periods)} columns"
            )
        found: dict[int, Any] = {}
        for own, series in rows:
            name = f"{field} of {base.nodes[own] if kind == 'node' else base.arc_name(own)}"
            entries = {t * stride + own: entry for t, entry in self._series(name, series)}
            if not found.keys().isdisjoint(entries):
                raise InputError(f"the {name} is given twice")
            found |= entries
        return found

    def _series(self, name: str, data: Any) -> Iterator[tuple[int, Any]]:
        if hasattr(data, "items"):
            for period, entry in data.items():
                if str(period) not in self._period_named:
                    known = first_few(self.periods, 12)
                    raise InputError(f"{name}: there is no period {excerpt(str(period))}, only {known}")
                yield self._period_named[str(period)], entry
        elif isinstance(data, str | Interval | Fuzzy) or not hasattr(data, "__len__"):
            yield from ((period, data) for period in range(len(self.periods)))
        elif len(data) != len(self.periods) or isinstance(data, set | frozenset):
            raise InputError(
                f"{name} needs a list of {len(self.periods)} entries, one for each period, not {len(data)}; "
                "an uncertain number for all periods is written Interval(a, b) or Fuzzy(a, b, c)"
            )
        else:
            yield from enumerate(data)

    @staticmethod
    def _named(net: Network, entries: Mapping[int, Any]) -> dict[Hashable, Any]:
        return {net.nodes[node]: entry for node, entry in entries.items()}

    def _require_both_sides(self, net: Network, changes: Mapping[str, Any]) -> None:
        """A demand by period takes the place of a node's own supply too, which is seldom meant."""
        supplies, demands = changes.get("supply", {}), changes.get("demand", {})
        self._stated = sorted({net.index(name) % self.size for name in (*supplies, *demands)})
        usual = {node: self.base.supply_at(node) for node in self._stated}
        if not any(own != 0 for own in usual.values()):
            return
        for name in sorted(supplies.keys() ^ demands.keys(), key=net.index):
            node = net.index(name)
            if (own := usual[node % self.size]) == 0:
                continue
            low, high = (own.low, own.high) if isinstance(own, Between) else (own, own)
            if (low >= 0) if name in demands else (high <= 0 and _is_positive(supplies[name])):
                side = "demand" if name in demands else "supply"
                cause = f"it has {supply_words(own)} already, and a {side} by period; give both by period"
                raise EntryError("", cause, "node", node)


def require_only_uncertain_bounds(net: Network) -> None:
    if fields := net.uncertain_columns.keys() - BOUND_FIELDS:
        raise InputError(
            f"an uncertain {min(fields)} is not supported over time, where only bounds may be uncertain"
        )


def _periods(periods: Any, size: int) -> tuple[Hashable, ...]:
    if isinstance(periods, int | np.integer) and not isinstance(periods, bool):
        periods = range(1, periods + 1)
    elif isinstance(periods, str | set | frozenset) or not isinstance(periods, Iterable):
        raise InputError(f"periods must be a whole number, or a list of names, not {excerpt(repr(periods))}")
    names = tuple(islice(periods, _MOST_COPIES // size + 1))
    if not names:
        raise InputError("there must be at least one period")
    if len(names) * size > _MOST_COPIES:
        raise InputError(f"there are too many periods: the limit is {_MOST_COPIES:,} copies of arcs or nodes")
    if len(set(map(str, names))) < len(names):
        raise InputError("a period is named twice")
    return names


def _stores(net: Network, storage: Any) -> dict[int, Storage]:
    zones = set(net.indices(list(net.zones)))
    if isinstance(storage, Storage):
        storage = dict.fromkeys(net.nodes, storage)
    if storage is not None and not hasattr(storage, "items"):
        raise InputError("storage must map nodes to their Storage, or be one Storage for all nodes")
    stores: dict[int, Storage] = {}
    for name, store in () if storage is None else storage.items():
        if (node := net.index(name)) in zones or node in stores:
            cause = "storage is not supported at a zone" if node in zones else "its storage is given twice"
            raise InputError(f"node {name}: {cause}")
        stores[node] = store if isinstance(store, Storage) else Storage(store)
    return stores


def _is_positive(supply: Any) -> bool:
    limits = as_range(supply)
    return (points(bound(supply))[-1] if limits is None else limits.high) > 0


def with_arcs_added(net: Network, tails: Array, heads: Array, added: Network) -> Network:
    """The arcs between these ends have the numbers of those of `added`, and no costs."""
    old, new = net.columns, added.columns
    joined: dict[str, Any] = {
        field: join([getattr(old, field), getattr(new, field)])
        for join, fields in ((Bounds.join, old._fields[:2]), (Vector.join, old._fields[2:6]))
        for field in fields
    }
    columns = old._replace(
        **joined,
        commodity_costs={name: Vector.join([own, new.cost]) for name, own in old.commodity_costs.items()},
        is_metered_at_head=np.concatenate([old.is_metered_at_head, new.is_metered_at_head]),
    )
    tails, heads = (
        np.concatenate(pair).astype(np.int32) for pair in ((net.tails, tails), (net.heads, heads))
    )
    tails.flags.writeable = heads.flags.writeable = False
    return net.altered(tails=tails, heads=heads, **columns._asdict())
