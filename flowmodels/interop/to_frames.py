"""Networks and results as pandas tables."""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.core.timeline import ByPeriod
from flowmodels.core.vector import Vector
from flowmodels.formats.network_columns import arc_data, commodity_columns, node_columns
from flowmodels.formats.options import require_choice
from flowmodels.interop import duals
from flowmodels.interop.arrays import as_array, flow_columns, needing, network_of
from flowmodels.interop.given import ABSENT, OURS, Kept, carried, put, require_given, take
from flowmodels.solving.analysis.sensitivity import Sensitivity


def to_pandas(
    subject: Network | Result | Sensitivity | ByPeriod,
    *,
    table: str = "arcs",
    reduced_costs: bool = False,
    sensitivity: bool = False,
    as_given: bool = False,
) -> Any:
    """A DataFrame with a row for each arc, and for a result its "flow".

    It has "from", "to", "capacity" and the other columns in use. If the network came from `from_pandas` or
    `from_networkx`, your own index and columns are there too. A column that floats would change, such as one
    with thirds, keeps its exact numbers as objects.

    Parameters
    ----------
    subject
        A network or a result. A sensitivity analysis gives a row for each of its rates, and
        `result.by_period` gives one for each arc or store in each period.
    table
        "arcs", "nodes" or "commodities". For an optimal result, the table of nodes has each "price".
    reduced_costs
        Add each arc's "reduced_cost", at those prices.
    sensitivity
        Add how the optimum changes with each number in the table. For the capacity, the columns are
        "capacity_slope_below", "capacity_slope_above", "capacity_range_low" and "capacity_range_high".
    as_given
        Give a copy of your own frame of arcs, with only the flow added. A two-way row then stays one row,
        and "back_flow" is what goes from its head to its tail.

    Returns
    -------
    pandas.DataFrame

    Raises
    ------
    InputError
        If the result has no flow, or has no reduced costs or rates where they are asked for. With
        `as_given`, if the network did not come from `from_pandas`.

    Examples
    --------
    >>> import pandas as pd
    >>> from flowmodels import from_pandas, min_cost_flow
    >>> roads = pd.DataFrame({"from": "a", "to": "b", "capacity": 4, "cost": [1, 3]}, index=["old", "new"])
    >>> result = min_cost_flow(from_pandas(roads, supply={"a": 5, "b": -5}))
    >>> to_pandas(result, reduced_costs=True)
        from to  capacity  cost  flow  reduced_cost
    old    a  b         4     1     4            -2
    new    a  b         4     3     1             0
    """
    with needing("pandas"):
        import pandas
    require_choice("table", table or "", ("arcs", "nodes", "commodities"))
    is_network = not isinstance(subject, Sensitivity | ByPeriod)
    if (reduced_costs or as_given) and not (is_network and table == "arcs"):
        raise InputError("reduced_costs and as_given are for the table of arcs of a network or a result")
    if sensitivity and (not is_network or table == "commodities"):
        raise InputError("sensitivity is for the table of arcs or of nodes of a result")
    if isinstance(subject, Sensitivity):
        return pandas.DataFrame(subject.table(), dtype=object)
    if isinstance(subject, ByPeriod):
        plan = subject.columns().items()
        return pandas.DataFrame({name: as_array(c) if isinstance(c, Vector) else c for name, c in plan})
    network = network_of(subject)
    if table == "commodities":
        cells = commodity_columns(network, network.nodes)
        return pandas.DataFrame({name: _series(column) for name, column in cells.items()})
    kept = Kept(network, as_given=as_given)
    require_given(kept, of_graph=False)
    answers: dict[str, Any] = duals.price_columns(subject) if table == "nodes" else {}
    if reduced_costs:
        answers |= duals.reduced_cost_column(subject)
    if sensitivity:
        answers |= duals.rate_columns(subject, of_nodes=table == "nodes")
    if table == "nodes":
        return _node_frame(kept, answers)
    return _arc_frame(kept, flow_columns(subject), answers)


