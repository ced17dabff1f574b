"""Tableaux from and to the Python objects that people have them in."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact_argument, show
from flowmodels.core.uncertain import Fuzzy, Interval, bound, points
from flowmodels.formats.intake.tableau.words import DEMAND, SUPPLY, is_forbidden, margin_named
from flowmodels.models.table import model_named, state_problem
from flowmodels.models.transportation import Transportation, tableau_network


class Tableau(NamedTuple):
    """The table of a transportation or assignment problem.

    Attributes
    ----------
    costs
        A list for each row, with `math.inf` in a forbidden cell.
    supply, demand
        The amount of each row, and of each column.
    rows, columns
        Their names.
    """

    costs: list[list[Number]]
    supply: list[Number]
    demand: list[Number]
    rows: tuple[Hashable, ...]
    columns: tuple[Hashable, ...]


def from_tableau(
    costs: Any,
    supply: Any = None,
    demand: Any = None,
    *,
    rows: Sequence[Hashable] | None = None,
    columns: Sequence[Hashable] | None = None,
    maximize: bool = False,
) -> Network:
    """A transportation problem; or, with no supplies and demands, an assignment problem.

    Parameters
    ----------
    costs
        A DataFrame, an array, a list of rows, or `{row: {column: cost}}`. `None`, NaN, an infinity, "-" and
        "M" forbid a cell.
    supply, demand
        Lists, or mappings from names to amounts. A table with names may hold them itself, in a column
        "supply" and a row "demand".
    rows, columns
        Names for the rows and the columns of an array.
    maximize
        The costs are profits.

    Returns
    -------
    Network
        With an arc for each cell that is allowed. `solve` knows which problem it is.

    Raises
    ------
    InputError
        If the table and its margins do not fit together, or a number is wrong.

    Examples
    --------
    >>> from flowmodels import solve
    >>> solve(from_tableau([[4, 6], [5, 3]], supply=[30, 25], demand=[20, 35])).value
    215
    >>> solve(from_tableau([[4, 1], [2, None]])).value
    3
    """
    cells, own_rows, own_columns = _cells(costs)
    rows, columns = (
        own if given is None else list(given) for own, given in ((own_rows, rows), (own_columns, columns))
    )
    for names, size, kind in ((rows, len(cells), "rows"), (columns, cells.shape[1], "columns")):
        if names is not None and not size == len(names) == len(set(names)):
            raise InputError(f"the table has {size} {kind}, and each needs a name of its own")
    if supply is None and demand is None and rows is not None and columns is not None:
        across, down = ([margin_named(str(name)) for name in names] for names in (rows, columns))
        if SUPPLY in across and DEMAND in down:
            cells, rows, columns, across, down = cells.T, columns, rows, down, across
        if across.count(DEMAND) == down.count(SUPPLY) == 1:
            i, j = across.index(DEMAND), down.index(SUPPLY)
            supply, demand = np.delete(cells[:, j], i), np.delete(cells[i], j)
            cells = np.delete(np.delete(cells, i, 0), j, 1)
            rows, columns = [*rows[:i], *rows[i + 1 :]], [*columns[:j], *columns[j + 1 :]]
            del across[i], down[j]
        if any(across) or any(down):
            name = next(name for name, side in zip([*rows, *columns], across + down, strict=True) if side)
            raise InputError(f"{name!r} looks like a margin; leave it out, and give supply= and demand=")
    if (supply is None) != (demand is None):
        raise InputError("give both supply and demand, or for an assignment neither")
    letters = "RC" if supply is None else "SD"
    rows, columns = (
        _names(rows, supply, len(cells), letters[0]),
        _names(columns, demand, cells.shape[1], letters[1]),
    )
    margins = (
        {}
        if supply is None
        else {SUPPLY: _amounts(supply, rows, SUPPLY), DEMAND: _amounts(demand, columns, DEMAND)}
    )
    if cells.dtype.kind in "iuf":
        is_allowed = np.isfinite(cells)
    else:
        is_allowed = np.array([[not _forbids(cell) for cell in row] for row in cells], bool).reshape(
            cells.shape
        )
    return tableau_network(rows, columns, is_allowed, cells[is_allowed], **margins).replace(maximize=maximize)


def to_tableau(network: Network) -> Tableau:
    """The costs, margins and names of a transportation or assignment problem, in its own order.

    Parameters
    ----------
    network
        One in which every arc goes from a node with a supply to a node with a demand.

    Returns
    -------
    Tableau
        A named tuple of `costs`, `supply`, `demand`, `rows` and `columns`. A forbidden cell is `math.inf`.

    Raises
    ------
    InputError
        If the network has another shape, or has bounds on its arcs.

    Examples
    --------
    >>> to_tableau(from_tableau([[4, 1], [2, None]])).costs
    [[4, 1], [2, inf]]
    """
    is_own = isinstance(network, Network) and model_named(network.problem).is_tableau
    if isinstance(network, Network) and "supply" in network.uncertain_columns:
        # No problem is solved here, so its conditions do not matter.
        network = network.altered(allow="surplus", maximize=False)
    problem = state_problem(network, name=None if is_own else Transportation.name)
    assert isinstance(problem, Transportation)
    if problem.has_bounds:
        raise InputError("a tableau has no place for the bounds on this network's arcs")
    costs, supply = [*network.cost.tolist(), math.inf], problem.stated.supply
    return Tableau(
        [[costs[arc] for arc in row] for row in problem.cells.tolist()],
        supply[problem.rows].tolist(),
        (-supply[problem.columns]).tolist(),
        problem.names(problem.rows.tolist()),
        problem.names(problem.columns.tolist()),
    )


def _cells(costs: Any) -> tuple[Any, Sequence[Hashable] | None, Sequence[Hashable] | None]:
    rows = columns = None
    if hasattr(costs, "columns"):
        first = costs.iloc[:, 0] if len(costs.columns) else ()
        if len(first) and all(isinstance(cell, str) for cell in first) and any(map(_is_word, first)):
            costs = costs.set_index(costs.columns[0])
        rows, columns = list(costs.index), list(costs.columns)
        is_plain = all(isinstance(kind, np.dtype) for kind in costs.dtypes) and costs.dtypes.nunique() == 1
        costs = costs.to_numpy() if is_plain else costs.astype(object).where(costs.notna(), None).to_numpy()
    elif isinstance(costs, Mapping) and all(hasattr(row, "items") for row in costs.values()):
        rows, columns = (
            list(costs),
            list(dict.fromkeys(name for row in costs.values() for name in dict(row))),
        )
        costs = [[row.get(name) for name in columns] for row in costs.values()]
    if np.ma.isMaskedArray(costs):
        costs = costs.tolist()
    cells = np.asarray(costs) if isinstance(costs, np.ndarray) else np.array(costs, dtype=object)
    if cells.ndim == 3 and 2 <= cells.shape[2] <= 4:
        # Each cell holds the points of an uncertain cost.
        numbers = map(bound, cells.reshape(-1, cells.shape[2]))
        cells = np.fromiter(numbers, dtype=object).reshape(cells.shape[:2])
    if cells.ndim != 2 or not cells.size:
        raise InputError(
            "costs must be a table: a DataFrame, an array, rows of one length, or {row: {column: cost}}"
        )
    return cells, rows, columns


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and not is_forbidden(cell)


def _forbids(cell: object) -> bool:
    if isinstance(cell, str):
        return is_forbidden(cell.strip())
    return cell is None or (isinstance(cell, float | np.floating) and not math.isfinite(cell))


def _names(given: Sequence[Hashable] | None, margin: Any, size: int, letter: str) -> Sequence[Hashable]:
    if given is None and hasattr(margin, "items") and len(margin) == size:
        return list(margin.keys())
    return [f"{letter}{number + 1}" for number in range(size)] if given is None else given


def _amounts(margin: Any, names: Sequence[Hashable], side: str) -> list[Any]:
    if not isinstance(margin, Iterable) or isinstance(margin, str):
        raise InputError(f"{side} must be a list, or map names to amounts")
    amounts = list(margin)
    if hasattr(margin, "items"):
        if len(own := dict(margin.items())) < len(amounts):
            raise InputError(f"{side} lists a name twice; give each name one amount")
        if odd := [name for name in (*names, *own) if name not in own or name not in names]:
            raise InputError(f"{side} and the table must have the same names, but only one has {odd[0]!r}")
        amounts = [own[name] for name in names]
    if len(amounts) != len(names):
        raise InputError(f"{side} has {len(amounts)} amounts, but the table needs {len(names)}")
    for name, amount in zip(names, amounts, strict=True):
        with suppress(InputError):
            amount = bound(amount)
        for end in points(amount) if isinstance(amount, Interval | Fuzzy) else [amount]:
            if not 0 <= (number := exact_argument(f"the {side} of {name}", end)) < math.inf:
                raise InputError(
                    f"the {side} of {name} must be finite and not negative, but is {show(number)}"
                )
    return amounts
