"""Networks from pandas tables with a row for each arc."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.assembly import only_minus_one
from flowmodels.formats.intake.column_choice import IGNORE
from flowmodels.formats.intake.commodities.matching import names_in, with_commodities
from flowmodels.formats.intake.commodities.tables import with_commodity_names
from flowmodels.formats.intake.nodes.reader import NodeTables
from flowmodels.formats.options import Options
from flowmodels.interop.frame_tables import ArcRows, SideRows, copied, require_frame
from flowmodels.interop.given import OURS, Given, Table, meaning
from flowmodels.interop.intake import ignored_keys, read_arcs, with_notes


def from_pandas(
    frame: Any,
    *,
    tail: Hashable = "from",
    head: Hashable = "to",
    capacity: Any = "capacity",
    lower: Any = "lower",
    gain: Hashable = "gain",
    cost: Hashable = "cost",
    fixed_cost: Hashable = "fixed_cost",
    min_if_used: Hashable = "min_if_used",
    bounds_at: str | None = None,
    undirected: Any = None,
    nodes: Any = None,
    commodities: Any = None,
    supply: Any = 0,
    demand: Any = None,
    node_capacity: Any = math.inf,
    ignore: Any = None,
    problem: str | None = None,
) -> Network:
    """The network in a DataFrame with a row for each arc. Columns are read as those of a CSV file are.

    The network keeps a copy of the index and of the other columns, for `to_pandas`.

    Parameters
    ----------
    frame
        A pandas DataFrame. The ends of the arcs are two of its columns, or its index of (from, to).
    tail, head
        The names of those columns, or of those levels of the index. Left alone, they find the usual ones.
    capacity, lower, gain, cost, fixed_cost, min_if_used
        The name of a column, or one number for every arc. Left alone, they find the usual headings. An
        uncertain number may be a list of two to four columns. `None` leaves out any but the capacity.
    bounds_at
        "head" if bounds and costs apply to what arrives.
    undirected
        True, False or the name of a column of them. Left alone, it finds a column such as "two-way".
    nodes, commodities
        DataFrames that are like the files which `read` takes. `commodities` may also be as for `Network`.
    supply, demand, node_capacity
        Mappings or Series by node.
    ignore
        A column, or a list of them, to leave out.
    problem
        The problem to keep with the network. For a path problem, a "weight" or a "length" is enough.

    Returns
    -------
    Network
        Its arcs follow the rows. The second arc of each two-way row comes after them all.

    Raises
    ------
    InputError
        If a value is wrong, or a column that could change the answer is not understood.

    Examples
    --------
    >>> import pandas as pd
    >>> from_pandas(pd.DataFrame({"source": ["s"], "target": ["t"], "size": [5]}), capacity="size").capacity
    [5]
    """
    require_frame(frame)
    if capacity is None:
        raise InputError(f"capacity must name one of the columns, {list(frame.columns)[:12]}, or be a number")
    table = ArcRows(frame, (tail, head))
    beside = [key for side in (nodes, commodities) for key in getattr(side, "columns", ())]
    ignore = ignored_keys(ignore, [*table.keys, *beside], "column")
    table.ignore_keys(ignore)
    asked = {"from": tail, "to": head, "capacity": capacity, "lower": lower, "gain": gain, "cost": cost}
    asked |= {"fixed-cost": fixed_cost, "min-if-used": min_if_used}
    table.choose_all(asked, {field: field.replace("-", "_") for field in asked}, _carried_by(frame))
    if undirected is not None:
        table.choose_direction(undirected)
    is_undirected = isinstance(undirected, bool | np.bool_) and bool(undirected)
    frames = {"nodes": nodes, "commodities": None if isinstance(commodities, Mapping) else commodities}
    sides = {
        title: SideRows(side, title, table.origin.notes) for title, side in frames.items() if side is not None
    }
    options = Options(
        undirected=is_undirected, bounds_at=bounds_at, commodity_names=names_in(commodities), problem=problem
    )
    has_supplies = any(hasattr(given, "__len__") for given in (supply, demand, nodes, commodities))
    network = read_arcs(table, with_commodity_names(options, sides.values()), states_supplies=has_supplies)
    network = network if problem is None else network.replace(problem=problem)
    _warn_of_minus_one(network, table.origin)
    # Checking the names of the nodes once more is slow, and is needed only to place values on them.
    if type(supply) is not int or supply != 0 or demand is not None or node_capacity is not math.inf:
        given = Network([], nodes=network.nodes, supply=supply, demand=demand, node_capacity=node_capacity)
        kept = ("supply", "ranges", "states_supplies", "node_capacity")
        network = network.altered(**{name: getattr(given, name) for name in kept})
    if sides:
        ignored = [*map(str, ignore), *(_carried_by(nodes) if nodes is not None else ())]
        tables = NodeTables(network, Options(columns={IGNORE: ignored}))
        for title, side in sides.items():
            if len(side):
                network = tables.add(side) if title == "nodes" else tables.add_commodities(side)
    network = with_commodities(network, commodities) if isinstance(commodities, Mapping) else network
    network = with_notes(network, table.origin)
    read = Given(network, table.kept(frame, network), attributes=dict(frame.attrs))
    if nodes is not None:
        # A table of nodes may spell 7 as "7".
        names = [network.nodes[network.index(name)] for name in sides["nodes"].node_names]
        copies = copied(nodes)
        fields = {key: name for key in copies if key not in ignored and (name := meaning(key, of_nodes=True))}
        read = replace(read, nodes=Table(copies, fields, index=nodes.index.copy()), node_names=names)
    return read.attached()


def _carried_by(frame: Any) -> Mapping[str, bool]:
    return dict(frame.attrs.get(OURS, {}).get("carried", {}))


def _warn_of_minus_one(network: Network, origin: Origin) -> None:
    """A frame often comes from a file, where -1 may stand for no bound."""
    if only_minus_one(network.columns.as_stated().lower):
        origin.note("a lower bound of -1 lets flow run against the arrow; for none, write 0")
