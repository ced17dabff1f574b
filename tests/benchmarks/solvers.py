"""Each way from an instance's arrays to its maximum flow, graph building included."""

import numpy as np

import flowmodels as fm


def ours(instance, lower=None, **options):
    """With arc flows and the checked proof."""
    network = fm.Network.from_arrays(instance.tails, instance.heads, capacity=instance.capacity, lower=lower)
    result = fm.max_flow(network, instance.source, instance.sink, **options)
    assert result.status == "optimal" and len(result.flows) == len(instance.tails)
    return result.value


def or_tools(instance):
    """With arc flows."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    arcs = solver.add_arcs_with_capacity(instance.tails, instance.heads, instance.capacity)
    status = solver.solve(instance.source, instance.sink)
    assert status == solver.OPTIMAL and len(solver.flows(arcs)) == len(arcs)
    return solver.optimal_flow()


def thinhpf(instance, root_order="lifo"):
    """The cut only, in the narrowest type that holds the sums. Last in, first out is its default."""
    from thinhpf import hpf

    at_terminals = (instance.tails == instance.source) | (instance.heads == instance.sink)
    narrow = max(instance.capacity[at_terminals].sum(), instance.capacity.max()) < 2**31
    kind = "int32" if narrow else "int64"
    solver = hpf(instance.node_count, len(instance.tails), capacity_type=kind, root_order=root_order)
    solver.add_node(instance.node_count)
    solver.set_source(instance.source)
    solver.set_sink(instance.sink)
    ends = instance.tails.view(np.uint32), instance.heads.view(np.uint32)
    solver.add_edges(*ends, instance.capacity.astype(kind, copy=False))
    solver.mincut()
    return solver.compute_maxflow()


def with_lower_bounds(peer, instance, lower):
    """The value alone, from two cuts of a peer that knows no lower bounds: is there a flow, and how large?"""
    count, tails, heads, capacity, source, sink = instance
    surplus = (np.bincount(heads, lower, count) - np.bincount(tails, lower, count)).astype(np.int64)

    def cut(tails, heads, surplus, first, last):
        nodes = np.flatnonzero(surplus).astype(np.int32)
        gives = surplus[nodes] > 0
        tails, heads = (
            np.append(tails, np.where(gives, first, nodes)),
            np.append(heads, np.where(gives, nodes, last)),
        )
        room = np.append(capacity - lower, abs(surplus[nodes]))
        return peer(type(instance)(count + 2, tails, heads, room, first, last)) - surplus[surplus > 0].sum()

    merged = surplus.copy()
    merged[[source, sink]] = surplus[source] + surplus[sink], 0
    assert (
        cut(*(np.where(ends == sink, source, ends) for ends in (tails, heads)), merged, count, count + 1) == 0
    )
    at_source, surplus[[source, sink]] = surplus[source], 0
    return cut(tails, heads, surplus, source, sink) - at_source


def pulp_on_highs(instance):
    """The model as one would write it by hand: a variable for each arc, a balance for each node."""
    import pulp

    model = pulp.LpProblem("flow", pulp.LpMaximize)
    terms = [[] for _ in range(instance.node_count)]
    columns = instance.tails.tolist(), instance.heads.tolist(), instance.capacity.tolist()
    for arc, (tail, head, capacity) in enumerate(zip(*columns, strict=True)):
        flow = model.add_variable(f"f{arc}", 0, capacity)
        terms[tail].append((flow, -1))
        terms[head].append((flow, 1))
    model += pulp.LpAffineExpression(terms[instance.sink])
    for node, balance in enumerate(terms):
        if balance and node not in (instance.source, instance.sink):
            model += pulp.LpAffineExpression(balance) == 0
    model.solve(pulp.HiGHS(msg=False))
    return round(pulp.value(model.objective))
