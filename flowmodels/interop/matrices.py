"""Square matrices, dense or sparse, whose entry (i, j) belongs to the arc from node i to node j."""

import warnings
from collections.abc import Hashable, Mapping, Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Vector
from flowmodels.formats.network_columns import every_number
from flowmodels.interop.arrays import as_array, flow_columns, needing, network_of


class _Entries(NamedTuple):
    """`cells` count along the rows of a matrix with `size` of them."""

    size: int
    cells: Array
    values: Array


def from_matrix(
    capacity: Any,
    *,
    nodes: Sequence[Hashable] | None = None,
    lower: Any = 0,
    gain: Any = 1,
    cost: Any = 0,
    fixed_cost: Any = 0,
    min_if_used: Any = 0,
    bounds_at: str = "tail",
    supply: Any = 0,
    demand: Any = None,
    commodities: Mapping[Any, Mapping[Any, Any]] | None = None,
) -> Network:
    """The network in a square matrix, whose entry (i, j) belongs to the arc from node i to node j.

    Parameters
    ----------
    capacity
        A list of rows, a NumPy array, a DataFrame or a SciPy sparse matrix. In a dense matrix, 0 or `None`
        is no arc. In a sparse one, each stored entry is an arc.
    nodes
        Their names. Otherwise they are a DataFrame's labels, or 0, 1, 2, ….
    lower, gain, cost, fixed_cost, min_if_used
        Matrices too, or one number for all. `cost` may map each commodity to its own.
    bounds_at
        "head" if bounds and costs apply to what arrives.
    supply, demand, commodities
        As for `Network.from_arrays`.

    Returns
    -------
    Network
        Its arcs are in the order of the rows.

    Raises
    ------
    InputError
        If a matrix is not square, the matrices differ in size, or a number is wrong.

    Examples
    --------
    >>> from_matrix([[0, 5, 1], [0, 0, 4], [0, 0, 0]], nodes=["s", "a", "t"]).capacity
    [5, 1, 4]
    """
    labels = list(capacity.index) if hasattr(capacity, "columns") else None
    arcs = _entries(capacity, "capacity", labels)
    if nodes is not None and len(nodes) != arcs.size:
        raise InputError(f"nodes has {len(nodes)} names for a matrix of {arcs.size} rows")

    def on_arcs(field: str, values: Any) -> Any:
        if isinstance(values, Mapping) and not hasattr(values, "tocoo") and field == "cost":
            return {name: on_arcs(field, own) for name, own in values.items()}
        is_matrix = hasattr(values, "__len__") and not isinstance(values, str)
        return _on_arcs(arcs, _entries(values, field, labels), field) if is_matrix else values

    given = {"lower": lower, "gain": gain, "cost": cost, "fixed_cost": fixed_cost, "min_if_used": min_if_used}
    others = {field: on_arcs(field, values) for field, values in given.items()}
    others |= {"bounds_at": bounds_at, "supply": supply, "demand": demand, "commodities": commodities}
    tails, heads = np.divmod(arcs.cells, max(arcs.size, 1))
    names = (labels or range(arcs.size)) if nodes is None else nodes
    return Network.from_arrays(tails, heads, arcs.values, nodes=names, **others)


# The counterpart of `to_scipy`, under the name that people look for.
from_scipy = from_matrix


def _entries(matrix: Any, field: str, labels: list[Hashable] | None) -> _Entries:
    if hasattr(matrix, "columns"):
        matrix = _aligned(matrix, field, labels)
    is_sparse = hasattr(matrix, "tocoo")
    table: Any = matrix.tocoo() if is_sparse else _dense(matrix)
    if len(table.shape) != 2 or table.shape[0] != table.shape[1]:
        raise InputError(
            f"the {field} matrix must be square, with rows of equal length, not of shape {table.shape}"
        )
    if is_sparse:
        cells = table.row.astype(np.int64) * table.shape[0] + table.col
        order = np.argsort(cells, kind="stable")
        cells, values = cells[order], table.data[order]
    else:
        flat = table.ravel()
        cells = np.flatnonzero([_is_arc(cell) for cell in flat] if flat.dtype.kind not in "biuf" else flat)
        values = flat[cells]
    return _Entries(table.shape[0], cells, values.astype(np.int64) if values.dtype == bool else values)


def _dense(matrix: Any) -> Array:
    if hasattr(matrix, "dtype"):
        return np.asarray(np.ma.filled(matrix, 0))
    # Cell by cell: NumPy would round large integers beside floats, and take an interval for another axis.
    try:
        rows = [np.fromiter(row, dtype=object) for row in matrix]
        return np.stack(rows) if rows else np.zeros((0, 0))
    except (TypeError, ValueError):
        raise InputError("a matrix must be square: a list of rows of equal length, or an array") from None


def _is_arc(cell: Any) -> bool:
    """What cannot be compared with 0, such as pandas' NA, is refused later as no number."""
    return bool(cell != 0) if isinstance(cell, Number | np.bool_) else cell is not None


