"""Lower bounds, and minimum flow. Each arc must carry at least l_a, so sending nothing may not be allowed.

    minimise    Σ[a ∈ in(T)] f_a − Σ[a ∈ out(T)] f_a
    subject to  Σ[a ∈ out(v)] f_a − Σ[a ∈ in(v)] f_a = 0    for each node v but the terminals
                l_a ≤ f_a ≤ u_a                             for each arc a

A negative l_a lets flow run against the arrow. A maximum flow with lower bounds has the same constraints.
For a cut (X, Y), with the sources in X,

    l(X, Y) − u(Y, X)  ≤  the value of any flow  ≤  u(X, Y) − l(Y, X).

The minimum flow meets the largest left side, and the maximum flow the smallest right side. No flow exists if
the lower bounds force more into some set of nodes than the capacities let out of it (Hoffman).
"""

from flowmodels.core.problem import Wording
from flowmodels.lp.expressions import total
from flowmodels.lp.program import Program
from flowmodels.models.fixed_charges import charge_arcs
from flowmodels.models.gains import conserve_flow
from flowmodels.models.max_flow import NET_ARRIVAL, PRICES_ARE_A_CUT, FlowToSinks
from flowmodels.models.node_capacities import limit_nodes
from flowmodels.models.notation import Notation
from flowmodels.models.supplies import limit_supplies


class MinFlow(FlowToSinks):
    name, maximises = "min-flow", False
    wording = Wording("Minimum flow", "minimum", verb="delivers")
    needs_lower_bounds = True

    def formulate(self, net: Notation) -> Program:
        lp = net.program(self.name, self.title)
        f = net.flows(lp)
        lp.minimise("net_arrival", total(net.inflow(f) - net.outflow(f), net.sinks), meaning=NET_ARRIVAL)
        conserve_flow(lp, net, f)
        limit_supplies(lp, net, f)
        limit_nodes(lp, net, f)
        charge_arcs(lp, net, f)

        if self.has_cut and not self.stated.has_supplies:
            value = "the lower bounds of the arcs out minus the capacities of the arcs in"
            lp.dual_remarks.append(f"{PRICES_ARE_A_CUT} maximum cut, whose value is {value}.")
        return lp
