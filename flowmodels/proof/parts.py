"""Some answers are put together from the answers to crisp problems. Were those the right problems?"""

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import ProofError
from flowmodels.core.numbers import Number
from flowmodels.core.problem import End, Problem


def verify_scenario(problem: Problem, part: Problem, end: End, alpha: Number) -> None:
    """`part` is the problem in the scenario that gives this end of the α-cut."""
    is_chosen = problem.stated.uncertainty == "crisp" or part.chosen == (end, alpha)
    if not (is_chosen and part.name == problem.name and _have_the_same_data(problem, part)):
        raise ProofError(f"the checker rejects the {end} end: it answers another question")


def verify_amount(problem: Problem, maximum: Problem, proof: Certificate) -> None:
    """The amount of a cheapest maximum flow is the exact value that `proof`, which is checked, gives."""
    is_same = maximum.name == "max-flow" and maximum.chosen == problem.chosen and maximum.amount is None
    is_proved = proof.is_exact and proof.status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)
    if not (
        is_same and is_proved and _have_the_same_data(problem, maximum) and problem.amount == proof.value
    ):
        raise ProofError("the checker rejects the amount: it is not proved to be the maximum flow")


def _have_the_same_data(problem: Problem, part: Problem) -> bool:
    return part.stated is problem.stated and (part.sources, part.sinks) == (problem.sources, problem.sinks)
