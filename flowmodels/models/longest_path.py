"""Longest path, and the length of a project. Arc a takes the time d_a.

    maximise    Σ[a ∈ A] d_a f_a
    subject to  the rows of `shortest_path.py`

The dual is the schedule: it minimises y_t, with y_s = 0 and y_j ≥ y_i + d_a for each arc a = (i, j). The
least such y_v is the early time of node v. A cycle of positive length on the way makes the problem unbounded.

Activities with predecessors are nodes, between a start and a finish. Each arc says that its tail must end
before its head begins, and has the duration of its tail. So y_v is the early start of activity v.
"""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Wording
from flowmodels.core.vector import Vector
from flowmodels.models.shortest_path import RouteModel

START, FINISH = "(start)", "(finish)"


class LongestPath(RouteModel):
    name, best, maximises = "longest-path", "longest", True

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> Self:
        problem = super().state(network, sources, sinks)
        if not is_project(network):
            return problem
        if problem.names([*problem.sources, *problem.sinks]) != (START, FINISH):
            raise InputError("a project runs from its start to its finish, so it takes no source or sink")
        assert problem.durations is not None
        is_whole = problem.is_open.all() and problem.is_on_the_way.all()
        if not is_whole or problem.durations[network.tails].differs(network.cost).any():
            raise InputError("a project cannot be changed arc by arc; change its table of activities")
        return problem

    @cached_property
    def durations(self) -> Vector | None:
        net = self.stated
        if not is_project(net):
            return None
        nodes, first_arcs = np.unique(net.tails, return_index=True)
        return net.cost[first_arcs].placed(nodes, net.node_count)

    @property
    def wording(self) -> Wording:
        if self.durations is None:
            return super().wording
        return super().wording._replace(title="Project length", optimum="project length")


def is_project(network: Network) -> bool:
    """It is known by its terminals, so that every format can store it."""
    return (network.sources, network.sinks) == ((START,), (FINISH,))


def project(durations: Mapping[Hashable, Number], before: Mapping[Hashable, Sequence[Hashable]]) -> Network:
    """Of activities whose predecessors are all known, and form no cycle."""
    followed = {each for earlier in before.values() for each in earlier}
    arcs = [(each, name) for name in durations for each in before[name] or [START]]
    arcs += [(name, FINISH) for name in durations if name not in followed]
    nodes = [START, *durations, FINISH]
    place = {node: position for position, node in enumerate(nodes)}
    return Network.from_arrays(
        np.array([place[tail] for tail, _ in arcs]),
        np.array([place[head] for _, head in arcs]),
        np.inf,
        cost=Vector.of(durations.get(tail, 0) for tail, _ in arcs),
        nodes=nodes,
        source=START,
        sink=FINISH,
        problem=LongestPath.name,
    )
