"""The table of methods. A row here puts a method into `solve`, `compare`, `methods` and the tests."""

import difflib
from dataclasses import dataclass
from functools import partial
from typing import Literal

from flowmodels.core.errors import MethodError
from flowmodels.core.problem import Problem

FLOWS = ("max-flow", "min-flow")
MAXIMUM = ("max-flow",)
COSTS = ("min-cost",)


@dataclass(frozen=True)
class Method:
    """One way to solve a problem.

    Unless `readable` is false, `combinatorial` has a function of the same name, with underscores.
    `compiled` names a function from a reduced problem and a trace to a certificate, for large networks.
    `adapter` names a function from a problem and a job to a result, for a method that treats uncertainty
    in its own way. `most_arcs` is where `compare` stops trying it.
    """

    name: str
    summary: str
    complexity: str
    source: str
    problems: tuple[str, ...] = FLOWS
    guarantee: Literal["exact", "heuristic", "estimate"] = "exact"
    lower_bounds: bool = True
    gains: bool = False
    readable: bool = True
    compiled: str = ""
    adapter: str = ""
    most_arcs: int | None = 200_000

    @property
    def takes_uncertainty(self) -> bool:
        return self.guarantee == "exact" or bool(self.adapter)

    def obstacle(self, problem: Problem) -> str | None:
        """What in the problem this method cannot handle."""
        if problem.name not in self.problems:
            return f"the {problem.name} problem"
        if not self.gains and problem.network.has_gains:
            return "gains"
        if not self.lower_bounds and not problem.network.lower.is_all(0):
            return "lower bounds"
        if not self.takes_uncertainty and problem.network.uncertainty != "crisp":
            return "uncertain bounds"
        return None


# The papers' own methods find a maximum flow without lower bounds, and are meant for small networks.
_paper = partial(Method, problems=MAXIMUM, lower_bounds=False, most_arcs=20_000)
_KERNELS, _ADAPTERS = "flowmodels.solving.compiled.", "flowmodels.solving.papers."

