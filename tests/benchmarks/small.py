"""One call from a list of tuples to the value, beside NetworkX; and building large networks from tuples."""

from functools import partial

import flowmodels as fm
from tests.benchmarks import shapes
from tests.benchmarks.families import generate
from tests.benchmarks.harness import Row, best_times, race, with_mean
from tests.benchmarks.solvers import or_tools

SIZES = (12, 50, 200, 1_000, 3_900)
# One such call is too short to time, so each contestant solves about this many arcs in all.
ARCS_PER_TURN = 4_000


def _ours(arcs, source, sink):
    return fm.max_flow(fm.Network(arcs), source, sink).value


def _ours_with_costs(arcs, source, sink):
    network = fm.Network([fm.Arc(tail, head, capacity, cost=cost) for tail, head, capacity, cost in arcs])
    return fm.min_cost_flow(network, source, sink).value


def _networkx(arcs, source, sink):
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_weighted_edges_from(arcs, weight="capacity")
    return nx.maximum_flow(graph, source, sink)[0]


def _networkx_with_costs(arcs, source, sink):
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_edges_from(
        (tail, head, {"capacity": limit, "weight": cost}) for tail, head, limit, cost in arcs
    )
    return nx.cost_of_flow(graph, nx.max_flow_min_cost(graph, source, sink))


def _repeated(count, call, *arguments):
    return {call(*arguments) for _ in range(count)}


def _rows():
    works = (
        ("Max flow", 3, _ours, _networkx),
        ("Cheapest max flow", 4, _ours_with_costs, _networkx_with_costs),
    )
    for work, width, *contestants in works:
        for size in SIZES:
            net, count = shapes.scattered(size), min(max(ARCS_PER_TURN // size, 1), 50)
            columns = net.tails, net.heads, net.capacity, net.cost
            arcs = list(zip(*(column.tolist() for column in columns[:width]), strict=True))
            times = best_times(
                *(partial(_repeated, count, call, arcs, net.source, net.sink) for call in contestants)
            )
            yield Row(f"{work} from tuples, {size:,} arcs", "NetworkX", *(t / count for t in times), 4)


def _building_rows(size):
    import networkx as nx

    instance = generate("Random layered", size)
    arcs = list(
        zip(instance.tails.tolist(), instance.heads.tolist(), instance.capacity.tolist(), strict=True)
    )
    graph = nx.MultiDiGraph() if len({arc[:2] for arc in arcs}) < len(arcs) else nx.DiGraph()
    graph.add_weighted_edges_from(arcs, weight="capacity")
    for name, build, data in (
        ("`Network(tuples)`", fm.Network, arcs),
        ("`from_networkx`", fm.from_networkx, graph),
    ):
        ours = partial(_built_and_solved, build, data, instance.source, instance.sink)
        yield race(
            f"{name} and a solve, {len(arcs):,} arcs",
            "OR-Tools from arrays",
            ours,
            partial(or_tools, instance),
        )


def _built_and_solved(build, data, source, sink):
    return fm.max_flow(build(data), source, sink).value


def measure(options):
    yield from with_mean(_rows(), "One call from tuples", 1.0)
    yield from _building_rows(round(200_000 * options.scale))
