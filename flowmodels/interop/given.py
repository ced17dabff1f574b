"""The frame or graph that a network was read from, kept so that a result can be handed back on it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.uncertain import Bounds, as_bounds
from flowmodels.core.vector import Array, Vector
from flowmodels.formats.intake.arcs.copies import GIVEN
from flowmodels.formats.intake.arcs.directions import DIRECTION_FIELDS
from flowmodels.formats.intake.nodes.supplies import is_amount
from flowmodels.formats.intake.vocabulary import ARC_WORDS, NODE_WORDS, WEIGHTS
from flowmodels.formats.network_columns import every_number

# The key under which a graph's attributes, or a frame's `attrs`, keep what belongs to the whole network.
OURS = "flowmodels"
# In a column, the entry of an edge or a node that lacks the attribute.
ABSENT = ...
ENDS = ("from", "to")

_FIELD_OF = {"weight": "cost", "length": "cost"}


class Table(NamedTuple):
    """A copy of the user's columns, as lists or Series. `fields` says what some of them were read as.

    The `converted` columns do not hold the network's own numbers: they are percentages, say, or the points
    of an uncertain number. `levels` has the level of a frame's `index` that holds "from" or "to".
    """

    columns: Mapping[Hashable, Any] = {}
    fields: Mapping[Hashable, str] = {}
    converted: frozenset[Hashable] = frozenset()
    index: Any = None
    levels: Mapping[str, int] = {}


@dataclass(frozen=True, eq=False)
class Given:
    """`network` is as it was read. `node_names` has the node in each row of `nodes`."""

    network: Network
    arcs: Table
    nodes: Table = field(default_factory=Table)
    node_names: Sequence[Hashable] = ()
    attributes: Mapping[Hashable, Any] = field(default_factory=dict)
    # NetworkX's class, and a multigraph's keys.
    graph_type: Any = None
    keys: Sequence[Hashable] | None = None

    def attached(self) -> Network:
        net = self.network
        origins = np.arange(net.arc_count) if net.arc_origins is None else net.arc_origins
        return net.altered(given=self, arc_origins=origins)


class Kept:
    """What was given, for the arcs and nodes that a network has now.

    There is a row for each arc. With `as_given` there is one for each row or edge that was given, and `arcs`
    has the arc that stands for it: the one as listed, or for an undirected graph the one with more flow.
    """

    def __init__(self, network: Network, *, as_given: bool = False, flows: Vector | None = None) -> None:
        self.network, self.as_given = network, as_given
        origins = _origins(network)
        self.is_read = origins is not None
        self.given: Given = network.given if self.is_read else Given(network, Table())
        self.arcs = np.arange(network.arc_count)
        origins = self.arcs if origins is None else origins
        self._all_rows = np.where(origins < 0, ~origins, origins)
        self.is_undirected = as_given and self.is_read and _is_undirected(self.given.graph_type)
        if as_given:
            is_second = origins < 0
            if self.is_undirected and flows is not None:
                other = flows.sum_by(self._all_rows, self.given.network.arc_count)[self._all_rows] - flows
                is_second = (flows < other) | (is_second & ~(flows > other))
            order = np.lexsort((is_second, self._all_rows))
            self.arcs = order[np.unique(self._all_rows[order], return_index=True)[1]]
        self.rows, self.is_twin = self._all_rows[self.arcs], origins[self.arcs] < 0

    def arc_columns(self, ours: Mapping[str, Any]) -> dict[Hashable, Any]:
        """The user's columns with today's numbers, and then the network's own columns."""
        table = self.given.arcs
        now, then = _numbers(self.network), _numbers(self.given.network)
        now = {name: column[self.arcs] for name, column in now.items()}
        changed = {name for name in now if name not in then or now[name] != then[name][self.rows]}
        columns: dict[Hashable, Any] = {}
        for key, values in table.columns.items():
            read_as = table.fields.get(key, "")
            if read_as in (*DIRECTION_FIELDS, "reverse") and not self.as_given:
                # Each row is now one arc, which goes one way.
                continue
            if read_as == "bounds_at":
                columns[key] = np.where(self.network.is_metered_at_head[self.arcs], "head", "tail").tolist()
            elif read_as in ENDS and read_as in ours and self.is_twin.any():
                columns[key] = take(ours[read_as], self.arcs)
            elif read_as in changed and key not in table.converted:
                columns[key] = now[read_as]
            elif read_as in now or read_as not in then:
                columns[key] = take(values, self.rows)
        if not self.as_given:
            solved = {"", *(_FIELD_OF.get(name, name) for name in ours)}
            for key in [key for key in columns if key not in table.fields and meaning(key) not in solved]:
                # It was left out, but whoever reads these columns would take it for data.
                make_way(columns, key)
        plain = {name for key, name in table.fields.items() if key not in table.converted}
        for name, column in ours.items():
            meant = _FIELD_OF.get(name, name)
            if self.as_given and self.is_read and (meant not in changed or meant in plain):
                continue
            if table.fields.get(name) != meant or name in table.converted:
                if meant not in table.levels:
                    put(columns, name, take(column, self.arcs))
            elif not self.as_given and not _is_complete(columns[name], meant):
                columns[name] = take(column, self.arcs)
        return columns

    def answer_columns(self, flows: Mapping[str, Vector]) -> dict[Hashable, Any]:
        return {key: part for name, own in flows.items() for key, part in self._flows(name, own).items()}

    def node_columns(self) -> dict[Hashable, list[Any]]:
        """By position. Where a node's supply or capacity has been replaced, the old one is left out."""
        table, columns = self.given.nodes, {}
        for key, values in table.columns.items():
            rows = np.where(self.replaced_nodes(table.fields.get(key, "")), -1, self.node_rows)
            columns[key] = take([*as_list(values), ABSENT], rows)
        return columns

    def replaced_nodes(self, read_as: str) -> Array:
        """Those at which this field is no longer as it was read."""
        net, old = self.network, self.given.network
        if read_as != "node-capacity" and not is_amount(read_as):
            return np.zeros(net.node_count, bool)
        before = _positions(net.nodes, old.nodes)
        if read_as == "node-capacity":
            return _differ(net.node_capacity, old.node_capacity, before)
        is_replaced = _differ(net.supply, old.supply, before)
        pairs: list[Any] = [(net.ranges, old.ranges)]
        for name in {*net.commodities, *old.commodities}:
            pairs.append((net.commodities.get(name, {}), old.commodities.get(name, {})))
        moved = [node for now, then in pairs for node in (*now, *then) if now.get(node) != then.get(node)]
        places = _positions(moved, net.nodes)
        is_replaced[places[places >= 0]] = True
        return is_replaced

    @cached_property
    def node_rows(self) -> Array:
        """Each node's row among those given, or -1."""
        return _positions(self.network.nodes, self.given.node_names)

    def _flows(self, name: str, flows: Vector) -> dict[Hashable, Any]:
        if not self.as_given:
            return {name: flows}
        back = flows.sum_by(self._all_rows, self.given.network.arc_count)[self.rows] - flows[self.arcs]
        if self.is_undirected:
            return {name: flows[self.arcs]} | ({} if back.is_all(0) else {f"back_{name}": back})
        if len(self.arcs) == len(flows) and not self.is_twin.any():
            return {name: flows[self.arcs]}
        # A row whose own arc was removed stands for its twin.
        return {
            name: Vector.where(self.is_twin, 0, flows[self.arcs]),
            f"back_{name}": Vector.where(self.is_twin, flows[self.arcs], back),
        }


