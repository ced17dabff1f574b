"""The answer to a problem, with its evidence."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from flowmodels.core import hooks
from flowmodels.core.certificate import Certificate, Routing, Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.decomposition import decompose, decompose_routing
from flowmodels.core.display import Displayed
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import ByNode, Cut, Path, Witness
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.problem import End, Problem
from flowmodels.core.public import Documented
from flowmodels.core.timeline import ByPeriod
from flowmodels.core.uncertain import Bound, Interval
from flowmodels.core.vector import Vector

if TYPE_CHECKING:
    from combinatorial.steps import Step
    from flowmodels.core.routes import Route, Routes, Times

Value: TypeAlias = Number | Interval | FuzzyValue | None


@dataclass(frozen=True)
class Stretch(Documented):
    """A range of levels α over which one end of a fuzzy value is a straight line, with one proof.

    Attributes
    ----------
    end
        "low" or "high".
    start, stop
        The first and the last level.
    cut
        The `Cut` that limits the flow at these levels, or `None` if prices prove it.
    """

    end: End
    start: Number
    stop: Number
    proof: "Result"

    @property
    def cut(self) -> Cut | None:
        return self.proof.cut


@dataclass(frozen=True)
class UncertainNumber:
    """One uncertain number, and the value that it takes in the scenario of each end of the result.

    Attributes
    ----------
    field
        The attribute of the network that holds it, such as "capacity".
    position
        The position of its arc or its node.
    name
        The field and the place, in words.
    stated
        The `Interval` or `Fuzzy` number that was given.
    low, high
        Its value in the scenario of the low end, and in that of the high end.
    decides
        The ends whose proofs depend on it. A limit counts if it has a price. A cost or a gain counts if its
        arc carries flow.
    """

    field: str
    position: int
    name: str
    stated: Bound
    low: Number
    high: Number
    decides: tuple[End, ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Displayed):
    """The answer to a problem, with its proof. All of it was checked before it was returned.

    `print(result)` gives the text that the command line prints, and `to_dict(result)` gives its JSON. An
    attribute that does not apply to the problem is `None` or empty.

    Attributes
    ----------
    status
        A `Status`, such as "optimal" or "infeasible".
    value
        The optimum, as an `int` or a `Fraction`. With uncertain numbers it is an `Interval` or a
        `FuzzyValue`. It is `None` if the problem is infeasible or unbounded.
    flows
        What enters each arc, in the order of the arcs. It is a read-only sequence, which `list` and
        `numpy.asarray` accept.
    sent
        Maps each node to what it sends, less what it receives.
    paths
        The flow as a `Path` for each path or cycle. A path method gives its own, in the order found.
    proof
        How the answer is known. "exact" means checked in fractions, and "floats" means checked to the
        `tolerance`. "solver" means that the flow is checked, but we rely on HiGHS that none is better.
    tolerance
        `None`, unless the proof was checked in floats. The numbers of the result are then floats.
    cut
        The optimal `Cut` with the smallest source side. With gains or costs there is none.
    prices
        Maps each node to the worth of one unit there. These are the dual values that prove the optimum.
    tolls
        Maps each node whose capacity limits the optimum to the worth of one unit of that capacity.
    witness
        If the problem is infeasible, the `Witness` that says why.
    ray
        If the problem is unbounded, the paths and cycles that can carry any multiple of their amounts.
    max_flow
        For a cheapest maximum flow, the result that proves its amount to be the maximum.
    optimum
        For a heuristic or an estimate, the true optimum.
    bound
        If a search reached its time limit, a value that no flow can beat.
    gap
        How far the value is from the `optimum` or the `bound`.
    open_arcs
        The positions of the arcs that have a fixed cost or a minimum load, and carry flow.
    route, ties
        For a path problem, the best `Route` to the sink, and up to ten others of the same length.
    distances, predecessors
        For a path problem, each node's distance from the source, and the node before it on the way.
    schedule
        For a longest path, the `Times` of each activity, or of each arc by `(tail, head)`.
    commodity_flows, commodity_prices
        With several commodities, the flows and the node prices of each, by its name. `flows` is their total.
    arc_prices
        With several commodities, the worth of one unit of each arc's capacity.
    by_period
        For a network from `over_time`, the flows and stocks in each period, as a `ByPeriod`.
    low, high, alpha
        With uncertain numbers, the results at the two ends of the value, at the level `alpha`. The `flows`,
        `cut`, `prices` and `paths` above are those of the end with the widest bounds.
    uncertain_numbers
        An `UncertainNumber` for each, which says what it is at each of the two ends.
    worst_feasible, worst_scenario
        If only some scenarios are feasible, the worst optimum among them, and the result of that scenario.
    stretches
        A `Stretch` for each straight piece of a fuzzy value. There are none if costs or gains are fuzzy.
    unranked
        After `rank=True`, the result for the uncertain numbers themselves, if it could be found.
    values, duals
        After `Model.solve`, the value of each variable and the dual of each row, by name.
    conflict
        After `Model.solve` without a solution, the names of rows and bounds that cannot all hold.
    is_flow
        False only if your changes to a model let `flows` break a rule of the network.
    network, problem, sources, sinks
        What was solved.
    method, start
        The name of the method that ran, and the flow that it began from, if one was given.
    steps
        With `steps=True`, each `combinatorial.Step` that the method took.
    counts, seconds
        How many operations of each kind the method made, and how long it took.
    notes
        Remarks about how the problem was read and solved.

    Methods
    -------
    flow

    Examples
    --------
    >>> import flowmodels as fm
    >>> result = fm.max_flow(fm.Network([("s", "a", 5), ("a", "t", 4)]))
    >>> result.status, result.value, result.proof
    ('optimal', 4, 'exact')
    >>> result.flows, result.cut.arcs
    ([4, 4], (1,))
    >>> print(result.paths[0])
    s → a → t
    """

    instance: Problem
    method: str
    status: Status
    value: Value
    certificate: Certificate | None = None
    witness: Witness | None = None
    optimum: Value = None
    max_flow: "Result | None" = None
    tolerance: float | None = None
    alpha: Number | None = None
    low: "Result | None" = None
    high: "Result | None" = None
    stretches: tuple[Stretch, ...] = ()
    routes: tuple[Path, ...] = ()
    steps: "tuple[Step, ...]" = ()
    counts: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    seconds: float = 0.0
    # The note, if any, that explains the answer best.
    cause: str = ""
    duals: Mapping[str, Number] = field(default_factory=dict)
    values: Mapping[str, Number] = field(default_factory=dict)
    conflict: tuple[str, ...] | None = None
    start: Vector | None = None
    # The optimum of a path problem.
    labelled: "Routes | None" = None
    # The first and last level at which an end is unbounded. Elsewhere an end of `None` is infeasible.
    unbounded_at: Mapping[End, tuple[Number, Number]] = field(default_factory=dict)
    unranked: "Result | None" = None

    @property
    def network(self) -> Network:
        return self.instance.network

    @property
    def problem(self) -> str:
        return self.instance.name

    @property
    def sources(self) -> tuple[Hashable, ...]:
        return self.instance.names(self.instance.sources)

    @property
    def sinks(self) -> tuple[Hashable, ...]:
        return self.instance.names(self.instance.sinks)

    @property
    def shown(self) -> "Result":
        """The crisp result whose evidence this one shows: itself, or its widest end."""
        return (self.high if self.instance.widest_end == "high" else self.low) or self

    @property
    def proof(self) -> Literal["exact", "floats", "solver"]:
        """How the answer is known: checked in fractions, checked in floats, or in part HiGHS's word."""
        parts = [part for part in (self.low, self.high, self.max_flow) if part is not None]
        if self._evidence.rests_on_search or any(part.proof == "solver" for part in parts):
            return "solver"
        return "exact" if self.tolerance is None else "floats"

    @cached_property
    def worst_search(self) -> "Result | str | None":
        """If only some scenarios are feasible: the result of the worst one, or why it was not computed."""
        tightest = self.low if self.shown is self.high else self.high
        if tightest is None or tightest.status != Status.INFEASIBLE or self.shown.status == Status.INFEASIBLE:
            return None
        return hooks.worst_scenario(self.shown.instance, tightest.instance)

    @property
    def worst_scenario(self) -> "Result | None":
        """Its `network` is the feasible scenario with the worst optimum, at the level shown."""
        return self.worst_search if isinstance(self.worst_search, Result) else None

    @property
    def worst_feasible(self) -> Value:
        """That optimum, where the tight end is `None`. That no scenario is worse rests on HiGHS's search."""
        return None if self.worst_scenario is None else self.worst_scenario.value

    @cached_property
    def uncertain_numbers(self) -> tuple[UncertainNumber, ...]:
        """The scenarios that attain the two ends, at the level shown."""
        return () if self.low is None or self.high is None else tuple(hooks.uncertain_numbers(self))

    def lack(self, end: End, alpha: Number) -> Status:
        """Why this end of the value is `None` at this level."""
        levels = self.unbounded_at.get(end)
        return Status.UNBOUNDED if levels and levels[0] <= alpha <= levels[1] else Status.INFEASIBLE

    @property
    def bound(self) -> Number | None:
        """If a search was cut short: no flow is better than this."""
        return self._evidence.bound

    @cached_property
    def open_arcs(self) -> tuple[int, ...]:
        """The arcs that have a fixed cost or a minimum, and carry flow."""
        net, flows = self.network, self.flows
        is_charged = (net.fixed_cost > 0) | (net.min_if_used > 0)
        return () if flows is None else tuple(np.flatnonzero(is_charged & (flows > 0)).tolist())

    @property
    def flows(self) -> Vector | None:
        """What enters each arc, in arc order."""
        return self._evidence.flows

    @property
    def is_flow(self) -> bool:
        """False only if a user's changes to the model let `flows` break a rule of the network."""
        return self._evidence.is_flow

    @property
    def routing(self) -> Routing | None:
        return self._evidence.routing

    @cached_property
    def commodity_flows(self) -> Mapping[Hashable, Vector]:
        """For each commodity, what enters each arc. Their total is `flows`."""
        flows = () if self.routing is None else self.routing.flows
        return dict(zip(self.network.commodities, flows, strict=False))

    @cached_property
    def commodity_prices(self) -> Mapping[Hashable, Mapping[Hashable, Number]]:
        """For each commodity, its price at each node."""
        prices = (ByNode(self.network, each) for each in self._evidence.commodity_prices or ())
        return dict(zip(self.network.commodities, prices, strict=False))

    @property
    def arc_prices(self) -> Vector | None:
        """With commodities: the worth of a unit of each arc's capacity; negative at a lower bound."""
        return self._evidence.arc_prices

    @cached_property
    def by_period(self) -> ByPeriod | None:
        """The flows and stocks in each period, if there is a flow and `over_time` made the network."""
        timeline, flows = self.network.timeline, self.flows
        return None if timeline is None or flows is None else ByPeriod(timeline, flows, self.commodity_flows)

    def flow(self, tail: Hashable, head: Hashable) -> Number | None:
        """The flow on an arc, found by the names of its two nodes.

        Parameters
        ----------
        tail, head
            The node at which the arc starts, and the node at which it ends.

        Returns
        -------
        number or None
            What enters the arc. For parallel arcs it is their total. It is `None` if there is no flow.

        Raises
        ------
        InputError
            If the network has no such arc.

        Examples
        --------
        >>> import flowmodels as fm
        >>> fm.max_flow(fm.Network([("s", "a", 5), ("a", "t", 4)])).flow("s", "a")
        4
        """
        if not (arcs := self.network.arcs_between(tail, head)):
            raise InputError(f"the network has no arc {tail} → {head}")
        return None if self.flows is None else self.flows[np.array(arcs)].total()

    @cached_property
    def sent(self) -> Mapping[Hashable, Number] | None:
        """What each node sends, less what it receives. It is negative where flow is delivered."""
        net, flows, size = self.shown.network, self.flows, self.network.node_count
        if flows is None:
            return None
        return ByNode(net, flows.sum_by(net.tails, size) - (flows * net.gain).sum_by(net.heads, size))

    @property
    def prices(self) -> Mapping[Hashable, Number] | None:
        return None if self._evidence.prices is None else ByNode(self.network, self._evidence.prices)

    @cached_property
    def tolls(self) -> Mapping[Hashable, Number]:
        """The worth of a unit of capacity at each node where that binds."""
        tolls = self._evidence.tolls
        nodes = [] if tolls is None else np.flatnonzero(tolls.differs(0)).tolist()
        return {self.network.nodes[node]: tolls[node] for node in nodes if tolls is not None}

    @cached_property
    def cut(self) -> Cut | None:
        """The optimal cut with the smallest source side. Gains and costs have prices instead."""
        proof, problem = self._evidence, self.shown.instance
        if proof.status != Status.OPTIMAL or not problem.has_cut:
            return None
        assert proof.prices is not None and proof.value is not None
        tolled = np.zeros(self.network.node_count, dtype=bool) if proof.tolls is None else proof.tolls > 0
        return Cut(problem, proof.value, proof.prices < 1, tolled)

    @cached_property
    def paths(self) -> tuple[Path, ...]:
        """A path method's paths in the order found; otherwise a decomposition of the flow."""
        shown = self.shown
        if not self.is_flow:
            return ()
        if shown.routing is not None:
            return decompose_routing(shown.instance, shown.routing)
        return shown.routes or (() if shown.flows is None else decompose(shown.instance, shown.flows))

    @cached_property
    def ray(self) -> tuple[Path, ...]:
        """When unbounded: the paths and cycles that can carry any multiple of their amounts."""
        if self._evidence.ray_routing is not None:
            return decompose_routing(self.shown.instance, self._evidence.ray_routing)
        return () if self._evidence.ray is None else decompose(self.shown.instance, self._evidence.ray)

    @property
    def route(self) -> "Route | None":
        """The best route to the sink."""
        return next(iter(self.labelled.best_routes), None) if self.labelled else None

    @property
    def ties(self) -> "tuple[Route, ...]":
        """Up to ten other routes of the same length."""
        return self.labelled.best_routes[1:] if self.labelled else ()

    @property
    def distances(self) -> Mapping[Hashable, Number]:
        """From the source. It is infinite where no route leads."""
        return self.labelled.distances if self.labelled else {}

    @property
    def predecessors(self) -> Mapping[Hashable, Hashable]:
        return self.labelled.predecessors if self.labelled else {}

    @property
    def schedule(self) -> "Mapping[Hashable, Times]":
        """Of a longest path: the times and floats of each activity, or of each arc by (tail, head)."""
        return self.labelled.schedule if self.labelled else {}

    @property
    def gap(self) -> Number | None:
        """How far the value is from the optimum or the `bound`; if uncertain, at the worst end and level."""
        if self.status == Status.OPTIMAL:
            return 0
        return distance(self.value, self.optimum if self.bound is None else self.bound)

    @property
    def _evidence(self) -> Certificate:
        return self.shown.certificate or Certificate(self.status)

    def __repr__(self) -> str:
        value = show(self.value) if isinstance(self.value, Number) else self.value
        return f"<Result: {self.problem} {self.status}, value {value}, by {self.method}>"


def distance(value: Value, other: Value) -> Number | None:
    """The largest difference between two values of one shape; `None` if only one of them exists somewhere."""
    if isinstance(value, FuzzyValue) and isinstance(other, FuzzyValue):
        gaps = [distance(value.cut(alpha), other.cut(alpha)) for alpha in {*value.alpha, *other.alpha}]
    elif isinstance(value, Interval) and isinstance(other, Interval):
        gaps = [
            0 if mine == theirs else distance(mine, theirs) for mine, theirs in zip(value, other, strict=True)
        ]
    elif isinstance(value, Number) and isinstance(other, Number):
        return magnitude(value - other)
    else:
        return None
    return None if None in gaps else max(gap for gap in gaps if gap is not None)
