"""The network: arcs identified by position, held in arrays."""

import copy
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np

from flowmodels.core import editing, hooks, rules
from flowmodels.core.arc_columns import ArcColumns, read_arc_columns
from flowmodels.core.arcs import Arc, ArcView, fields_of
from flowmodels.core.columns import (
    bounds_column,
    has_floats,
    listed_nodes,
    name_nodes,
    number_nodes,
)
from flowmodels.core.display import Displayed
from flowmodels.core.editing import UNCHANGED
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.node_lookup import NodeLookup
from flowmodels.core.numbers import Number
from flowmodels.core.question import Allowance, read_question
from flowmodels.core.ranges import Between, Supply
from flowmodels.core.supplies import Commodities, read_commodities, read_supplies
from flowmodels.core.text import excerpt
from flowmodels.core.timeline import Timeline
from flowmodels.core.uncertain import Bounds, Uncertainty, as_bounds
from flowmodels.core.vector import Array, Mask, Vector

_ARC_FIELDS = ("capacity", "lower", "gain", "cost", "two_way", "fixed_cost", "min_if_used", "bounds_at")
BOUND_FIELDS, _OTHER_UNCERTAIN = ("capacity", "lower", "node_capacity"), ("cost", "gain", "supply")


class Network(NodeLookup, Displayed):
    """Nodes, and the arcs between them, with all their numbers.

    A network cannot be changed, but `replace` and `without` give changed copies. Numbers are kept exactly:
    the float 0.1 is read as one tenth. An arc is known by its position, so parallel arcs are allowed.

    Parameters
    ----------
    arcs
        A list in which each arc is an `Arc` or `(tail, head, capacity)`. A node is any hashable value.
    nodes
        Nodes to list first. Use it to fix their order, or to add a node that has no arcs.
    supply, demand
        Each maps nodes to amounts. A negative supply is a demand. An amount may be a range such as
        `AtMost(9)`, an `Interval` or a `Fuzzy` number.
    commodities
        Maps the name of each commodity to its own supplies, as in `{"coal": {"mine": 5, "port": -5}}`.
    node_capacity
        Maps nodes to the most that may pass through them.
    zones
        Nodes at which flow may start or end, but which it may not pass through.
    positions
        Maps nodes to `(x, y)`, for drawing.
    source, sink, problem, allow, amount, maximize
        What to solve when a call does not say. They mean the same as in `solve`.
    name
        A title for printed results and reports.

    Attributes
    ----------
    nodes, arcs
        The nodes in order, and an `Arc` for each arc.
    node_count, arc_count
        How many there are.
    tails, heads
        For each arc, the position in `nodes` of its start and of its end. They are NumPy arrays.
    capacity, lower, gain, cost, fixed_cost, min_if_used
        Read-only sequences with an entry for each arc. Bounds and costs are those of what enters the arc.
    supply, node_capacity
        Read-only sequences with an entry for each node. A demand is a negative supply.
    ranges
        Maps each node whose supply is a range to that range. Such a node has 0 in `supply`.
    sources, sinks
        The terminals that were stated, as tuples of nodes.
    commodities, zones, positions, problem, allow, amount, maximize, name
        As they were given.
    notes
        Remarks from reading the file, such as a column that was not used.

    Methods
    -------
    from_arrays, replace, without, ranked, arcs_between, arc_index

    Raises
    ------
    InputError
        If a number or a name is wrong. The message names the arc or the node.

    Examples
    --------
    >>> import flowmodels as fm
    >>> net = fm.Network([("s", "a", 5), fm.Arc("a", "t", 4, gain=0.5)])
    >>> net.nodes, net.capacity
    (('s', 'a', 't'), [5, 4])
    >>> net.arcs[1].gain
    Fraction(1, 2)
    """

    tails: Array
    heads: Array
    # Bounds and costs are those of what enters an arc, whichever end they were stated for.
    # Gains, costs and supplies are an `UncertainVector` if any of them is uncertain.
    capacity: Bounds
    lower: Bounds
    gain: Vector
    cost: Vector
    fixed_cost: Vector
    min_if_used: Vector
    commodity_costs: Mapping[Hashable, Vector]
    is_metered_at_head: Mask
    # A node has 0 in `supply` if it has one of the `ranges`, in which a demand is negative too.
    supply: Vector
    ranges: Mapping[Hashable, Between]
    commodities: Commodities
    # Supplies were given, though perhaps all are 0.
    states_supplies: bool
    # Whether any of them was a float; `None` if they came as text.
    supply_is_float: bool | None
    node_capacity: Bounds
    zones: tuple[Hashable, ...]
    positions: Mapping[Hashable, tuple[float, float]]
    sources: tuple[Hashable, ...]
    sinks: tuple[Hashable, ...]
    problem: str | None
    allow: Allowance | None = None
    amount: Number | None = None
    maximize: bool = False
    # It was read from a tableau with its supplies in a row, so an answer may be laid out that way too.
    is_turned: bool = False
    name: str
    # What the reader has to say about the file: a column it left unused, say.
    notes: tuple[str, ...]
    # What a reader could not settle. Under a problem's name is why that problem must be refused, under
    # "terminals" why they must not be inferred, and under "sign" how the sign of the supplies was read.
    doubts: Mapping[str, str] = MappingProxyType({})
    # Set by a reader that was asked for them: how many periods each arc takes.
    transit: Vector | None = None
    # In a project on arcs, the name of each arc's activity.
    activities: tuple[str, ...] = ()
    # Set by `over_time`: the arc or the store, and the period, that each arc stands for.
    timeline: Timeline | None = None
    # For "source" and "sink", the nodes that looked like one before the network was changed.
    former_ends: Mapping[str, tuple[Hashable, ...]] = MappingProxyType({})
    # Set by `from_pandas` and `from_networkx`: a copy of what they read, to hand a result back on.
    given: Any = None
    # Where known, each arc's position among those given; ~k for the twin of the two-way arc k.
    arc_origins: Array | None = None

    def __init__(
        self,
        arcs: Iterable[Arc | Sequence[Any]],
        *,
        nodes: Iterable[Hashable] = (),
        supply: Any = 0,
        demand: Any = None,
        commodities: Mapping[Any, Mapping[Any, Any]] | None = None,
        node_capacity: Any = math.inf,
        zones: Iterable[Hashable] = (),
        positions: Mapping[Any, tuple[float, float]] | None = None,
        source: Any = None,
        sink: Any = None,
        problem: str | None = None,
        allow: Allowance | None = None,
        amount: Any = None,
        maximize: bool = False,
        name: str = "",
    ) -> None:
        if isinstance(arcs, str | bytes | Mapping) or not isinstance(arcs, Iterable):
            raise InputError(
                f"a Network takes a list of arcs, not {type(arcs).__name__}; read() opens a file"
            )
        given = fields_of(arcs)
        self._set_arcs(*name_nodes(given["tail"], given["head"], listed_nodes(nodes)), given)
        self._set_supplies(supply, demand, commodities)
        self._set_nodes(node_capacity, zones, positions or {})
        self._set_defaults(source, sink, problem, name, read_question(allow, amount, maximize))

    @classmethod
    def from_arrays(
        cls,
        tails: Any,
        heads: Any,
        capacity: Any,
        *,
        lower: Any = 0,
        gain: Any = 1,
        cost: Any = 0,
        two_way: Any = False,
        fixed_cost: Any = 0,
        min_if_used: Any = 0,
        bounds_at: Any = "tail",
        nodes: Sequence[Hashable] | None = None,
        supply: Any = 0,
        demand: Any = None,
        commodities: Mapping[Any, Mapping[Any, Any]] | None = None,
        node_capacity: Any = math.inf,
        zones: Iterable[Hashable] = (),
        positions: Mapping[Any, tuple[float, float]] | None = None,
        source: Any = None,
        sink: Any = None,
        problem: str | None = None,
        allow: Allowance | None = None,
        amount: Any = None,
        maximize: bool = False,
        name: str = "",
    ) -> "Network":
        """A network from an array for each field. This is the quick way to build a large network.

        One number stands for a whole array. An array with two columns holds intervals, and one with three
        or four columns holds fuzzy numbers.

        Parameters
        ----------
        tails, heads
            The node at which each arc starts, and the node at which it ends.
        capacity, lower, gain, cost, two_way, fixed_cost, min_if_used, bounds_at
            The fields of `Arc`. `cost` may also map each commodity to an array of its own.
        nodes
            The names of the nodes. If they are given, `tails` and `heads` are positions in this list.
        supply, demand, node_capacity
            Each is a mapping by node, or an array with an entry for each node.
        commodities, zones, positions, source, sink, problem, allow, amount, maximize, name
            As for `Network`.

        Returns
        -------
        Network
            Its arcs are in the order of the arrays.

        Raises
        ------
        InputError
            If the arrays differ in length, or a number or a name is wrong.

        Examples
        --------
        >>> import flowmodels as fm
        >>> import numpy as np
        >>> net = fm.Network.from_arrays(np.array([0, 1]), np.array([1, 2]), capacity=np.array([5, 4]))
        >>> fm.max_flow(net, 0, 2).value
        4
        """
        network = cls.__new__(cls)
        columns = capacity, lower, gain, cost, two_way, fixed_cost, min_if_used, bounds_at
        network._set_arcs(*number_nodes(tails, heads, nodes), dict(zip(_ARC_FIELDS, columns, strict=True)))
        network._set_supplies(supply, demand, commodities)
        network._set_nodes(node_capacity, zones, positions or {})
        network._set_defaults(source, sink, problem, name, read_question(allow, amount, maximize))
        return network

    def _set_arcs(
        self, nodes: Sequence[Hashable], tails: Array, heads: Array, given: Mapping[str, Any]
    ) -> None:
        vars(self).update(nodes=nodes, tails=tails, heads=heads)
        size = len(tails)
        vars(self).update(read_arc_columns(given, size, self._blame_arc)._asdict())
        flags = np.asarray(given["two_way"])
        if flags.shape not in ((), (size,)) or (flags.size and flags.dtype.kind not in "biu"):
            raise InputError("two_way must be True or False, once or for each arc")
        if flags.any():
            self._add_twins(np.broadcast_to(flags.astype(bool), size))
        self.tails.flags.writeable = self.heads.flags.writeable = False

    def _add_twins(self, two_way: Mask) -> None:
        has_lower = self.lower.high().differs(0) | self.lower.low().differs(0)
        for field, is_given in (("lower bound", has_lower), ("min if used", self.min_if_used > 0)):
            if (directed := two_way & is_given).any():
                cause = f"a two-way arc cannot have a {field}, which needs a direction"
                raise self._blame_arc(int(np.argmax(directed)), cause)
        order = np.concatenate([np.arange(self.arc_count), np.flatnonzero(two_way)])
        vars(self).update(
            self.columns.of_arcs(order)._asdict(),
            arc_origins=np.concatenate([order[: self.arc_count], ~order[self.arc_count :]]),
            tails=np.concatenate([self.tails, self.heads[two_way]]),
            heads=np.concatenate([self.heads, self.tails[two_way]]),
        )

    def _set_supplies(self, supply: Any, demand: Any, commodities: Any) -> None:
        fixed, ranges = read_supplies(self, supply, demand, self._blame_node)
        vars(self).update(
            supply=fixed,
            ranges=ranges,
            commodities={} if commodities is None else read_commodities(self, commodities),
            states_supplies=hasattr(supply, "__len__") or hasattr(demand, "__len__"),
            supply_is_float=has_floats(supply)
            if demand is None
            else has_floats(demand) or has_floats(supply),
        )

    def _set_nodes(self, limit: Any, zones: Iterable[Hashable], positions: Mapping[Any, Any]) -> None:
        size, blame = self.node_count, self._blame_node
        vars(self).update(
            node_capacity=bounds_column(self.per_node(limit, math.inf), size, "capacity", blame),
            zones=self._known(list(zones) if isinstance(zones, tuple) else zones, "zone"),
            positions={
                self.nodes[self.index(node)]: _point(node, point) for node, point in positions.items()
            },
        )
        rules.require_bounds(self.node_capacity, "capacity", blame)

    def _set_defaults(
        self, source: Any, sink: Any, problem: str | None, name: str, question: Mapping[str, Any]
    ) -> None:
        if problem is not None:
            hooks.require_problem(problem)
        sources, sinks = self._known(source, "source"), self._known(sink, "sink")
        vars(self).update(question, sources=sources, sinks=sinks, problem=problem, name=name, notes=())

    def _known(self, nodes: Any, role: str) -> tuple[Hashable, ...]:
        return tuple(self.nodes[node] for node in self.indices(nodes, role))

    def _blame_arc(self, arc: int, cause: str) -> EntryError:
        return EntryError(f"arc {arc} ({self.arc_name(arc)})", cause, "arc", arc)

    def _blame_node(self, node: int, cause: str) -> EntryError:
        return EntryError(f"node {self.nodes[node]}", cause, "node", node)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Network cannot be changed: replace() and without() give changed copies")

    def replace(
        self,
        *,
        capacity: Any = UNCHANGED,
        lower: Any = UNCHANGED,
        gain: Any = UNCHANGED,
        cost: Any = UNCHANGED,
        fixed_cost: Any = UNCHANGED,
        min_if_used: Any = UNCHANGED,
        bounds_at: Any = UNCHANGED,
        supply: Any = UNCHANGED,
        demand: Any = UNCHANGED,
        node_capacity: Any = UNCHANGED,
        commodities: Any = UNCHANGED,
        zones: Any = UNCHANGED,
        source: Any = UNCHANGED,
        sink: Any = UNCHANGED,
        problem: Any = UNCHANGED,
        allow: Any = UNCHANGED,
        amount: Any = UNCHANGED,
        maximize: Any = UNCHANGED,
        name: Any = UNCHANGED,
    ) -> "Network":
        """A copy with some data changed. All that you do not name stays as it is.

        Parameters
        ----------
        capacity, lower, gain, cost, fixed_cost, min_if_used, bounds_at
            A mapping of the arcs that change, a list for all arcs, or one value for all. Arcs are named as
            for `arc_index`.
        supply, demand, node_capacity
            The same for nodes. A node's new supply or demand takes the place of both its old ones.
        commodities
            Changes the amounts that it names.
        zones, source, sink, problem, allow, amount, maximize, name
            As for `Network`. `None` clears a terminal or an option.

        Returns
        -------
        Network
            It has the same nodes and arcs, in the same order.

        Raises
        ------
        InputError
            If an arc or a node is not in the network, or a new number is wrong.

        Examples
        --------
        >>> import flowmodels as fm
        >>> net = fm.Network([("s", "a", 5), ("a", "t", 4)])
        >>> net.replace(capacity={("a", "t"): 9}).capacity
        [5, 9]
        """
        given = {field: new for field, new in locals().items() if field != "self" and new is not UNCHANGED}
        return editing.replaced(self, given, self._blame_arc, self._blame_node)

    def without(self, *, arcs: Any = (), nodes: Any = None) -> "Network":
        """A copy without some arcs or nodes.

        Parameters
        ----------
        arcs
            An arc, or a list of arcs, named as for `arc_index`.
        nodes
            A node, or a list of nodes. Their arcs are removed too.

        Returns
        -------
        Network
            The arcs that remain keep their order, so later ones get lower positions.

        Raises
        ------
        InputError
            If an arc or a node is not in the network. Also if a node is a terminal, or has a supply or a
            demand: change that first, with `replace`.

        Examples
        --------
        >>> import flowmodels as fm
        >>> net = fm.Network([("s", "a", 5), ("a", "t", 4), ("s", "t", 1)])
        >>> net.without(nodes="a").capacity
        [1]
        """
        return editing.without(self, arcs, nodes)

    def altered(self, **fields: Any) -> "Network":
        """A copy with these attributes replaced, unchecked: for use inside the package."""
        network = copy.copy(self)
        vars(network).update(fields)
        if "nodes" in fields:
            network._forget_positions()
        if network.arc_count != self.arc_count:
            for stale in {"timeline", "arc_origins"} - fields.keys():
                vars(network).pop(stale, None)
        return network

    @property
    def arcs(self) -> Sequence[Arc]:
        return ArcView(self)

    @property
    def columns(self) -> ArcColumns:
        return ArcColumns(*(getattr(self, field) for field in ArcColumns._fields))

    def with_arcs(self, arcs: Array) -> "Network":
        """A copy with only the arcs at these positions, in this order, and with all the nodes."""
        return self.altered(
            tails=self.tails[arcs],
            heads=self.heads[arcs],
            transit=self.transit and self.transit[arcs],
            activities=tuple(np.array(self.activities, object)[arcs]) if self.activities else (),
            timeline=self.timeline and self.timeline.of_arcs(arcs),
            arc_origins=None if self.arc_origins is None else self.arc_origins[arcs],
            **self.columns.of_arcs(arcs)._asdict(),
        )

    @property
    def arc_count(self) -> int:
        return len(self.tails)

    @property
    def node_count(self) -> int:
        return len(self.nodes)

    @property
    def cost_word(self) -> str:
        return "profit" if self.maximize else "cost"

    @property
    def uncertain_columns(self) -> dict[str, Bounds]:
        """Those that hold an interval or a fuzzy number, under the names of their attributes."""
        columns = {field: as_bounds(getattr(self, field)) for field in (*BOUND_FIELDS, *_OTHER_UNCERTAIN)}
        return {field: column for field, column in columns.items() if column.widths is not None}

    @property
    def has_uncertain_bounds(self) -> bool:
        return not self.uncertain_columns.keys().isdisjoint(BOUND_FIELDS)

    def with_numbers(self, columns: Mapping[str, Vector]) -> "Network":
        """A copy with crisp numbers in place of these uncertain columns, unchecked."""
        return self.altered(
            **{field: as_bounds(new) if field in BOUND_FIELDS else new for field, new in columns.items()}
        )

    def ranked(self) -> "Network":
        """A copy in which each uncertain number is replaced by its rank.

        The rank of a triangle (a, b, c) is (a + 2b + c) / 4. That of an interval or a trapezoid is the mean
        of its points.

        Returns
        -------
        Network
            All its numbers are crisp.

        Examples
        --------
        >>> import flowmodels as fm
        >>> fm.Network([("s", "t", (1, 2, 7))]).ranked().capacity
        [3]
        """
        return self.with_numbers({field: column.ranks() for field, column in self.uncertain_columns.items()})

    @property
    def uncertainty(self) -> Uncertainty:
        kinds = {column.uncertainty for column in self.uncertain_columns.values()}
        return "fuzzy" if "fuzzy" in kinds else "interval" if "interval" in kinds else "crisp"

    @property
    def has_gains(self) -> bool:
        return not self.gain.is_all(1)

    @property
    def has_charges(self) -> bool:
        """Whether some arc has a fixed cost, or must carry either nothing or at least some amount."""
        return not (self.fixed_cost.is_all(0) and self.min_if_used.is_all(0))

    @property
    def has_supplies(self) -> bool:
        return bool(self.ranges) or not self.supply.is_all(0)

    def supply_at(self, node: int) -> Supply:
        return self.ranges.get(self.nodes[node]) or self.supply[node]

    def arc_name(self, arc: int) -> str:
        return f"{self.nodes[self.tails[arc]]} → {self.nodes[self.heads[arc]]}"

    def arcs_between(self, tail: Any, head: Any) -> tuple[int, ...]:
        """The positions of the arcs from one node to another.

        Parameters
        ----------
        tail, head
            The two nodes.

        Returns
        -------
        tuple of int
            It is empty if there is no such arc.

        Raises
        ------
        InputError
            If a node is not in the network.

        Examples
        --------
        >>> import flowmodels as fm
        >>> fm.Network([("s", "t", 5), ("t", "s", 1), ("s", "t", 2)]).arcs_between("s", "t")
        (0, 2)
        """
        between = (self.tails == self.index(tail)) & (self.heads == self.index(head))
        return tuple(np.flatnonzero(between).tolist())

    def arc_index(self, arc: Any) -> int:
        """The position of one arc.

        Parameters
        ----------
        arc
            Its position, or `(tail, head)`. Among parallel arcs write `(tail, head, k)`, where `k` counts
            from 0. The two directions of a two-way arc are two arcs.

        Returns
        -------
        int
            The position in `arcs`, and in the `flows` of a result.

        Raises
        ------
        InputError
            If there is no such arc, or if there are several.

        Examples
        --------
        >>> import flowmodels as fm
        >>> net = fm.Network([("s", "t", 5), ("t", "s", 1), ("s", "t", 2)])
        >>> net.arc_index(("t", "s")), net.arc_index(("s", "t", 1))
        (1, 2)
        """
        return editing.arc_index(self, arc)

    def __eq__(self, other: object) -> bool:
        """The same nodes in the same order, and the same arcs, numbers, zones and terminals."""
        if not isinstance(other, Network):
            return NotImplemented
        fields = (*ArcColumns._fields[:-1], "supply", "ranges", "commodities", "node_capacity")
        roles = ("zones", "sources", "sinks")
        return (
            tuple(self.nodes) == tuple(other.nodes)
            and np.array_equal(self.tails, other.tails)
            and np.array_equal(self.heads, other.heads)
            and all(getattr(self, field) == getattr(other, field) for field in fields)
            and all(set(getattr(self, role)) == set(getattr(other, role)) for role in roles)
        )

    def __hash__(self) -> int:
        return hash((self.node_count, self.arc_count))

    def __repr__(self) -> str:
        return f"<Network: {self.node_count} nodes, {self.arc_count} arcs, {self.uncertainty}>"


def _point(node: Hashable, point: Any) -> tuple[float, float]:
    try:
        x, y = map(float, point)
    except (TypeError, ValueError, OverflowError):
        x = y = math.nan
    if not (math.isfinite(x) and math.isfinite(y)):
        raise InputError(f"node {node}: position {excerpt(repr(point))} is not a pair of finite numbers")
    return x, y
