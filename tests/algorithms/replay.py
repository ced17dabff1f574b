"""Rebuilds every state of a run from its steps alone, as a picture player does."""

from collections import Counter
from math import inf

from combinatorial import Trace


class Replay:
    """The state after the steps applied so far. Nodes go by name."""

    def __init__(self, graph, minimise=False):
        self.graph = graph
        self.flows = [0] * graph.arc_count
        self.labels = {}
        self.excesses = Counter()
        names = graph.names
        self.ends = [(names[tail], names[head]) for tail, head in zip(graph.tails, graph.heads, strict=True)]
        # A minimum flow sends back, from the sink to the source.
        self.origin, self.target = (names[node] for node in graph.terminals[:: -1 if minimise else 1])

    def apply(self, step):
        for arc, flow in step.flows.items():
            self.flows[arc] = flow
        dict.update(self.excesses, step.excesses)
        self.labels = {node: label for node, label in {**self.labels, **step.labels}.items() if label != ""}

    def edges(self):
        """The residual network, as (from, to, residual capacity)."""
        bounds = zip(self.ends, self.graph.lower, self.flows, self.graph.capacity, strict=True)
        for (tail, head), lower, flow, capacity in bounds:
            if tail != head and flow < capacity:
                yield tail, head, inf if capacity == inf else capacity - flow
            if tail != head and flow > lower:
                yield head, tail, flow - lower

    def distances(self, start, *, backwards=False, least=0):
        pairs = [(b, a) if backwards else (a, b) for a, b, residual in self.edges() if residual >= least]
        distance, layer, depth = {}, {start}, 0
        while layer:
            distance |= dict.fromkeys(layer, depth)
            layer, depth = {b for a, b in pairs if a in layer and b not in distance}, depth + 1
        return distance

    def labels_are_valid(self):
        labels = self.labels
        return labels[self.target] == 0 and all(labels[a] <= labels[b] + 1 for a, b, _ in self.edges())

    def active(self):
        return [node for node, excess in self.excesses.items() if excess]


def optimising(method, graph, minimise):
    """Each step that leads from the opposite optimum to the wanted one, with the state just before it."""
    trace = Trace(steps=True)
    method(graph, minimise=minimise, start=method(graph, minimise=not minimise).flows, trace=trace)
    # The callers check only some kinds of step, so a run must have enough of those.
    kinds = Counter(step.kind for step in trace.steps)
    assert kinds["path"] >= 5 or min(kinds["push"], kinds["relabel"]) >= 5
    assert kinds["cut"] == 1
    state = Replay(graph, minimise)
    for step in trace.steps:
        if step.kind != "phase":
            yield step, state
        state.apply(step)
