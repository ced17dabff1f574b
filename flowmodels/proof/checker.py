"""Does a certificate prove what it claims?"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import ProofError
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.proof.charges import linking_faults
from flowmodels.proof.commodities import prices as commodity_prices
from flowmodels.proof.commodities.claims import STAGES
from flowmodels.proof.faults import Fault
from flowmodels.proof.flows import flow_faults, ray_faults, value_of
from flowmodels.proof.prices import dual_bound, price_faults, terms
from flowmodels.proof.rounding import allowed_error, fits_floats
from flowmodels.proof.slackness import is_exact_optimum_with_gains
from flowmodels.proof.statement import statement_of


def verify(problem: Problem, certificate: Certificate, method: str) -> None:
    reject(faults(problem, certificate), f"the {certificate.status} answer of {method}")


def reject(found: Iterator[Fault], answer: str) -> None:
    """Raises `ProofError` if there is any fault."""
    if reasons := "; ".join(map(str, islice(found, 3))):
        raise ProofError(f"the checker rejects {answer}: {reasons}")


def bound_of(problem: Problem, certificate: Certificate) -> Number:
    """What the evidence bounds the value by. If it is for infeasibility, how much it leaves to spare."""
    if (arc := certificate.crossed_arc) is None or certificate.status != Status.INFEASIBLE:
        bound = commodity_prices.dual_bound if problem.stated.commodities else dual_bound
        return bound(problem, certificate)
    stated = statement_of(problem)
    return stated.capacity[arc] - stated.lower[arc]


def faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    """Nothing, if the certificate proves its status and value for this crisp problem."""
    if is_exact_optimum_with_gains(problem, certificate):
        return
    stages = {
        Status.OPTIMAL: (_feasibility_faults, _value_faults, price_faults, _gap_faults),
        Status.FEASIBLE: (_feasibility_faults, _value_faults),
        Status.UNBOUNDED: (_feasibility_faults, _ray_faults),
        Status.INFEASIBLE: (price_faults, _witness_faults)
        if certificate.crossed_arc is None
        else (_crossing_faults,),
        Status.ESTIMATE: (),
    }
    chosen = stages[certificate.status]
    if statement_of(problem).has_charges and certificate.rests_on_search:
        has_flow = certificate.status != Status.INFEASIBLE
        chosen = (*(stages[Status.FEASIBLE] if has_flow else ()), _search_faults)
    if problem.stated.commodities and certificate.crossed_arc is None:
        chosen = STAGES[certificate.status]
    for stage in chosen:
        found = stage(problem, certificate)
        if (first := next(found, None)) is not None:
            yield first
            yield from found
            return


def _feasibility_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    stated, flows = statement_of(problem), certificate.flows
    if flows is None:
        yield Fault("shape", "there is no flow")
    elif stated.costs is not None and stated.is_sink.any() and stated.amount is None:
        yield Fault("shape", "the amount that the cheapest flow must carry is not known")
    elif certificate.is_exact or len(flows) != stated.net.arc_count:
        yield from flow_faults(problem, flows)
    elif certificate.status != Status.OPTIMAL or stated.has_charges:
        yield Fault("shape", "only the optimum of a linear program can be proved in floats")
    elif not fits_floats(problem, flows, certificate.prices, certificate.tolls):
        yield Fault("shape", "a number is beyond the range in which floats can be checked")
    else:
        yield from flow_faults(problem, flows, allowed_error(problem, flows))


def _value_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    assert certificate.flows is not None
    value = value_of(problem, certificate.flows)
    if certificate.value is None or not _agree(certificate, value, certificate.value):
        claimed = "none" if certificate.value is None else show(certificate.value)
        yield Fault("value", f"the flow's value is {show(value)}, but {claimed} is claimed")


def _gap_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    assert certificate.value is not None and certificate.flows is not None
    bound = dual_bound(problem, certificate)
    if _agree(certificate, bound, certificate.value):
        return
    yield Fault("bound", f"the prices bound the value by {show(bound)}, not by {show(certificate.value)}")
    stated, found = statement_of(problem), terms(problem, certificate)
    misplaced = found.of_arcs.differs(certificate.flows[found.arcs] * -found.reduced_costs)
    for place in np.flatnonzero(misplaced).tolist():
        arc, is_full = int(found.arcs[place]), found.reduced_costs[place] < 0
        limit, wanted = ("capacity", stated.capacity) if is_full else ("lower bound", stated.lower)
        text = f"must be at its {limit} {show(wanted[arc])}, but carries {show(certificate.flows[arc])}"
        yield Fault("bound", f"at these prices arc {stated.net.arc_name(arc)} {text}", arc=arc)


def _search_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    if not certificate.is_exact or certificate.status in (Status.UNBOUNDED, Status.ESTIMATE):
        yield Fault("shape", "a search must give an exact flow, or find that there is none")
    yield from linking_faults(statement_of(problem), certificate.linking_bounds)


def _witness_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    if not certificate.is_exact:
        yield Fault("shape", "only an optimum can be proved in floats")
    elif (bound := dual_bound(problem, certificate)) >= 0:
        yield Fault("bound", f"the prices prove no shortfall: they leave {show(bound)} to spare")


def _crossing_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    stated, arc = statement_of(problem), certificate.crossed_arc
    assert arc is not None
    if stated.lower[arc] <= stated.capacity[arc]:
        yield Fault(
            "bound", f"the bounds of arc {stated.net.arc_name(arc)} do leave room for a flow", arc=arc
        )


def _ray_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    if certificate.ray is None:
        yield Fault("shape", "there is no path or cycle without a limit")
    else:
        yield from ray_faults(problem, certificate.ray)


def _agree(certificate: Certificate, first: Number, second: Number) -> bool:
    return first == second if certificate.is_exact else math.isclose(first, second, rel_tol=tolerances.PROOF)
