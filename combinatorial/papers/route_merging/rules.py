"""The paper's theorems. Each gives the capacity of a piece of network from one end to the other.

The reverse capacity is the same theorem applied to the reversed links.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from heapq import nlargest

from combinatorial.graph import Graph
from combinatorial.numbers import Number, number_text, plus, total
from combinatorial.papers.common import written_path
from combinatorial.papers.route_merging.links import Link, Links

THEOREMS = {
    "series": "theorem 1",
    "parallel": "theorems 2 and 3",
    "factorisation": "theorem 4",
    "triangle rule 1": "theorem 5a",
    "triangle rule 2": "theorem 5b",
    "kite": "theorem 6",
}


@dataclass(frozen=True)
class Formula:
    """`common + min[cuts]`, where `common` and each cut are sums of capacities."""

    cuts: Sequence[Sequence[Link]]
    common: Sequence[Link] = ()

    @property
    def value(self) -> Number:
        return total([_capacity(self.common), min(map(_capacity, self.cuts))])

    def reversed(self) -> "Formula":
        cuts = [[link.reverse for link in cut] for cut in self.cuts]
        return Formula(cuts, [link.reverse for link in self.common])

    def __str__(self) -> str:
        sums = ", ".join(map(_written, self.cuts))
        least = f"min[{sums}]" if len(self.cuts) > 1 else sums
        common = f"{_written(self.common)} + " if self.common else ""
        return f"{common}{least} = {number_text(self.value)}"


def series(route: Sequence[Link]) -> Formula:
    """Theorem 1: a single route carries its smallest capacity."""
    return Formula([[link] for link in route])


def parallel(links: Sequence[Link]) -> Formula:
    """Theorems 2 and 3: separate routes add up."""
    return Formula([links])


def triangle_route(ij: Link, jk: Link, ik: Link) -> tuple[Formula, Formula]:
    """Theorem 5a: the side i-k is added to both of the others, which leaves the route i-j-k."""
    return Formula([[ij, ik]]), Formula([[jk, ik]])


def exact_triangle(links: Links, j: int) -> tuple[int, int] | None:
    """Two neighbours i and k of the junction j, for which theorem 5a is exact.

    The rule raises just the cuts that part j from both. No such cut is needed if j can send to its other
    neighbours no more than i and k can bring, and get from them no more than i and k can take.
    """
    spokes = {link.head: link for link in links.at(j)}
    width = {node: plus(link.capacity, link.reverse.capacity) for node, link in spokes.items()}
    whole = total(width.values())
    # Such a pair has half the width of all the links at j, so one of the two is among the widest four.
    for i in nlargest(4, width, key=width.__getitem__):
        for k in spokes:
            if k in links.around[i] and 2 * plus(width[i], width[k]) >= whole:
                pair = [spokes[i], spokes[k]]
                others = Formula([[link for link in spokes.values() if link not in pair]])
                own = Formula([pair])
                if others.value <= own.reversed().value and others.reversed().value <= own.value:
                    return i, k
    return None


def triangle(ij: Link, jk: Link, ik: Link) -> Formula:
    """Theorem 5b, and also what factorisation (theorem 4) makes of the route of theorem 5a."""
    return Formula([[ij], [jk]], common=[ik])


def kite(ij: Link, ik: Link, jk: Link, jl: Link, kl: Link) -> Formula:
    """Theorem 6, with all four cuts. Equation 24 lacks the last of them, and equation 27 the second."""
    return Formula([[ij, ik], [ik, jk, jl], [jl, kl], [ij, jk.reverse, kl]])


def kite_erratum(graph: Graph, formula: Formula) -> str:
    """Says so if one of the paper's equations gets this kite wrong. 26 and 28 are 24 and 27 in reverse."""
    (ij, _), _, (jl, _), _ = formula.cuts
    ends = [ij.tail, jl.head]
    for right, nodes, numbers in ((formula, ends, (24, 27)), (formula.reversed(), ends[::-1], (26, 28))):
        first, second, third, fourth = right.cuts
        for number, cuts in zip(numbers, ([first, second, third], [first, fourth, third]), strict=True):
            if (printed := Formula(cuts)).value != right.value:
                return (
                    f"For the kite {written_path(graph, nodes)} the paper's equation {number} gives "
                    f"{printed}, as it lacks a cut; the least of all four is {number_text(right.value)}."
                )
    return ""


def _capacity(links: Sequence[Link]) -> Number:
    return total(link.capacity for link in links)


def _written(links: Sequence[Link]) -> str:
    return " + ".join(number_text(link.capacity) for link in links)
