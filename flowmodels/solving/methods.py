"""The table of methods. A row here puts a method into `solve`, `compare`, `methods` and the tests."""

import difflib
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal

import combinatorial as algorithms
from combinatorial.kernels.jit import can_compile
from combinatorial.trace import Trace
from flowmodels.core.errors import MethodError
from flowmodels.core.network import BOUND_FIELDS
from flowmodels.core.problem import Problem
from flowmodels.core.public import Documented
from flowmodels.core.result import Result
from flowmodels.models.assignment import Assignment
from flowmodels.models.base import FlowModel
from flowmodels.models.longest_path import LongestPath
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.min_cost import MinCost
from flowmodels.models.min_flow import MinFlow
from flowmodels.models.shortest_path import RouteModel, ShortestPath
from flowmodels.models.table import MODELS
from flowmodels.models.transportation import Transportation
from flowmodels.solving import engines
from flowmodels.solving.job import Algorithm, Attempt, Job
from flowmodels.solving.kernels import gains, max_flow, min_cost
from flowmodels.solving.kernels.calling import Kernel
from flowmodels.solving.papers.labelling import kumar_2009, kumar_kaur
from flowmodels.solving.papers.path_reduction import path_reduction
from flowmodels.solving.reduction import Reduction

FLOWS = (MaxFlow, MinFlow)
_COSTS = (MinCost, RouteModel)
# The first of these that applies is both the quickest and the one to teach.
ROUTE_METHODS = ("dijkstra", "critical-path", "bellman-ford")
TABLEAU_METHODS = ("hungarian", "modi")


@dataclass(frozen=True)
class Method(Documented):
    """One way to solve a problem.

    Attributes
    ----------
    name
        What to give as `method=`.
    summary
        What the method does, in one line.
    guarantee
        "exact" if it finds the optimum. A "heuristic" finds a feasible flow, and an "estimate" only a value.
    complexity
        Its running time in the worst case.
    source
        Who published it.
    """

    name: str
    summary: str
    complexity: str
    source: str
    # `algorithm` loads a readable function of `combinatorial`, and `kernel` is for large networks. With
    # neither, the method solves the model's LP. One that treats uncertainty in its own way has an `adapter`.
    algorithm: Callable[[], Algorithm] | None = field(default=None, repr=False)
    kernel: Kernel | None = field(default=None, repr=False)
    adapter: Callable[[Problem, Job], Result] | None = field(default=None, repr=False)
    models: tuple[type[Problem], ...] = field(default=FLOWS, repr=False)
    guarantee: Literal["exact", "heuristic", "estimate"] = "exact"
    lower_bounds: bool = True
    gains: bool = False
    # Above this size, `compare` does not try the method.
    most_arcs: int | None = 200_000
    # Names what else in a problem of its `models` the method cannot handle.
    objection: Callable[[Any], str | None] = field(default=lambda _: None, repr=False)
    starts_anew: bool = field(default=False, repr=False)

    def __reduce__(self) -> tuple[Callable[[str], "Method"], tuple[str]]:
        return method_named, (self.name,)

    def attempt(self, reduction: Reduction, job: Job) -> Attempt:
        return engines.attempt(self.algorithm and self.algorithm(), self.kernel, reduction, job)

    @property
    def problems(self) -> tuple[str, ...]:
        return tuple(name for name, model in MODELS.items() if issubclass(model, self.models))

    @property
    def readable(self) -> bool:
        """Whether it has steps to show."""
        return self.algorithm is not None or self.adapter is not None

    @cached_property
    def takes_start(self) -> bool:
        """Whether it can begin from a given flow. An algorithm can if it has the parameter `start`."""
        if self.algorithm is not None:
            return "start" in inspect.signature(self.algorithm()).parameters
        return self.kernel is not None and not self.starts_anew

    @property
    def takes_uncertainty(self) -> bool:
        return self.guarantee == "exact" or bool(self.adapter)

    @property
    def is_on_tableau(self) -> bool:
        return all(model.is_tableau for model in self.models)

    @property
    def finds_routes(self) -> bool:
        """Whether it works on labels, and not on a flow."""
        return all(model.finds_routes for model in self.models)

    def obstacle(self, problem: Problem) -> str | None:
        """What in the problem this method cannot handle."""
        if problem.extension is not None and (self.readable or self.kernel is not None):
            return problem.extension.value
        if not isinstance(problem, self.models):
            return f"the {problem.name} problem"
        if not self.gains and problem.network.has_gains:
            return "gains"
        if not self.lower_bounds and problem.forces_flow:
            return "lower bounds"
        if not self.takes_uncertainty and problem.network.has_uncertain_bounds:
            return "uncertain bounds"
        # The papers' own ways with uncertainty know only bounds.
        if self.guarantee != "exact" and problem.network.uncertain_columns.keys() - BOUND_FIELDS:
            return "uncertain costs, gains or supplies"
        return self.objection(problem)


