"""Merge routes until one is left, then undo the merges to find the arc flows."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from combinatorial.graph import Graph, Number
from combinatorial.max_flow.paths.dinic import dinic
from combinatorial.outcome import Outcome
from combinatorial.papers.common import (
    cut_prices,
    minus,
    plus,
    require_plain,
    unbounded_outcome,
    written_path,
)
from combinatorial.papers.route_merging.links import Link, Links
from combinatorial.papers.route_merging.merger import Merger
from combinatorial.steps import Step, StepKind
from combinatorial.text import number_text
from combinatorial.trace import Trace


def route_merging(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """A maximum flow by the series, parallel, factorisation, triangle and kite rules.

    The merges take O(n + m) time. A core to which no rule applies is solved by Dinic's algorithm.
    The notes give the reverse maximum flow, from the sink to the source.
    """
    trace = trace or Trace()
    require_plain(graph, "route merging")
    if unbounded := unbounded_outcome(graph, trace):
        return unbounded
    merger = Merger(graph, trace)
    merger.run()
    notes = [merger.narrator.erratum] if merger.narrator.erratum else []
    if direct := _single_route(merger.links):
        direct.flow = value = direct.capacity
        reverse_value = direct.reverse.capacity
    else:
        value, reverse_value = _solve_core(merger.links, trace)
        notes.append(_core_note(merger.links))
        merger.narrator.core(notes[-1])
    reverse = "unlimited" if reverse_value == inf else number_text(reverse_value)
    notes.append(f"The reverse maximum flow, from the sink to the source, is {reverse}.")
    flows = _undo_merges(graph, merger.history, trace)
    if trace.recording:
        text = f"Maximum flow {number_text(value)}; reverse maximum flow {reverse}"
        trace.record(Step(StepKind.RESULT, text, amount=value, details={"reverse": reverse_value}))
    return Outcome("optimal", value, flows, cut_prices(graph, flows), notes=notes)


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
    ways = [way for link in links for way in (link, link.reverse)]
    core = Graph(
        max(links.around) + 1,
        [way.tail for way in ways],
        [way.head for way in ways],
        [way.capacity for way in ways],
        links.source,
        links.sink,
    )
    forward = dinic(core, trace=trace.silent())
    reverse = dinic(replace(core, source=links.sink, sink=links.source), trace=trace.silent())
    for position, way in enumerate(ways):
        way.flow = max(minus(forward.flows[position], forward.flows[position ^ 1]), 0)
    assert forward.value is not None
    return forward.value, inf if reverse.value is None else reverse.value


def _undo_merges(graph: Graph, history: Sequence[Link], trace: Trace) -> list[Number]:
    flows: list[Number] = [0] * graph.arc_count
    if trace.recording:
        _record_unmerged_arcs(history, trace)
    for made in reversed(history):
        trace.tick()
        link = made if made.flow else made.reverse
        if link.arc is not None:
            flows[link.arc] = link.flow
        elif link.flow:
            shares = _share_among_routes(link)
            if trace.recording:
                trace.record(_split_step(graph, link, shares))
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


def _record_unmerged_arcs(history: Sequence[Link], trace: Trace) -> None:
    flows = _arc_flows([way for link in history for way in (link, link.reverse)])
    text = "Undo the merges, last first, to find the flow on each arc"
    trace.record(Step(StepKind.PHASE, text, arcs=tuple(flows), flows=flows))


def _split_step(graph: Graph, link: Link, shares: Sequence[tuple[Sequence[Link], Number]]) -> Step:
    parts = ", ".join(
        f"{number_text(amount)} along {written_path(graph, [link.tail, *(part.head for part in route)])}"
        for route, amount in shares
    )
    text = f"{written_path(graph, [link.tail, link.head])} carries {number_text(link.flow)}: {parts}"
    flows = _arc_flows([part for route, _ in shares for part in route])
    ends = graph.names[link.tail], graph.names[link.head]
    return Step(StepKind.SPLIT, text, ends, tuple(flows), link.flow, flows)


def _arc_flows(links: Sequence[Link]) -> dict[int, Number]:
    return {link.arc: link.flow for link in links if link.arc is not None and link.flow}
