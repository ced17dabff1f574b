"""Merge routes until one is left, then undo the merges to find the arc flows."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from combinatorial.graph import Graph
from combinatorial.max_flow.paths.dinic import dinic
from combinatorial.numbers import Number, minus, number_text, plus
from combinatorial.outcome import Outcome
from combinatorial.papers.common import MOST_ROWS, require_capacities_only, unbounded_outcome, written_path
from combinatorial.papers.route_merging.links import Link, Links, TriangleRoute, both_directions
from combinatorial.papers.route_merging.merger import Merger
from combinatorial.residual import Residual
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def route_merging(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """A maximum flow by the series, parallel, factorisation, triangle and kite rules.

    Each merge removes a link. A core on which no rule is sure to be exact is solved by Dinic's algorithm.
    The notes give the reverse maximum flow, from the sink to the source.

    Parameters
    ----------
    graph
        A `Graph` with a source and a sink.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        It has the `value`, the `flows` and the `notes`.

    Raises
    ------
    ValueError
        If the graph has lower bounds, gains or supplies.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, route_merging
    >>> graph = Graph(3, tails=[0, 1, 0], heads=[1, 2, 2], capacity=[5, 4, 2], source=0, sink=2)
    >>> route_merging(graph).value
    6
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
        if merger.first_core is not None:
            nodes, links = merger.first_core
            notes.append(f"A core of {nodes} nodes and {links} links needed triangle rule 1 at a junction.")
    else:
        value, reverse_value = _solve_core(merger.links, trace)
        notes.append(_core_note(merger.links))
        if merger.narrator:
            merger.narrator.core(notes[-1])
        notes += _unchecked_note(graph, merger.links, value)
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


def _is_joined(links: Links) -> bool:
    return bool(links.around[links.source] and links.around[links.sink])


def _core_note(links: Links) -> str:
    if not _is_joined(links):
        return "No route joins the source and the sink."
    return (
        f"No rule is sure to be exact on the remaining core of {len(links.around)} nodes and {links.count} "
        "links, a case that the paper does not foresee. It was solved exactly by Dinic's algorithm."
    )


def _unchecked_note(graph: Graph, links: Links, value: Number) -> list[str]:
    """What a small core comes to if, as in the paper, triangle rule 1 is used at any junction."""
    if links.count > MOST_ROWS or not _is_joined(links):
        return []
    merger, used = Merger(_core(links), Trace()), []
    merger.run()
    while triangle := _outermost_triangle(merger.links):
        used.append(written_path(graph, triangle))
        merger.use_triangle_rule_1(*triangle)
    if not used:
        return []
    note = f"The paper uses triangle rule 1 at any junction. Used on {' and then '.join(used[:2])}"
    note += f" and {len(used) - 2} more, it" if used[2:] else ", it"
    if (direct := _single_route(merger.links)) is None:
        return [f"{note} still leaves no single route."]
    verdict = "right here" if direct.capacity == value else "too high"
    return [f"{note} gives {number_text(direct.capacity)}, which is {verdict}."]


def _outermost_triangle(links: Links) -> tuple[int, int, int] | None:
    """The paper merges its outermost arcs first. Here those are the links in the fewest triangles."""
    found = []
    for link in links:
        shared = [node for node in links.around[link.tail] if node in links.around[link.head]]
        found += [(len(shared), (link.tail, j, link.head)) for j in shared if links.is_inner(j)]
    return min(found)[1] if found else None


def _core(links: Links) -> Graph:
    """Arcs `2i` and `2i + 1` are the two directions of link `i`."""
    arcs = both_directions(links)
    tails, heads = [arc.tail for arc in arcs], [arc.head for arc in arcs]
    return Graph(
        max(links.around) + 1, tails, heads, [arc.capacity for arc in arcs], links.source, links.sink
    )


def _solve_core(links: Links, trace: Trace) -> tuple[Number, Number]:
    """Puts a maximum flow on the links, and gives its value and that of the reverse maximum flow."""
    arcs, core = both_directions(links), _core(links)
    forward = dinic(core, trace=trace.silent())
    reverse = dinic(replace(core, source=links.sink, sink=links.source), trace=trace.silent())
    for position, arc in enumerate(arcs):
        arc.flow = max(minus(forward.flows[position], forward.flows[position ^ 1]), 0)
    assert forward.value is not None
    return forward.value, inf if reverse.value is None else reverse.value


def _undo_merges(graph: Graph, merger: Merger, trace: Trace) -> list[Number]:
    flows: list[Number] = [0] * graph.arc_count
    if merger.narrator:
        merger.narrator.undoing([made for made in merger.history if isinstance(made, Link)])
    for made in reversed(merger.history):
        trace.tick()
        if isinstance(made, TriangleRoute):
            made.undo()
            if merger.narrator:
                merger.narrator.triangle_restored(made)
            continue
        link = made if made.flow else made.reverse
        if link.arc is not None:
            flows[link.arc] = link.flow
        elif link.flow:
            shares = _share_among_routes(link)
            trace.counts["advances"] += sum(len(route) for route, _ in shares)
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
