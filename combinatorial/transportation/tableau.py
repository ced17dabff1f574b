"""What the tableau methods share: a balanced table of costs, an allocation, and the telling of steps."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import product
from math import inf
from typing import Literal, TypeAlias

from combinatorial.graph import Graph
from combinatorial.numbers import Number, number_text, simplest
from combinatorial.outcome import Outcome
from combinatorial.steps import Step, StepKind
from combinatorial.trace import Trace
from combinatorial.transportation.grid import Entry, Grid, Margins, fits, grid

Cell: TypeAlias = tuple[int, int]

_MOST_TERMS = 12


class Tableau:
    """Rows are the nodes that send, and columns the others. A dummy row or column evens the totals.

    A pair with no arc is forbidden, and costs M. Here that is a number so large that it can always be told
    from the rest of a sum. Profits become costs by being subtracted from the largest.
    """

    def __init__(self, graph: Graph, maximise: bool, trace: Trace | None, *, is_matrix: bool = False) -> None:
        self.graph, self.trace, self.is_matrix = graph, trace or Trace(), is_matrix
        self._rows, self._columns = _sides(graph)
        row, column = ({node: at for at, node in enumerate(side)} for side in (self._rows, self._columns))
        ends = enumerate(zip(graph.tails, graph.heads, strict=True))
        self.arc = {(row[tail], column[head]): arc for arc, (tail, head) in ends}
        if len(self.arc) < graph.arc_count:
            raise ValueError("a tableau has one cell for each pair, so it cannot hold parallel arcs")
        self.row_names, self.column_names = ([str(graph.names[n]) for n in side] for side in (row, column))
        self.supply = [graph.supply[node] for node in row]
        self.demand = [-graph.supply[node] for node in column]
        self.big_m = (
            10**6 * graph.node_count**2 * (max((abs(int(cost)) for cost in graph.cost), default=0) + 1)
        )
        self.cost: list[list[Number]] = [[self.big_m] * len(column) for _ in row]
        for (i, j), arc in self.arc.items():
            self.cost[i][j] = graph.cost[arc]
        self.amount: dict[Cell, Number] = {}
        self._told: dict[int, Number] = {}
        self._has_key, self.fits = False, fits(len(row), len(column))
        self.maximises, self._largest = maximise, max(graph.cost, default=0) if maximise else None
        self._begin()

    def _begin(self) -> None:
        forbids = len(self.arc) < len(self.supply) * len(self.demand)
        text = "Write down the table" + (
            ", with a very large cost M in each forbidden cell" if forbids else ""
        )
        self.tell(StepKind.PHASE, text, phase="table")
        if self._largest is not None:
            for (i, j), arc in self.arc.items():
                self.cost[i][j] = self._largest - self.graph.cost[arc]
            text = f"To maximise, subtract each profit from the largest, {number_text(self._largest)}"
            self.tell(StepKind.PHASE, f"{text}, and minimise what is lost", phase="maximise")
        have, need = sum(self.supply), sum(self.demand)
        if have == need:
            return
        gap = max(have - need, need - have)
        count, spare = (int(gap), 1) if self.is_matrix else (1, gap)
        names = ["dummy"] if count == 1 else [f"dummy {number + 1}" for number in range(count)]
        if have > need:
            self.cost = [[*row, *[0] * count] for row in self.cost]
            self.demand, self.column_names = [*self.demand, *[spare] * count], self.column_names + names
        else:
            self.cost += [[0] * len(self.demand) for _ in names]
            self.supply, self.row_names = [*self.supply, *[spare] * count], self.row_names + names
        side = "column" if have > need else "row"
        added = f"a dummy {side}" if count == 1 else f"{count} dummy {side}s"
        text = f"The table is {have} by {need}, so make it square with {added}"
        if not self.is_matrix:
            totals = f"The supplies add up to {number_text(have)} and the demands to {number_text(need)}"
            text = f"{totals}, so add {added} for the other {number_text(spare)}"
        self.tell(StepKind.PHASE, f"{text}, at no cost", phase="dummy")

    @property
    def cells(self) -> Iterator[Cell]:
        return product(range(len(self.supply)), range(len(self.demand)))

    def has(self, i: int, j: int) -> bool:
        """Whether this is an allowed cell, if −1 is the dummy."""
        if i == -1:
            return len(self.supply) > len(self._rows) and 0 <= j < len(self._columns)
        if j == -1:
            return len(self.demand) > len(self._columns) and 0 <= i < len(self._rows)
        return (i, j) in self.arc

    def cost_of(self, cell: Cell) -> Number:
        return self.cost[cell[0]][cell[1]]

    def is_forbidden(self, cell: Cell) -> bool:
        return cell not in self.arc and cell[0] < len(self._rows) and cell[1] < len(self._columns)

    def name(self, cell: Cell) -> str:
        return f"{self.row_names[cell[0]]} → {self.column_names[cell[1]]}"

    def cost_text(self, cost: Number) -> str:
        """Such as 7, M or 2M-3."""
        times, rest = self._split(cost)
        if not times:
            return number_text(rest)
        multiple = {1: "M", -1: "-M"}.get(times, f"{times}M")
        return multiple + (f"{'+' if rest > 0 else ''}{number_text(rest)}" if rest else "")

    def term(self, cost: Number) -> str:
        """As it stands after a minus sign."""
        text = self.cost_text(cost)
        return f"({text})" if "-" in text or "+" in text else text

    def _split(self, cost: Number) -> tuple[int, Number]:
        times = int((2 * cost + self.big_m) // (2 * self.big_m))
        return times, cost - times * self.big_m

    def tell(
        self,
        kind: StepKind,
        text: str,
        about: Iterable[Cell] = (),
        amount: Number | None = None,
        table: Callable[[], Grid | None] | None = None,
        **details: object,
    ) -> None:
        if not self.trace.recording:
            return
        flows = {self.arc[cell]: held for cell, held in self.amount.items() if held and cell in self.arc}
        changes = {a: flows.get(a, 0) for a in flows | self._told if flows.get(a) != self._told.get(a)}
        self._told, arcs = flows, tuple(self.arc[cell] for cell in about if cell in self.arc)
        if kind == StepKind.RESULT and self.maximises and self.fits:
            text, table = f"{text}\nThe table shows the profits again", lambda: self.grid(self._with_profit)
        drawn = (table or self.grid)() if self.fits else None
        self.trace.record(Step(kind, text, (), arcs, amount, changes, table=drawn, details=details))

    def _with_profit(self, cell: Cell, entry: Entry) -> Entry:
        if self.is_forbidden(cell):
            return entry._replace(cost="-", is_closed=True)
        return entry._replace(cost=number_text(self.graph.cost[self.arc[cell]] if cell in self.arc else 0))

    def grid(
        self,
        mark: Callable[[Cell, Entry], Entry] = lambda _, entry: entry,
        right: Margins | None = None,
        below: Margins | None = None,
    ) -> Grid:
        """`mark` adds a step's own marks to each cell."""
        entries: list[list[Entry]] = [[] for _ in self.supply]
        for cell in self.cells:
            held = number_text(self.amount[cell]) if cell in self.amount else ""
            entries[cell[0]].append(mark(cell, Entry(self.cost_text(self.cost_of(cell)), held)))
        right, below, key = right or {}, below or {}, ""
        if not self.is_matrix:
            right = {"supply": list(map(number_text, self.supply)), **right}
            below = {"demand": list(map(number_text, self.demand)), **below}
            if self.amount and not self._has_key:
                key, self._has_key = "Each cell has its cost, and then its [allocation].", True
        names = self.row_names, self.column_names
        return grid(*names, entries, right, below, is_matrix=self.is_matrix, footer=key)

    @property
    def forbidden_in_use(self) -> list[Cell]:
        return sorted(cell for cell, held in self.amount.items() if held and self.is_forbidden(cell))

    def total_text(self, *, in_full: bool = False) -> str:
        """In the user's own costs or profits."""
        terms = [
            (held, self.graph.cost[self.arc[c]]) for c, held in sorted(self.amount.items()) if c in self.arc
        ]
        text = number_text(sum(held * cost for held, cost in terms))
        if misplaced := sum(self.amount[cell] for cell in self.forbidden_in_use):
            text += f" {'+' if self._largest is None else '-'} {number_text(misplaced)}·M"
        elif in_full and 1 < len(terms) <= _MOST_TERMS:
            factor = "" if self.is_matrix else "{}×"
            parts = (factor.format(number_text(held)) + self.term(cost) for held, cost in terms if held)
            text = f"{' + '.join(parts) or 0} = {text}"
        return f"total {'cost' if self._largest is None else 'profit'} {text}"

    def conclude(self, u: list[Number], v: list[Number]) -> Outcome:
        """The allocation is the best, as these potentials show."""
        if misplaced := self.forbidden_in_use:
            text = f"Infeasible: even the best allocation uses the forbidden cell {self.name(misplaced[0])}"
            self.tell(StepKind.RESULT, text)
            return self.outcome("infeasible")
        self.tell(StepKind.RESULT, f"Optimal, with {self.total_text(in_full=True)}")
        return self.outcome("optimal", self._prices(u, v))

    def outcome(
        self, status: Literal["optimal", "infeasible", "feasible", "estimate"], prices: Iterable[Number] = ()
    ) -> Outcome:
        """What stands in a dummy cell or a forbidden one is no part of the flows."""
        flows = [simplest(self.amount.get(cell, 0)) for cell in self.arc]
        value = simplest(sum(flow * cost for flow, cost in zip(flows, self.graph.cost, strict=True)))
        notes = [f"it uses the forbidden cell {self.name(cell)}" for cell in self.forbidden_in_use[:1]]
        return Outcome(status, value, flows, list(prices), notes=notes)

    def _prices(self, u: list[Number], v: list[Number]) -> list[Number]:
        """Node prices: the dummy's is 0, and M becomes the least number that keeps every index from 0 up."""
        indices = (self.cost[i][j] - u[i] - v[j] for i, j in self.cells if not self.is_forbidden((i, j)))
        least_m = max(
            (Fraction(-rest) / times for times, rest in map(self._split, indices) if times), default=0
        )
        u, v = ([times * max(least_m, 0) + rest for times, rest in map(self._split, side)] for side in (u, v))
        is_short, largest = len(u) > len(self._rows), self._largest or 0
        zero = -u[-1] if is_short else v[-1] if len(v) > len(self._columns) else 0
        prices = {node: -u[i] - zero + (largest if is_short else 0) for i, node in enumerate(self._rows)}
        prices |= {node: v[j] - zero - (0 if is_short else largest) for j, node in enumerate(self._columns)}
        return [simplest(prices[node]) for node in range(self.graph.node_count)]


def _sides(graph: Graph) -> tuple[list[int], list[int]]:
    sends = {*graph.tails, *(node for node, supply in enumerate(graph.supply) if supply > 0)}
    if not sends.isdisjoint(graph.heads) or any(graph.supply[node] < 0 for node in sends):
        raise ValueError("in a tableau every arc must lead from a supply to a demand")
    if any(graph.lower) or set(graph.gain) - {1} or set(graph.capacity) - {inf}:
        raise ValueError("a tableau has no bounds or gains: give each arc the capacity math.inf")
    return sorted(sends), [node for node in range(graph.node_count) if node not in sends]
