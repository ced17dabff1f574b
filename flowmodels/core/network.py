"""The network: arcs identified by position, held in arrays."""

import copy
import difflib
import math
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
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
from flowmodels.core.number_names import NumberNames
from flowmodels.core.numbers import Number
from flowmodels.core.question import Allowance, read_question
from flowmodels.core.ranges import Between, Supply
from flowmodels.core.supplies import Commodities, read_commodities, read_supplies
from flowmodels.core.text import excerpt, first_few
from flowmodels.core.timeline import Timeline
from flowmodels.core.uncertain import Bounds, Uncertainty, as_bounds
from flowmodels.core.vector import Array, Mask, Vector

_ARC_FIELDS = ("capacity", "lower", "gain", "cost", "two_way", "fixed_cost", "min_if_used", "bounds_at")
BOUND_FIELDS, _OTHER_UNCERTAIN = ("capacity", "lower", "node_capacity"), ("cost", "gain", "supply")


class Network(Displayed):
    """An immutable network, from `Arc`s or `(tail, head, capacity)` triples.

    `supply`, `demand`, `node_capacity` and `positions` map nodes to values, and `commodities` maps names
    to supplies. `zones` carry no through traffic. `source`, `sink`, `problem`, `allow`, `amount` and
    `maximize` are what to solve when the caller does not say.

    >>> Network([("s", "a", 5), Arc("a", "t", 4, gain=0.5)]).arcs[1].gain
    Fraction(1, 2)
    """

    nodes: Sequence[Hashable]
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
    # Other names that find a node, such as a GraphML id beside its name.
    aliases: Mapping[Hashable, Hashable] = MappingProxyType({})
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
        """A network from one array per column; a single number stands for a whole column.

        Uncertain numbers are arrays with two to four columns. With `nodes`, `tails` and `heads` are
        positions in it. `supply`, `demand` and `node_capacity` are mappings, or have one entry per node.
        `cost` may map the names of commodities to their own columns.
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

    def per_node(self, values: Any, default: float) -> Any:
        """A mapping by node as a list in the order of the nodes."""
        if not hasattr(values, "items"):
            return default if values is None else values
        entries: list[Any] = [default] * self.node_count
        for node, value in values.items():
            entries[self.index(node)] = value
        return entries if len(values) else default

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
        """A copy with other data, stated and checked as for a new network. All else is kept.

        A field of arcs or nodes takes a mapping of those that change, or a whole column, or one number for
        all. Arcs are named as for `arc_index`. A node's new supply or demand takes the place of both its
        old ones. `commodities` changes the amounts that it names. `None` clears a terminal or an option.

        >>> Network([("s", "a", 5), ("a", "t", 4)]).replace(capacity={("a", "t"): 9}).capacity
        [5, 9]
        """
        given = {field: new for field, new in locals().items() if field != "self" and new is not UNCHANGED}
        return editing.replaced(self, given, self._blame_arc, self._blame_node)

    def without(self, *, arcs: Any = (), nodes: Any = None) -> "Network":
        """A copy without these arcs, and without these nodes and their arcs. Later arcs move up.

        A terminal, or a node with a supply or a demand, is refused: `replace` that first.

        >>> Network([("s", "a", 5), ("a", "t", 4), ("s", "t", 1)]).without(nodes="a").arcs[0].capacity
        1
        """
        return editing.without(self, arcs, nodes)

    def altered(self, **fields: Any) -> "Network":
        """A copy with these attributes replaced, unchecked: for use inside the package."""
        network = copy.copy(self)
        vars(network).update(fields)
        if "nodes" in fields:
            vars(network).pop("_positions_by_name", None)
            vars(network).pop("_positions_by_text", None)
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
        """A crisp copy, with each uncertain number replaced by its rank: (a + 2b + c) / 4 for a triangle.

        >>> Network([("s", "t", (1, 2, 7))]).ranked().capacity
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
        """The positions of the arcs from one node to another."""
        between = (self.tails == self.index(tail)) & (self.heads == self.index(head))
        return tuple(np.flatnonzero(between).tolist())

    def arc_index(self, arc: Any) -> int:
        """The position of an arc: given as that, as `(tail, head)`, or as `(tail, head, k)`.

        `k` counts parallel arcs from 0. The two directions of a two-way arc are two arcs.
        """
        return editing.arc_index(self, arc)

    @cached_property
    def _positions_by_name(self) -> dict[Hashable, int]:
        return dict(zip(self.nodes, range(len(self.nodes)), strict=True))

    @cached_property
    def _positions_by_text(self) -> dict[str, int | None]:
        """Of the nodes that are not text, by how they print; `None` where several print alike."""
        positions: dict[str, int | None] = {}
        for position, node in enumerate(self.nodes):
            if not isinstance(node, str):
                positions[str(node)] = None if str(node) in positions else position
        return positions

    def find(self, node: Any) -> int | None:
        """The position of a node. Files name nodes in text, so 7 finds "7", and "(0, 1)" finds (0, 1)."""
        if not isinstance(node, Hashable):
            return None
        node = self.aliases.get(node, node)
        spellings = [node]
        if isinstance(node, int | np.integer):
            spellings = [int(node), str(node)]
        elif isinstance(node, str) and node.isdecimal() and len(node) < 19 and str(int(node)) == node:
            spellings.append(int(node))
        elif isinstance(node, str):
            # An accent may be typed as part of its letter or apart from it.
            spellings += [unicodedata.normalize(form, node) for form in ("NFC", "NFD")]
        if isinstance(self.nodes, NumberNames):
            return next((self.nodes.position_of(n) for n in spellings if isinstance(n, int)), None)
        if isinstance(self.nodes, range):
            return next(
                (self.nodes.index(n) for n in spellings if isinstance(n, int) and n in self.nodes), None
            )
        found = next((self._positions_by_name[n] for n in spellings if n in self._positions_by_name), None)
        return self._positions_by_text.get(node) if found is None and isinstance(node, str) else found

    def index(self, node: Any, role: str = "node") -> int:
        position = self.find(node)
        if position is not None:
            return position
        names = {str(name).casefold(): str(name) for name in self.nodes[:20_000]}
        close = difflib.get_close_matches(excerpt(str(node), 200).casefold(), names, n=3)
        some = first_few((excerpt(str(name)) for name in self.nodes), 8)
        hint = (
            f"did you mean {' or '.join(repr(names[name]) for name in close)}?"
            if close
            else f"its nodes are {some}"
        )
        raise InputError(f"the {role} {excerpt(repr(node), 80)} is not in the network; {hint}")

    def indices(self, nodes: Any, role: str = "node") -> tuple[int, ...]:
        """The positions of one node, of a collection of them, or of none."""
        if nodes is None:
            return ()
        is_one_name = isinstance(nodes, tuple) and bool(nodes) and self.find(nodes[0]) is None
        if (
            isinstance(nodes, str)
            or not isinstance(nodes, Iterable)
            or is_one_name
            or self.find(nodes) is not None
        ):
            return (self.index(nodes, role),)
        return tuple(dict.fromkeys(self.index(node, role) for node in nodes))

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