# The papers' own methods find a maximum flow without lower bounds, and are meant for small networks.
_paper = partial(Method, models=(MaxFlow,), lower_bounds=False, most_arcs=20_000)


def _beyond_a_tableau(problem: Transportation) -> str | None:
    if problem.stated.amount is not None:
        return "an amount to deliver"
    return "capacities on the routes" if problem.has_bounds else None


_by_hand = partial(
    Method, models=(Transportation,), lower_bounds=False, most_arcs=10_000, objection=_beyond_a_tableau
)

# fmt: off
_TABLE = (
    Method("lp", "the linear program, by HiGHS, finished exactly", "simplex or interior point", "HiGHS",
           models=(FlowModel,), gains=True, most_arcs=None),
    Method("augmenting-path", "any augmenting path, found depth first", "O(nmU)", "Ford and Fulkerson",
           lambda: algorithms.augmenting_path),
    Method("ford-fulkerson", "the labelling method", "O(nmU)", "Ford and Fulkerson",
           lambda: algorithms.ford_fulkerson),
    Method("gabow-scaling", "capacities revealed one bit at a time", "O(nm log U)", "Gabow",
           lambda: algorithms.gabow_scaling),
    Method("capacity-scaling", "paths that carry at least Δ, halving Δ", "O(nm log U)", "Ahuja and Orlin",
           lambda: algorithms.capacity_scaling),
    Method("edmonds-karp", "shortest paths, found breadth first", "O(nm²)", "Edmonds and Karp",
           lambda: algorithms.edmonds_karp),
    Method("shortest-augmenting-path", "shortest paths by distance labels", "O(n²m)", "Ahuja and Orlin",
           lambda: algorithms.shortest_augmenting_path),
    Method("dinic", "blocking flows in layered networks", "O(n²m)", "Dinic", lambda: algorithms.dinic),
    Method("layered", "layered networks kept by distance labels", "O(n²m)", "Ahuja and Orlin",
           lambda: algorithms.layered),
    Method("preflow-generic", "push and relabel at any active node", "O(n²m)", "Goldberg and Tarjan",
           lambda: algorithms.preflow_generic),
    Method("preflow-fifo", "active nodes first in, first out", "O(n³)", "Goldberg and Tarjan",
           lambda: algorithms.preflow_fifo),
    Method("preflow-highest", "the active node with the highest label", "O(n²√m)", "Goldberg and Tarjan",
           lambda: algorithms.preflow_highest, max_flow.push_relabel, most_arcs=None),
    Method("preflow-scaling", "large excesses (or deficits) first", "O(nm + n² log U)", "Ahuja and Orlin",
           lambda: algorithms.preflow_scaling),
    Method("pseudoflow", "strong trees merged into weak ones", "O(n²m)", "Hochbaum",
           lambda: algorithms.pseudoflow, max_flow.pseudoflow, most_arcs=None),
    Method("maxmin", "the opposite problem, from sink to source", "as its inner method", "Ciurea and Iolu",
           lambda: algorithms.maxmin),
    _paper("path-reduction", "greedy paths on the max-flow matrix, never undone", "O(m(n + m))",
           "Kalidasan and Pandian", lambda: algorithms.path_reduction, adapter=path_reduction,
           guarantee="heuristic"),
    _paper("path-reduction-repaired", "path reduction, then augmenting paths", "O(nm²)",
           "Kalidasan and Pandian", lambda: algorithms.path_reduction_repaired),
    _paper("kumar-kaur", "fuzzy labelling by rank, non-negative subtraction", "O(m) a path",
           "Kumar and Kaur", adapter=kumar_kaur, guarantee="estimate"),
    _paper("kumar-2009", "fuzzy labelling by rank, ordinary subtraction", "O(m) a path",
           "Kumar et al.", adapter=kumar_2009, guarantee="estimate"),
    _paper("route-merging", "series, parallel, triangle and kite rules, then the core", "O(n²m) with a core",
           "Munapo, Kumar and Mpeta", lambda: algorithms.route_merging),
    _paper("gain-preflow", "all highest-gain paths at once, by preflow-push", "exponential at worst",
           "Truemper", lambda: algorithms.gain_preflow, lower_bounds=True, gains=True, most_arcs=1_000),
    _paper("gain-paths", "one highest-gain path at a time", "exponential at worst", "Onaga",
           lambda: algorithms.gain_paths, lower_bounds=True, gains=True, most_arcs=1_000),
    _paper("gain-path-sum", "first capacity times gain, summed over all paths", "O(m)",
           "the generalized-flow paper", lambda: algorithms.gain_path_sum, guarantee="estimate", gains=True),
    Method("gain-simplex", "the generalized network simplex, compiled", "exponential at worst", "Dantzig",
           kernel=gains.gain_simplex, models=(*FLOWS, MinCost), gains=True, most_arcs=None),
    Method("successive-shortest-path", "cheapest paths from supplies to demands", "O(nU m log n)",
           "Jewell; Iri; Busacker and Gowen", lambda: algorithms.successive_shortest_path, models=_COSTS),
    Method("cycle-cancelling", "negative cycles, the lowest mean cost first", "O(nm² log n) cycles",
           "Klein; Goldberg and Tarjan", lambda: algorithms.cycle_cancelling, models=_COSTS,
           most_arcs=1_000),
    Method("network-simplex", "pivots on spanning trees", "exponential at worst", "Dantzig",
           lambda: algorithms.network_simplex, min_cost.network_simplex, models=_COSTS, most_arcs=None),
    Method("cost-scaling", "ε-optimal flows by push and relabel, compiled",
           "O(n²m log nC), then pivots", "Goldberg and Tarjan", kernel=min_cost.cost_scaling, models=_COSTS,
           most_arcs=None, starts_anew=True),
    Method("dijkstra", "the least temporary label becomes permanent", "O(m log n)", "Dijkstra",
           lambda: algorithms.dijkstra, models=(ShortestPath,), lower_bounds=False, most_arcs=None,
           objection=lambda problem: "negative lengths" if problem.has_shortcuts else None),
    Method("bellman-ford", "passes over all the arcs, until no label changes", "O(nm)", "Bellman; Ford",
           lambda: algorithms.bellman_ford, models=(ShortestPath,), lower_bounds=False),
    Method("critical-path", "a forward and a backward pass, and the floats", "O(m)", "Kelley and Walker",
           lambda: algorithms.critical_path, models=(LongestPath,), lower_bounds=False, most_arcs=None,
           objection=lambda problem: "a cycle" if problem.has_cycle else None),
    _by_hand("north-west", "a first allocation, from the top left corner", "O(m)", "Dantzig",
             lambda: algorithms.north_west, guarantee="heuristic"),
    _by_hand("least-cost", "a first allocation, the cheapest cell first", "O(nm)", "Dantzig",
             lambda: algorithms.least_cost, guarantee="heuristic"),
    _by_hand("vogel", "a first allocation, the largest penalty first", "O(nm)", "Reinfeld and Vogel",
             lambda: algorithms.vogel, guarantee="heuristic"),
    _by_hand("modi", "pivots on a tableau, chosen by u and v", "O(m) a pivot", "Dantzig",
             lambda: algorithms.modi),
    _by_hand("hungarian", "reductions, and the fewest lines that cover the zeros", "O(n⁴)", "Kuhn",
             lambda: algorithms.hungarian, models=(Assignment,)),
)
# fmt: on

