"""The worst of the feasible scenarios. HiGHS chooses it, and its optimum is then proved like any other."""

from dataclasses import replace

from flowmodels.core.errors import InputError, ProofError, TimeLimitError
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Mask, Vector
from flowmodels.models.worst_feasible import worst_feasible
from flowmodels.solving.job import new_trace
from flowmodels.solving.methods import exact_job
from flowmodels.solving.pipeline import solve_crisp
from flowmodels.solving.reduction import Reduction

_MOST_ARCS, _MOST_SECONDS = 2_000, 10


def worst_scenario(widest: Problem, tightest: Problem) -> Result | str:
    """The crisp result of that scenario, or else why it was not computed."""
    if not widest.has_cut:
        return "it can be computed only for a maximum or a minimum flow whose proof is a cut"
    if "supply" in widest.stated.uncertain_columns:
        return "it cannot be computed when supplies or demands are uncertain"
    if widest.network.arc_count > _MOST_ARCS:
        return f"the network has more than {_MOST_ARCS:,} arcs"
    try:
        return _search(widest, tightest)
    except (TimeoutError, TimeLimitError):
        return "its search reached the time limit"
    except InputError as error:
        return str(error)


def _search(widest: Problem, tightest: Problem) -> Result | str:
    wide, tight, limited = widest.network, tightest.network, tightest.limited_nodes
    linked, count = Reduction(tightest).linked, wide.arc_count
    # After the user's arcs come those through the limited nodes, and then those for the supplies.
    least_lower = Vector.join([wide.lower.crisp, linked.network.lower.crisp[count:]])
    supplies = linked.network.capacity.crisp[count + len(limited) :]
    most = Vector.join([wide.capacity.crisp, wide.node_capacity.crisp[limited], supplies])
    lp = worst_feasible(linked, least_lower, most)
    job = exact_job(widest, new_trace(time_limit=_MOST_SECONDS))
    solution = job.lp_solver.solve(lp.matrix_form)
    if solution.bound is not None:
        raise TimeoutError
    if solution.x is None:
        return "every feasible scenario is unbounded"
    flows = solution.x[lp.variable_blocks["flow"].span]
    on_arcs, through = flows[:count], flows[count : count + len(limited)].placed(limited, wide.node_count)
    scenario = tight.altered(
        capacity=_widened(tight.capacity.crisp, on_arcs, tight.capacity.crisp < on_arcs),
        lower=_widened(tight.lower.crisp, on_arcs, tight.lower.crisp > on_arcs),
        node_capacity=_widened(tight.node_capacity.crisp, through, tight.node_capacity.crisp < through),
    )
    found = solve_crisp(tightest.with_network(scenario), job)
    sign = 1 if widest.maximises else -1
    claimed = sign * solution.x.dot(lp.matrix_form.objective)
    if not isinstance(found.value, Number) or sign * (found.value - claimed) > 0:
        raise ProofError(f"the worst scenario that HiGHS chose does not have the value {show(claimed)}")
    return replace(found, notes=())


def _widened(bounds: Vector, flows: Vector, is_broken: Mask) -> Bounds:
    return Bounds.from_points(Vector.where(is_broken, flows, bounds))
