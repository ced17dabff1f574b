"""What makes each algorithm itself, read from its steps, for maximum and for minimum flow."""

from collections import deque
from dataclasses import replace
from itertools import pairwise

import pytest

import combinatorial as c
from tests.algorithms.networks import PREFLOW_METHODS, busy
from tests.algorithms.replay import Replay, optimising

pytestmark = [pytest.mark.parametrize("minimise", [False, True]), pytest.mark.parametrize("seed", range(4))]


def as_sent(step, minimise):
    """A path's nodes and arcs in the direction of the search. A decreasing path is told the other way."""
    return (step.nodes[::-1], step.arcs[::-1]) if minimise else (step.nodes, step.arcs)


def first_path_in_input_order(state, path):
    """Depth first by plain recursion, which a small network allows."""
    seen = set(path)

    def extend(path):
        if path[-1] == state.target:
            return path
        for a, b, _ in state.edges():
            if a == path[-1] and b not in seen:
                seen.add(b)
                if found := extend((*path, b)):
                    return found
        return None

    return extend(path)


def test_augmenting_path_goes_depth_first(seed, minimise):
    for step, state in optimising(c.augmenting_path, busy(seed), minimise):
        if step.kind == "path":
            assert as_sent(step, minimise)[0] == first_path_in_input_order(state, (state.origin,))


def test_ford_fulkerson_follows_its_labels_back_and_ends_with_the_cut(seed, minimise):
    for step, state in optimising(c.ford_fulkerson, busy(seed), minimise):
        if step.kind == "path":
            nodes, arcs = as_sent(step, minimise)
            for (before, node), arc in zip(pairwise(nodes), arcs, strict=True):
                sign = "+" if state.ends[arc] == (before, node) else "-"
                assert state.labels[node].startswith(f"({before}{sign}, ")
            assert state.labels[state.target].endswith(f", {step.amount})")
        elif step.kind == "cut":
            assert set(state.labels) == set(state.distances(state.origin))


@pytest.mark.parametrize("method", [c.edmonds_karp, c.shortest_augmenting_path, c.dinic, c.layered])
def test_each_path_is_a_shortest_one_so_lengths_never_fall(method, seed, minimise):
    lengths = []
    # Wide enough for Edmonds-Karp to search from both ends.
    graph = busy(seed, size=60, reach=60) if seed == 3 else busy(seed)
    for step, state in optimising(method, graph, minimise):
        if step.kind == "path":
            assert len(step.arcs) == state.distances(state.origin)[state.target]
            lengths.append(len(step.arcs))
    assert lengths == sorted(lengths) and len(set(lengths)) > 1


def test_shortest_path_keeps_valid_labels_and_retreats_only_from_dead_ends(seed, minimise):
    labellings = retreats = 0
    for step, state in optimising(c.shortest_augmenting_path, busy(seed), minimise):
        assert not state.labels or state.labels_are_valid()
        if step.kind == "label":
            labellings += bool(step.labels)
        elif step.kind == "retreat":
            assert step.labels[step.nodes[0]] > state.labels[step.nodes[0]]
            retreats += 1
        elif step.kind == "path":
            heights = [state.labels[node] for node in as_sent(step, minimise)[0]]
            assert heights == list(reversed(range(len(heights))))
    assert labellings == 1 and retreats >= 5


def test_dinic_blocks_each_layered_network_so_the_next_is_longer(seed, minimise):
    phases = []
    for step, state in optimising(c.dinic, busy(seed), minimise):
        if step.kind == "label":
            phases.append(state.distances(state.origin).get(state.target))
            layered_arcs = set(step.arcs)
        elif step.kind == "path":
            assert [state.labels[node] for node in as_sent(step, minimise)[0]] == list(range(phases[-1] + 1))
            assert layered_arcs.issuperset(step.arcs)
    assert phases[-1] is None and all(a < b for a, b in pairwise(phases[:-1]))


def test_layered_blocks_nodes_and_labels_afresh_when_the_source_is_blocked(seed, minimise):
    graph, kinds = busy(seed), []
    for step, state in optimising(c.layered, graph, minimise):
        kinds.append(step.kind)
        if step.kind == "label":
            assert state.labels.get(state.origin, "blocked") == "blocked"
            exact = state.distances(state.target, backwards=True)
            assert state.labels | step.labels == dict.fromkeys(graph.names, graph.node_count) | exact
        elif step.kind == "retreat":
            (node,) = step.nodes
            assert all(state.labels[b] != state.labels[node] - 1 for a, b, _ in state.edges() if a == node)
        elif step.kind == "path":
            assert "blocked" not in [state.labels[node] for node in step.nodes]
    assert kinds.count("label") >= 2 and kinds.count("retreat") >= 5


