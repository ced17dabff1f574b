"""For test suites: Hypothesis strategies that draw networks, and assertions that say what is wrong.

    @given(networks(lower_bounds=True))
    def test_my_algorithm(network):
        assert_optimal(network, "s", "t", my_algorithm(network, "s", "t"))

The strategies need Hypothesis, which the extra `testing` installs. The assertions do not.
"""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from flowmodels.core.arcs import Arc
from flowmodels.core.network import Network
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import End
from flowmodels.core.public import checking_keywords
from flowmodels.core.question import Allowance
from flowmodels.grading import check
from flowmodels.report.text import describe
from flowmodels.validation.algorithms.subjects import Algorithm
from flowmodels.validation.algorithms.validating import DEFAULT_RUNS, DEFAULT_TIME_LIMIT, validate
from flowmodels.validation.networks.cases import DEFAULT_MOST_ARCS, case_for, inner_name
from flowmodels.validation.networks.features import Features, whole

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["arbitrary_networks", "assert_optimal", "assert_valid", "networks"]

_MOST_RUN = 10**6
_MOST_NODES = 6


@checking_keywords
def networks(
    *,
    max_arcs: int = 20,
    problem: str | None = None,
    lower_bounds: bool = False,
    gains: bool = False,
    supplies: bool = False,
    decimals: bool = False,
    huge: bool = False,
    unlimited: bool = False,
    infeasible: bool = False,
    simple: bool = False,
    negative: bool = False,
) -> "SearchStrategy[Network]":
    """A Hypothesis strategy that draws the networks which `validate` uses.

    The source is "s" and the sink is "t". Each network has an optimum, unless you set `infeasible`.

    Parameters
    ----------
    max_arcs
        The number of arcs in the largest network.
    problem, lower_bounds, gains, supplies, decimals, huge, unlimited, infeasible, simple, negative
        What the networks are like, as for `flowmodels.validate`.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Raises
    ------
    ImportError
        If Hypothesis is not installed.
    InputError
        If the options do not fit the problem.

    Examples
    --------
    >>> import flowmodels as fm
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3, deadline=None)
    ... @given(fm.testing.networks(lower_bounds=True))
    ... def test_feasible(network):
    ...     assert fm.max_flow(network).status == "optimal"
    >>> test_feasible()
    """
    strategies, features = _strategies(), Features.of(locals())
    # Hypothesis shrinks the size, drawn first, and then looks for an earlier run that fails too.
    drawn = strategies.tuples(
        strategies.integers(1, whole("max_arcs", max_arcs, 1)), strategies.integers(0, _MOST_RUN)
    )
    found: SearchStrategy[Network] = drawn.map(
        lambda pair: case_for(0, _MOST_RUN + pair[1], features, pair[0]).problem().network
    )
    return found


@checking_keywords
def arbitrary_networks(
    *,
    max_arcs: int = 12,
    problem: str | None = None,
    lower_bounds: bool = False,
    gains: bool = False,
    supplies: bool = False,
    decimals: bool = False,
    huge: bool = False,
    unlimited: bool = False,
    infeasible: bool = False,
    simple: bool = False,
    negative: bool = False,
) -> "SearchStrategy[Network]":
    """A Hypothesis strategy that draws any arcs between "s", "t" and a few more nodes.

    Hypothesis can shrink these networks one arc at a time. They need not have an optimum.

    Parameters
    ----------
    max_arcs
        The number of arcs in the largest network.
    problem, lower_bounds, gains, supplies, decimals, huge, unlimited, infeasible, simple, negative
        What the networks are like, as for `flowmodels.generate`.
        Here `infeasible` only allows lower bounds, and `negative` has no effect.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Raises
    ------
    ImportError
        If Hypothesis is not installed.
    InputError
        If the options do not fit the problem.

    Examples
    --------
    >>> import flowmodels as fm
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3, deadline=None)
    ... @given(fm.testing.arbitrary_networks())
    ... def test_value(network):
    ...     assert fm.max_flow(network).value >= 0
    >>> test_value()
    """
    strategies, features = _strategies(), Features.of(locals())
    most, scale = 2**70 if features.huge else 20, 10 if features.decimals else 1
    amounts = strategies.integers(0, most * scale).map(lambda number: ratio(number, scale))
    names = ["s", "t", *map(inner_name, range(_MOST_NODES))]
    nodes, nothing = strategies.sampled_from(names), strategies.just(0)

    def arc(tail: str, head: str, lower: Any, spare: Any, gain: Any, cost: Any) -> Arc:
        return Arc(tail, head, lower + spare, lower=lower, gain=gain, cost=cost)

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


def assert_optimal(
    network: Network,
    source: Any,
    sink: Any,
    answer: Any,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    alpha: Any = None,
    end: End | None = None,
    tolerance: Any = 0,
    points: Mapping[str, Any] | None = None,
) -> None:
    """Fail a test, with the reasons and the network, unless the answer is correct.

    Parameters
    ----------
    network, source, sink, answer, problem, allow, amount, maximize, alpha, end, tolerance, points
        As for `flowmodels.check`.

    Raises
    ------
    AssertionError
        If the answer is not correct.
    InputError
        If the answer is not understood.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.testing.assert_optimal(fm.Network([("s", "a", 5), ("a", "t", 4)]), "s", "t", [4, 4])
    """
    verdict = check(**locals())
    __tracebackhide__ = True
    if not verdict:
        raise AssertionError(f"{describe(verdict)}\n\n{describe(network)}")


@checking_keywords
def assert_valid(
    algorithm: Algorithm | str,
    *,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    arcs: int = DEFAULT_MOST_ARCS,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    tolerance: Any = 0,
    networks: Iterable[Network] | None = None,
    problem: str | None = None,
    lower_bounds: bool = False,
    gains: bool = False,
    supplies: bool = False,
    decimals: bool = False,
    huge: bool = False,
    unlimited: bool = False,
    infeasible: bool = False,
    simple: bool = False,
    negative: bool = False,
) -> None:
    """Fail a test, with a small counterexample, unless the algorithm passes `validate`.

    Parameters
    ----------
    algorithm, runs, seed, arcs, time_limit, tolerance, networks
        As for `flowmodels.validate`.
    problem, lower_bounds, gains, supplies, decimals, huge, unlimited, infeasible, simple, negative
        What the networks are like, as for `flowmodels.validate`.

    Raises
    ------
    AssertionError
        If the algorithm fails on a network.
    InputError
        If an argument is wrong.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.testing.assert_valid("dinic", runs=10, time_limit=None)
    """
    validation = validate(**locals())
    __tracebackhide__ = True
    if not validation:
        raise AssertionError(describe(validation))


def _strategies() -> Any:
    try:
        from hypothesis import strategies
    except ImportError:
        raise ImportError("the strategies need Hypothesis: pip install 'flowmodels[testing]'") from None
    return strategies