METHODS = {method.name: method for method in _TABLE}
# Each former name, and the name that it has now.
RENAMED = {"shortest-path": "shortest-augmenting-path"}


def method_for(problem: Problem, name: str) -> Method:
    """The method of that name, or the one that `auto` stands for, once it is known to apply."""
    if name == "auto":
        return _fastest(problem)
    method = method_named(name)
    if (obstacle := method.obstacle(problem)) is not None:
        raise refusal(method, obstacle, problem)
    return method


def exact_job(problem: Problem, trace: Trace) -> Job:
    """For work that solves the problem on its own behalf, by the method that `auto` stands for."""
    return Job(_fastest(problem), method_for, trace, exact=True)


def method_named(name: str) -> Method:
    if isinstance(name, str) and name in RENAMED:
        return METHODS[RENAMED[name]]
    if not isinstance(name, str) or name not in METHODS:
        close = [known for known in METHODS if str(name).lower() in known][:4] if name else []
        close = close or difflib.get_close_matches(str(name).lower(), METHODS, n=3)
        hint = f"did you mean {' or '.join(close)}?" if close else f"choose auto, {', '.join(METHODS)}"
        raise MethodError(f"the method {name!r} is unknown; {hint}")
    return METHODS[name]


def renaming_notes(*names: object) -> list[str]:
    return [f"The method {old} is now called {new}." for old, new in RENAMED.items() if old in names]


def refusal(method: Method, obstacle: str, problem: Problem) -> MethodError:
    able = [
        m.name for m in _TABLE if m is not method and m.guarantee == "exact" and m.obstacle(problem) is None
    ]
    return MethodError(f"{method.name} cannot handle {obstacle}; these methods can: {', '.join(able)}")


def _fastest(problem: Problem) -> Method:
    if engines.is_worth_a_kernel(problem):
        for name in (*ROUTE_METHODS, max_flow.quickest(problem), "network-simplex", "gain-simplex"):
            method = METHODS[name]
            if method.obstacle(problem) is None and (method.kernel is None or can_compile()):
                return method
    return METHODS["lp"]
