"""Generalized flow. Of f_a units that enter arc a, g_a f_a arrive: less if it leaks, more if it earns.

    maximise    Σ[a ∈ in(T)] g_a f_a − Σ[a ∈ out(T)] f_a
    subject to  0 ≤ Σ[a ∈ out(v)] f_a − Σ[a ∈ in(v)] g_a f_a ≤ b_v    for each node v but the terminals
                l_a ≤ f_a ≤ u_a                                       for each arc a

A node may send up to its supply b_v, its initial excess, so there need be no source. A cycle whose gains
multiply to more than 1 makes flow from nothing, and one whose gains multiply to less absorbs it.

A unit is now worth more at one node than at another, so prices are no longer 0 or 1, and no cut proves the
optimum. The price y_v is how many units at the sink one more unit at v would bring.

With g_a = 1 and b_v = 0 these rows are the ordinary conservation of flow, so the plain models use them too.
"""

from flowmodels.lp.expressions import Dual, Expression
from flowmodels.lp.program import Program
from flowmodels.models.notation import Notation

_PRICE = Dual("y", "`y_v` is the worth of a unit at node `v`, counted in units at the sink.", sign=1)


def conserve_flow(lp: Program, net: Notation, f: Expression) -> None:
    meaning = "A node passes on what it receives, and may add up to its supply."
    lp.rows(
        "balance",
        net.inner,
        (net.outflow(f) - net.inflow(f)).between(0, net.supply),
        meaning="What arrives at a node leaves it." if net.supply.is_default else meaning,
        dual=_PRICE,
        upper=("supply", Dual("e", "`e_v` is the worth of a unit of supply.")),
    )
