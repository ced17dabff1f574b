"""What every path and preflow algorithm does around its own loop: find a feasible flow, then optimise."""

from collections.abc import Callable, Sequence
from inspect import cleandoc
from typing import Any, Protocol

from combinatorial.graph import Graph
from combinatorial.max_flow.feasibility import find_feasible
from combinatorial.max_flow.run import Run
from combinatorial.narrator import Narrator
from combinatorial.numbers import Number, number_text
from combinatorial.outcome import Outcome, Route
from combinatorial.residual import Residual, excesses
from combinatorial.start import begin_from
from combinatorial.steps import StepKind
from combinatorial.trace import Trace

_MOST_TERMS = 12
# The rest of each algorithm's docstring. Its loop says only what is its own.
_HELP = """

Parameters
----------
graph
    A `Graph` with a source and a sink. It may have lower bounds.
minimise
    Find a minimum flow, and not a maximum flow.
start
    A feasible flow to go on from, with an amount for each arc.
trace
    A `Trace`, to collect the steps and counts, or to set a time limit.

Returns
-------
Outcome
    It has the `value` and the `flows`. The nodes whose `prices` are 0 are the source side of the cut.

Raises
------
ValueError
    If the graph has gains or supplies, or `start` is not a feasible flow.
TimeoutError
    If the time limit of the trace is reached.

Examples
--------
>>> from combinatorial import Graph, {name}
>>> graph = Graph(3, tails=[0, 1, 0], heads=[1, 2, 2], capacity=[5, 4, 2], source=0, sink=2)
>>> outcome = {name}(graph)
>>> outcome.value, outcome.flows, outcome.prices
(6, [4, 4, 2], [0, 0, 1])
"""


class Algorithm(Protocol):
    """Finds a maximum flow, or with `minimise` a minimum flow, going on from the feasible flow `start`."""

    def __call__(
        self,
        graph: Graph,
        *,
        minimise: bool = False,
        start: Sequence[Number] | None = None,
        trace: Trace | None = None,
    ) -> Outcome: ...


def two_phase(maximise: Callable[[Run], None]) -> Algorithm:
    """Make a whole algorithm of a loop that sends as much as it can through a residual graph."""

    def algorithm(
        graph: Graph,
        *,
        minimise: bool = False,
        start: Sequence[Number] | None = None,
        trace: Trace | None = None,
    ) -> Outcome:
        graph.refuse_gains_and_supplies(maximise.__name__)
        trace = trace or Trace()
        narrator = Narrator.if_recording(graph, trace)
        if start is not None:
            begin_from(graph, start, narrator)
        else:
            if narrator and any(graph.lower):
                tell_lower_bounds(narrator)
            first_phase = find_feasible(graph, maximise, trace, narrator)
            if first_phase.status == "infeasible":
                return first_phase
            start = first_phase.flows
        source, sink = graph.terminals[::-1] if minimise else graph.terminals
        residual = Residual(graph, start, trace)
        return _optimise(Run(residual, source, sink, trace, narrator, minimise), maximise)

    # Not `functools.wraps`, which would show the loop's signature in place of this one.
    algorithm.__name__ = algorithm.__qualname__ = maximise.__name__
    algorithm.__module__ = maximise.__module__
    algorithm.__doc__ = cleandoc(maximise.__doc__ or "") + _HELP.format(name=maximise.__name__)
    return algorithm


def conclude(
    residual: Residual, routes: Sequence[Route], narrator: Narrator | None, *, minimise: bool
) -> Outcome:
    """The outcome for an optimal flow, with the cut that has the smallest source side."""
    flows, prices = residual.flows(), residual.cut_prices(minimise=minimise)
    value = excesses(residual.graph, flows)[residual.graph.terminals[1]]
    if narrator:
        _tell_optimum(narrator, {node for node, price in enumerate(prices) if not price}, value, minimise)
    return Outcome("optimal", value, flows, prices, routes=routes)


def unbounded(residual: Residual, path: list[int], narrator: Narrator | None) -> Outcome:
    if narrator:
        narrator.tell_unbounded(residual.nodes_of(path), path)
    return Outcome("unbounded", flows=residual.flows(), ray={edge // 2: 1 for edge in path})


def _optimise(run: Run, maximise: Callable[[Run], None]) -> Outcome:
    residual, narrator = run.residual, run.narrator
    run.trace.tick("finding a minimum flow" if run.decreasing else "finding a maximum flow")
    if narrator:
        goal = "Decrease" if run.decreasing else "Increase"
        source, sink = map(narrator.name, residual.graph.terminals)
        text = f"{goal} the feasible flow from {source} to {sink}, of value {number_text(narrator.value)}"
        if not (run.decreasing or any(residual.graph.lower) or any(residual.flows())):
            text = f"Start with no flow from {source} to {sink}"
        details: dict[str, Any] = {"phase": "optimisation"} | ({"decreasing": True} if run.decreasing else {})
        narrator.tell(StepKind.PHASE, text, labels=narrator.only_labels({}), **details)
    if path := residual.unlimited_path(run.source, run.sink):
        return unbounded(residual, path, narrator)
    maximise(run)
    return conclude(residual, run.routes, narrator, minimise=run.decreasing)


def tell_lower_bounds(narrator: Narrator) -> None:
    text, flows = "Put every arc at its lower bound", dict(enumerate(narrator.graph.lower))
    edges = [2 * arc for arc, flow in flows.items() if flow]
    narrator.tell(StepKind.PHASE, text, edges=edges, changes=flows, phase="start")


def _tell_optimum(narrator: Narrator, source_side: set[int], value: Number, minimise: bool) -> None:
    forward, backward = narrator.graph.crossing(source_side)
    working = _cut_working(narrator.graph, forward, backward, minimise)
    cut = f"{'Maximum' if minimise else 'Minimum'} cut S = {narrator.node_set(source_side)}"
    text = f"{cut}: {working}{number_text(value)}"
    edges = [2 * arc for arc in sorted(forward + backward)]
    narrator.tell(StepKind.CUT, text, sorted(source_side), edges, amount=value)
    source, sink = map(narrator.name, narrator.graph.terminals)
    text = f"{'Minimum' if minimise else 'Maximum'} flow from {source} to {sink}: {number_text(value)}"
    narrator.tell(StepKind.RESULT, text, amount=value)


def _cut_working(graph: Graph, forward: Sequence[int], backward: Sequence[int], minimise: bool) -> str:
    """The working that leads up to a cut's value. Lower bounds are mentioned only where there are some."""
    if not (minimise or any(graph.lower)):
        terms = " + ".join(number_text(graph.capacity[arc]) for arc in forward)
        return f"capacity {terms} = " if 1 < len(forward) <= _MOST_TERMS else "capacity "
    ahead, back = (graph.lower, graph.capacity) if minimise else (graph.capacity, graph.lower)
    formula = "l(S,T) - c(T,S)" if minimise else "c(S,T) - l(T,S)"
    plus, minus = sum(ahead[arc] for arc in forward), sum(back[arc] for arc in backward)
    return f"{formula} = {number_text(plus)} - {number_text(minus)} = "
