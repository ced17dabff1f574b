"""Minimum cost."""

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.vector import Vector
from flowmodels.models.base import FlowModel
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.terminals import with_inferred_terminals, with_own_terminals


class MinCost(FlowModel):
    name, title, optimum_name = "min-cost", "Minimum cost", "least cost"
    value_name, verb = "cost", "costs"
    maximises, rises_with = False, ("lower",)
    has_costs = meets_supplies = True

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "MinCost":
        if not network.supply.is_all(0):
            if sources or sinks:
                raise InputError(
                    "min-cost takes either supplies or a source and a sink, and here it has both"
                )
            return cls(network)
        problem = with_own_terminals(cls(network, sources, sinks))
        if network.states_supplies and not (problem.sources or problem.sinks):
            return problem
        try:
            problem = with_inferred_terminals(problem)
        except InputError:
            if problem.sources or problem.sinks:
                raise
            return cls(
                network, notes=("With no supplies and no terminals, this is the cheapest circulation.",)
            )
        if network.uncertainty != "crisp":
            raise InputError(
                "the cheapest maximum flow needs crisp bounds, because its cost can rise or fall as they "
                "widen; with uncertain bounds, give supplies instead of a source and a sink"
            )
        return problem

    @property
    def unit_values(self) -> Vector:
        return self.network.cost

    @property
    def first_stage(self) -> MaxFlow | None:
        return MaxFlow(self.stated, self.sources, self.sinks) if self.sinks else None
