"""Flows over time. What enters arc a in period t arrives τ_a periods later, and a node may keep a stock.

    Σ[a ∈ out(v)] f_a(t) + s_v(t) − Σ[a ∈ in(v)] g_a f_a(t − τ_a) − h_v s_v(t − 1) = b_v(t)
                                                                            for each node v and period t
    l_a(t) ≤ f_a(t) ≤ u_a(t)                                                for each arc a and period t

Of the stock s_v(t) at the end of a period, the part h_v is still there in the next. All must arrive by the
last period T. In a cyclic plan the first period follows the last, so times are counted modulo T.

These are the balances of an ordinary network, with a node v@t for each node and period (Ford and Fulkerson,
1958). Arc (i, j) leads from i@t to j@(t + τ), and a store is an arc from v@t to v@(t + 1). So every model
applies to it unchanged, and with a source and a sink its maximum flow is the maximum dynamic flow.

Three kinds of node are added where they are needed.

    v@start      supplies the initial stock
    v@end, end   receive the final stock. The node `end` has no balance, so that this is not a delivery.
    v@t in       holds the capacity of a node that has a store, so that stock does not count as arriving
"""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import exact
from flowmodels.core.ranges import FREE, Between, as_range
from flowmodels.core.text import excerpt
from flowmodels.core.timeline import Timeline
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.models.min_cost import MinCost
from flowmodels.models.period_data import Grid, Storage, require_only_uncertain_bounds, with_arcs_added
from flowmodels.models.table import ask

_END = "end"


def over_time(
    network: Network,
    periods: int | Iterable[Hashable],
    source: Any = None,
    sink: Any = None,
    *,
    transit: Any = 0,
    storage: Storage | Mapping[Any, Any] | None = None,
    cyclic: bool = False,
    supply: Any = None,
    demand: Any = None,
    commodities: Any = None,
    node_capacity: Any = None,
    capacity: Any = None,
    lower: Any = None,
    cost: Any = None,
    gain: Any = None,
    fixed_cost: Any = None,
    min_if_used: Any = None,
) -> Network:
    """The network with a copy of each node and arc for each period. Its results have `by_period`.

    Parameters
    ----------
    network
        Its numbers hold in every period, unless you give others. Its `amount` is the total of all periods.
    periods
        How many there are, numbered from 1, or their names.
    source, sink
        As for `max_flow`. They are terminals in every period.
    transit
        How many periods an arc takes: one number for all arcs, a list, or a mapping from arcs to numbers.
    storage
        Maps each node to its `Storage`, or to the most that it can store. A single `Storage` applies to
        every node.
    cyclic
        The first period follows the last. Otherwise all flow must arrive by the last.
    supply, demand, node_capacity, capacity, lower, cost, gain, fixed_cost, min_if_used
        Each maps nodes or arcs to their data by period: a list, or a mapping of the periods that differ.
        It may also be an array with a row for each node or arc. An arc's numbers are those of the period
        in which the flow enters it.
    commodities
        Maps each commodity to its supplies by node and period. A demand is negative.

    Returns
    -------
    Network
        An ordinary network, in which node `v` in period `t` is called `v@t`. Solve it like any other.

    Raises
    ------
    InputError
        If the data is wrong, or a combination is not supported.

    Examples
    --------
    >>> import flowmodels as fm
    >>> net = fm.Network([fm.Arc("mill", "shop", 5, cost=1)], supply={"mill": fm.AtMost(5)})
    >>> shelf = fm.Storage(cost=1)
    >>> plan = fm.over_time(net, 3, transit=1, demand={"shop": [0, 2, 7]}, storage={"shop": shelf})
    >>> fm.min_cost_flow(plan).by_period.stock
    {'shop': {1: 0, 2: 2, 3: 0}}
    """
    given = dict(locals())
    if not isinstance(cyclic, bool | np.bool_):
        raise InputError(f"cyclic must be True or False, not {excerpt(repr(cyclic))}")
    require_only_uncertain_bounds(network := ask(network, None))
    grid = Grid(network, periods, storage)
    try:
        net = grid.with_data(given)
        steps = grid.transit_times(transit)
    except EntryError as error:
        raise InputError(f"{grid.place(error.kind, error.position)}: {error.cause}") from None
    net = grid.with_terminals(net, source, sink)
    expanded = _Additions(grid, net).joined(steps, cyclic)
    if len(set(expanded.nodes)) < expanded.node_count:
        raise InputError(
            "two nodes or periods would get the same name over time: rename those that print alike"
        )
    doubts = dict(expanded.doubts)
    is_asked = source is not None or sink is not None or (not net.has_supplies and bool(net.sinks))
    if is_asked and expanded.has_supplies:
        doubts[MinCost.name] = (
            "min-cost takes either supplies or a source and a sink, and here it has both (an initial or a "
            "final stock counts as a supply); name no terminals, and give those nodes a supply or a demand"
        )
    if not net.cost[grid.is_store].is_all(0) and not net.maximize:
        doubts["maximize"] = (
            "the cost of storage would become a profit: set maximize on the network before over_time"
        )
    return expanded.altered(doubts=doubts)


