"""Sections 5 and 6: solve the upper network, then replay its paths on interval or fuzzy capacities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from itertools import groupby, pairwise
from math import inf

from combinatorial.graph import Graph
from combinatorial.numbers import Number, number_text
from combinatorial.outcome import Outcome
from combinatorial.papers.common import written_path
from combinatorial.papers.path_reduction.algorithm import path_reduction
from combinatorial.papers.path_reduction.path_flows import PathFlows
from combinatorial.papers.path_reduction.polyline import Polyline
from combinatorial.steps import Step, StepKind, Table
from combinatorial.trace import Trace

Cell = tuple[int, int]
_NOTHING = Polyline.line(0, 0)
# For a number, an interval, a triangle and a trapezoid: which point is at each corner of the trapezoid.
_CORNERS = {1: (0, 0, 0, 0), 2: (0, 0, 1, 1), 3: (0, 1, 1, 2), 4: (0, 1, 2, 3)}


@dataclass(frozen=True)
class ReplayedEnd:
    """What each path carries at one end of the α-cuts. `amounts` is `None` if that has no limit.

    `carried` is their sum on each entry of the matrix, and `limits` has the entries that are not unlimited.
    """

    graph: Graph
    capacity: Sequence[Polyline | None]
    paths: Sequence[tuple[int, ...]]
    amounts: Sequence[Polyline] | None
    carried: Mapping[Cell, Polyline]
    limits: Mapping[Cell, Polyline]

    @cached_property
    def total(self) -> Polyline | None:
        return None if self.amounts is None else sum(self.amounts, _NOTHING)

    @cached_property
    def overfilled(self) -> dict[Cell, Polyline]:
        """What is left of each entry that remark 5.1 takes below zero at some level."""
        left = {cell: limit - self.carried[cell] for cell, limit in self.limits.items()}
        return {cell: line for cell, line in left.items() if line.least < 0}

    def at(self, alpha: Number, *, with_routes: bool = True) -> Outcome:
        """The crisp flow at one level; or an `estimate`, if the paths overfill an arc there."""
        graph = replace(self.graph, capacity=[inf if line is None else line(alpha) for line in self.capacity])
        if self.amounts is None or self.total is None:
            return path_reduction(graph)
        if any(line(alpha) < 0 for line in self.overfilled.values()):
            return Outcome("estimate", self.total(alpha))
        path_flows = PathFlows(graph)
        for path, amount in (
            zip(self.paths, self.amounts, strict=True) if with_routes else self.carried.items()
        ):
            path_flows.send(path, amount(alpha))
        routes = path_flows.routes if with_routes else ()
        return Outcome("feasible", self.total(alpha), path_flows.flows, routes=routes)


@dataclass(frozen=True)
class Replay:
    """Both ends of every α-cut, along the same paths.

    Attributes
    ----------
    low, high
        The two ends. `low.at(alpha)` gives the `Outcome` at one level. The high end is always a flow. The low
        end is an "estimate" where the paths overfill an arc.
    notes
        Remarks on the answer.
    """

    low: ReplayedEnd
    high: ReplayedEnd
    notes: Sequence[str]


def path_reduction_replay(
    graph: Graph, capacities: Sequence[Sequence[Number]], *, trace: Trace | None = None
) -> Replay:
    """Path reduction on interval and fuzzy capacities.

    The paths are those of the largest capacities. Each in turn takes all that it can of the upper values.
    By remark 5.1, the entry that gives a path its upper value gives it its lower value too.

    Parameters
    ----------
    graph
        A `Graph` with a source and a sink.
    capacities
        They take the place of the graph's own. Each is a number `(a,)`, an interval `(a, b)`, a triangle
        `(a, b, c)` or a trapezoid `(a, b, c, d)`.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Replay
        It has the `low` and the `high` end.

    Raises
    ------
    ValueError
        If the graph has lower bounds, gains or supplies, or a capacity is wrong.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, path_reduction_replay
    >>> graph = Graph(3, tails=[0, 1, 0], heads=[1, 2, 2], capacity=[5, 4, 2], source=0, sink=2)
    >>> replay = path_reduction_replay(graph, [(3, 5), (2, 4), (1, 2)])
    >>> replay.low.at(0).value, replay.high.at(0).value
    (3, 6)
    """
    trace = trace or Trace()
    corners = [_trapezoid(arc, points) for arc, points in enumerate(capacities)]
    graph = replace(graph, capacity=[d for *_, d in corners])
    if trace.recording:
        text = "Solve the upper network, in which every capacity is at its largest"
        trace.record(Step(StepKind.PHASE, text))
    upper = path_reduction(graph, trace=trace)
    paths = [nodes for nodes, _ in groupby(route.nodes for route in upper.routes)]
    if upper.ray:
        paths = [(graph.terminals[0], *(graph.heads[arc] for arc in upper.ray))]
    # The lower end of a cut is a + (b - a)α. The paper's equation 1 misprints it.
    lower = [None if a == inf else Polyline.line(a, b) for a, b, _, _ in corners]
    higher = [None if d == inf else Polyline.line(d, c) for _, _, c, d in corners]
    high, selected = _replay(graph, higher, paths, [list(pairwise(path)) for path in paths], trace)
    low, _ = _replay(graph, lower, paths, selected, trace)
    if trace.recording:
        _record(low, high, trace)
    notes = [f"In the upper network: {note[0].lower()}{note[1:]}" for note in upper.notes]
    return Replay(low, high, notes + _overfilled(low) + _crossed_ends(low.total, high.total))


def _trapezoid(arc: int, points: Sequence[Number]) -> list[Number]:
    if len(points) not in _CORNERS or any(left > right for left, right in pairwise([0, *points])):
        raise ValueError(f"arc {arc} needs one to four numbers that rise from 0, but has {points}")
    if any(not isinstance(point, int | Fraction) and (point != inf or len(points) > 2) for point in points):
        raise ValueError(f"arc {arc} has {points}: use int or Fraction (or math.inf, unless it is fuzzy)")
    return [points[corner] for corner in _CORNERS[len(points)]]


def _replay(
    graph: Graph,
    capacity: Sequence[Polyline | None],
    paths: Sequence[tuple[int, ...]],
    candidates: Sequence[Sequence[Cell]],
    trace: Trace,
) -> tuple[ReplayedEnd, Sequence[Sequence[Cell]]]:
    """Each path takes the least that is left in its candidate entries. Also gives those that it selected.

    An entry with a smaller lower value than a selected one contains it, which is the case of remark 5.1.
    """
    limits = _limited_entries(graph, capacity, paths)
    carried = {cell: _NOTHING for path in paths for cell in pairwise(path)}
    amounts, selected = [], []
    for path, cells in zip(paths, candidates, strict=True):
        trace.tick()
        trace.counts.update({"replayed paths": 1, "advances": len(path) - 1})
        if not (left := {cell: limits[cell] - carried[cell] for cell in cells if cell in limits}):
            return ReplayedEnd(graph, capacity, paths, None, carried, limits), candidates
        # The paper's flows are never negative, so an entry that is overfilled gives 0.
        amount = reduce(Polyline.minimum, left.values()).maximum(_NOTHING)
        amounts.append(amount)
        selected.append([cell for cell, line in left.items() if line.shares_a_stretch_with(amount)])
        for cell in pairwise(path):
            carried[cell] += amount
    return ReplayedEnd(graph, capacity, paths, amounts, carried, limits), selected


def _limited_entries(
    graph: Graph, capacity: Sequence[Polyline | None], paths: Sequence[tuple[int, ...]]
) -> dict[Cell, Polyline]:
    """The entries of the max-flow matrix that the paths use, other than the unlimited ones."""
    entries = {cell: _NOTHING for path in paths for cell in pairwise(path)}
    for tail, head, line in zip(graph.tails, graph.heads, capacity, strict=True):
        if line is None:
            entries.pop((tail, head), None)
        elif (tail, head) in entries:
            entries[tail, head] += line
    return entries


def _overfilled(low: ReplayedEnd) -> list[str]:
    if not low.overfilled:
        return []
    cell, line = min(low.overfilled.items(), key=lambda entry: entry[1].least)
    alpha = min(line.corners, key=lambda corner: corner[1])[0]
    carried, limit = (number_text(lines[cell](alpha)) for lines in (low.carried, low.limits))
    level = f" at α = {number_text(alpha)}" if len({value for _, value in line.corners}) > 1 else ""
    return [
        f"By the paper's remark 5.1 the lower flows put {carried} on "
        f"{written_path(low.graph, cell)}, whose lower capacity{level} is {limit}."
    ]


def _crossed_ends(low: Polyline | None, high: Polyline | None) -> list[str]:
    if low is None or high is None:
        return []
    alpha, width = min((high - low).corners, key=lambda corner: corner[1])
    if width >= 0:
        return []
    return [
        f"The paths carry more on the lower capacities ({number_text(low(alpha))}) than on the upper ones "
        f"({number_text(high(alpha))}), so the paper's answer is not even an interval."
    ]


def _record(low: ReplayedEnd, high: ReplayedEnd, trace: Trace) -> None:
    columns = [
        ["∞"] * 2 if end.amounts is None else [*map(str, end.amounts), str(end.total)] for end in (low, high)
    ]
    labels = [*(written_path(low.graph, path) for path in low.paths), "total"]
    table = Table(("path", "lower flow", "upper flow"), tuple(zip(labels, *columns, strict=True)))
    details = {
        name: tuple(amount.corners for amount in end.amounts or ())
        for name, end in (("low", low), ("high", high))
    }
    text = "Replay the same paths: the arc that limits an upper flow gives the lower flow (remark 5.1)"
    trace.record(Step(StepKind.RESULT, text, table=table, details=details))
