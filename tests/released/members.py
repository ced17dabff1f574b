"""The members that the manual names, each with an object that has them. All other members are private."""

import combinatorial
import flowmodels as fm
from flowmodels import recipes

RECIPE = "network model result"


def documented():
    """By title: an object, and its public members. A title is kept for ever, as releases refer to it."""
    return _of_solving() | _of_recipes() | _of_combinatorial()


def _of_solving():
    network = fm.read("example:pipes")
    result, fuzzy = fm.max_flow(network), fm.max_flow(fm.read("example:fuzzy-bend"))
    sensitivity, comparison = fm.sensitivity(result), fm.compare(network, methods=["dinic"])
    trap = fm.Network([("s", "t", 1)])
    validation = fm.validate(lambda network, source, sink: 0, networks=[trap], time_limit=None)
    return {
        "Network": (
            network,
            "from_arrays arcs nodes arc_count node_count sources sinks zones positions name problem notes "
            "capacity lower gain cost supply node_capacity tails heads arcs_between",
        ),
        "Arc": (network.arcs[0], "tail head capacity lower gain cost two_way"),
        "Interval": (fm.Interval(1, 2), "low high"),
        "method": (fm.methods()[0], "name summary guarantee complexity source"),
        "Result": (
            result,
            "status value flows flow cut prices tolls paths ray witness optimum gap low high alpha stretches "
            "max_flow tolerance network problem sources sinks method notes steps counts seconds",
        ),
        "cut": (result.cut, "source_side arcs reverse_arcs nodes value"),
        "path": (result.paths[0], "nodes arcs flow delivered is_cycle"),
        "witness": (
            fm.max_flow(fm.read("example:drought")).witness,
            "nodes arcs required available shortfall text",
        ),
        "stretch": (fuzzy.stretches[0], "end start stop cut"),
        "FuzzyValue": (fuzzy.value, "alpha low high cut membership defuzzified"),
        "Comparison": (comparison, "agrees"),
        "compared method": (
            comparison["dinic"],
            "method status value agrees seconds guarantee gap counts note",
        ),
        "sensitivity": (sensitivity, "in_every_cut in_some_cut loss most_vital curve"),
        "sensitivity of an arc": (sensitivity[0], "more more_range less less_range"),
        "capacity curve": (sensitivity.curve(0), "points final_slope at"),
        "Model": (fm.formulate(network), "network notes to_pulp to_pyomo variables flows to_text write"),
        "Verdict": (fm.check(trap, "s", "t", 1), "status value reference findings"),
        "Validation": (validation, "status counterexample"),
        "counterexample": (validation.counterexample, "network value reference"),
        "Picture": (fm.draw(trap), "save svg caption"),
    }


def _of_recipes():
    pairs, table, links = {"a": ["x"]}, {"a": {"x": 1}}, [("s", "t", 1)]
    answers = {
        "matching": (recipes.matching(pairs), "pairs cover crowded contested"),
        "assignment": (recipes.assignment(costs=table), "pairs cost unfilled"),
        "dancing": (recipes.dancing(pairs), "rounds"),
        "elimination": (
            recipes.elimination({"a": 1, "b": 1, "c": 0}, {("a", "b"): 1}, "c"),
            "eliminated most_wins scenario rivals rivals_wins",
        ),
        "disjoint_paths": (recipes.disjoint_paths([("s", "t")], "s", "t"), "paths cut_edges cut_vertices"),
        "project_selection": (recipes.project_selection({"a": 2, "x": -1}, pairs), "chosen profit"),
        "binary_energy": (recipes.binary_energy({"a": (0, 5), "b": (3, 0)}, {}), "labels energy"),
        "segmentation": (recipes.segmentation([[9, 0]], foreground=9, background=0, smoothness=1), "mask"),
        "road_capacity": (recipes.road_capacity(links, "s", "t"), "capacity bottleneck traffic"),
        "pipe_capacity": (
            recipes.pipe_capacity(links, {"s": 1}, {"t": 1}),
            "total drawn delivered leaked flows bottleneck",
        ),
        "currency_conversion": (recipes.currency_conversion({"s": 1}, links, "t"), "amount trades arbitrage"),
        "scheduling": (recipes.scheduling(table), "lower_bound shares makespan machine_of loads"),
        "transportation": (recipes.transportation({"a": 1}, {"x": 1}, table), "cost shipments unused"),
    }
    return {title: (answer, f"{RECIPE} {members}") for title, (answer, members) in answers.items()}


def _of_combinatorial():
    graph = combinatorial.Graph(2, tails=[0], heads=[1], capacity=[2], source=0, sink=1)
    trace, triangle = combinatorial.Trace(steps=True), combinatorial.Triangle(1, 2, 3)
    outcome = combinatorial.dinic(graph, trace=trace)
    return {
        "Graph": (
            graph,
            "node_count arc_count tails heads capacity lower gain cost supply source sink names",
        ),
        "Outcome": (outcome, "status value flows prices ray routes"),
        "Route": (outcome.routes[0], "nodes arcs amount"),
        "Trace": (trace, "steps counts"),
        "Step": (trace.steps[0], "kind text nodes arcs amount flows labels excesses details table"),
        "Table": (combinatorial.Table((), ()), "rows"),
        "Triangle": (triangle, "a b c"),
        "replay": (combinatorial.path_reduction_replay(graph, [(1, 2)]), "low high"),
        "fuzzy estimate": (combinatorial.kumar_kaur(graph, [triangle]), "value paths residuals"),
    }
