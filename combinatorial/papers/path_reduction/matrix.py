"""The max-flow matrix of section 3, stored sparsely."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from combinatorial.graph import Graph
from combinatorial.numbers import Number, minus, number_text, plus
from combinatorial.papers.common import MOST_COLUMNS
from combinatorial.steps import Table


class MaxFlowMatrix:
    """A row for every node but the sink, and a column for every node but the source.

    `rows[i][j]` is the capacity left from `i` to `j`, parallel arcs together. Zeros are not stored.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.source, self.sink = graph.terminals
        self.rows: dict[int, dict[int, Number]] = {node: {} for node in range(graph.node_count)}
        self._columns: dict[int, set[int]] = {node: set() for node in self.rows}
        for tail, head, capacity in zip(graph.tails, graph.heads, graph.capacity, strict=True):
            if capacity and tail not in (head, self.sink) and head != self.source:
                self.rows[tail][head] = plus(self.rows[tail].get(head, 0), capacity)
                self._columns[head].add(tail)
        self._changed = list(self.rows)
        self._ranked = {node: list(enumerate(row)) for node, row in self.rows.items()}

    @property
    def is_exhausted(self) -> bool:
        """Step 12: the source's row or the sink's column is all zero."""
        return not self.rows[self.source] or not self._columns[self.sink]

    def largest_first(self, node: int) -> list[int]:
        """The columns of the row's entries, by falling size; of equals, the one whose arc was given first.

        A path changes one entry of a row, so sorting the last order again takes linear time.
        """
        row = self.rows[node]
        ranked = self._ranked[node] = [
            (position, head) for position, head in self._ranked[node] if head in row
        ]
        ranked.sort(key=lambda entry: (-row[entry[1]], entry[0]))
        return [head for _, head in ranked]

    def entries(self, path: Sequence[int]) -> list[Number]:
        return [self.rows[tail][head] for tail, head in pairwise(path)]

    def subtract(self, path: Sequence[int], amount: Number) -> None:
        """Step 9: the matrix of the network less the path."""
        for tail, head in pairwise(path):
            self.rows[tail][head] = minus(self.rows[tail][head], amount)
            if not self.rows[tail][head]:
                self._clear([(tail, head)])

    def remove(self, node: int) -> None:
        self._clear([(node, head) for head in self.rows[node]])
        self._clear([(tail, node) for tail in self._columns[node]])
        del self.rows[node], self._columns[node]

    def remove_empty(self) -> list[int]:
        """Step 10: removes each inner node whose row or column is, or thereby becomes, all zero."""
        removed = []
        while self._changed:
            node = self._changed.pop()
            is_present = node in self.rows and node not in (self.source, self.sink)
            if is_present and not (self.rows[node] and self._columns[node]):
                self.remove(node)
                removed.append(node)
        return removed

    def table(self) -> Table | None:
        """The matrix as the paper prints it, unless it is too wide to read."""
        if len(self.rows) > MOST_COLUMNS:
            return None
        names = {node: str(self._graph.names[node]) for node in self.rows}
        inner = sorted(names.keys() - {self.source, self.sink}, key=lambda node: _alphabetical(names[node]))
        columns = [*inner, self.sink]
        rows = (
            (names[tail], *(number_text(self.rows[tail].get(head, 0)) for head in columns))
            for tail in (self.source, *inner)
        )
        return Table(("", *(names[head] for head in columns)), tuple(rows))

    def _clear(self, cells: Iterable[tuple[int, int]]) -> None:
        for tail, head in cells:
            del self.rows[tail][head]
            self._columns[head].remove(tail)
            self._changed += (tail, head)


def _alphabetical(name: str) -> tuple[int, str]:
    """Numbers are put in order of size, after words."""
    return len(name) if name.isdecimal() else 0, name
