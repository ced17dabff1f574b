"""Maximum flow."""

from dataclasses import replace
from typing import Self

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import show
from flowmodels.core.vector import Vector
from flowmodels.models.base import FlowModel
from flowmodels.models.terminals import inferred, usually_named, with_inferred_terminals, with_own_terminals


class FlowToSinks(FlowModel):
    """A problem whose value is the net arrival at the sinks."""

    verb = "delivers"

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> Self:
        problem = with_own_terminals(cls(network, sources, sinks))
        if network.supply.is_all(0):
            return with_inferred_terminals(problem)
        if (demands := network.supply < 0).any():
            node = int(np.argmax(demands))
            raise InputError(
                f"node {network.nodes[node]} has a demand (supply {show(network.supply[node])}), "
                f"which only the min-cost problem can meet, not {cls.name}"
            )
        problem = replace(problem, sinks=problem.sinks or inferred(problem, "sink"))
        # A source is optional here, so only its name can imply one.
        named = tuple(node for node in usually_named(problem, "source") if network.supply[node] == 0)
        problem = replace(problem, sources=problem.sources or (named if len(named) == 1 else ()))
        idle = problem.names(np.flatnonzero((network.supply > 0) & ~problem.is_inner))
        notes = [
            f"The supply at {node} has no effect, since a source or sink is free anyway." for node in idle[:5]
        ]
        return replace(problem, notes=tuple(notes))

    @property
    def unit_values(self) -> Vector:
        net = self.network
        return Vector.where(self.is_sink[net.heads], net.gain, 0) - Vector(
            self.is_sink[net.tails].astype(np.int64)
        )

    @property
    def has_cut(self) -> bool:
        return not self.stated.has_gains


class MaxFlow(FlowToSinks):
    name, title, optimum_name = "max-flow", "Maximum flow", "maximum"
    maximises, rises_with = True, ("capacity", "node_capacity")
