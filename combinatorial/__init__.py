"""Network flow algorithms on integer nodes and exact numbers, each with its steps.

>>> from combinatorial import Graph, dinic
>>> dinic(Graph(3, tails=[0, 1], heads=[1, 2], capacity=[5, 4], source=0, sink=2)).value
4
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from combinatorial.costs.shortest_paths import successive_shortest_path as successive_shortest_path
    from combinatorial.costs.simplex import network_simplex as network_simplex
    from combinatorial.fuzzy.labelling import kumar_2009 as kumar_2009
    from combinatorial.fuzzy.labelling import kumar_kaur as kumar_kaur
    from combinatorial.fuzzy.triangle import Triangle as Triangle
    from combinatorial.gains.path_sum import gain_path_sum as gain_path_sum
    from combinatorial.gains.paths import gain_paths as gain_paths
    from combinatorial.gains.preflow import gain_preflow as gain_preflow
    from combinatorial.graph import Graph as Graph
    from combinatorial.max_by_min import maxmin as maxmin
    from combinatorial.merging.route_merging import route_merging as route_merging
    from combinatorial.outcome import Outcome as Outcome
    from combinatorial.outcome import Route as Route
    from combinatorial.paths.augmenting_path import augmenting_path as augmenting_path
    from combinatorial.paths.capacity_scaling import capacity_scaling as capacity_scaling
    from combinatorial.paths.dinic import dinic as dinic
    from combinatorial.paths.edmonds_karp import edmonds_karp as edmonds_karp
    from combinatorial.paths.ford_fulkerson import ford_fulkerson as ford_fulkerson
    from combinatorial.paths.gabow_scaling import gabow_scaling as gabow_scaling
    from combinatorial.paths.layered import layered as layered
    from combinatorial.paths.shortest_path import shortest_path as shortest_path
    from combinatorial.preflows.fifo import preflow_fifo as preflow_fifo
    from combinatorial.preflows.generic import preflow_generic as preflow_generic
    from combinatorial.preflows.highest import preflow_highest as preflow_highest
    from combinatorial.preflows.pseudoflow import pseudoflow as pseudoflow
    from combinatorial.preflows.scaling import preflow_scaling as preflow_scaling
    from combinatorial.reduction.path_reduction import path_reduction as path_reduction
    from combinatorial.reduction.path_reduction import path_reduction_repaired as path_reduction_repaired
    from combinatorial.reduction.replay import path_reduction_replay as path_reduction_replay
    from combinatorial.steps import Step as Step
    from combinatorial.steps import StepKind as StepKind
    from combinatorial.steps import Table as Table
    from combinatorial.trace import Trace as Trace

# Each name loads on first use. No module or folder beside this file may share a name with one of them.
_MODULE_OF = {
    "Graph": "graph",
    "Outcome": "outcome",
    "Route": "outcome",
    "Step": "steps",
    "StepKind": "steps",
    "Table": "steps",
    "Trace": "trace",
    "Triangle": "fuzzy.triangle",
    "augmenting_path": "paths.augmenting_path",
    "capacity_scaling": "paths.capacity_scaling",
    "dinic": "paths.dinic",
    "edmonds_karp": "paths.edmonds_karp",
    "ford_fulkerson": "paths.ford_fulkerson",
    "gabow_scaling": "paths.gabow_scaling",
    "gain_path_sum": "gains.path_sum",
    "gain_paths": "gains.paths",
    "gain_preflow": "gains.preflow",
    "kumar_2009": "fuzzy.labelling",
    "kumar_kaur": "fuzzy.labelling",
    "layered": "paths.layered",
    "maxmin": "max_by_min",
    "network_simplex": "costs.simplex",
    "path_reduction": "reduction.path_reduction",
    "path_reduction_repaired": "reduction.path_reduction",
    "path_reduction_replay": "reduction.replay",
    "preflow_fifo": "preflows.fifo",
    "preflow_generic": "preflows.generic",
    "preflow_highest": "preflows.highest",
    "preflow_scaling": "preflows.scaling",
    "pseudoflow": "preflows.pseudoflow",
    "route_merging": "merging.route_merging",
    "shortest_path": "paths.shortest_path",
    "successive_shortest_path": "costs.shortest_paths",
}

__all__ = list(_MODULE_OF)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
