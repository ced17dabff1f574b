"""Three rules for a first allocation. Each picks a cell, and gives it as much as its row and column allow."""

from collections.abc import Callable, Iterable
from heapq import nsmallest
from itertools import product

from combinatorial.graph import Graph
from combinatorial.numbers import Number, number_text
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind
from combinatorial.trace import Trace
from combinatorial.transportation.grid import Entry, Grid
from combinatorial.transportation.tableau import Cell, Tableau


def north_west(graph: Graph, *, maximise: bool = False, trace: Trace | None = None) -> Outcome:
    """From the top left corner, right when a demand is met and down when a supply is used up. O(m + n).

    Parameters
    ----------
    graph
        A `Graph` whose arcs have no limits, and lead from supplies to demands.
    maximise
        Read the costs as profits.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        Its `flows` are a first allocation, which need not be the best. Its `value` is their cost.

    Raises
    ------
    ValueError
        If the graph is not a transportation problem.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, north_west
    >>> from math import inf
    >>> graph = Graph(4, [0, 0, 1, 1], [2, 3, 2, 3], [inf] * 4, cost=[9, 1, 1, 9], supply=[3, 4, -5, -2])
    >>> north_west(graph).flows
    [3, 0, 2, 2]
    """
    return _alone(north_west, Tableau(graph, maximise, trace))


def least_cost(graph: Graph, *, maximise: bool = False, trace: Trace | None = None) -> Outcome:
    """The cheapest open cell first; of equal ones, that which takes the most. O(mn(m + n)).

    Parameters
    ----------
    graph
        A `Graph` whose arcs have no limits, and lead from supplies to demands.
    maximise
        Read the costs as profits.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        Its `flows` are a first allocation, which need not be the best. Its `value` is their cost.

    Raises
    ------
    ValueError
        If the graph is not a transportation problem.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, least_cost
    >>> from math import inf
    >>> graph = Graph(4, [0, 0, 1, 1], [2, 3, 2, 3], [inf] * 4, cost=[9, 1, 1, 9], supply=[3, 4, -5, -2])
    >>> least_cost(graph).flows
    [1, 2, 4, 0]
    """
    return _alone(least_cost, Tableau(graph, maximise, trace))


def vogel(graph: Graph, *, maximise: bool = False, trace: Trace | None = None) -> Outcome:
    """The cheapest cell of the row or column that would lose the most by missing it. O(mn(m + n)).

    Parameters
    ----------
    graph
        A `Graph` whose arcs have no limits, and lead from supplies to demands.
    maximise
        Read the costs as profits.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        Its `flows` are a first allocation, which need not be the best. Its `value` is their cost.

    Raises
    ------
    ValueError
        If the graph is not a transportation problem.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, vogel
    >>> from math import inf
    >>> graph = Graph(4, [0, 0, 1, 1], [2, 3, 2, 3], [inf] * 4, cost=[9, 1, 1, 9], supply=[3, 4, -5, -2])
    >>> vogel(graph).flows
    [1, 2, 4, 0]
    """
    return _alone(vogel, Tableau(graph, maximise, trace))