class _Additions:
    """Sends the arcs forward in time, and adds the nodes that stores need."""

    def __init__(self, grid: Grid, net: Network) -> None:
        self._grid, self._net = grid, net
        self._names: dict[Hashable, int] = {}
        self._arcs: list[tuple[int, int, Any, Any]] = []
        self._supplies: dict[Hashable, Any] = {}
        self._commodities: dict[Hashable, dict[Hashable, Any]] = {}

    def joined(self, steps: Array, is_cyclic: bool) -> Network:
        grid, net, base = self._grid, self._net, self._grid.base
        count, signed = len(grid.periods), net.lower.low() < 0
        self._refuse(signed & (steps > 0), "a negative lower bound would send flow back in time")
        arrival = grid.period + steps
        heads = net.heads + (arrival % count - grid.period) * grid.size
        is_kept = (arrival < count) | is_cyclic
        for place, (node, store) in enumerate(grid.stores.items(), (count - 1) * grid.width + base.arc_count):
            try:
                if is_cyclic and (store.initial != 0 or store.final != 0):
                    raise InputError(
                        "a cyclic plan has no initial or final stock: it begins with what it ends with"
                    )
                self._add_start(node, store.initial)
                if (end := self._add_end(node, store.final)) is not None:
                    heads[place], is_kept[place] = end, True
            except InputError as error:
                raise InputError(f"the storage at {base.nodes[node]}: {error}") from None
        is_lost = ~is_kept & (net.lower.high() > 0)
        self._refuse(
            is_lost & grid.is_store, "its lower bound needs a final stock; to allow any amount, make that >=0"
        )
        self._refuse(
            is_lost,
            "what it must carry would arrive after the last period; make its lower bound 0 in this period",
        )

        gated = self._gated(signed, heads)
        gate_of = np.arange(net.node_count)
        gate_of[gated] = [self._node(f"{net.nodes[node]} in") for node in gated.tolist()]
        self._arcs += [(int(gate_of[node]), node, 0, math.inf) for node in gated.tolist()]
        heads[~grid.is_store] = gate_of[heads[~grid.is_store]]
        limit_of = np.concatenate([np.arange(net.node_count), np.full(len(self._names), net.node_count)])
        limit_of[gated], limit_of[gate_of[gated]] = net.node_count, gated

        kept = np.flatnonzero(is_kept)
        added = Network([Arc(tail, head, most, lower=least) for tail, head, least, most in self._arcs])
        tails, ends = (np.array([arc[side] for arc in self._arcs], dtype=np.int32) for side in (0, 1))
        pairs = zip(base.tails.tolist(), base.heads.tolist(), strict=True)
        net = with_arcs_added(net.altered(heads=heads).with_arcs(kept), tails, ends, added).altered(
            nodes=(*net.nodes, *self._names),
            supply=Vector.join([net.supply, Vector.full(len(self._names), 0)]),
            node_capacity=Bounds.join([net.node_capacity, Bounds.of([math.inf])])[limit_of],
            timeline=Timeline(
                grid.periods,
                [(base.nodes[tail], base.nodes[head]) for tail, head in pairs],
                tuple(base.nodes[node] for node in grid.stores),
                np.concatenate([kept, np.full(len(self._arcs), -1)]),
            ),
        )
        changes = {"supply": self._supplies, "commodities": self._commodities}
        return net.replace(**{field: change for field, change in changes.items() if change})

    def _add_start(self, node: int, initial: Any) -> None:
        if not hasattr(initial, "items") and (as_range(initial) or exact(initial)) == 0:
            return
        goods, name = self._net.commodities, f"{self._grid.base.nodes[node]}@start"
        if hasattr(initial, "items") != bool(goods):
            raise InputError(f"the initial stock must be {'given by commodity' if goods else 'one number'}")
        for commodity, given in initial.items() if goods else [(None, initial)]:
            if goods and commodity not in goods:
                raise InputError(f"there is no commodity {excerpt(str(commodity))}")
            amount = _stock("initial", given)
            (self._commodities.setdefault(commodity, {}) if goods else self._supplies)[name] = amount
        self._arcs.append((self._node(name), node, 0, math.inf))

    def _add_end(self, node: int, final: Any) -> int | None:
        if (left := _stock("final", final)) == 0:
            return None
        own = self._node(f"{self._grid.base.nodes[node]}@{_END}")
        least, most = (left.low, left.high) if isinstance(left, Between) else (left, left)
        self._arcs.append((own, self._node(_END), least, most))
        by_commodity = [self._commodities.setdefault(name, {}) for name in self._net.commodities]
        for supplies in by_commodity or [self._supplies]:
            supplies[_END] = FREE
        return own

    def _gated(self, signed: Mask, heads: Array) -> Array:
        """The copies that have both a store and a capacity."""
        grid, net = self._grid, self._net
        has_store = np.isin(np.arange(net.node_count) % max(grid.size, 1), list(grid.stores))
        gated = np.flatnonzero(has_store & net.node_capacity.is_limited())
        if len(sources := np.intersect1d(gated, [net.index(source) for source in net.sources])):
            place = grid.place("node", int(sources[0]))
            raise InputError(f"{place}: storage is not supported at a source with a capacity")
        touches = np.isin(net.tails, gated) | np.isin(heads, gated)
        self._refuse(signed & touches, "a negative lower bound is not supported at a node with a capacity")
        return gated

    def _node(self, name: str) -> int:
        return self._names.setdefault(name, self._net.node_count + len(self._names))

    def _refuse(self, arcs: Mask, cause: str) -> None:
        if arcs.any():
            raise InputError(f"{self._grid.place('arc', int(np.argmax(arcs)))}: {cause}")


def _stock(which: str, given: Any) -> Any:
    amount = as_range(given) or exact(given)
    if (amount.low if isinstance(amount, Between) else amount) < 0 or amount == math.inf:
        raise InputError(f"the {which} stock must be a number from 0 up, or a range such as >=0, not {given}")
    return amount
