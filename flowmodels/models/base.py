"""What all models share: the network that they are written on, and how their solutions are read."""

from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import End, Problem
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.matrix import Solution
from flowmodels.lp.program import Program, Rows
from flowmodels.models.intervals import in_scenario
from flowmodels.models.node_capacities import with_zones_closed
from flowmodels.models.notation import Notation


class FlowModel(Problem):
    """A model's program has the variables "flow". The duals of its rows at nodes are prices y or tolls p."""

    # The columns of the network that can only raise the value as they rise. The others can only reduce it.
    rises_with: ClassVar[tuple[str, ...]]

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
        if net.zones:
            net = with_zones_closed(net, self.is_inner)
        return net if self.chosen is None else in_scenario(net, self.chosen, self.rises_with)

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
        prices = Vector.where(self.is_sink, self.sink_price(lp, solution), self._by_node(lp, "y", solution))
        tolls = self._by_node(lp, "p", solution)
        # In floats, a toll of 0 may come out just below it.
        tolls = Vector.where(tolls > 0, tolls, 0)
        return Certificate(solution.status, value, flows, prices, None if tolls.is_all(0) else tolls)

    def sink_price(self, lp: Program, solution: Solution) -> Number:
        return 0

    def duals(self, lp: Program, prices: Vector) -> Vector:
        """The duals that these prices stand for, with 0 for the rows that they say nothing about."""
        duals = Vector.full(lp.row_count, 0)
        for rows, nodes in _at_nodes(lp, "y"):
            duals += (prices[nodes] * lp.dual_sign(rows)).placed(
                np.arange(lp.row_count)[rows.span], lp.row_count
            )
        return duals

    def _by_node(self, lp: Program, symbol: str, solution: Solution) -> Vector:
        """The duals with this symbol, as the model writes them, with 0 at the nodes that have no row."""
        assert solution.duals is not None
        found = Vector.full(self.stated.node_count, 0)
        for rows, nodes in _at_nodes(lp, symbol):
            sign = 1 if solution.status == Status.INFEASIBLE else lp.dual_sign(rows)
            found = (solution.duals[rows.span] * sign).placed(nodes, len(found)) + found
        return found


def _at_nodes(lp: Program, symbol: str) -> list[tuple[Rows, Array]]:
    blocks = (rows for rows in lp.row_blocks.values() if rows.dual.symbol == symbol)
    return [(rows, rows.over.positions) for rows in blocks if rows.over is not None]


def program_of(problem: Problem) -> Program:
    return as_model(problem).formulate(Notation(problem))


def as_model(problem: Problem) -> FlowModel:
    """`core` cannot name this class, though every problem belongs to it."""
    assert isinstance(problem, FlowModel)
    return problem
