"""The MAXMIN algorithm of Ciurea and Iolu (2009)."""

from collections.abc import Sequence
from dataclasses import replace

from combinatorial.graph import Graph
from combinatorial.max_flow.paths.edmonds_karp import edmonds_karp
from combinatorial.max_flow.two_phase import Algorithm, conclude
from combinatorial.narrator import Narrator
from combinatorial.numbers import Number
from combinatorial.outcome import Outcome, Route
from combinatorial.residual import Residual
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def maxmin(
    graph: Graph,
    *,
    inner: Algorithm = edmonds_karp,
    minimise: bool = False,
    start: Sequence[Number] | None = None,
    trace: Trace | None = None,
) -> Outcome:
    """A maximum flow, found by `inner` as a minimum flow from the sink to the source.

    With `minimise`, a minimum flow, found as a maximum flow from the sink to the source. It takes the
    time that `inner` takes.

    Parameters
    ----------
    graph
        A `Graph` with a source and a sink. It may have lower bounds.
    inner
        Any of the path or preflow algorithms.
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
    >>> from combinatorial import Graph, maxmin
    >>> graph = Graph(3, tails=[0, 1, 0], heads=[1, 2, 2], capacity=[5, 4, 2], source=0, sink=2)
    >>> maxmin(graph).value
    6
    """
    source, sink = graph.terminals
    narrator = Narrator.if_recording(graph, trace)
    if narrator:
        wanted, found = ("minimum", "maximum") if minimise else ("maximum", "minimum")
        first, last = narrator.name(source), narrator.name(sink)
        text = f"A {wanted} flow from {first} to {last} is a {found} flow from {last} to {first}"
        narrator.tell(StepKind.PHASE, text, phase="reversal")
    opposite = inner(
        replace(graph, source=sink, sink=source), minimise=not minimise, start=start, trace=trace
    )
    if opposite.status != "optimal":
        return opposite
    routes = [Route(route.nodes[::-1], route.arcs[::-1], -route.amount) for route in opposite.routes]
    return conclude(Residual(graph, opposite.flows), routes, narrator, minimise=minimise)