def _arc_frame(kept: Kept, flows: Mapping[str, Vector], answers: Mapping[str, Any]) -> Any:
    import pandas

    net, table = kept.network, kept.given.arcs
    if answers and kept.as_given and (kept.is_twin.any() or len(kept.arcs) < net.arc_count):
        raise InputError("each direction of a two-way row has figures of its own, so leave as_given out")
    names = _series(net.nodes)
    ends = {"from": names.iloc[net.tails], "to": names.iloc[net.heads]}
    ours = {**({} if kept.as_given else ends), **arc_data(net)}
    columns = kept.arc_columns(ours)
    if table.index is None:
        columns = {name: columns[name] for name in (*ours, *columns)}
    flows_shown = kept.answer_columns(flows)
    columns |= flows_shown
    for name, column in answers.items():
        put(columns, name, take(column, kept.arcs))
    index = pandas.RangeIndex(net.arc_count) if table.index is None else table.index[kept.rows]
    if table.levels and kept.is_twin.any() and not kept.as_given:
        levels = index.to_frame(index=False, name=list(range(index.nlevels)))
        for side, level in table.levels.items():
            levels[level] = ends[side].array
        index = levels.set_index(list(levels.columns)).index.set_names(index.names)
    if not kept.as_given and index.names == [None] and index.equals(pandas.RangeIndex(net.arc_count)):
        index = index.rename("arc")
    others = answers if kept.as_given else [key for key in columns if key not in (*ours, *flows)]
    frame = _frame(columns, index, carried(others, table), answers)
    if table.levels:
        marks = frame.attrs.setdefault(OURS, {"carried": {}})
        marks |= {"index": list(index.names), "levels": dict(table.levels)}
    if table.index is not None:
        frame.attrs = {
            key: value for key, value in kept.given.attributes.items() if key != OURS
        } | frame.attrs
    return frame


def _node_frame(kept: Kept, answers: Mapping[str, Any]) -> Any:
    """The network's own columns take the place of those that its supplies and capacities were read from."""
    import pandas

    net, table = kept.network, kept.given.nodes
    ours = node_columns(net, net.nodes, of_all=True)
    columns: dict[Hashable, Any] = {name: _series(column) for name, column in ours.items()}
    for key, column in kept.node_columns().items():
        if key not in table.fields and key not in ours:
            columns[key] = column
    for name, column in answers.items():
        put(columns, name, column)
    has_labels = table.index is not None and (kept.node_rows >= 0).all()
    index = table.index[kept.node_rows] if has_labels else pandas.RangeIndex(len(ours.get("node", ())))
    others = [key for key in columns if key not in ours]
    return _frame(columns, index, carried(others, table, of_nodes=True), answers)


def _frame(
    columns: Mapping[Hashable, Any], index: Any, others: Mapping[str, bool], answers: Mapping[str, Any]
) -> Any:
    """Its `attrs` tell `from_pandas` and `check` which columns only came along."""
    import pandas

    frame = pandas.DataFrame({name: _column(values) for name, values in columns.items()}).set_axis(index)
    if others:
        frame.attrs[OURS] = {"carried": others, "answers": list(answers)}
    return frame


def _column(values: Any) -> Any:
    import pandas

    if hasattr(values, "iloc"):
        return values.reset_index(drop=True)
    if not isinstance(values, list):
        array = as_array(values)
        return pandas.Series(array, dtype=array.dtype)
    values = [None if value is ABSENT else value for value in values]
    kinds = set(map(type, values)) - {type(None)}
    if kinds and kinds <= {int, Fraction, float}:
        exact = as_array(Vector.of(value for value in values if type(value) in (int, Fraction)))
        if exact.dtype == np.int64 and len(exact) == len(values):
            return pandas.Series(exact)
        if exact.dtype == np.float64 or (exact.dtype == np.int64 and (np.abs(exact) < 2**53).all()):
            return pandas.Series([math.nan if value is None else float(value) for value in values])
    return _series(values)


def _series(values: Sequence[Any]) -> Any:
    """Values of several types stay as they are."""
    import pandas

    series = pandas.Series(np.fromiter(values, dtype=object, count=len(values)), dtype=object)
    return series.infer_objects() if len(set(map(type, values))) == 1 else series
