"""Does a certificate for several commodities prove its status and its value?"""

from collections.abc import Iterator

from flowmodels.core.certificate import Certificate, Routing, Status
from flowmodels.core.numbers import show
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.proof.commodities.flows import routing_faults, total_flow, value_of
from flowmodels.proof.commodities.prices import dual_bound, price_faults
from flowmodels.proof.faults import Fault
from flowmodels.proof.statement import statement_of


def _feasibility_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    stated = statement_of(problem)
    if stated.costs is not None and stated.net.allow == "shortage" and stated.amount is None:
        yield Fault("shape", "the amount that the cheapest flow must deliver is not known")
    yield from _total_faults(problem, certificate.routing, certificate.flows, is_ray=False)


def _total_faults(
    problem: Problem, routing: Routing | None, total: Vector | None, *, is_ray: bool
) -> Iterator[Fault]:
    if routing is None or total is None:
        yield Fault("shape", "there is no flow for each commodity")
    elif found := list(routing_faults(problem, routing, is_ray=is_ray)):
        yield from found
    elif not total.is_exact or total != total_flow(problem, routing):
        yield Fault("shape", "the total flow is not the sum of the commodities' flows")


def _value_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    assert certificate.routing is not None
    if (value := value_of(problem, certificate.routing)) != certificate.value:
        claimed = "none" if certificate.value is None else show(certificate.value)
        yield Fault("value", f"the flow's value is {show(value)}, but {claimed} is claimed")


def _bound_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    bound = dual_bound(problem, certificate)
    if certificate.status == Status.INFEASIBLE:
        if bound >= 0:
            yield Fault("bound", f"the prices prove no shortfall: they leave {show(bound)} to spare")
    elif bound != certificate.value:
        yield Fault(
            "bound", f"the prices bound the value by {show(bound)}, not by {show(certificate.value or 0)}"
        )


def _ray_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    for fault in _total_faults(problem, certificate.ray_routing, certificate.ray, is_ray=True):
        yield Fault("ray", f"the ray cannot be followed for ever: along it, {fault}", fault.arc, fault.node)
        return
    assert certificate.ray_routing is not None
    change = value_of(problem, certificate.ray_routing)
    if change <= 0 if statement_of(problem).maximises else change >= 0:
        yield Fault("ray", f"the ray changes the value by {show(change)}, which is no improvement")


# What each claim must pass, in order.
STAGES = {
    Status.OPTIMAL: (_feasibility_faults, _value_faults, price_faults, _bound_faults),
    Status.FEASIBLE: (_feasibility_faults, _value_faults),
    Status.UNBOUNDED: (_feasibility_faults, _ray_faults),
    Status.INFEASIBLE: (price_faults, _bound_faults),
    Status.ESTIMATE: (),
}