@pytest.mark.parametrize("method", [c.capacity_scaling, c.gabow_scaling, c.preflow_scaling])
def test_delta_halves_down_to_one(method, seed, minimise):
    deltas = [
        step.details["delta"] for step, _ in optimising(method, busy(seed), minimise) if step.kind == "scale"
    ]
    assert len(deltas) > 3 and deltas == [2**power for power in reversed(range(len(deltas)))]


def test_capacity_scaling_uses_wide_paths_until_none_is_left(seed, minimise):
    delta = None
    for step, state in optimising(c.capacity_scaling, busy(seed), minimise):
        if step.kind == "scale":
            assert state.target not in state.distances(state.origin, least=2 * step.details["delta"])
            delta = step.details["delta"]
        elif step.kind == "path":
            assert step.amount >= delta


def test_gabow_ends_each_phase_with_the_optimum_for_the_digits_so_far(seed, minimise):
    graph, delta, start = busy(seed), None, None
    for step, state in optimising(c.gabow_scaling, graph, minimise):
        start = start or list(state.flows)
        if step.kind == "path":
            assert step.amount % delta == 0
        elif step.kind in ("scale", "cut") and delta:
            lower = [
                flow - (flow - low) // delta * delta for flow, low in zip(start, graph.lower, strict=True)
            ]
            upper = [
                flow + (top - flow) // delta * delta for flow, top in zip(start, graph.capacity, strict=True)
            ]
            rounded = Replay(replace(graph, lower=lower, capacity=upper), minimise)
            rounded.flows = state.flows
            assert all(low <= flow <= top for low, flow, top in zip(lower, state.flows, upper, strict=True))
            assert state.target not in rounded.distances(state.origin)
        delta = step.details.get("delta", delta)


def moves(method, graph, minimise):
    """The pushes and relabels after the source's arcs are filled."""
    for step, state in optimising(method, graph, minimise):
        if state.labels and step.kind in ("push", "relabel"):
            yield step, state


@pytest.mark.parametrize("method", PREFLOW_METHODS)
def test_labels_stay_valid_and_pushes_go_one_label_down(method, seed, minimise):
    # The larger network runs long enough for global relabels and gaps.
    graph = busy(seed, size=50 if seed == 3 else 14)
    for step, state in optimising(method, graph, minimise):
        assert min(state.excesses.values(), default=0) >= 0
        if not state.labels:
            continue
        assert state.labels_are_valid() and state.labels[state.origin] == graph.node_count
        assert all(label > state.labels[node] for node, label in step.labels.items())
        if step.kind == "push":
            assert state.labels[step.nodes[0]] == state.labels[step.nodes[1]] + 1
            assert step.text.startswith("Pull" if minimise else "Push")
        elif step.kind == "relabel":
            (node,) = step.nodes
            assert state.excesses[node] > 0
            assert step.labels[node] == 1 + min(state.labels[b] for a, b, _ in state.edges() if a == node)


def test_generic_processes_one_node_until_it_has_no_excess(seed, minimise):
    node = None
    for step, state in moves(c.preflow_generic, busy(seed), minimise):
        if not state.excesses[node]:
            node = min(state.active())
        assert step.nodes[0] == node


def test_fifo_serves_nodes_in_the_order_they_became_active(seed, minimise):
    queue = None
    for step, state in moves(c.preflow_fifo, busy(seed), minimise):
        queue = deque(sorted(state.active())) if queue is None else queue
        assert step.nodes[0] == queue[0]
        if step.kind == "relabel":
            queue.rotate(-1)
        else:
            queue += [node for node in step.excesses if node not in queue]
            if not step.excesses[queue[0]]:
                queue.popleft()
    assert len(queue) == 0


def test_highest_chooses_the_highest_label(seed, minimise):
    graph, long_run = busy(seed, size=50 if seed > 1 else 14), False
    for step, state in optimising(c.preflow_highest, graph, minimise):
        long_run |= step.text.startswith("Make all labels exact")
        if state.labels and step.kind in ("push", "relabel"):
            active = [state.labels[node] for node in state.active()]
            onward = [label for label in active if label < graph.node_count]
            assert state.labels[step.nodes[0]] == max(onward if onward and long_run else active)
    assert long_run == (seed > 1)


def test_excess_scaling_moves_the_lowest_large_excess_and_none_passes_delta(seed, minimise):
    delta = None
    for step, state in optimising(c.preflow_scaling, busy(seed, size=36), minimise):
        delta = step.details.get("delta", delta)
        assert not delta or max(state.excesses.values()) <= delta
        if delta and step.kind in ("push", "relabel"):
            large = [node for node in state.active() if 2 * state.excesses[node] > delta]
            assert step.nodes[0] in large
            assert state.labels[step.nodes[0]] == min(state.labels[node] for node in large)
            assert step.kind == "relabel" or step.details["saturating"] or 2 * step.amount >= delta
    assert delta == 1
