"""Paths and projects, from the Python objects that people have them in."""

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import exact_argument
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, bound
from flowmodels.models.table import state_problem
from flowmodels.solving import run
from flowmodels.solving.run import Options


def shortest_path(
    network: Any,
    source: Any = None,
    sink: Any = None,
    *,
    rank: bool = False,
    method: str = "auto",
    alpha: Any = None,
    steps: bool = False,
    start: Any = None,
    time_limit: float | None = None,
    via: str | None = None,
    exact: bool = False,
) -> Result:
    """The shortest route, and the distance to every node, with their proof.

    Parameters
    ----------
    network
        A `Network` whose costs are the lengths, a list of `(tail, head, length)`, a DataFrame of arcs, a
        square matrix of distances, or a NetworkX graph.
    source, sink
        Where the route starts and ends. With a source and no sink, the value is the sum of the distances to
        all the nodes that it reaches.
    rank
        Replace each uncertain length by its rank.
    method
        A name from `methods()`, such as "dijkstra", or "auto".
    alpha
        Solve a fuzzy network at this one level.
    steps
        Record what the method does, in `result.steps`.
    start
        An earlier result or a flow, for a flow method to begin from.
    time_limit
        Seconds, after which `TimeLimitError` is raised.
    via
        "pulp" or "pyomo", to solve the LP through that library.
    exact
        Keep to fractions, however large the network is.

    Returns
    -------
    Result
        With `route`, `ties`, `distances` and `predecessors`. Its status is "infeasible" if there is no
        route, and "unbounded" if a cycle of negative length lies on the way.

    Raises
    ------
    InputError
        If a length or a node is wrong, or the method cannot solve this network.

    Examples
    --------
    >>> result = shortest_path([("s", "a", 2), ("a", "t", 3), ("s", "t", 9)], "s", "t")
    >>> result.value, result.route.nodes, result.distances["a"]
    (5, ('s', 'a', 't'), 2)
    """
    options = Options(
        method=method, alpha=alpha, steps=steps, start=start, time_limit=time_limit, via=via, exact=exact
    )
    return _solved(network, source, sink, "shortest-path", rank, options)


def longest_path(
    network: Any,
    source: Any = None,
    sink: Any = None,
    *,
    rank: bool = False,
    method: str = "auto",
    alpha: Any = None,
    steps: bool = False,
    start: Any = None,
    time_limit: float | None = None,
    via: str | None = None,
    exact: bool = False,
) -> Result:
    """The longest route, which in a project is the critical path, with its proof.

    Parameters
    ----------
    network
        A project from `from_activities`, or anything that `shortest_path` takes.
    source, sink
        Where the route starts and ends. A project needs neither.
    rank
        Replace each uncertain length by its rank.
    method
        A name from `methods()`, such as "critical-path", or "auto".
    alpha
        Solve a fuzzy network at this one level.
    steps
        Record what the method does, in `result.steps`.
    start
        An earlier result or a flow, for a flow method to begin from.
    time_limit
        Seconds, after which `TimeLimitError` is raised.
    via
        "pulp" or "pyomo", to solve the LP through that library.
    exact
        Keep to fractions, however large the network is.

    Returns
    -------
    Result
        With the `route`, and with the early and late times in `schedule`.

    Raises
    ------
    InputError
        If a length or a node is wrong, or the method cannot solve this network.

    Examples
    --------
    >>> longest_path([("s", "a", 2), ("a", "t", 3), ("s", "t", 4)], "s", "t").route.nodes
    ('s', 'a', 't')
    """
    options = Options(
        method=method, alpha=alpha, steps=steps, start=start, time_limit=time_limit, via=via, exact=exact
    )
    return _solved(network, source, sink, "longest-path", rank, options)


def from_activities(activities: Any) -> Network:
    """A project, from its activities with their durations and predecessors.

    Parameters
    ----------
    activities
        Rows of `(activity, duration, predecessors)`, a mapping from each activity to the other two, or a
        DataFrame with such columns. Predecessors are a list, or text such as "A, B".

    Returns
    -------
    Network
        For `longest_path`.

    Raises
    ------
    InputError
        If a row has another shape, a duration is wrong, or a predecessor is not among the activities.

    Examples
    --------
    >>> longest_path(from_activities([("A", 3, ""), ("B", 2, ""), ("C", 4, "A, B")])).route.nodes
    ('A', 'C')
    """
    from flowmodels.formats.intake.projects.predecessors import project_of

    if hasattr(activities, "columns"):
        return _from_frame(activities, "longest-path", is_project=True)
    if isinstance(activities, Mapping):
        activities = [
            (name, *(own if isinstance(own, tuple | list) else [own])) for name, own in activities.items()
        ]
    rows = list(activities) if isinstance(activities, Iterable) else []
    for row in rows or [activities]:
        if not isinstance(row, tuple | list) or len(row) not in (2, 3) or not isinstance(row[0], Hashable):
            raise InputError(f"{excerpt(repr(row))} is not (activity, duration, predecessors)")
    durations = [
        bound(row[1])
        if isinstance(row[1], tuple | list | Fuzzy)
        else exact_argument(f"the duration of {row[0]}", row[1])
        for row in rows
    ]
    before = [row[2] if len(row) == 3 else None for row in rows]
    return project_of([row[0] for row in rows], durations, [before], lambda cause, _: InputError(cause))


