"""Networks of lengths and projects, from the Python objects that people have them in."""

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import exact_argument
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Fuzzy, bound
from flowmodels.formats.intake.tableau.words import is_forbidden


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
    >>> import flowmodels as fm
    >>> fm.longest_path(fm.from_activities([("A", 3, ""), ("B", 2, ""), ("C", 4, "A, B")])).route.nodes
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


def network_of_lengths(given: Any, problem: str) -> tuple[Any, tuple[str, ...]]:
    """With any notes. What is none of the other kinds of object is left as it is."""
    if hasattr(given, "is_directed"):
        from flowmodels.interop.graphs import from_networkx

        return from_networkx(given, problem=problem), ()
    if hasattr(given, "tocoo"):
        return _from_sparse(given.tocoo(copy=True)), ()
    if hasattr(given, "to_numpy") and hasattr(given, "columns"):
        nodes = list(given.index)
        if len(nodes) != len(given.columns) or set(nodes) != set(given.columns):
            return _from_frame(given, problem), ()
        cells = given[nodes].astype(object).to_numpy(na_value=None)
        # The labels 0, 1 and 2 are also those of three arcs with no headings.
        if nodes != list(given.columns) or nodes != [0, 1, 2]:
            return _from_matrix(cells.tolist(), nodes), ()
        given = cells
    if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
        return given, ()
    rows = given.tolist() if isinstance(given, np.ndarray) else list(given)
    if _is_matrix(rows, is_array=isinstance(given, np.ndarray)):
        note = "The rows are read as a matrix of distances, in which 0 is no arc."
        return _from_matrix(rows, range(len(rows))), (note,)
    return Network([_arc(position, arc) for position, arc in enumerate(rows)]), ()


def _is_matrix(rows: list[Any], *, is_array: bool) -> bool:
    """Three rows of three numbers could also be three arcs. Tuples always are."""
    size = len(rows)
    if not rows or not all(isinstance(row, list | tuple | np.ndarray) and len(row) == size for row in rows):
        return False
    if not all(isinstance(cell, numbers.Number) or _is_gap(cell) for row in rows for cell in row):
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
    if isinstance(cell, str):
        return is_forbidden(cell.strip())
    return cell is None or cell in (0, math.inf) or (isinstance(cell, float) and math.isnan(cell))


def _from_matrix(rows: list[Any], nodes: Sequence[Hashable]) -> Network:
    cells = ((nodes[i], nodes[j], cell) for i, row in enumerate(rows) for j, cell in enumerate(row))
    return Network([Arc(i, j, math.inf, cost=cell) for i, j, cell in cells if not _is_gap(cell)], nodes=nodes)


def _from_sparse(matrix: Any) -> Network:
    """Each stored entry is an arc. Repeated entries add up, as in SciPy's own shortest paths."""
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
    from flowmodels.interop.frames import from_pandas
    from flowmodels.interop.intake import with_notes

    has_labels = given.index.names != [None] and not given.columns.isin(given.index.names).any()
    frame = given.reset_index() if has_labels else given
    records = frame.astype(object).where(frame.notna(), None).rename(columns=str).to_dict("records")
    table = Records(Origin("the frame"), records, lambda row: f"row {row}", "column")
    reading = Reading(decimal="point", problem=problem)
    if activities.is_on_arcs(table, reading):
        network = activities.read_arc_activities(table, reading)
    elif is_project or activities.lists_predecessors(table.headings):
        network = activities.read_activities(table, reading)
    else:
        return from_pandas(given, problem=problem)
    return with_notes(network, table.origin)


def _arc(position: int, arc: Any) -> Arc:
    if isinstance(arc, Arc):
        return arc
    if isinstance(arc, str) or not hasattr(arc, "__len__") or len(arc) != 3:
        raise InputError(f"arc {position}: {excerpt(repr(arc))} is not (tail, head, length)")
    tail, head, length = arc.tolist() if hasattr(arc, "tolist") else arc
    return Arc(tail, head, math.inf, cost=length)
