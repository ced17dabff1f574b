"""From a network and a question to the one linear program that answers it."""

from dataclasses import replace
from typing import Any

from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import show
from flowmodels.core.problem import End, Problem, level
from flowmodels.core.question import Allowance
from flowmodels.modelling.model import Model
from flowmodels.models.fixed_charges import arcs_held_by_links
from flowmodels.models.intervals import data_words
from flowmodels.models.table import state_problem
from flowmodels.solving.charges import without_charges
from flowmodels.solving.run import solve


def formulate(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    end: End | None = None,
    alpha: Any = None,
) -> Model:
    """The linear program of a problem.

    Parameters
    ----------
    network, source, sink, problem, allow, amount, maximize
        They state the problem, as for `solve`.
    end
        A network with uncertain numbers has a program for each end of its value, "low" and "high". The
        default is the end with the widest bounds.
    alpha
        The level, from 0 to 1, at which fuzzy numbers are taken. The default is 0.

    Returns
    -------
    Model
        Print it to see the algebra. Its `notes` say which end and level it stands for.

    Raises
    ------
    InputError
        If an argument is wrong, or the problem cannot be written as one program.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.formulate(fm.Network([("s", "a", 5), ("a", "t", 4)]), "s", "t")
    <Model: max-flow, 1 × 2>
    """
    stated = state_problem(network, source, sink, problem, allow=allow, amount=amount, maximize=maximize)
    return model_of(stated, end, alpha)


def model_of(problem: Problem, end: End | None = None, alpha: Any = None) -> Model:
    if end not in (None, "low", "high"):
        raise InputError(f"end must be 'low' or 'high', not {end!r}")
    notes, at = problem.notes, 0 if alpha is None else level(alpha)
    if (uncertainty := problem.network.uncertainty) != "crisp":
        end = end or problem.widest_end
        data = data_words(problem, tight=end != problem.widest_end)
        where = f" at α = {show(at)}" if uncertainty == "fuzzy" else ""
        notes += (f"This is the {end} end of the {uncertainty} value{where}, which {data} give.",)
        problem = problem.scenario(end, at)
    if problem.first_stage is not None and problem.amount is None:
        most = solve(problem.first_stage, exact=True)
        if most.certificate is None or most.certificate.value is None:
            raise InputError(f"the maximum flow is {most.status}, so there is no cheapest one to formulate")
        problem = replace(problem, amount=most.certificate.value)
    if problem.has_charges:
        _require_true_links(problem)
    return Model(problem, notes)


def _require_true_links(problem: Problem) -> None:
    """Linking bounds keep some optimum. Where there is none, they could make it seem that there is."""
    held = arcs_held_by_links(problem, is_changed=False)
    unlimited = held[problem.network.capacity.crisp.is_unlimited()[held]]
    if len(unlimited) and solve(without_charges(problem), exact=True).status == Status.UNBOUNDED:
        raise InputError(
            f"arc {problem.network.arc_name(int(unlimited[0]))} has a fixed cost or a minimum, so its model "
            "needs a capacity for it. Give it one: the problem is unbounded, so none can be worked out"
        )