def _aligned(frame: Any, field: str, labels: list[Hashable] | None) -> Array:
    """Rows and columns in one order, whatever theirs was."""
    labels = list(frame.index) if labels is None else labels
    if not all(axis.is_unique and set(axis) == set(labels) for axis in (frame.index, frame.columns)):
        raise InputError(
            f"the {field} matrix must have the same nodes, once each, as its rows and its columns"
        )
    mixed = frame.dtypes.nunique() > 1
    return np.asarray(frame.reindex(index=labels, columns=labels).to_numpy(dtype=object if mixed else None))


def _on_arcs(arcs: _Entries, other: _Entries, field: str) -> Array:
    if other.size != arcs.size:
        raise InputError(f"the {field} matrix has {other.size} rows, and the capacity matrix {arcs.size}")
    if np.array_equal(arcs.cells, other.cells):
        return other.values
    if any(len(np.unique(part.cells)) < len(part.cells) for part in (arcs, other)):
        raise InputError(
            f"with repeated entries, the {field} matrix must store the same ones as the capacity"
        )
    on_arc = np.isin(other.cells, arcs.cells)
    if field == "lower" and (stray := ~on_arc & (other.values != 0)).any():
        place = divmod(int(other.cells[np.argmax(stray)]), arcs.size)
        raise InputError(f"the lower bound at {place} has no arc: the capacity there is 0")
    values = np.zeros(len(arcs.cells), dtype=other.values.dtype)
    values[np.searchsorted(arcs.cells, other.cells[on_arc])] = other.values[on_arc]
    return values


def to_matrix(subject: Network | Result, *, field: str | None = None) -> Array:
    """A network's capacities, or a result's flows, as a square array.

    Rows follow `network.nodes`, and parallel arcs are added up. Bounds and costs are those of what enters an
    arc.

    Parameters
    ----------
    subject
        A network, or a result that has a flow.
    field
        Another number to show, such as "lower", "cost" or "flow:coal".

    Returns
    -------
    numpy.ndarray
        Numbers that floats would change stay exact, in an array of objects.

    Raises
    ------
    InputError
        If the field is unknown or uncertain, or if parallel arcs would have to share a cost or a gain.

    Examples
    --------
    >>> to_matrix(Network([("s", "a", 5), ("a", "t", 4)])).tolist()
    [[0, 5, 0], [0, 0, 4], [0, 0, 0]]
    """
    size, cells, values = _summed(subject, field)
    matrix = np.zeros(size * size, dtype=values.dtype)
    matrix[cells] = values
    return matrix.reshape(size, size)


def to_scipy(subject: Network | Result, *, field: str | None = None) -> Any:
    """A network's capacities, or a result's flows, as a sparse matrix that is laid out as by `to_matrix`.

    Parameters
    ----------
    subject
        A network, or a result that has a flow.
    field
        Another number to show, such as "lower", "cost" or "flow:coal".

    Returns
    -------
    scipy.sparse.csr_array
        It cannot hold exact fractions, so a warning says if any were rounded.

    Raises
    ------
    InputError
        Where `to_matrix` does, and if a number is beyond the range of floats.

    Examples
    --------
    >>> to_scipy(Network([("s", "a", 5), ("a", "t", 4)])).data.tolist()
    [5, 4]
    """
    with needing("scipy"):
        from scipy import sparse
    size, cells, values = _summed(subject, field)
    if values.dtype == object:
        exact = Vector.of(values)
        values = exact.floats()
        if ((np.isinf(values) != exact.is_unlimited()) | ((values == 0) & exact.differs(0))).any():
            raise InputError("some numbers are beyond the range of floats; to_matrix keeps them exact")
        warnings.warn("Some numbers were rounded to floats; to_matrix keeps them exact.", stacklevel=2)
    rows, columns = (part.astype(np.int32) for part in np.divmod(cells, max(size, 1)))
    return sparse.csr_array((values, (rows, columns)), shape=(size, size))


def _summed(subject: Network | Result, field: str | None) -> _Entries:
    network = network_of(subject)
    columns = {**every_number(network.columns), **flow_columns(subject)}
    field = field or ("flow" if "flow" in columns else "capacity")
    if field not in columns:
        raise InputError(f"field must be one of {', '.join(columns)}, not {field!r}")
    chosen = columns[field]
    column = chosen.crisp if isinstance(chosen, Bounds) else chosen
    places = network.tails.astype(np.int64) * network.node_count + network.heads
    cells, cell_of = np.unique(places, return_inverse=True)
    if len(cells) < len(places) and field.partition(":")[0] not in ("capacity", "lower", "flow", "arrives"):
        arc = int(np.argmax(np.bincount(cell_of)[cell_of] > 1))
        raise InputError(f"the parallel arcs {network.arc_name(arc)} cannot share one {field} in a matrix")
    unlimited = np.isin(np.arange(len(cells)), cell_of[column.is_unlimited()])
    totals = Vector.where(unlimited, np.inf, column.sum_by(cell_of, len(cells)))
    return _Entries(network.node_count, cells, as_array(totals))
