"""Assignment. Giving column j to row i costs c_ij, and x_ij is 1 if that is done.

    minimise    Σ[i, j] c_ij x_ij
    subject to  Σ[j] x_ij = 1    for each row i
                Σ[i] x_ij = 1    for each column j
                x_ij ≥ 0         for each pair that is not forbidden

This is transportation with every supply and demand 1. Each vertex of the program is whole, so nothing need
say that x_ij is 0 or 1.

In a rectangular table the rows of the longer side say ≤, so everyone on the shorter side gets a partner.
Where forbidden pairs prevent that, the problem is infeasible. With `allow="shortage"` it asks for as many
pairs as possible instead, and of those the cheapest.
"""

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import show
from flowmodels.core.problem import Wording
from flowmodels.core.vector import Vector
from flowmodels.models.min_cost import MinCost
from flowmodels.models.transportation import Transportation, sends


class Assignment(Transportation):
    name = "assignment"

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> MinCost:
        if not network.has_supplies:
            network = network.altered(supply=Vector(np.where(sends(network), 1, -1)))
        if "supply" in network.uncertain_columns:
            raise InputError("in an assignment each supply and demand is 1; ask for --problem transportation")
        if len(others := np.flatnonzero(abs(network.supply).differs(1))):
            name, amount = network.nodes[others[0]], abs(network.supply)[int(others[0])]
            raise InputError(
                f"in an assignment each supply and demand is 1, but that of {name} is {show(amount)}; "
                "ask for --problem transportation"
            )
        amounts = network.capacity.high(), network.lower.low(), Vector.of([network.amount or 0])
        may_be_fractions = (part for part in amounts if part.scale > 1 or part.data.dtype == object)
        if any((part.data % part.scale).any() for part in may_be_fractions):
            raise InputError(
                "a pair cannot be made in part, so an assignment needs whole bounds and a whole amount"
            )
        return super().state(network, sources, sinks)

    @property
    def wording(self) -> Wording:
        title = super().wording.title.replace("transportation", "an assignment")
        return super().wording._replace(title=title)
