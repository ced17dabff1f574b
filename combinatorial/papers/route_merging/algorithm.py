"""Merge routes until one is left, then undo the merges to find the arc flows."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from combinatorial.graph import Graph
from combinatorial.max_flow.paths.dinic import dinic
from combinatorial.numbers import Number, minus, number_text, plus
from combinatorial.outcome import Outcome
from combinatorial.papers.common import require_capacities_only, unbounded_outcome
from combinatorial.papers.route_merging.links import Link, Links, both_directions
from combinatorial.papers.route_merging.merger import Merger
from combinatorial.residual import Residual
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def route_merging(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """A maximum flow by the series, parallel, factorisation, triangle and kite rules.

    The merges take O(n + m) time. A core to which no rule applies is solved by Dinic's algorithm.
    The notes give the reverse maximum flow, from the sink to the source.
    """
    trace = trace or Trace()
    require_capacities_only(graph, "route merging")
    if unbounded := unbounded_outcome(graph, trace):
        return unbounded
    merger = Merger(graph, trace)
    merger.run()
    notes = [merger.erratum] if merger.erratum else []
    if direct := _single_route(merger.links):
        direct.flow = value = direct.capacity
        reverse_value = direct.reverse.capacity
    else:
        value, reverse_value = _solve_core(merger.links, trace)
        notes.append(_core_note(merger.links))
        if merger.narrator:
            merger.narrator.core(notes[-1])
    reverse = "unlimited" if reverse_value == inf else number_text(reverse_value)
    notes.append(f"The reverse maximum flow, from the sink to the source, is {reverse}.")
    flows = _undo_merges(graph, merger, trace)
    if merger.narrator:
        text = f"Maximum flow {number_text(value)}; reverse maximum flow {reverse}"
        merger.narrator.tell(StepKind.RESULT, text, amount=value, reverse=reverse_value)
    return Outcome("optimal", value, flows, Residual(graph, flows).cut_prices(), notes=notes)


def _single_route(links: Links) -> Link | None:
    bundles = links.around[links.source]
    return bundles[links.sink][0] if bundles.keys() == {links.sink} else None


def _core_note(links: Links) -> str:
    if not links.around[links.source] or not links.around[links.sink]:
        return "No route joins the source and the sink."
    return (
        f"No rule applies to the remaining core of {len(links.around)} nodes and {links.count} links, "
        "a case that the paper does not foresee. It was solved exactly by Dinic's algorithm."
    )


def _solve_core(links: Links, trace: Trace) -> tuple[Number, Number]:
    """Puts a maximum flow on the links, and gives its value and that of the reverse maximum flow."""
    arcs = both_directions(links)
    tails, heads = [arc.tail for arc in arcs], [arc.head for arc in arcs]
    capacity = [arc.capacity for arc in arcs]
    core = Graph(max(links.around) + 1, tails, heads, capacity, links.source, links.sink)
    forward = dinic(core, trace=trace.silent())
    reverse = dinic(replace(core, source=links.sink, sink=links.source), trace=trace.silent())
    for position, arc in enumerate(arcs):
        arc.flow = max(minus(forward.flows[position], forward.flows[position ^ 1]), 0)
    assert forward.value is not None
    return forward.value, inf if reverse.value is None else reverse.value


def _undo_merges(graph: Graph, merger: Merger, trace: Trace) -> list[Number]:
    flows: list[Number] = [0] * graph.arc_count
    if merger.narrator:
        merger.narrator.undoing(merger.history)
    for made in reversed(merger.history):
        trace.tick()
        link = made if made.flow else made.reverse
        if link.arc is not None:
            flows[link.arc] = link.flow
        elif link.flow:
            shares = _share_among_routes(link)
            if merger.narrator:
                merger.narrator.split(link, shares)
    return flows


def _share_among_routes(link: Link) -> list[tuple[Sequence[Link], Number]]:
    shares, left = [], link.flow
    for route in link.routes:
        if amount := min(left, *(minus(part.capacity, part.flow) for part in route)):
            for part in route:
                part.flow = plus(part.flow, amount)
            shares.append((route, amount))
            left = minus(left, amount)
    return shares
