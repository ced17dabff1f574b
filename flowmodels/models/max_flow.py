"""Maximum flow. Send as much as possible from the sources S to the sinks T.

    maximise    Σ[a ∈ in(T)] f_a − Σ[a ∈ out(T)] f_a
    subject to  Σ[a ∈ out(v)] f_a − Σ[a ∈ in(v)] f_a = 0    for each other node v
                0 ≤ f_a ≤ u_a                               for each arc a

The dual gives each node a price y_v, with y = 0 at the sources and y = 1 at the sinks. Some best prices are
all 0 or 1, and the nodes priced 0 are then the source side of a minimum cut (Ford and Fulkerson).

The same program takes lower bounds (`min_flow.py`), gains and initial excesses (`gains.py`), and node
capacities (`node_capacities.py`). A network without them has l_a = 0, g_a = 1 and b_v = 0, and these then
drop out. Nodes with demands are the sinks, and the value is then the most that can be delivered
(`supplies.py`).
"""

from typing import Self

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.problem import Wording
from flowmodels.core.vector import Vector
from flowmodels.lp.expressions import total
from flowmodels.lp.program import Program
from flowmodels.models.base import FlowModel
from flowmodels.models.fixed_charges import charge_arcs
from flowmodels.models.gains import conserve_flow
from flowmodels.models.node_capacities import limit_nodes
from flowmodels.models.notation import Notation
from flowmodels.models.supplies import limit_supplies
from flowmodels.models.terminals import with_own_terminals, with_terminals_for_flow

NET_ARRIVAL = "what arrives at the sinks, minus what leaves them"
PRICES_ARE_A_CUT = "Some optimal prices are all 0 or 1, and the nodes priced 0 are then the source side of a"


class FlowToSinks(FlowModel):
    """A problem whose value is the net arrival at the sinks."""

    @classmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> Self:
        return with_terminals_for_flow(with_own_terminals(cls(network, sources, sinks)))

    @property
    def has_cut(self) -> bool:
        return not self.stated.has_gains and self.extension is None

    @property
    def unit_values(self) -> Vector:
        net = self.network
        leaves_a_sink = Vector(self.is_sink[net.tails].astype(np.int64))
        return Vector.where(self.is_sink[net.heads], net.gain, 0) - leaves_a_sink


class MaxFlow(FlowToSinks):
    name, maximises = "max-flow", True
    wording = Wording("Maximum flow", "maximum", verb="delivers")

    def formulate(self, net: Notation) -> Program:
        lp = net.program(self.name, self.title)
        f = net.flows(lp)
        lp.maximise("net_arrival", total(net.inflow(f) - net.outflow(f), net.sinks), meaning=NET_ARRIVAL)
        conserve_flow(lp, net, f)
        limit_supplies(lp, net, f)
        limit_nodes(lp, net, f)
        charge_arcs(lp, net, f)

        if self.has_cut and not self.stated.has_supplies:
            cut = ", whose arcs have `z_a = 1`: this is the max-flow min-cut theorem"
            if not net.lower.is_default:
                cut = ", whose value is the capacities of the arcs out minus the lower bounds of the arcs in"
            lp.dual_remarks.append(f"{PRICES_ARE_A_CUT} minimum cut{cut}.")
        return lp
