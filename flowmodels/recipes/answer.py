"""What every recipe's answer has, and the ways to read it from a flow."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from flowmodels.core.arcs import Arc
from flowmodels.core.display import fit_to_print
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.public import Documented
from flowmodels.core.result import Result
from flowmodels.core.text import listed, printable
from flowmodels.modelling import Model, model_of
from flowmodels.models.table import state_problem
from flowmodels.recipes.nodes import SINK, SOURCE, Node
from flowmodels.solving.run import solve

_MOST_LINES = 40
_MOST_NAMES = 12


@dataclass(frozen=True, eq=False)
class Answer(Documented):
    """What the answer of every recipe has. `print(answer)` gives the answer in words.

    Attributes
    ----------
    network
        The network that was built. It states its terminals and its problem, so `solve` takes it as it is.
    model
        Its linear program, as a `Model`.
    result
        The proved `Result`.
    """

    result: Result = field(repr=False)

    @property
    def network(self) -> Network:
        return self.result.network

    @cached_property
    def model(self) -> Model:
        return model_of(self.result.instance)

    @abstractmethod
    def _lines(self) -> Iterator[str]:
        """The answer in words: sentences first, then the details."""

    def __str__(self) -> str:
        lines = self._lines()
        shown = [printable(line) for line in islice(lines, _MOST_LINES)]
        if rest := sum(1 for _ in lines):
            shown.append(f"  … and {rest:,} more")
        return fit_to_print("\n".join(shown))

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))


def solved(network: Network, **options: Any) -> Result:
    return solve(state_problem(network), exact=True, **options)


def source_to_sink(
    arcs: Iterable[Any],
    problem: str = "max-flow",
    nodes: Iterable[Hashable] = (),
    terminals: tuple[Node, Node] = (SOURCE, SINK),
    **options: Any,
) -> Result:
    source, sink = terminals
    return solved(
        Network(arcs, nodes=[source, *nodes, sink], source=source, sink=sink, problem=problem), **options
    )


def optimum(result: Result) -> Number:
    """Of a problem that always has one."""
    assert isinstance(result.value, Number)
    return result.value


def carried(result: Result) -> Iterator[tuple[Arc, Number]]:
    """The arcs that carry something, with how much."""
    if result.status not in ("optimal", "feasible") or result.flows is None:
        return iter(())
    return ((arc, flow) for arc, flow in zip(result.network.arcs, result.flows, strict=True) if flow)


def flows_between(result: Result, tails: str, heads: str) -> dict[tuple[Any, Any], Number]:
    """By the user's names, what flows from nodes of one role to nodes of another."""
    return {
        (arc.tail.name, arc.head.name): flow
        for arc, flow in carried(result)
        if isinstance(arc.tail, Node) and arc.tail.role == tails
        if isinstance(arc.head, Node) and arc.head.role == heads
    }


def on_source_side(result: Result, role: str) -> tuple[Hashable, ...]:
    """The names with this role on the smallest source side of a minimum cut."""
    assert result.cut is not None
    return tuple(node.name for node in result.cut.source_side if isinstance(node, Node) and node.role == role)


def comma_list(names: Iterable[object]) -> str:
    words = [str(name) for name in names]
    if len(words) > _MOST_NAMES:
        return listed(words, most=_MOST_NAMES)
    return ", ".join(words) if words else "none"
