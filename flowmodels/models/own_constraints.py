"""A model with the user's own rows, variables, bounds or objective. It may be any linear or integer program:

    optimise    c·x + c_0
    subject to  r ≤ A x ≤ s,    l ≤ x ≤ u,    some x_j whole

The first columns are those of the model that it began as. Its evidence is about rows and columns, not about
nodes and cuts, so `proof/linear.py` checks it, and nothing that is known of flows is taken for granted.
"""

from dataclasses import dataclass

from flowmodels.core.certificate import Certificate
from flowmodels.core.network import Network
from flowmodels.core.problem import End, Extension, NodeRanges, Problem, Wording
from flowmodels.core.vector import Vector
from flowmodels.lp.matrix import Conflict, Solution
from flowmodels.lp.named import NamedProgram


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnConstraints(Problem):
    """`base` is the crisp problem whose model, with its first `base_columns` columns, became `program`."""

    base: Problem
    base_columns: int
    program: NamedProgram

    name = "own-constraints"

    @property
    def maximises(self) -> bool:
        return self.program.form.maximise

    @property
    def wording(self) -> Wording:
        if not self.program.has_own_objective:
            return self.base.wording
        best = "maximum" if self.maximises else "minimum"
        return Wording(f"{best.title()} of your own objective", best)

    @property
    def extension(self) -> Extension:
        return Extension.OWN_CONSTRAINTS

    @property
    def network(self) -> Network:
        return self.base.network

    @property
    def ranges(self) -> NodeRanges:
        return self.base.ranges

    @property
    def widest_end(self) -> End:
        return self.base.widest_end

    @property
    def unit_values(self) -> Vector:
        return self.program.form.objective[: self.network.arc_count]


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnCertificate(Certificate):
    """The program's whole solution. A conflict touches `arcs_in_conflict` and `nodes_in_conflict`."""

    solution: Solution
    conflict: Conflict | None = None
    arcs_in_conflict: tuple[int, ...] = ()
    nodes_in_conflict: tuple[int, ...] = ()