def _solved(given: Any, source: Any, sink: Any, problem: str, rank: bool, options: Options) -> Result:
    notes: tuple[str, ...] = ()
    if hasattr(given, "is_directed"):
        from flowmodels.interop.graphs import from_networkx

        given = from_networkx(given, problem=problem)
    elif hasattr(given, "tocoo"):
        given = _from_sparse(given.tocoo(copy=True))
    elif hasattr(given, "to_numpy") and hasattr(given, "columns"):
        if len(given) == len(given.columns) and set(given.index) == set(given.columns):
            rows = given[list(given.index)].to_numpy(object).tolist()
            given = _from_matrix(rows, list(given.index))
        else:
            given = _from_frame(given, problem)
    elif isinstance(given, Iterable) and not isinstance(given, str | Mapping):
        rows = given.tolist() if isinstance(given, np.ndarray) else list(given)
        if _is_matrix(rows, is_array=isinstance(given, np.ndarray)):
            notes = ("The rows are read as a matrix of distances, in which 0 is no arc.",)
            given = _from_matrix(rows, range(len(rows)))
        else:
            given = Network([_arc(position, arc) for position, arc in enumerate(rows)])
    result = run.solve(state_problem(given, source, sink, problem, rank=rank), **options)
    return replace(result, notes=(*notes, *result.notes)) if notes else result


def _is_matrix(rows: list[Any], *, is_array: bool) -> bool:
    """Three rows of three numbers could also be three arcs. Tuples always are."""
    size = len(rows)
    if not rows or not all(isinstance(row, list | tuple | np.ndarray) and len(row) == size for row in rows):
        return False
    if not all(cell is None or isinstance(cell, numbers.Number) for row in rows for cell in row):
        return False
    if size != 3 or isinstance(rows[0], tuple):
        return size != 3
    diagonal = [row[n] for n, row in enumerate(rows)]
    if not all(map(_is_gap, diagonal)) and (is_array or len(set(diagonal)) == 1):
        raise InputError(
            "three rows of three numbers may be arcs or a matrix; give arcs as a list of tuples "
            "(tail, head, length), and a matrix with 0 on its diagonal"
        )
    return all(map(_is_gap, diagonal))


def _is_gap(cell: Any) -> bool:
    return cell is None or cell in (0, math.inf) or (isinstance(cell, float) and math.isnan(cell))


def _from_matrix(rows: list[Any], nodes: Sequence[Hashable]) -> Network:
    cells = ((nodes[i], nodes[j], cell) for i, row in enumerate(rows) for j, cell in enumerate(row))
    return Network([Arc(i, j, math.inf, cost=cell) for i, j, cell in cells if not _is_gap(cell)], nodes=nodes)


def _from_sparse(matrix: Any) -> Network:
    """Each stored entry is an arc."""
    if matrix.shape[0] != matrix.shape[-1] or len(matrix.shape) != 2:
        raise InputError(f"a matrix of distances must be square, not {matrix.shape}")
    matrix.sum_duplicates()
    kept = matrix.data != math.inf
    ends = matrix.row[kept], matrix.col[kept]
    return Network.from_arrays(*ends, math.inf, cost=matrix.data[kept], nodes=range(matrix.shape[0]))


def _from_frame(given: Any, problem: str, *, is_project: bool = False) -> Network:
    from flowmodels.formats.files.source import Origin
    from flowmodels.formats.intake.projects import tables as activities
    from flowmodels.formats.options import Options as Reading
    from flowmodels.formats.tables.records import Records
    from flowmodels.interop.frames import _Rows
    from flowmodels.interop.given import Given
    from flowmodels.interop.intake import read_arcs, with_notes

    frame = given if given.index.names == [None] else given.reset_index()
    records = frame.astype(object).where(frame.notna(), None).rename(columns=str).to_dict("records")
    table = Records(Origin("the frame"), records, lambda row: f"row {row}", "column")
    reading = Reading(decimal="point", problem=problem)
    if activities.is_on_arcs(table, reading):
        network = activities.read_arc_activities(table, reading)
    elif is_project or activities.lists_predecessors(table.headings):
        network = activities.read_activities(table, reading)
    else:
        arcs = _Rows(given)
        network = with_notes(read_arcs(arcs, reading, states_supplies=False), arcs.origin)
        return Given(network, arcs.kept(given, network), attributes=dict(given.attrs)).attached()
    return with_notes(network, table.origin)


def _arc(position: int, arc: Any) -> Arc:
    if isinstance(arc, Arc):
        return arc
    if isinstance(arc, str) or not hasattr(arc, "__len__") or len(arc) != 3:
        raise InputError(f"arc {position}: {excerpt(repr(arc))} is not (tail, head, length)")
    tail, head, length = arc.tolist() if hasattr(arc, "tolist") else arc
    return Arc(tail, head, math.inf, cost=length)
