"""The labelling algorithm of section 5, with either subtraction."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import inf

from combinatorial.graph import Graph
from combinatorial.outcome import Outcome
from combinatorial.papers.common import require_capacities_only, unbounded_outcome, written_path
from combinatorial.papers.fuzzy_labelling.narrator import LabellingNarrator
from combinatorial.papers.fuzzy_labelling.triangle import (
    ZERO,
    Triangle,
    non_negative_difference,
    ordinary_difference,
)
from combinatorial.trace import Trace

Subtraction = Callable[[Triangle, Triangle], Triangle]
# The guard allows this many paths beyond the n·m within which shortest augmenting paths would finish.
_SPARE_PATHS = 1000
_NEGATIVE_PART = (
    "The ordinary subtraction leaves residuals with a negative part, which has no physical meaning, "
    "such as {} on {}."
)


@dataclass(frozen=True)
class FuzzyEstimate:
    """What fuzzy labelling found.

    Attributes
    ----------
    value
        The sum of the paths, as a `Triangle`. It is `None` if a path has no limit.
    paths
        Each breakthrough path, as its nodes and its amount.
    residuals
        Maps two nodes to the capacity that is left between them.
    unbounded
        If a path has no limit, an `Outcome` with the evidence.
    is_finished
        False if the run was stopped because it did not end. The value is then the sum so far.
    notes
        Remarks on the answer.
    """

    value: Triangle | None
    paths: Sequence[tuple[tuple[int, ...], Triangle]] = ()
    residuals: Mapping[tuple[int, int], Triangle] = field(default_factory=dict)
    notes: Sequence[str] = ()
    is_finished: bool = True
    unbounded: Outcome | None = None


def kumar_kaur(
    graph: Graph, capacities: Sequence[Triangle] | None = None, *, trace: Trace | None = None
) -> FuzzyEstimate:
    """An estimate of the fuzzy maximum flow, by ranks and the non-negative subtraction.

    Parameters
    ----------
    graph
        A `Graph` with a source and a sink.
    capacities
        A `Triangle` for each arc. The default is the graph's own capacities, as triangles of no width.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    FuzzyEstimate
        It has the `value`, the `paths` and the `residuals`.

    Raises
    ------
    ValueError
        If the graph has lower bounds, gains or supplies, or a triangle is wrong.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, Triangle, kumar_kaur
    >>> graph = Graph(3, tails=[0, 1], heads=[1, 2], capacity=[0, 0], source=0, sink=2)
    >>> kumar_kaur(graph, [Triangle(4, 5, 6), Triangle(2, 3, 4)]).value
    Triangle(a=2, b=3, c=4)
    """
    return _estimate(graph, capacities, non_negative_difference, trace or Trace())


def kumar_2009(
    graph: Graph, capacities: Sequence[Triangle] | None = None, *, trace: Trace | None = None
) -> FuzzyEstimate:
    """As `kumar_kaur`, but with the ordinary subtraction, so that flows and residuals can be negative.

    Parameters
    ----------
    graph
        A `Graph` with a source and a sink.
    capacities
        A `Triangle` for each arc. The default is the graph's own capacities, as triangles of no width.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    FuzzyEstimate
        It has the `value`, the `paths` and the `residuals`.

    Raises
    ------
    ValueError
        If the graph has lower bounds, gains or supplies, or a triangle is wrong.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, Triangle, kumar_2009
    >>> graph = Graph(3, tails=[0, 1], heads=[1, 2], capacity=[0, 0], source=0, sink=2)
    >>> kumar_2009(graph, [Triangle(4, 5, 6), Triangle(2, 3, 4)]).value
    Triangle(a=2, b=3, c=4)
    """
    return _estimate(graph, capacities, ordinary_difference, trace or Trace())


def _estimate(
    graph: Graph, capacities: Sequence[Triangle] | None, subtract: Subtraction, trace: Trace
) -> FuzzyEstimate:
    require_capacities_only(graph, "fuzzy labelling")
    if capacities is None:
        capacities = [Triangle(limit, limit, limit) for limit in graph.capacity]
    _require_triangles(graph, capacities)
    if unbounded := unbounded_outcome(replace(graph, capacity=[each.c for each in capacities]), trace):
        return FuzzyEstimate(None, unbounded=unbounded)
    return _Labelling(graph, capacities, subtract, trace).run()


def _require_triangles(graph: Graph, capacities: Sequence[Triangle]) -> None:
    # Each corner must make a valid crisp graph.
    for corner in zip(*((each.a, each.b, each.c) for each in capacities), strict=True):
        replace(graph, capacity=corner)
    for arc, each in enumerate(capacities):
        if not each.a <= each.b <= each.c or each.a < each.c == inf:
            raise ValueError(f"arc {arc} needs a <= b <= c, all finite or all unlimited, but has {each}")


class _Labelling:
    def __init__(
        self, graph: Graph, capacities: Sequence[Triangle], subtract: Subtraction, trace: Trace
    ) -> None:
        self._graph, self._subtract, self._trace = graph, subtract, trace
        # Step 1. Parallel arcs add up, and an opposite arc is the initial reverse residual.
        self._residuals: dict[tuple[int, int], Triangle] = {}
        for tail, head, capacity in zip(graph.tails, graph.heads, capacities, strict=True):
            if tail != head:
                self._residuals[tail, head] = self._residuals.get((tail, head), ZERO) + capacity
                self._residuals.setdefault((head, tail), ZERO)
        self._neighbours: list[list[int]] = [[] for _ in range(graph.node_count)]
        for tail, head in sorted(self._residuals, key=lambda pair: _numbering(graph, pair[1])):
            self._neighbours[tail].append(head)
        self._ranked = [list(enumerate(heads)) for heads in self._neighbours]
        self._narrator = LabellingNarrator(graph, self._residuals, trace) if trace.recording else None

    def run(self) -> FuzzyEstimate:
        paths: list[tuple[tuple[int, ...], Triangle]] = []
        notes = []
        while path := self._breakthrough(len(paths) + 1):
            if len(paths) == _SPARE_PATHS + self._graph.node_count * self._graph.arc_count:
                notes = [f"The labelling had not ended after {len(paths)} paths: this is their sum so far."]
                break
            paths.append((path, self._send(path, len(paths) + 1)))
        value = sum((amount for _, amount in paths), ZERO)
        if self._narrator:
            self._narrator.solution([amount for _, amount in paths], value, is_finished=not path)
        lowest = min(self._residuals, key=lambda pair: self._residuals[pair].a, default=None)
        if lowest and self._residuals[lowest].a < 0:
            notes.append(_NEGATIVE_PART.format(self._residuals[lowest], written_path(self._graph, lowest)))
        return FuzzyEstimate(value, paths, self._residuals, notes, is_finished=not path)

    def _breakthrough(self, iteration: int) -> tuple[int, ...]:
        """Steps 2 to 4: go on by the residual of highest rank, and backtrack from a dead end."""
        source, sink = self._graph.terminals
        path, labelled = [source], {source}
        # After a backtrack, the scan of a node's neighbours goes on from where it was.
        untried: dict[int, Iterator[int]] = {}
        if self._narrator:
            self._narrator.iteration(iteration)
        while path and path[-1] != sink:
            self._trace.tick()
            node = path[-1]
            if node not in untried:
                untried[node] = self._highest_first(node)
            if (chosen := next((head for head in untried[node] if head not in labelled), None)) is not None:
                if self._narrator:
                    unlabelled = [head for head in self._neighbours[node] if head not in labelled]
                    self._narrator.label(node, unlabelled, chosen)
                path.append(chosen)
                labelled.add(chosen)
                self._trace.counts["labels"] += 1
            else:
                path.pop()
                self._trace.counts["backtracks"] += bool(path)
                if self._narrator:
                    self._narrator.backtrack(node, path)
        return tuple(path)

    def _highest_first(self, node: int) -> Iterator[int]:
        """The neighbours to which a residual has a positive rank, by falling rank.

        A path changes two residuals of a node, so sorting the last order again takes linear time.
        """
        weights = {head: self._residuals[node, head].weight for head in self._neighbours[node]}
        self._trace.counts["arc scans"] += len(weights)
        self._ranked[node].sort(key=lambda entry: (-weights[entry[1]], entry[0]))
        return (head for _, head in self._ranked[node] if weights[head] > 0)

    def _send(self, path: tuple[int, ...], iteration: int) -> Triangle:
        """Step 5. Of labels with equal rank the first is the minimum, as in the paper's figures."""
        self._trace.counts.update(paths=1, advances=len(path) - 1)
        labels = [self._residuals[pair] for pair in pairwise(path)]
        amount = min(labels, key=lambda label: label.weight)
        for tail, head in pairwise(path):
            self._residuals[tail, head] = self._subtract(self._residuals[tail, head], amount)
            self._residuals[head, tail] += amount
        if self._narrator:
            self._narrator.breakthrough(iteration, path, labels, amount)
        return amount


def _numbering(graph: Graph, node: int) -> tuple[bool, int, str]:
    """Ties go to the lower-numbered node: by its name if that is a number, else by its position."""
    name = str(graph.names[node])
    return (False, len(name), name) if name.isdecimal() else (True, node, "")
