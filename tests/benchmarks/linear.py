"""The LP beside the same model in PuLP."""

from functools import partial

import flowmodels as fm
from tests.benchmarks import shapes, solvers
from tests.benchmarks.families import FAMILIES, generate
from tests.benchmarks.harness import race, with_mean

LP_ARCS = 40_000


def networks(arcs):
    def side(arcs_a_node):
        return round((arcs / arcs_a_node) ** 0.5)

    for family in FAMILIES:
        yield family, shapes.Net(*generate(family, arcs)[1:])
    yield "open pit", shapes.open_pit(side(55), 10)
    yield "road", shapes.road_flow(side(2.9))
    yield "min-cost NETGEN", shapes.netgen(arcs // 8, 8)
    yield "min-cost GOTO", shapes.goto(side(2), side(32))
    yield "min-cost road", shapes.road_cost(side(2.9))
    yield "min-cost transportation", shapes.transportation(side(1))
    yield "min-cost time-expanded", shapes.time_expanded(side(3), side(12))
    yield "cheapest maximum flow, grid", shapes.cost_grid(side(2), side(2))


def cheapest_by_us(net):
    supplies = {} if net.supply is None else {"nodes": range(net.node_count), "supply": net.supply}
    network = fm.Network.from_arrays(net.tails, net.heads, net.capacity, cost=net.cost, **supplies)
    return fm.min_cost_flow(network, net.source, net.sink, method="lp").value


def cheapest_by_pulp(net):
    """Between a source and a sink, the maximum is found first."""
    import pulp

    if net.supply is None:
        supply, most = [0] * net.node_count, solvers.pulp_on_highs(net)
        supply[net.source], supply[net.sink] = most, -most
    else:
        supply = net.supply.tolist()
    model, terms, costs = pulp.LpProblem("flow"), [[] for _ in supply], []
    columns = (column.tolist() for column in (net.tails, net.heads, net.capacity, net.cost))
    for arc, (tail, head, capacity, cost) in enumerate(zip(*columns, strict=True)):
        flow = model.add_variable(f"f{arc}", 0, capacity)
        terms[tail].append((flow, 1))
        terms[head].append((flow, -1))
        costs.append((flow, cost))
    model += pulp.LpAffineExpression(costs)
    for balance, amount in zip(terms, supply, strict=True):
        model += pulp.LpAffineExpression(balance) == amount
    model.solve(pulp.HiGHS(msg=False))
    return round(pulp.value(model.objective))


def row(name, net):
    ours, peer = cheapest_by_us, cheapest_by_pulp
    if net.cost is None:
        ours, peer = partial(solvers.ours, method="lp"), solvers.pulp_on_highs
    return race(f"`lp`, {name}", "PuLP on HiGHS", partial(ours, net), partial(peer, net), target=1)


def measure_lp(options):
    return with_mean((row(*named) for named in networks(round(LP_ARCS * options.scale))), "`lp`", 0.4)
