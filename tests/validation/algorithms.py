"""Maximum-flow algorithms as people write them: some right, and most with one common bug each."""

import heapq
import math
from collections import defaultdict, deque
from fractions import Fraction


def wrap32(number):
    return (number + 2**31) % 2**32 - 2**31


def shortest_path(room, source, sink, *, least=0):
    parent, queue = {source: None}, deque([source])
    while queue:
        node = queue.popleft()
        for other, spare in room[node].items():
            if spare > least and other not in parent:
                parent[other] = node
                queue.append(other)
    path = []
    while parent.get(sink) is not None:
        path.append((parent[sink], sink))
        sink = parent[sink]
    return path[::-1], set(parent)


def deepest_path(room, source, sink, seen=None):
    seen = seen or {source}
    for other, spare in room[source].items():
        if spare > 0 and other not in seen:
            seen.add(other)
            if other == sink:
                return [(source, sink)], seen
            if rest := deepest_path(room, other, sink, seen)[0]:
                return [(source, other), *rest], seen
    return [], seen


def widest_path(room, source, sink):
    heap, seen = [(-math.inf, source, [])], set()
    while heap:
        width, node, path = heapq.heappop(heap)
        if node == sink:
            return path, seen
        if node not in seen:
            seen.add(node)
            for other, spare in room[node].items():
                if spare > 0:
                    heapq.heappush(heap, (max(width, -spare), other, [*path, (node, other)]))
    return [], seen


def matrix(network, convert=lambda number: number):
    room = defaultdict(lambda: defaultdict(int))
    for arc in network.arcs:
        room[arc.tail][arc.head] += convert(arc.capacity)
    return room


def augment(room, source, sink, *, find=shortest_path, undo=True):
    value = 0
    while path := find(room, source, sink)[0]:
        amount = min(room[tail][head] for tail, head in path)
        for tail, head in path:
            room[tail][head] -= amount
            room[head][tail] += amount if undo else 0
        value += amount
    return value


def arc_flows(network, room):
    """What each pair of nodes carries, shared among its arcs."""
    full, flows = matrix(network), []
    left = {(u, v): max(full[u][v] - room[u][v], 0) for u in list(full) for v in list(full[u])}
    for arc in network.arcs:
        flows.append(min(arc.capacity, left[arc.tail, arc.head]))
        left[arc.tail, arc.head] -= flows[-1]
    return flows


def edmonds_karp(network, source, sink):
    return augment(matrix(network), source, sink)


def edmonds_karp_flows(network, source, sink):
    augment(room := matrix(network), source, sink)
    return arc_flows(network, room)


def edmonds_karp_in_floats(network, source, sink):
    return augment(matrix(network, float), source, sink)


def graph_of(room):
    import networkx as nx

    return nx.DiGraph((u, v, {"capacity": spare}) for u, row in room.items() for v, spare in row.items())


def by_networkx(network, source, sink):
    import networkx as nx

    return nx.maximum_flow(graph_of(matrix(network)), source, sink)


def networkx_float_cut(network, source, sink):
    import networkx as nx

    return nx.minimum_cut(graph_of(matrix(network, float)), source, sink)


def flow_and_cost(network, source, sink):
    import flowmodels as fm

    result = fm.min_cost_flow(network, source, sink)
    return result.max_flow.value, result.value


def networkx_cheapest(network, source, sink):
    import networkx as nx

    graph = nx.MultiDiGraph()
    graph.add_nodes_from(
        (node, {"demand": -b}) for node, b in zip(network.nodes, network.supply, strict=True)
    )
    graph.add_edges_from((a.tail, a.head, {"capacity": a.capacity, "weight": a.cost}) for a in network.arcs)
    return nx.network_simplex(graph)


def breadth_first_without_undo(network, source, sink):
    return augment(matrix(network), source, sink, undo=False)


def depth_first_without_undo(network, source, sink):
    return augment(matrix(network), source, sink, find=deepest_path, undo=False)


def widest_first_without_undo(network, source, sink):
    return augment(matrix(network), source, sink, find=widest_path, undo=False)


def parallel_arcs_overwritten(network, source, sink):
    room = defaultdict(lambda: defaultdict(int))
    for arc in network.arcs:
        room[arc.tail][arc.head] = arc.capacity
    return augment(room, source, sink)


def opposite_arcs_merged(network, source, sink):
    """Setting up an arc's reverse wipes out a real arc that runs the other way."""
    room = matrix(network)
    for arc in network.arcs:
        if room[arc.tail][arc.head]:
            room[arc.head][arc.tail] = 0
    return augment(room, source, sink)


def directions_ignored(network, source, sink):
    room = matrix(network)
    for arc in network.arcs:
        room[arc.head][arc.tail] += arc.capacity
    return augment(room, source, sink)


def wraps_at_32_bits(network, source, sink):
    return wrap32(augment(matrix(network, wrap32), source, sink))


def cut_by_float_residue(network, source, sink):
    """Stops at a small residue, but then takes the residue for room when it looks for the cut."""

    def find(room, source, sink):
        return shortest_path(room, source, sink, least=1e-9)

    augment(room := matrix(network, float), source, sink, find=find)
    inside = shortest_path(room, source, sink)[1]
    return sum(arc.capacity for arc in network.arcs if arc.tail in inside and arc.head not in inside)


def decimals_truncated(network, source, sink):
    return augment(matrix(network, int), source, sink)


def gross_outflow(network, source, sink):
    """Maximises what leaves the source, so flow that comes back to it counts too."""
    room = defaultdict(lambda: defaultdict(int))
    for arc in network.arcs:
        room[arc.tail][sink if arc.head == source else arc.head] += arc.capacity
    return augment(room, source, sink)


def endless_loop(network, source, sink):
    """Goes on until the source's arcs are full, which they need never be."""
    room, value = matrix(network), 0
    while any(spare for head, spare in room[source].items() if head != source):
        value += augment(room, source, sink)
    return value


def scaling_stops_early(network, source, sink):
    room, value = matrix(network), 0
    step = 2 ** int(max(arc.capacity for arc in network.arcs)).bit_length()
    while step > 1:
        value += augment(
            room, source, sink, find=lambda *ends, least=step - 1: shortest_path(*ends, least=least)
        )
        step //= 2
    return value


def flow_copied_to_parallel_arcs(network, source, sink):
    augment(room := matrix(network), source, sink)
    full = matrix(network)
    return [max(full[arc.tail][arc.head] - room[arc.tail][arc.head], 0) for arc in network.arcs]


def dead_end_raises(network, source, sink):
    room = {tail: dict(row) for tail, row in matrix(network).items()}
    shortest_path(room | {sink: {}}, source, sink)
    return edmonds_karp(network, source, sink)


def gains_applied_last(network, source, sink):
    """Finds the flow as if there were no gains, and applies only those of the last arcs."""
    flows = edmonds_karp_flows(network, source, sink)
    return sum(Fraction(f) * arc.gain for f, arc in zip(flows, network.arcs, strict=True) if arc.head == sink)


def costs_ignored(network, source, sink):
    return edmonds_karp_flows(network, source, sink)
