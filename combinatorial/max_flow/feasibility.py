"""Phase 1: a flow that meets the lower bounds, or a node set which shows that there is none.

With every arc at its lower bound, some nodes have too much and some too little. A new source s′ gives
each surplus, a new sink t′ takes each shortage, and the two terminals exchange any amount in either
direction. A feasible flow exists exactly when a maximum flow from s′ to t′ fills all the new arcs.
"""

from collections.abc import Callable, Sequence

from combinatorial.graph import Graph
from combinatorial.max_flow.run import Run
from combinatorial.narrator import Narrator
from combinatorial.numbers import UNLIMITED, Number, number_text
from combinatorial.outcome import Outcome
from combinatorial.residual import Residual, excesses
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def find_feasible(
    graph: Graph, maximise: Callable[[Run], None], trace: Trace, narrator: Narrator | None
) -> Outcome:
    """A `feasible` or an `infeasible` outcome, found with the algorithm `maximise`."""
    surplus = _surpluses(graph, graph.lower)
    if not any(surplus):
        return Outcome("feasible", flows=graph.lower)
    trace.tick("finding a feasible flow")
    if narrator:
        _tell_auxiliary_network(narrator, surplus)
    residual = Residual(graph, graph.lower, trace)
    super_source, super_sink = residual.add_node(), residual.add_node()
    for node, amount in enumerate(residual.in_units(surplus)):
        if amount > 0:
            residual.add_arc(super_source, node, amount, 0)
        elif amount < 0:
            residual.add_arc(node, super_sink, -amount, 0)
    source, sink = graph.terminals
    residual.add_arc(sink, source, UNLIMITED, UNLIMITED)
    maximise(Run(residual, super_source, super_sink, trace, narrator))
    flows = residual.flows()
    if any(residual.capacity[edge] for edge in residual.out[super_source]):
        return _witness(graph, flows, narrator)
    return Outcome("feasible", flows=flows)


def _surpluses(graph: Graph, flows: Sequence[Number]) -> list[Number]:
    """Each node's excess, where the terminals count as one node."""
    surplus = excesses(graph, flows)
    source, sink = graph.terminals
    joint = surplus[source] + surplus[sink]
    surplus[source], surplus[sink] = min(joint, 0), max(joint, 0)
    return surplus


def _witness(graph: Graph, flows: Sequence[Number], narrator: Narrator | None) -> Outcome:
    """The nodes that could still feed one shortage, or else those that could still take one surplus.

    No surplus reaches a shortage any more, so the terminals cannot be in both sets.
    """
    residual, surplus = Residual(graph, flows), _surpluses(graph, flows)
    price, witness = 1, residual.search(surplus.index(min(surplus)), backwards=True)
    if any(terminal in witness for terminal in graph.terminals):
        price, witness = -1, residual.search(surplus.index(max(surplus)))
    if narrator:
        _tell_witness(narrator, set(witness), price)
    return Outcome("infeasible", prices=[price if node in witness else 0 for node in range(graph.node_count)])


def _tell_auxiliary_network(narrator: Narrator, surplus: Sequence[Number]) -> None:
    arcs = ", ".join(
        (f"s′ → {narrator.name(node)}" if amount > 0 else f"{narrator.name(node)} → t′")
        + f" ({number_text(max(amount, -amount))})"
        for node, amount in enumerate(surplus)
        if amount
    )
    source, sink = map(narrator.name, narrator.graph.terminals)
    text = (
        f"Find a feasible flow: let any amount pass between {sink} and {source}, and fill the new arcs {arcs}"
    )
    narrator.tell(StepKind.PHASE, text, phase="feasibility")


def _tell_witness(narrator: Narrator, witness: set[int], price: int) -> None:
    graph = narrator.graph
    leaving, entering = graph.crossing(witness)
    forced, limited = (leaving, entering) if price > 0 else (entering, leaving)
    must = number_text(sum(graph.lower[arc] for arc in forced))
    can = number_text(sum(graph.capacity[arc] for arc in limited))
    do, undo = ("send", "receive") if price > 0 else ("receive", "send")
    text = f"Infeasible: {narrator.node_set(witness)} must {do} {must} but can {undo} at most {can}"
    edges = [2 * arc for arc in sorted(leaving + entering)]
    narrator.tell(StepKind.RESULT, text, sorted(witness), edges, labels=narrator.only_labels({}))