# fmt: off
_TABLE = (
    Method("lp", "the linear program, by HiGHS, finished exactly", "simplex or interior point", "HiGHS",
           problems=(*FLOWS, *COSTS), gains=True, readable=False, most_arcs=None),
    Method("augmenting-path", "any augmenting path, found depth first", "O(nmU)", "Ford and Fulkerson"),
    Method("ford-fulkerson", "the labelling method", "O(nmU)", "Ford and Fulkerson"),
    Method("gabow-scaling", "capacities revealed one bit at a time", "O(nm log U)", "Gabow"),
    Method("capacity-scaling", "paths that carry at least Δ, halving Δ", "O(nm log U)", "Ahuja and Orlin"),
    Method("edmonds-karp", "shortest paths, found breadth first", "O(nm²)", "Edmonds and Karp"),
    Method("shortest-path", "shortest paths by distance labels", "O(n²m)", "Ahuja and Orlin"),
    Method("dinic", "blocking flows in layered networks", "O(n²m)", "Dinic"),
    Method("layered", "layered networks kept by distance labels", "O(n²m)", "Ahuja and Orlin"),
    Method("preflow-generic", "push and relabel at any active node", "O(n²m)", "Goldberg and Tarjan"),
    Method("preflow-fifo", "active nodes first in, first out", "O(n³)", "Goldberg and Tarjan"),
    Method("preflow-highest", "the active node with the highest label", "O(n²√m)", "Goldberg and Tarjan",
           compiled=_KERNELS + "flows:preflow_highest", most_arcs=None),
    Method("preflow-scaling", "large excesses (or deficits) first", "O(nm + n² log U)", "Ahuja and Orlin"),
    Method("pseudoflow", "strong trees merged into weak ones", "O(n²m)", "Hochbaum",
           compiled=_KERNELS + "flows:pseudoflow", most_arcs=None),
    Method("maxmin", "the opposite problem, from sink to source", "as its inner method", "Ciurea and Iolu"),
    _paper("path-reduction", "greedy paths on the max-flow matrix, never undone", "O(m(n + m))",
           "Kalidasan and Pandian", guarantee="heuristic", adapter=_ADAPTERS + "reduction:path_reduction"),
    _paper("path-reduction-repaired", "path reduction, then augmenting paths", "O(nm²)",
           "Kalidasan and Pandian"),
    _paper("kumar-kaur", "fuzzy labelling by rank, non-negative subtraction", "O(m) a path",
           "Kumar and Kaur", guarantee="estimate", adapter=_ADAPTERS + "labelling:kumar_kaur"),
    _paper("kumar-2009", "fuzzy labelling by rank, ordinary subtraction", "O(m) a path",
           "Kumar et al.", guarantee="estimate", adapter=_ADAPTERS + "labelling:kumar_2009"),
    _paper("route-merging", "series, parallel, triangle and kite rules, then the core", "O(n²m) with a core",
           "Munapo, Kumar and Mpeta"),
    _paper("gain-preflow", "all highest-gain paths at once, by preflow-push", "exponential at worst",
           "Truemper", gains=True, most_arcs=1_000),
    _paper("gain-paths", "one highest-gain path at a time", "exponential at worst", "Onaga", gains=True,
           most_arcs=1_000),
    _paper("gain-path-sum", "first capacity times gain, summed over all paths", "O(m)",
           "the generalized-flow paper", guarantee="estimate", gains=True),
    Method("gain-simplex", "the generalized network simplex, compiled", "exponential at worst", "Dantzig",
           problems=(*FLOWS, *COSTS), gains=True, readable=False, most_arcs=None,
           compiled=_KERNELS + "gains:gain_simplex"),
    Method("successive-shortest-path", "cheapest paths from supplies to demands", "O(nU m log n)",
           "Jewell; Iri; Busacker and Gowen", problems=COSTS),
    Method("network-simplex", "pivots on spanning trees", "exponential at worst", "Dantzig",
           problems=COSTS, compiled=_KERNELS + "costs:network_simplex", most_arcs=None),
)
# fmt: on

METHODS = {method.name: method for method in _TABLE}

# From here on the LP takes tenths of a second, as loading the compiled kernels does once in a process.
COMPILED_FROM_ARCS = 4_000


def method_for(problem: Problem, name: str) -> Method:
    """The method of that name, or the one that `auto` stands for, once it is known to apply."""
    if name == "auto":
        return _fastest(problem)
    method = method_named(name)
    if (obstacle := method.obstacle(problem)) is not None:
        raise refusal(method, obstacle, problem)
    return method


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        close = [known for known in METHODS if str(name).lower() in known][:4] if name else []
        close = close or difflib.get_close_matches(str(name).lower(), METHODS, n=3)
        hint = f"did you mean {' or '.join(close)}?" if close else f"choose auto, {', '.join(METHODS)}"
        raise MethodError(f"the method {name!r} is unknown; {hint}")
    return METHODS[name]


def refusal(method: Method, obstacle: str, problem: Problem) -> MethodError:
    able = [
        m.name for m in _TABLE if m is not method and m.guarantee == "exact" and m.obstacle(problem) is None
    ]
    return MethodError(f"{method.name} cannot handle {obstacle}; these methods can: {', '.join(able)}")


def _fastest(problem: Problem) -> Method:
    if problem.network.arc_count >= COMPILED_FROM_ARCS:
        # With unit capacities pseudoflow's trees grow deep, and push-relabel is up to twice as fast.
        for_flows = "preflow-highest" if problem.network.capacity.is_all(1) else "pseudoflow"
        for name in (for_flows, "network-simplex", "gain-simplex"):
            if METHODS[name].obstacle(problem) is None:
                return METHODS[name]
    return METHODS["lp"]
