"""The flow problems as linear programs. There is one variable f[a] for each arc a.

    max-flow, min-flow:  optimise  Σ gain·f into the sinks − Σ f out of them
    min-cost:            minimise  Σ cost·f

    at each inner node   0 ≤ Σ f out − Σ gain·f in ≤ supply    (min-cost: = supply)
    at a limited node    Σ gain·f in ≤ its capacity            (a source: Σ f out)
    on each arc          lower ≤ f ≤ capacity

Lower bounds and gains are data. An interval or fuzzy network is this same program for each
`Problem.scenario`. The cheapest maximum flow adds one row, which fixes what the sinks take.
"""

from dataclasses import dataclass

import numpy as np

from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.program import Entries, LinearProgram, assemble


@dataclass(frozen=True, eq=False)
class Formulation:
    """The program, and for each node the row that balances it and the row that limits it (or -1)."""

    problem: Problem
    program: LinearProgram
    balance_row: Array
    limit_row: Array


def formulation(problem: Problem) -> Formulation:
    net = problem.network
    arcs, one = np.arange(net.arc_count), Vector.full(net.arc_count, 1)

    balance_row, most = _balance_rows(problem)
    least = most if problem.has_costs else Vector.full(len(most), 0)
    leaving = Entries(balance_row[net.tails], arcs, one)
    arriving = Entries(balance_row[net.heads], arcs, -net.gain)

    limited = problem.limited_nodes
    limit_row = _numbered(limited, net.node_count, first=len(most))
    sent = Entries(np.where(problem.is_source, limit_row, -1)[net.tails], arcs, one)
    received = Entries(np.where(problem.is_source, -1, limit_row)[net.heads], arcs, net.gain)

    into_sinks = Vector.where(problem.is_sink[net.heads], net.gain, 0)
    out_of_sinks = Vector.where(problem.is_sink[net.tails], one, 0)
    program = LinearProgram(
        maximise=problem.maximises,
        objective=net.cost if problem.has_costs else into_sinks - out_of_sinks,
        lower=net.lower.crisp,
        upper=net.capacity.crisp,
        matrix=assemble([leaving, arriving, sent, received], len(most) + len(limited)),
        row_lower=Vector.join([least, Vector.full(len(limited), 0)]),
        row_upper=Vector.join([most, net.node_capacity.crisp[limited]]),
    )
    return Formulation(problem, program, balance_row, limit_row)


def _balance_rows(problem: Problem) -> tuple[Array, Vector]:
    """Each node's row, and each row's supply."""
    inner = np.flatnonzero(problem.is_inner)
    rows, supply = _numbered(inner, problem.network.node_count), problem.network.supply[inner]
    if problem.amount is None:
        return rows, supply
    rows[problem.is_sink] = len(inner)
    return rows, Vector.join([supply, Vector.full(1, -problem.amount)])


def _numbered(nodes: Array, node_count: int, first: int = 0) -> Array:
    rows = np.full(node_count, -1)
    rows[nodes] = np.arange(first, first + len(nodes))
    return rows
