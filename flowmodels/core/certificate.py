"""What a solver claims, in the form that the checker reads."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from flowmodels.core.numbers import Number
from flowmodels.core.vector import Vector


class Status(StrEnum):
    """The kind of answer that a result is. Each status is equal to its text, such as "optimal".

    Attributes
    ----------
    OPTIMAL
        The flow is proved to be the best.
    INFEASIBLE
        It is proved that no flow keeps all the rules.
    UNBOUNDED
        It is proved that the value can be improved without limit.
    FEASIBLE
        The flow keeps all the rules, but a better one may exist. A heuristic gives this, for example.
    ESTIMATE
        The method gives a value, but no flow that attains it.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.max_flow(fm.read("example:drought")).status == fm.Status.INFEASIBLE == "infeasible"
    True
    """

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    FEASIBLE = "feasible"
    ESTIMATE = "estimate"

    def __repr__(self) -> str:
        return repr(self.value)


class Routing(NamedTuple):
    """A flow for each commodity, in order. A concurrent flow meets a `multiple` of the amounts."""

    flows: Sequence[Vector]
    multiple: Number | None = None


@dataclass(frozen=True, eq=False)
class Certificate:
    """Evidence about a crisp problem.

    `flows` and `ray` have an entry per arc; `prices` and `tolls` one per node. A toll is the worth of a
    unit of a node's capacity. `crossed_arc` is an arc whose lower bound exceeds its capacity, which
    can happen in one scenario of an uncertain network and needs no prices. `amount_price` is the worth of
    a unit of the amount to deliver, where no sink's price gives that.

    Where arcs are chosen, the claim holds for flows within the `linking_bounds`. If it `rests_on_search`,
    HiGHS's branch and bound stands in for prices, and a search that was cut short gives a `bound`.
    Only a user's own changes to a model can give amounts of which `is_flow` is false.

    With commodities, `flows` and `ray` are the totals of `routing` and `ray_routing`. Each commodity has node
    prices of its own, and `arc_prices` are the worth of the bounds that they share.
    """

    status: Status
    value: Number | None = None
    flows: Vector | None = None
    prices: Vector | None = None
    tolls: Vector | None = None
    ray: Vector | None = None
    crossed_arc: int | None = None
    amount_price: Number | None = None
    linking_bounds: Vector | None = None
    rests_on_search: bool = False
    bound: Number | None = None
    is_flow: bool = True
    routing: Routing | None = None
    ray_routing: Routing | None = None
    commodity_prices: Sequence[Vector] | None = None
    arc_prices: Vector | None = None

    @property
    def is_exact(self) -> bool:
        return all(part is None or part.is_exact for part in (self.flows, self.prices, self.tolls, self.ray))
