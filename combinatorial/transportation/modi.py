"""The modified distribution method: the simplex method, on a tableau."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import cycle

from combinatorial.graph import Graph
from combinatorial.numbers import Number, number_text
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind
from combinatorial.trace import Trace
from combinatorial.transportation.grid import Entry, Grid
from combinatorial.transportation.starts import fill, north_west
from combinatorial.transportation.tableau import Cell, Tableau

_MOST_EQUATIONS = 20
_STALLS_PER_LINE = 1


def modi(
    graph: Graph,
    *,
    maximise: bool = False,
    inner: Callable[..., Outcome] = north_west,
    start: Sequence[Number] | None = None,
    zeros: Iterable[Cell] = (),
    trace: Trace | None = None,
) -> Outcome:
    """The best allocation, from `start` or else from the one that `inner` finds. O(mn) for each pivot.

    The occupied cells form a tree, which fixes u and v. The cell with the most negative improvement index
    enters. After m + n pivots in a row that move nothing, the first negative one enters instead, until
    something moves. That is Bland's rule, which cannot cycle.

    Parameters
    ----------
    graph
        A `Graph` whose arcs have no limits, and lead from supplies to demands.
    maximise
        Read the costs as profits.
    inner
        What finds the first allocation: `north_west`, `least_cost` or `vogel`.
    start
        A first allocation of your own, with an amount for each arc.
    zeros
        The cells, as (row, column), in which `start` has a written 0. The dummy row or column is −1.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        Its `flows` are the best allocation, and its `value` is their cost.

    Raises
    ------
    ValueError
        If the graph is not a transportation problem, or `inner` or `start` is wrong.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, modi
    >>> from math import inf
    >>> graph = Graph(4, [0, 0, 1, 1], [2, 3, 2, 3], [inf] * 4, cost=[9, 1, 1, 9], supply=[3, 4, -5, -2])
    >>> modi(graph).flows
    [1, 2, 4, 0]
    """
    tableau, stalled = Tableau(graph, maximise, trace), 0
    if start is None:
        fill(tableau, inner)
    else:
        _take(tableau, start)
    _complete_basis(tableau, _placed(tableau, zeros))
    while True:
        tableau.trace.tick("pivoting")
        u, v, order = _potentials(tableau)
        index = {(i, j): tableau.cost[i][j] - u[i] - v[j] for i, j in tableau.cells}
        tableau.trace.counts["improvement indices"] += len(index) - len(tableau.amount)
        negative = [cell for cell in index if index[cell] < 0]
        uses_bland = stalled >= _STALLS_PER_LINE * (len(u) + len(v))
        entering = min(negative[:1] if uses_bland else negative, key=index.__getitem__, default=None)
        if tableau.trace.recording:
            _tell_indices(tableau, u, v, order, index, entering, uses_bland)
        if entering is None:
            return tableau.conclude(u, v)
        theta = _shift(tableau, _loop(tableau.amount, entering), StepKind.PIVOT, "Loop")
        tableau.trace.counts.update({"pivots": 1, "degenerate pivots": int(theta == 0)})
        stalled = 0 if theta else stalled + 1


def _take(tableau: Tableau, start: Sequence[Number]) -> None:
    """What the start leaves over goes to the dummy. Where its cells form a loop, one of them is emptied."""
    tableau.graph.require_amounts("start", start)
    supply, demand = [*tableau.supply], [*tableau.demand]
    stated = [(cell, start[arc]) for cell, arc in tableau.arc.items()]
    for (i, j), given in [*stated, *((cell, None) for cell in reversed([*tableau.cells]))]:
        amount = min(supply[i], demand[j]) if given is None else given
        if not 0 <= amount <= min(supply[i], demand[j]):
            raise ValueError(
                f"the start puts {number_text(amount)} in {tableau.name((i, j))}, but that cell can take "
                f"only from 0 to {number_text(min(supply[i], demand[j]))}"
            )
        if amount:
            tableau.amount[i, j] = tableau.amount.get((i, j), 0) + amount
            supply[i], demand[j] = supply[i] - amount, demand[j] - amount
    tableau.tell(
        StepKind.PHASE, f"Start from the given allocation, with {tableau.total_text()}", phase="start"
    )
    tree: list[Cell] = []
    for cell in sorted(tableau.amount):
        if loop := _loop(tree, cell):
            if sum(map(tableau.cost_of, loop[::2])) > sum(map(tableau.cost_of, loop[1::2])):
                loop = [*loop[1:], loop[0]]
            _shift(tableau, loop, StepKind.CYCLE, "The start is not basic, since it occupies the whole loop")
        tree = [each for each in (*tree, cell) if each in tableau.amount]


def _placed(tableau: Tableau, zeros: Iterable[Cell]) -> list[Cell]:
    """Where every empty cell has a 0, none of them is meant as occupied."""
    height, width = len(tableau.supply), len(tableau.demand)
    cells = {(i % height, j % width) for i, j in zeros if tableau.has(i, j)} - tableau.amount.keys()
    is_filler = cells >= tableau.arc.keys() - tableau.amount.keys() and len(cells) > 1
    return [] if is_filler else sorted(sorted(cells), key=tableau.cost_of)


def _complete_basis(tableau: Tableau, zeros: list[Cell]) -> None:
    """A basis has m + n − 1 cells. Missing ones close no loop, and are these `zeros` or else the cheapest."""
    rows, used, added = len(tableau.supply), len(tableau.amount), []
    part = list(range(rows + len(tableau.demand)))
    for i, j in [*tableau.amount, *zeros, *sorted(tableau.cells, key=tableau.cost_of)]:
        if (one := part[i]) != (other := part[rows + j]):
            part = [one if each == other else each for each in part]
            added += [] if (i, j) in tableau.amount else [(i, j)]
    tableau.amount |= dict.fromkeys(added, 0)
    total = tableau.total_text(in_full=not tableau.maximises)
    text = f"The first basis has m + n - 1 = {len(part) - 1} cells, and {total}"
    if added:
        kept, put = (
            [tableau.name(c) for c in added if (c in zeros) == is_given] for is_given in (True, False)
        )
        actions = [
            f"{action} in {', '.join(names)}"
            for action, names in (("keep the 0", kept), ("put 0", put))
            if names
        ]
        text += (
            f"\nIt is degenerate: only {used} were occupied, so {' and '.join(actions)}, which closes no loop"
        )
    if dropped := [tableau.name(cell) for cell in zeros if cell not in added]:
        text += f"\nThe 0 in {', '.join(dropped)} would close a loop, so it is left out"
    tableau.tell(StepKind.PHASE, text, added, phase="basis")


def _search(cells: Iterable[Cell], root: int) -> dict[int, Cell | None]:
    """The cell by which each line is reached from a row. Column j is the line ~j."""
    touching, reached_by = defaultdict(list), dict[int, Cell | None]({root: None})
    for i, j in sorted(cells):
        touching[i].append((~j, (i, j)))
        touching[~j].append((i, (i, j)))
    queue = [root]
    for line in queue:
        for other, cell in touching[line]:
            if other not in reached_by:
                reached_by[other] = cell
                queue.append(other)
    return reached_by


def _potentials(tableau: Tableau) -> tuple[list[Number], list[Number], dict[int, Cell | None]]:
    u, v = list[Number]([0] * len(tableau.supply)), list[Number]([0] * len(tableau.demand))
    order = _search(tableau.amount, 0)
    for line, cell in order.items():
        if cell is not None and line < 0:
            v[~line] = tableau.cost_of(cell) - u[cell[0]]
        elif cell is not None:
            u[line] = tableau.cost_of(cell) - v[cell[1]]
    return u, v, order


def _loop(tree: Iterable[Cell], entering: Cell) -> list[Cell]:
    """The entering cell, and then the corners of the loop that it closes, if it closes one."""
    reached_by, line, corners = _search(tree, entering[0]), ~entering[1], []
    while (cell := reached_by.get(line)) is not None:
        corners.append(cell)
        line = cell[0] if line < 0 else ~cell[1]
    return [entering, *reversed(corners)] if corners else []


def _shift(tableau: Tableau, loop: list[Cell], kind: StepKind, opening: str) -> Number:
    """The corners gain and lose θ in turn. Of those that are emptied, the first in the tableau leaves."""
    held = [tableau.amount[cell] for cell in loop[1::2]]
    theta, leaving = min(zip(held, loop[1::2], strict=True))
    signs = dict(zip(loop, cycle("+-"), strict=False))
    before = _loop_grid(tableau, loop, signs) if tableau.trace.recording and tableau.fits else None
    for cell, sign in signs.items():
        tableau.amount[cell] = tableau.amount.get(cell, 0) + (theta if sign == "+" else -theta)
    del tableau.amount[leaving]
    if tableau.trace.recording:
        corners = ", ".join(f"{tableau.name(cell)} ({sign})" for cell, sign in signs.items())
        moved = f"θ = min({', '.join(map(number_text, held))}) = {number_text(theta)}"
        moved += "" if theta else ", a degenerate pivot"
        text = f"{opening}: {corners}\n{moved}, so {tableau.name(leaving)} leaves; {tableau.total_text()}"
        tableau.tell(kind, text, loop, theta, lambda: before, loop=tuple(loop), leaving=leaving)
    return theta


def _loop_grid(tableau: Tableau, loop: list[Cell], signs: dict[Cell, str]) -> Grid:
    lines: dict[Cell, str] = defaultdict(str)
    for ends in zip(loop, [*loop[1:], loop[0]], strict=True):
        (top, left), (bottom, right) = sorted(ends)
        for i in range(top, bottom):
            lines[i, left] += "s"
            lines[i + 1, left] += "n"
        for j in range(left, right):
            lines[top, j] += "e"
            lines[top, j + 1] += "w"
    return tableau.grid(
        lambda cell, entry: entry._replace(
            sign=signs.get(cell, ""), lines=lines[cell], is_chosen=cell == loop[0]
        )
    )


def _tell_indices(
    tableau: Tableau,
    u: list[Number],
    v: list[Number],
    order: dict[int, Cell | None],
    index: dict[Cell, Number],
    entering: Cell | None,
    uses_bland: bool,
) -> None:
    text, term = tableau.cost_text, tableau.term

    def equation(line: int, cell: Cell | None) -> str:
        name = f"v({tableau.column_names[~line]})" if line < 0 else f"u({tableau.row_names[line]})"
        if cell is None:
            return f"{name} = 0"
        known, found = (u[cell[0]], v[cell[1]]) if line < 0 else (v[cell[1]], u[cell[0]])
        return f"{name} = {text(tableau.cost_of(cell))} - {term(known)} = {text(found)}"

    def mark(cell: Cell, entry: Entry) -> Entry:
        return (
            entry
            if entry.amount
            else entry._replace(improvement=text(index[cell]), is_chosen=cell == entering)
        )

    def table() -> Grid:
        return tableau.grid(mark, {"u": list(map(text, u))}, {"v": list(map(text, v))})

    lines = ["Solve u + v = cost on the occupied cells"]
    if len(order) <= _MOST_EQUATIONS and tableau.amount:
        lines[0] += ": " + ", ".join(equation(line, cell) for line, cell in order.items())
    indices = "Of the improvement indices, cost - u - v (in brackets),"
    if entering is None:
        ties = [cell for cell in tableau.arc if index[cell] == 0 and cell not in tableau.amount]
        also = f"; that of {tableau.name(ties[0])} is 0, so another basis is equally good" if ties else ""
        lines.append(f"{indices} none is negative{also}")
    else:
        (i, j), which = entering, "by Bland's rule the first negative" if uses_bland else "the most negative"
        sum_ = f"{text(tableau.cost[i][j])} - {term(u[i])} - {term(v[j])} = {text(index[entering])}"
        lines.append(f"{indices} {which} is {sum_}, so {tableau.name(entering)} enters")
    tableau.tell(StepKind.LABEL, "\n".join(lines), [entering] if entering else [], table=table)
