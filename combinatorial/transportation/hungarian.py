"""The Hungarian method of Kuhn, as it is done by hand: on the matrix, with covering lines."""

from combinatorial.graph import Graph
from combinatorial.numbers import Number
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind
from combinatorial.trace import Trace
from combinatorial.transportation.grid import Entry, Grid
from combinatorial.transportation.tableau import Cell, Tableau


def hungarian(graph: Graph, *, maximise: bool = False, trace: Trace | None = None) -> Outcome:
    """The best assignment. Each row supplies 1 and each column demands 1. O(n⁴).

    A number taken from a whole row or column changes the cost of every assignment alike. So numbers are
    taken, u from the rows and v from the columns, until a whole assignment can be made on zeros.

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
        Its `flows` are 1 on the pairs that were chosen, and its `value` is their cost.

    Raises
    ------
    ValueError
        If the graph is not an assignment problem.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, hungarian
    >>> from math import inf
    >>> jobs = Graph(4, [0, 0, 1, 1], [2, 3, 2, 3], [inf] * 4, cost=[4, 1, 2, 3], supply=[1, 1, -1, -1])
    >>> hungarian(jobs).value
    3
    """
    if set(graph.supply) - {1, -1}:
        raise ValueError("in an assignment each node has the supply 1 or -1")
    matrix = _Matrix(tableau := Tableau(graph, maximise, trace, is_matrix=True))
    lines = range(len(tableau.supply))
    matrix.u = [min(row) for row in tableau.cost]
    matrix.tell_reduction("row", matrix.u)
    matrix.v = [min(matrix.at((i, j)) for i in lines) for j in lines]
    matrix.tell_reduction("column", matrix.v)
    while True:
        tableau.trace.tick("covering the zeros")
        rows, columns = matrix.cover()
        if len(rows) + len(columns) == len(lines):
            matrix.tell_cover(rows, columns, None)
            break
        least = min(
            ((i, j) for i in lines if i not in rows for j in lines if j not in columns), key=matrix.at
        )
        matrix.tell_cover(rows, columns, least)
        matrix.adjust(rows, columns, matrix.at(least))
    tableau.amount = {(i, j): 1 for j, i in matrix.row_of.items()}
    pairs = sorted(tableau.amount)
    text = f"Choose one zero in each row and column: {', '.join(map(tableau.name, pairs))}"
    tableau.tell(StepKind.LABEL, text, pairs, table=matrix.grid)
    return tableau.conclude(matrix.u, matrix.v)


class _Matrix:
    """The reduced costs, and a largest set of zeros of which no two share a line."""

    def __init__(self, tableau: Tableau) -> None:
        self.tableau, self.size = tableau, len(tableau.supply)
        self.u: list[Number] = [0] * self.size
        self.v: list[Number] = [0] * self.size
        self.row_of: dict[int, int] = {}

    def at(self, cell: Cell) -> Number:
        return self.tableau.cost_of(cell) - self.u[cell[0]] - self.v[cell[1]]

    def cover(self) -> tuple[set[int], set[int]]:
        """The fewest rows and columns that cover all zeros. By König's theorem, one for each chosen zero."""
        lines = range(self.size)
        zeros = [[j for j in lines if self.at((i, j)) == 0] for i in lines]
        while True:
            column_of = {i: j for j, i in self.row_of.items()}
            ticked, ticked_from = [i for i in lines if i not in column_of], dict[int, int]()
            for i in ticked:
                fresh = [j for j in zeros[i] if j not in ticked_from]
                ticked_from |= dict.fromkeys(fresh, i)
                ticked += [self.row_of[j] for j in fresh if j in self.row_of]
            column = next((j for j in ticked_from if j not in self.row_of), None)
            if column is None:
                self.tableau.trace.counts["covers"] += 1
                return set(lines) - set(ticked), set(ticked_from)
            # A free column was reached, so one more zero can be chosen, by swapping along the way to it.
            self.tableau.trace.counts["augmentations"] += 1
            while column is not None:
                self.row_of[column] = ticked_from[column]
                column = column_of.get(ticked_from[column])

    def adjust(self, rows: set[int], columns: set[int], least: Number) -> None:
        self.u = [taken if i in rows else taken + least for i, taken in enumerate(self.u)]
        self.v = [taken - least if j in columns else taken for j, taken in enumerate(self.v)]
        self.tableau.trace.counts["adjustments"] += 1
        text = (
            f"Subtract {self.tableau.term(least)} from each uncovered entry, and add it where two lines cross"
        )
        self.tableau.tell(StepKind.RELABEL, text, amount=least, table=self.grid)

    def mark(self, cell: Cell, entry: Entry) -> Entry:
        return entry._replace(cost=self.tableau.cost_text(self.at(cell)))

    def grid(self) -> Grid:
        return self.tableau.grid(self.mark)

    def tell_reduction(self, side: str, taken: list[Number]) -> None:
        margin = {"subtracted": list(map(self.tableau.cost_text, taken))}
        margins = (margin, {}) if side == "row" else ({}, margin)
        text = f"Subtract from each {side} its least entry"
        self.tableau.tell(
            StepKind.MATRIX, text, table=lambda: self.tableau.grid(self.mark, *margins), phase=side
        )

    def tell_cover(self, rows: set[int], columns: set[int], least: Cell | None) -> None:
        tableau, lines = self.tableau, range(self.size)

        def mark(cell: Cell, entry: Entry) -> Entry:
            drawn = ("ew" if cell[0] in rows else "") + ("ns" if cell[1] in columns else "")
            return self.mark(cell, entry)._replace(lines=drawn, is_chosen=cell == least)

        def table() -> Grid:
            across = {"line": ["--" if i in rows else "" for i in lines]}
            return tableau.grid(mark, across, {"line": ["|" if j in columns else "" for j in lines]})

        names = [tableau.row_names[i] for i in sorted(rows)] + [
            tableau.column_names[j] for j in sorted(columns)
        ]
        text = f"Cover the zeros with the fewest lines: {', '.join(names)}"
        text += f"\nThat is {len(names)} of the {self.size} needed"
        if least is None:
            text += ", so the zeros hold a complete assignment"
        else:
            text += f"; the least uncovered entry is {tableau.cost_text(self.at(least))}"
        tableau.tell(
            StepKind.CUT, text, table=table, rows=tuple(sorted(rows)), columns=tuple(sorted(columns))
        )