class _Filling:
    """What is left of each supply and demand, and the rows and columns that are still open."""

    def __init__(self, tableau: Tableau) -> None:
        self.tableau, self.supply, self.demand = tableau, [*tableau.supply], [*tableau.demand]

    @property
    def open_lines(self) -> tuple[list[int], list[int]]:
        rows, columns = ([at for at, left in enumerate(side) if left] for side in (self.supply, self.demand))
        return rows, columns

    def rank(self, cell: Cell) -> tuple[Number, Number]:
        return self.tableau.cost_of(cell), -min(self.supply[cell[0]], self.demand[cell[1]])

    def cheapest(self, cells: Iterable[Cell]) -> Cell:
        listed = list(cells)
        self.tableau.trace.counts["cells compared"] += len(listed)
        return min(listed, key=self.rank)

    def allocate(self, cell: Cell, why: str, *penalties: dict[int, Number]) -> None:
        (i, j), tableau = cell, self.tableau
        tableau.trace.tick("finding a first allocation")
        tableau.trace.counts["allocations"] += 1
        (rows, columns), have, need = self.open_lines, self.supply[i], self.demand[j]
        tableau.amount[cell] = amount = min(have, need)
        self.supply[i], self.demand[j] = have - amount, need - amount

        def mark(at: Cell, entry: Entry) -> Entry:
            is_open = at == cell or (at[0] in rows and at[1] in columns)
            return entry._replace(is_chosen=at == cell, is_closed=not is_open)

        def table() -> Grid:
            right, below = ({"left": list(map(number_text, side))} for side in (self.supply, self.demand))
            for margins, own in zip((right, below), penalties, strict=False):
                lines = range(len(margins["left"]))
                margins["penalty"] = [tableau.cost_text(own[at]) if at in own else "" for at in lines]
            return tableau.grid(mark, right, below)

        least = f"min({number_text(have)}, {number_text(need)}) = {number_text(amount)}"
        text = f"{why}: allocate {least} to {tableau.name(cell)}"
        tableau.tell(StepKind.PUSH, text, [cell], amount, table, cell=cell)


def _from_the_corner(filling: _Filling) -> None:
    """Where a row and a column end together, a 0 below keeps the staircase whole."""
    i = j = 0
    while i < len(filling.supply) and j < len(filling.demand):
        filling.allocate((i, j), "North-west corner")
        if filling.supply[i] == 0 and i + 1 < len(filling.supply):
            i += 1
        else:
            j += 1


def _by_least_cost(filling: _Filling) -> None:
    while any(filling.supply):
        cell = filling.cheapest(product(*filling.open_lines))
        filling.allocate(cell, f"The least open cost is {filling.tableau.cost_text(filling.rank(cell)[0])}")


def _by_penalties(filling: _Filling) -> None:
    """A penalty is the difference between a line's two least open costs. Ties go to the cheaper cell."""
    tableau = filling.tableau
    while min(map(len, filling.open_lines)) > 1:
        rows, columns = filling.open_lines
        of_rows = {i: _penalty(tableau.cost[i][j] for j in columns) for i in rows}
        of_columns = {j: _penalty(tableau.cost[i][j] for i in rows) for j in columns}
        tableau.trace.counts["penalties"] += len(rows) + len(columns)
        largest = max(*of_rows.values(), *of_columns.values())
        cells = product(rows, columns)
        i, j = filling.cheapest((i, j) for i, j in cells if largest in (of_rows[i], of_columns[j]))
        line = tableau.row_names[i] if of_rows[i] == largest else tableau.column_names[j]
        penalty, least = tableau.cost_text(largest), tableau.cost_text(tableau.cost[i][j])
        why = f"The largest penalty is {penalty}, for {line}, whose least open cost is {least}"
        filling.allocate((i, j), why, of_rows, of_columns)
    while any(filling.supply):
        rows, columns = filling.open_lines
        why = f"Only one {'row' if len(rows) == 1 else 'column'} is open"
        filling.allocate(filling.cheapest(product(rows, columns)), why)


def _penalty(costs: Iterable[Number]) -> Number:
    least, second = nsmallest(2, costs)
    return second - least


_RULES = {north_west: _from_the_corner, least_cost: _by_least_cost, vogel: _by_penalties}


def fill(tableau: Tableau, method: Callable[..., Outcome]) -> None:
    """By the rule of one of the three methods."""
    if method not in _RULES:
        raise ValueError("a first allocation is found by north_west, least_cost or vogel")
    _RULES[method](_Filling(tableau))


def _alone(method: Callable[..., Outcome], tableau: Tableau) -> Outcome:
    fill(tableau, method)
    used, basis = sum(map(bool, tableau.amount.values())), len(tableau.supply) + len(tableau.demand) - 1
    text = f"The first allocation has {tableau.total_text(in_full=True)}"
    if used < basis:
        text += f"\nIt is degenerate: it uses {used} cells, and m + n - 1 = {basis}"
    tableau.tell(StepKind.RESULT, text)
    return tableau.outcome("estimate" if tableau.forbidden_in_use else "feasible")
