"""For test suites: Hypothesis strategies that draw networks, and assertions that say what is wrong.

    @given(networks(lower_bounds=True))
    def test_my_algorithm(network):
        assert_optimal(network, "s", "t", my_algorithm(network, "s", "t"))

The assertions need nothing more; the strategies need the extra `testing`.
"""

import math
from typing import TYPE_CHECKING, Any, Unpack

from flowmodels.core.arcs import Arc
from flowmodels.core.network import Network
from flowmodels.core.numbers import ratio
from flowmodels.grading import check
from flowmodels.report.text import describe
from flowmodels.validation.algorithms.subjects import Algorithm
from flowmodels.validation.algorithms.validating import validate
from flowmodels.validation.networks.cases import case_for, inner_name
from flowmodels.validation.networks.features import FeatureOptions, Features, whole

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["arbitrary_networks", "assert_optimal", "assert_valid", "networks"]

_MOST_RUN = 10**6
_MOST_NODES = 6


def networks(*, max_arcs: int = 20, **options: Unpack[FeatureOptions]) -> "SearchStrategy[Network]":
    """The traps that `validate` sets, from "s" to "t". Unless `infeasible`, each has an optimum."""
    strategies, features = _strategies(), Features.of(options)
    # Hypothesis shrinks the size, drawn first, and then looks for an earlier run that fails too.
    drawn = strategies.tuples(
        strategies.integers(1, whole("max_arcs", max_arcs, 1)), strategies.integers(0, _MOST_RUN)
    )
    found: SearchStrategy[Network] = drawn.map(
        lambda pair: case_for(0, _MOST_RUN + pair[1], features, pair[0]).problem().network
    )
    return found


def arbitrary_networks(*, max_arcs: int = 12, **options: Unpack[FeatureOptions]) -> "SearchStrategy[Network]":
    """Any arcs among "s", "t" and a few more nodes. They shrink arc by arc, and need not have an optimum."""
    strategies, features = _strategies(), Features.of(options)
    most, scale = 2**70 if features.huge else 20, 10 if features.decimals else 1
    amounts = strategies.integers(0, most * scale).map(lambda number: ratio(number, scale))
    names = ["s", "t", *map(inner_name, range(_MOST_NODES))]
    nodes, nothing = strategies.sampled_from(names), strategies.just(0)

    def arc(tail: str, head: str, lower: Any, room: Any, gain: Any, cost: Any) -> Arc:
        return Arc(tail, head, lower + room, lower=lower, gain=gain, cost=cost)

    def network(arcs: list[Arc], supply: dict[str, Any]) -> Network:
        if not features.has_terminals:
            supply = supply | {"t": -sum(supply.values())}
        terminals: dict[str, Any] = {"source": "s", "sink": "t"} if features.has_terminals else {}
        return Network(
            arcs, nodes=["s", "t", *supply], supply=supply, problem=features.problem.name, **terminals
        )

    one_arc = strategies.builds(
        arc,
        nodes,
        nodes,
        nothing | amounts if features.lower_bounds else nothing,
        amounts | strategies.just(math.inf) if features.unlimited else amounts,
        strategies.sampled_from([1, "1/2", 2, "0.9", "1.25"] if features.gains else [1]),
        amounts if features.problem.has_costs else nothing,
    )
    if features.simple:
        one_arc = one_arc.filter(lambda arc: arc.tail != arc.head)
    ends = (lambda arc: frozenset((arc.tail, arc.head))) if features.simple else None
    arcs = strategies.lists(one_arc, max_size=whole("max_arcs", max_arcs, 1), unique_by=ends)
    supplies = strategies.dictionaries(
        strategies.sampled_from(names[2:]), amounts, max_size=3 * features.supplies
    )
    found: SearchStrategy[Network] = strategies.builds(network, arcs, supplies)
    return found


def assert_optimal(network: Network, source: Any, sink: Any, answer: Any, **options: Any) -> None:
    """Takes what `flowmodels.check` takes."""
    __tracebackhide__ = True
    if not (verdict := check(network, source, sink, answer, **options)):
        raise AssertionError(f"{describe(verdict)}\n\n{describe(network)}")


def assert_valid(algorithm: Algorithm | str, **options: Any) -> None:
    """Takes what `flowmodels.validate` takes."""
    __tracebackhide__ = True
    if not (validation := validate(algorithm, **options)):
        raise AssertionError(describe(validation))


def _strategies() -> Any:
    try:
        from hypothesis import strategies
    except ImportError:
        raise ImportError("the strategies need Hypothesis: pip install 'flowmodels[testing]'") from None
    return strategies