def require_given(kept: Kept, *, of_graph: bool) -> None:
    if kept.as_given and not (kept.is_read and of_graph == (kept.given.graph_type is not None)):
        reader = "from_networkx" if of_graph else "from_pandas"
        raise InputError(f"as_given needs a network that {reader} made; for any other, leave it out")


def meaning(key: Hashable, *, of_nodes: bool = False) -> str:
    """The field that a reader would take this key for, if that could change an answer."""
    if of_nodes:
        name = NODE_WORDS.field(str(key).partition(":")[0]) or ""
        return "node-capacity" if name == "capacity" else name if is_amount(name) else ""
    name = "cost" if key in WEIGHTS else ARC_WORDS.field(str(key)) or ""
    return "" if name in ENDS else name.replace("-", "_")


def carried(keys: Any, table: Table, *, of_nodes: bool = False) -> dict[str, bool]:
    """For reading these columns again: they are left out, and some are worth a note."""
    return {
        str(key): table.fields.get(key, "to") not in ENDS or bool(meaning(key, of_nodes=of_nodes))
        for key in keys
    }


def put(columns: dict[Hashable, Any], name: str, values: Any) -> None:
    """A user's column of this name makes way."""
    make_way(columns, name)
    columns[name] = values


def make_way(columns: dict[Hashable, Any], name: Hashable) -> None:
    if name in columns:
        put(columns, f"{GIVEN}{name}", columns.pop(name))


def take(values: Any, rows: Array) -> Any:
    if isinstance(values, list):
        return list(map(values.__getitem__, rows.tolist()))
    return values.iloc[rows] if hasattr(values, "iloc") else values[rows]


def as_list(values: Any) -> list[Any]:
    if not hasattr(values, "iloc"):
        return list(values)
    return [ABSENT if lacks else value for value, lacks in zip(values.tolist(), values.isna(), strict=True)]


def _is_undirected(graph_type: Any) -> bool:
    return graph_type is not None and not graph_type().is_directed()


def _is_complete(values: Any, read_as: str) -> bool:
    """Whether a frame's own column, with its own dtype, can stand for the network's."""
    if not hasattr(values, "iloc"):
        return False
    # A float32 was read as its own shortest decimal, which Python's float does not have.
    is_exact = values.dtype.kind in "iu" or (values.dtype.kind == "f" and "64" in str(values.dtype))
    return read_as in ENDS or (is_exact and not values.isna().any())


def _numbers(network: Network) -> dict[str, Bounds]:
    return {name: as_bounds(column) for name, column in every_number(network.columns.as_stated()).items()}


def _differ(now: Any, then: Any, places: Array) -> Array:
    pairs = zip(as_bounds(now), as_bounds(then)[places], strict=True)
    return np.array([mine != theirs for mine, theirs in pairs], bool)


def _positions(nodes: Sequence[Hashable], among: Sequence[Hashable]) -> Array:
    position = dict(zip(among, range(len(among)), strict=True))
    return np.array([position.get(node, -1) for node in nodes], np.intp)


def _origins(network: Network) -> Array | None:
    """`None` unless each arc still joins the nodes that it was given with. Over time, say, it does not."""
    if network.given is None or (origins := network.arc_origins) is None:
        return None
    old, is_twin = network.given.network, origins < 0
    rows, before = np.where(is_twin, ~origins, origins), _positions(network.nodes, old.nodes)
    tails, heads = before[network.tails], before[network.heads]
    tails, heads = np.where(is_twin, heads, tails), np.where(is_twin, tails, heads)
    return origins if (tails == old.tails[rows]).all() and (heads == old.heads[rows]).all() else None
