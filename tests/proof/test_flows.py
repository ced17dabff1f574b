"""The checker on a large network in which few arcs carry flow."""

import pytest

import flowmodels as fm
from flowmodels.core.vector import Vector
from flowmodels.proof.flows import flow_faults


@pytest.mark.parametrize(
    ("flows", "faults"),
    [
        ([2, 4], []),
        ([2, 2], ["node a loses 2: it receives 4 and sends 2"]),
        ([0, 4], ["node a creates 4: it receives 0 and sends 4"]),
        ([-1, -2], ["under its lower bound 0 by 1", "under its lower bound 0 by 2"]),
    ],
)
def test_leaving_out_the_empty_arcs_hides_no_fault(flows, faults):
    idle = [("s", "t", 1)] * 5000
    net = fm.Network([*idle, fm.Arc("s", "a", 5, gain=2), ("a", "t", 5)])
    problem = fm.max_flow(net, "s", "t", method="lp").instance
    found = [str(fault) for fault in flow_faults(problem, Vector.of([0] * len(idle) + flows))]
    assert len(found) == len(faults) and all(map(str.endswith, found, faults))
