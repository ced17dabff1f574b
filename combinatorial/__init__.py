"""Network flow algorithms on integer nodes and exact numbers, each with its steps.

>>> from combinatorial import Graph, dinic
>>> dinic(Graph(3, tails=[0, 1], heads=[1, 2], capacity=[5, 4], source=0, sink=2)).value
4
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from combinatorial.gains.paths import gain_paths as gain_paths
    from combinatorial.gains.preflow import gain_preflow as gain_preflow
    from combinatorial.graph import Graph as Graph
    from combinatorial.max_flow.paths.augmenting_path import augmenting_path as augmenting_path
    from combinatorial.max_flow.paths.capacity_scaling import capacity_scaling as capacity_scaling
    from combinatorial.max_flow.paths.dinic import dinic as dinic
    from combinatorial.max_flow.paths.edmonds_karp import edmonds_karp as edmonds_karp
    from combinatorial.max_flow.paths.ford_fulkerson import ford_fulkerson as ford_fulkerson
    from combinatorial.max_flow.paths.gabow_scaling import gabow_scaling as gabow_scaling
    from combinatorial.max_flow.paths.layered import layered as layered
    from combinatorial.max_flow.paths.shortest_augmenting_path import (
        shortest_augmenting_path as shortest_augmenting_path,
    )
    from combinatorial.max_flow.paths.shortest_augmenting_path import (
        shortest_augmenting_path as shortest_path,  # noqa: F401
    )
    from combinatorial.max_flow.preflows.fifo import preflow_fifo as preflow_fifo
    from combinatorial.max_flow.preflows.generic import preflow_generic as preflow_generic
    from combinatorial.max_flow.preflows.highest import preflow_highest as preflow_highest
    from combinatorial.max_flow.preflows.pseudoflow import pseudoflow as pseudoflow
    from combinatorial.max_flow.preflows.scaling import preflow_scaling as preflow_scaling
    from combinatorial.min_cost.cycle_cancelling import cycle_cancelling as cycle_cancelling
    from combinatorial.min_cost.network_simplex import network_simplex as network_simplex
    from combinatorial.min_cost.successive_shortest_path import (
        successive_shortest_path as successive_shortest_path,
    )
    from combinatorial.outcome import Outcome as Outcome
    from combinatorial.outcome import Route as Route
    from combinatorial.papers.fuzzy_labelling.algorithm import kumar_2009 as kumar_2009
    from combinatorial.papers.fuzzy_labelling.algorithm import kumar_kaur as kumar_kaur
    from combinatorial.papers.fuzzy_labelling.triangle import Triangle as Triangle
    from combinatorial.papers.gain_path_sum import gain_path_sum as gain_path_sum
    from combinatorial.papers.maxmin import maxmin as maxmin
    from combinatorial.papers.path_reduction.algorithm import path_reduction as path_reduction
    from combinatorial.papers.path_reduction.algorithm import (
        path_reduction_repaired as path_reduction_repaired,
    )
    from combinatorial.papers.path_reduction.replay import path_reduction_replay as path_reduction_replay
    from combinatorial.papers.route_merging.algorithm import route_merging as route_merging
    from combinatorial.shortest_paths.bellman_ford import bellman_ford as bellman_ford
    from combinatorial.shortest_paths.critical_path import critical_path as critical_path
    from combinatorial.shortest_paths.dijkstra import dijkstra as dijkstra
    from combinatorial.steps import Step as Step
    from combinatorial.steps import StepKind as StepKind
    from combinatorial.steps import Table as Table
    from combinatorial.trace import Trace as Trace
    from combinatorial.transportation.hungarian import hungarian as hungarian
    from combinatorial.transportation.modi import modi as modi
    from combinatorial.transportation.starts import least_cost as least_cost
    from combinatorial.transportation.starts import north_west as north_west
    from combinatorial.transportation.starts import vogel as vogel

# Each name loads on first use. No module or folder beside this file may share a name with one of them.
_MODULE_OF = {
    "Graph": "graph",
    "Outcome": "outcome",
    "Route": "outcome",
    "Step": "steps",
    "StepKind": "steps",
    "Table": "steps",
    "Trace": "trace",
    "Triangle": "papers.fuzzy_labelling.triangle",
    "augmenting_path": "max_flow.paths.augmenting_path",
    "bellman_ford": "shortest_paths.bellman_ford",
    "capacity_scaling": "max_flow.paths.capacity_scaling",
    "critical_path": "shortest_paths.critical_path",
    "cycle_cancelling": "min_cost.cycle_cancelling",
    "dijkstra": "shortest_paths.dijkstra",
    "dinic": "max_flow.paths.dinic",
    "edmonds_karp": "max_flow.paths.edmonds_karp",
    "ford_fulkerson": "max_flow.paths.ford_fulkerson",
    "gabow_scaling": "max_flow.paths.gabow_scaling",
    "gain_path_sum": "papers.gain_path_sum",
    "gain_paths": "gains.paths",
    "gain_preflow": "gains.preflow",
    "kumar_2009": "papers.fuzzy_labelling.algorithm",
    "kumar_kaur": "papers.fuzzy_labelling.algorithm",
    "layered": "max_flow.paths.layered",
    "maxmin": "papers.maxmin",
    "network_simplex": "min_cost.network_simplex",
    "path_reduction": "papers.path_reduction.algorithm",
    "path_reduction_repaired": "papers.path_reduction.algorithm",
    "path_reduction_replay": "papers.path_reduction.replay",
    "preflow_fifo": "max_flow.preflows.fifo",
    "preflow_generic": "max_flow.preflows.generic",
    "preflow_highest": "max_flow.preflows.highest",
    "preflow_scaling": "max_flow.preflows.scaling",
    "pseudoflow": "max_flow.preflows.pseudoflow",
    "route_merging": "papers.route_merging.algorithm",
    "shortest_augmenting_path": "max_flow.paths.shortest_augmenting_path",
    "successive_shortest_path": "min_cost.successive_shortest_path",
    "hungarian": "transportation.hungarian",
    "least_cost": "transportation.starts",
    "modi": "transportation.modi",
    "north_west": "transportation.starts",
    "vogel": "transportation.starts",
}

# Each former name, and the name that it has now.
_RENAMED = {"shortest_path": "shortest_augmenting_path"}

__all__ = [*_MODULE_OF, *_RENAMED]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        name = _RENAMED.get(name, name)
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
