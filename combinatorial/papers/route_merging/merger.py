"""Finds the pieces of the network on which a rule is exact, and merges them."""

from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import zip_longest

from combinatorial.graph import Graph
from combinatorial.papers.route_merging import rules
from combinatorial.papers.route_merging.links import Link, Links, TriangleRoute, with_reverse
from combinatorial.papers.route_merging.narrator import MergeNarrator
from combinatorial.papers.route_merging.rules import Formula
from combinatorial.trace import Trace


class Merger:
    """After `run`, no rule is sure to be exact on `links`, and `history` lists all that was made, in order.

    `erratum` names a kite that the paper gets wrong. `first_core` counts the nodes and the links that were
    left when triangle rule 1 was first needed at a junction.
    """

    def __init__(self, graph: Graph, trace: Trace) -> None:
        self.links, self.erratum = Links(*graph.terminals), ""
        self.history: list[Link | TriangleRoute] = []
        self.first_core: tuple[int, int] | None = None
        self._graph, self._trace = graph, trace
        self._waiting = deque(range(graph.node_count))
        self._junctions: dict[int, None] = {}
        self._pair_opposite_arcs()
        self.narrator = MergeNarrator(graph, self.links, trace) if trace.recording else None

    def run(self) -> None:
        for tail, head in dict.fromkeys(zip(self._graph.tails, self._graph.heads, strict=True)):
            if tail != head:
                self._parallel(tail, head)
        self._merge_waiting()

    def use_triangle_rule_1(self, i: int, j: int, k: int) -> None:
        """Triangle rule 1 at a junction j, whether or not it is exact there; and then the exact rules."""
        self._triangle_at_junction(i, j, k)
        self._merge_waiting()

    def _merge_waiting(self) -> None:
        """The pieces that meet the rest at their two ends alone come first: they take no search."""
        while self._waiting or self._junctions:
            self._trace.tick()
            if self._waiting:
                self._junctions[node := self._waiting.popleft()] = None
                self._merge_at(node)
            else:
                self._merge_at_junction(self._junctions.popitem()[0])

    def _pair_opposite_arcs(self) -> None:
        """An arc and its opposite make one link. A loop carries nothing, and is left out."""
        graph = self._graph
        arcs: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for arc, (tail, head) in enumerate(zip(graph.tails, graph.heads, strict=True)):
            if tail != head:
                arcs[tail, head].append(arc)
        for tail, head in list(arcs):
            self._trace.tick()
            for arc, opposite in zip_longest(arcs.pop((tail, head), []), arcs.pop((head, tail), [])):
                forward, reverse = (0 if each is None else graph.capacity[each] for each in (arc, opposite))
                link = with_reverse(Link(tail, head, forward, arc), reverse)
                link.reverse.arc = opposite
                self.links.add(link)
                self.history.append(link)

    def _merge_at(self, j: int) -> None:
        links = self.links
        if links.is_inner_with(j, 1):
            self._drop(j)
        elif links.is_inner_with(j, 2):
            i, k = links.around[j]
            if k in links.around[i]:
                self._triangle(i, j, k)
            else:
                self._series(self._route_through(i, j, k))
        elif links.is_inner_with(j, 3):
            self._kite(j)

    def _merge_at_junction(self, j: int) -> None:
        if j not in self.links.around or not self.links.is_inner(j):
            return
        spokes = self.links.at(j)
        self._trace.counts["arc scans"] += len(spokes)
        if not any(link.capacity for link in spokes) or not any(link.reverse.capacity for link in spokes):
            self._drop(j)
        elif ends := rules.exact_triangle(self.links, j):
            self.first_core = self.first_core or (len(self.links.around), self.links.count)
            self._triangle_at_junction(ends[0], j, ends[1])

    def _drop(self, node: int) -> None:
        neighbours = list(self.links.around[node])
        self.links.remove(self.links.at(node))
        self._waiting += neighbours
        self._trace.counts["dead ends"] += 1
        if self.narrator:
            self.narrator.dead_end(node, neighbours)

    def _route_through(self, *nodes: int) -> list[int]:
        """Grows a route at both ends for as long as it has no junction."""
        route = deque(nodes)
        for _ in range(2):
            while self.links.is_inner_with(route[-1], 2):
                (onward,) = self.links.around[route[-1]].keys() - {route[-2]}
                if onward == route[0]:
                    break
                route.append(onward)
            route.reverse()
        return list(route)

    def _series(self, nodes: list[int]) -> None:
        if self._is_backwards(nodes[0], nodes[-1], rules.series(self.links.along(*nodes))):
            nodes.reverse()
        route = self.links.along(*nodes)
        self._replace("series", route, rules.series(route), [route])
        self._parallel(nodes[0], nodes[-1])

    def _parallel(self, i: int, j: int) -> None:
        around = self.links.around
        if len(around[i][j]) == 1:
            return
        backwards = self._is_backwards(i, j, rules.parallel(around[i][j]))
        bundle = list(around[j][i] if backwards else around[i][j])
        self._replace("parallel", bundle, rules.parallel(bundle), [[link] for link in bundle])

    def _triangle(self, i: int, j: int, k: int) -> None:
        """Both rules end in the same link. Rule 1 is for a triangle on the source and the sink."""
        links = self.links
        if self._is_backwards(i, k, rules.triangle(*links.along(i, j, k), *links.along(i, k))):
            i, k = k, i
        ij, jk, ik = *links.along(i, j, k), *links.along(i, k)
        rule, piece = "triangle rule 2", [ij, jk, ik]
        if not links.is_inner(i) and not links.is_inner(k):
            rule, piece = "factorisation", self._triangle_to_route(ij, jk, ik)
        self._replace(rule, piece, rules.triangle(ij, jk, ik), [[ik], [ij, jk]])

    def _triangle_to_route(self, ij: Link, jk: Link, ik: Link) -> list[Link]:
        formulas = rules.triangle_route(ij, jk, ik)
        route = [
            with_reverse(Link(side.tail, side.head, formula.value), formula.reversed().value)
            for side, formula in zip((ij, jk), formulas, strict=True)
        ]
        self.links.remove([ij, jk, ik])
        for link in route:
            self.links.add(link)
        self._trace.counts["triangle rule 1 merges"] += 1
        if self.narrator:
            self.narrator.merged("triangle rule 1", [[ij, jk], [ik]], route, formulas)
        return route

    def _triangle_at_junction(self, i: int, j: int, k: int) -> None:
        if self._is_backwards(i, k, rules.series(self.links.along(i, k))):
            i, k = k, i
        ij, jk, ik = *self.links.along(i, j, k), *self.links.along(i, k)
        self.history.append(TriangleRoute(ij, jk, ik, self._triangle_to_route(ij, jk, ik)))
        self._waiting += (i, j, k)

    def _kite(self, j: int) -> None:
        around = self.links.around
        for k in around[j]:
            ends = [node for node in around[j] if node != k]
            if self.links.is_inner_with(k, 3) and all(end in around[k] for end in ends):
                self._merge_kite(ends[0], j, k, ends[1])
                return

    def _merge_kite(self, i: int, j: int, k: int, end: int) -> None:
        if self._is_backwards(i, end, rules.kite(*self._kite_sides(i, j, k, end))):
            i, end = end, i
        ij, ik, jk, jl, kl = sides = self._kite_sides(i, j, k, end)
        formula = rules.kite(*sides)
        self.erratum = self.erratum or rules.kite_erratum(self._graph, formula)
        # Filling the two outer routes first leaves nothing to undo when the crossing ones are filled.
        routes = [[ij, jl], [ik, kl], [ij, jk, kl], [ik, jk.reverse, jl]]
        self._replace("kite", sides, formula, routes)
        self._parallel(i, end)

    def _kite_sides(self, i: int, j: int, k: int, end: int) -> list[Link]:
        ij, jk, kl = self.links.along(i, j, k, end)
        return [ij, *self.links.along(i, k), jk, *self.links.along(j, end), kl]

    def _is_backwards(self, tail: int, head: int, formula: Formula) -> bool:
        return self.links.is_backwards(tail, head, formula.value, formula.reversed().value)

    def _replace(self, rule: str, piece: list[Link], formula: Formula, routes: Sequence[list[Link]]) -> None:
        tail, head = routes[0][0].tail, routes[0][-1].head
        merged = with_reverse(Link(tail, head, formula.value, routes=routes), formula.reversed().value)
        self.links.remove(piece)
        self.links.add(merged)
        self.history.append(merged)
        self._waiting += (tail, head)
        self._trace.counts[f"{rule} merges"] += 1
        if self.narrator:
            self.narrator.merged(rule, routes, [merged], [formula])
