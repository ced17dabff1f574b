"""What all models share: the network that they are written on, and how their solutions are read."""

from abc import abstractmethod
from collections.abc import Collection
from functools import cached_property

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import End, NodeRanges, Problem
from flowmodels.core.vector import Vector
from flowmodels.lp.matrix import Solution
from flowmodels.lp.program import Program
from flowmodels.models.intervals import in_scenario
from flowmodels.models.node_capacities import with_zones_closed
from flowmodels.models.notation import Notation
from flowmodels.models.supplies import node_ranges

PRICED_ROWS = ("balance", "at_most", "at_least")


class FlowModel(Problem):
    """A model's program has the variables "flow". The duals of its rows at nodes give prices and tolls."""

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "FlowModel":
        """The problem on this network. The terminals are those that the call names, if any."""
        if sources or sinks:
            raise InputError(f"the {cls.name} problem takes no source or sink")
        return cls(network)

    @abstractmethod
    def formulate(self, net: Notation) -> Program:
        """The linear program of this problem, which is crisp."""

    @cached_property
    def network(self) -> Network:
        net = self.stated
        if self.supply_correction is not None:
            net = net.altered(supply=net.supply + self.supply_correction)
        if net.zones and not net.commodities:
            net = with_zones_closed(net, self)
        return in_scenario(net, self, self.rises_with)

    @cached_property
    def ranges(self) -> NodeRanges:
        is_moved = self.chosen is not None and "supply" in self.stated.uncertain_columns
        return node_ranges(self, in_scenario(self.stated, self, self.rises_with) if is_moved else self.stated)

    @property
    def rises_with(self) -> tuple[str, ...]:
        """The columns that can only raise the value as they rise. The others can only reduce it."""
        if self.maximises:
            return "capacity", "node_capacity", "cost", "gain", "supply", "demand"
        return "lower", "cost", "demand"

    @property
    def widest_end(self) -> End:
        return "high" if "capacity" in self.rises_with else "low"

    @property
    def unit_values(self) -> Vector:
        return program_of(self).matrix_form.objective

    def certificate(self, lp: Program, solution: Solution) -> Certificate:
        """A solution of this model's program, as evidence about the network."""
        arcs = lp.variable_blocks["flow"].span
        flows, ray = (None if part is None else part[arcs] for part in (solution.x, solution.ray))
        if solution.duals is None:
            return Certificate(solution.status, flows=flows, ray=ray)
        value = None if solution.x is None else solution.x.dot(lp.matrix_form.objective)
        is_infeasible, size = solution.status == Status.INFEASIBLE, self.stated.node_count
        # A price is what one more unit at a node brings, or saves.
        sign = -1 if self.has_costs and not (self.maximises or is_infeasible) else 1
        sink_price = self.sink_price(lp, solution, sign)
        prices = summed_duals(lp, PRICED_ROWS, solution.duals, size) * sign
        prices += Vector.where(self.is_sink, sink_price, 0)
        toll_sign = 1 if self.maximises or is_infeasible else -1
        tolls = summed_duals(lp, ["limit"], solution.duals, size) * toll_sign
        # In floats, a toll of 0 may come out just below it.
        tolls = Vector.where(tolls > 0, tolls, 0)
        return Certificate(
            solution.status,
            value,
            flows,
            prices,
            None if tolls.is_all(0) else tolls,
            amount_price=sink_price if self.has_own_amount_price else None,
        )

    def sink_price(self, lp: Program, solution: Solution, sign: int) -> Number:
        """What a unit is worth at a sink that may take any amount. A dual times `sign` is a price."""
        if "amount" in lp.row_blocks and solution.duals is not None:
            return -sign * solution.duals[lp.row_blocks["amount"].start]
        return 0 if self.has_costs or solution.status == Status.INFEASIBLE else 1


def summed_duals(lp: Program, blocks: Collection[str], duals: Vector, size: int) -> Vector:
    """For each member of the set that these blocks range over, the sum of the duals of its rows."""
    found = Vector.full(size, 0)
    for name, rows in lp.row_blocks.items():
        if name in blocks and rows.over is not None:
            found = duals[rows.span].placed(rows.over.positions, size) + found
    return found


def program_of(problem: Problem) -> Program:
    return as_model(problem).formulate(Notation(problem))


def as_model(problem: Problem) -> FlowModel:
    """`core` cannot name this class, though every problem belongs to it."""
    assert isinstance(problem, FlowModel)
    return problem
