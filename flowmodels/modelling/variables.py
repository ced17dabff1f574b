"""A model's variables in PuLP or Pyomo, found by the user's own names of arcs and nodes."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.public import Documented
from flowmodels.core.text import counted, listed
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.export.floats import native
from flowmodels.export.libraries import Library
from flowmodels.lp.program import Program


class ArcVariables(Documented, Sequence[Any]):
    """A variable for each arc: `flow[3]`, `flow["s", "a"]`, or `flow["s", "a", 1]` among parallel arcs."""

    def __init__(self, network: Network, variables: list[Any]) -> None:
        self._network, self._variables = network, variables
        self._between: dict[tuple[int, int], list[int]] = {}
        for arc, ends in enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True)):
            self._between.setdefault(ends, []).append(arc)

    def __len__(self) -> int:
        return len(self._variables)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._variables)

    def __getitem__(self, arc: Any) -> Any:
        return self._variables[arc if isinstance(arc, slice) else self._position(arc)]

    def _position(self, arc: Any) -> int:
        if isinstance(arc, int | np.integer):
            return range(len(self._variables))[arc]
        if not isinstance(arc, tuple) or len(arc) not in (2, 3):
            raise InputError(f"name an arc by its position, or as (tail, head), not as {arc!r}")
        tail, head, *copy = arc
        found = self._between.get((self._network.index(tail), self._network.index(head)), [])
        if not found:
            raise InputError(f"there is no arc from {tail} to {head}")
        if (copy and copy[0] not in range(len(found))) or (not copy and len(found) > 1):
            raise InputError(
                f"{tail} → {head} is {counted(len(found), 'parallel arc')}: "
                f"choose with a third index, from 0 to {len(found) - 1}"
            )
        return found[int(copy[0]) if copy else 0]


class _OpenVariables(ArcVariables):
    def __iter__(self) -> Iterator[Any]:
        return (variable for variable in self._variables if variable is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, arc: Any) -> Any:
        if (variable := self._variables[position := self._position(arc)]) is None:
            name = self._network.arc_name(position)
            raise InputError(f"arc {name} is always open: in this model it has no fixed cost and no minimum")
        return variable


class FlowVariables(ArcVariables):
    """The PuLP or Pyomo variable for the flow that enters each arc, and sums of those variables.

    Write `flow["s", "a"]` for an arc, or give its position, as in `flow[3]`. Among parallel arcs, write
    `flow["s", "a", k]`, where `k` counts from 0. With commodities these are the totals, and
    `flow["coal", "s", "a"]` is the flow of one commodity.

    Attributes
    ----------
    open
        The binary variables of the arcs that have a fixed cost or a minimum load, as in
        `flow.open["s", "a"]`. So `sum(flow.open)` is how many of those arcs are used.

    Methods
    -------
    of, into, out_of, net_out_of, across, total_cost

    Examples
    --------
    >>> import flowmodels as fm
    >>> model = fm.formulate(fm.Network([("s", "a", 5), ("a", "t", 4), ("s", "t", 2)]))
    >>> problem = model.to_pulp()
    >>> flow = model.variables(problem)
    >>> problem += flow.into("a") <= flow["s", "t"]
    >>> model.solve(problem).flows
    [2, 2, 2]
    """

    def __init__(
        self,
        problem: Problem,
        program: Program,
        library: Library,
        columns: list[Any],
        commodity: int | None = None,
    ) -> None:
        self._problem, self._program, self._library, self._columns = problem, program, library, columns
        size, self._commodity = problem.network.arc_count, commodity
        block = program.variable_blocks["flow" if commodity is None else "commodity_flow"]
        self._start = block.start + (commodity or 0) * size
        super().__init__(problem.network, columns[self._start : self._start + size])

    def of(self, commodity: Any) -> "FlowVariables":
        """The variables of one commodity.

        Parameters
        ----------
        commodity
            Its name.

        Returns
        -------
        FlowVariables
            It has the same sums, for that commodity alone.

        Raises
        ------
        InputError
            If the network has no such commodity.
        """
        names = list(self._network.commodities)
        if commodity not in names:
            known = f"those are {listed(names)}" if names else "this network has none"
            raise InputError(f"{commodity!r} is not a commodity; {known}")
        if commodity not in self._by_commodity:
            parts = self._problem, self._program, self._library, self._columns
            self._by_commodity[commodity] = FlowVariables(*parts, names.index(commodity))
        return self._by_commodity[commodity]

    @cached_property
    def _by_commodity(self) -> dict[Any, "FlowVariables"]:
        return {}

    def __getitem__(self, arc: Any) -> Any:
        """`flow["coal", "s", "a"]` is `flow.of("coal")["s", "a"]`."""
        net = self._network
        if not (
            net.commodities and self._commodity is None and isinstance(arc, tuple) and len(arc) in (3, 4)
        ):
            return super().__getitem__(arc)
        ends = net.find(arc[0]), net.find(arc[1])
        if len(arc) == 4 or arc[2] not in range(len(self._between.get(ends, ()))):  # type: ignore[arg-type]
            is_arc = len(arc) == 3 and arc[0] not in net.commodities and None not in ends
            return super().__getitem__(arc) if is_arc else self.of(arc[0])[arc[1:]]
        if arc[0] in net.commodities and (ends[1], net.find(arc[2])) in self._between:
            raise InputError(
                f"{arc!r} could name a commodity's flow or a parallel arc: write flow.of({arc[0]!r})"
                f"[{arc[1]!r}, {arc[2]!r}], or give the arc's position"
            )
        return super().__getitem__(arc)

    def into(self, nodes: Any) -> Any:
        """What arrives at some nodes, after the gains.

        Parameters
        ----------
        nodes
            A node, or a list of nodes.

        Returns
        -------
        expression
            A sum of the library's variables.
        """
        return self._over_arcs(self._ending(self._network.heads, nodes), self._network.gain)

    def out_of(self, nodes: Any) -> Any:
        """What leaves some nodes.

        Parameters
        ----------
        nodes
            A node, or a list of nodes.

        Returns
        -------
        expression
            A sum of the library's variables.
        """
        return self._over_arcs(self._ending(self._network.tails, nodes), 1)

    def net_out_of(self, nodes: Any) -> Any:
        """What leaves some nodes, less what arrives at them.

        Parameters
        ----------
        nodes
            A node, or a list of nodes.

        Returns
        -------
        expression
            A sum of the library's variables.
        """
        net = self._network
        leaves, arrives = self._ending(net.tails, nodes), self._ending(net.heads, nodes)
        return self._over_arcs(
            leaves | arrives, Vector.where(leaves, 1, 0) - Vector.where(arrives, net.gain, 0)
        )

    def across(self, nodes: Any, to: Any = None) -> Any:
        """What enters the arcs that lead from one group of nodes to another.

        Parameters
        ----------
        nodes
            A node, or a list of nodes.
        to
            The other group. The default is all the other nodes.

        Returns
        -------
        expression
            A sum of the library's variables.
        """
        net = self._network
        reaches = ~self._ending(net.heads, nodes) if to is None else self._ending(net.heads, to)
        return self._over_arcs(self._ending(net.tails, nodes) & reaches, 1)

    def total_cost(self) -> Any:
        """The cost of the flow, with any fixed costs. If the costs are profits, this is the profit.

        Returns
        -------
        expression
            A sum of the library's variables.

        Raises
        ------
        InputError
            If the model leaves out some of the costs, as a maximum flow leaves out fixed costs.
        """
        net, form = self._network, self._program.matrix_form
        if self._commodity is not None:
            costs = net.commodity_costs.get(list(net.commodities)[self._commodity], net.cost)
            return self._over_arcs(costs.differs(0), costs)
        if self._problem.has_costs:
            columns = np.flatnonzero(form.objective.differs(0))
            return self._sum(columns, form.objective[columns])
        if net.commodity_costs or not net.fixed_cost.is_all(0):
            kind = "costs by commodity" if net.commodity_costs else "fixed costs"
            raise InputError(
                f'a {self._problem.name} model leaves out {kind}: formulate with problem="min-cost"'
            )
        return self._over_arcs(net.cost.differs(0), net.cost)

    @cached_property
    def open(self) -> ArcVariables:
        """The binary of each arc that has a fixed cost or a minimum, found as that arc's flow is."""
        binaries: list[Any] = [None] * len(self)
        if (block := self._program.variable_blocks.get("used")) is not None:
            for arc, variable in zip(block.over.positions.tolist(), self._columns[block.span], strict=True):
                binaries[arc] = variable
        return _OpenVariables(self._network, binaries)

    def _ending(self, ends: Array, nodes: Any) -> Mask:
        return np.isin(ends, self._network.indices(nodes))

    def _over_arcs(self, chosen: Mask, weights: Vector | int) -> Any:
        arcs = np.flatnonzero(chosen)
        weights = Vector.full(len(arcs), weights) if isinstance(weights, int) else weights[arcs]
        return self._sum(self._start + arcs, weights)

    def _sum(self, columns: Array, weights: Vector) -> Any:
        terms = [
            (native(weight), self._columns[j]) for j, weight in zip(columns.tolist(), weights, strict=True)
        ]
        # Pyomo refuses a constraint with no variable.
        return self._library.total(terms or [(0, self._columns[0])])
