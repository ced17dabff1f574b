"""Dinic's algorithm."""

from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase
from combinatorial.narrator import Narrator
from combinatorial.steps import StepKind


@two_phase
def dinic(run: Run) -> None:
    """Build the layered network of all shortest paths, fill it with a blocking flow, and repeat. O(n²m).

    Each blocking flow moves the sink at least one layer further from the source.
    """
    while onward := _layered_network(run):
        run.trace.counts["layered networks"] += 1
        _block(run, onward)


def _layered_network(run: Run) -> dict[int, list[int]]:
    """Each node's edges into the next layer, last first. Empty if no layer holds the sink."""
    head, capacity, out = run.residual.head, run.residual.capacity, run.residual.out
    layers = [{run.source}]
    seen = {run.source}
    onward: dict[int, list[int]] = {}
    while layers[-1] and run.sink not in seen:
        run.trace.tick()
        for node in layers[-1]:
            onward[node] = [edge for edge in reversed(out[node]) if capacity[edge] and head[edge] not in seen]
        layers.append({head[edge] for node in layers[-1] for edge in onward[node]})
        seen |= layers[-1]
    run.trace.counts["arc scans"] += sum(len(out[node]) for node in onward)
    if run.narrator:
        _tell_layers(run, run.narrator, layers, onward)
    return onward if run.sink in seen else {}


def _block(run: Run, onward: dict[int, list[int]]) -> None:
    """Augment until no path is left, deleting each edge that is full or leads to a dead end."""
    head, capacity = run.residual.head, run.residual.capacity
    path: list[int] = []
    node = run.source
    while path or onward[run.source]:
        if node == run.sink:
            run.augment(path)
            for edge in path:
                if not capacity[edge]:
                    onward[head[edge ^ 1]].pop()
            path, node = [], run.source
        elif edges := onward.get(node):
            path.append(edges[-1])
            node = head[edges[-1]]
        else:
            node = head[path.pop() ^ 1]
            onward[node].pop()
            run.trace.counts["retreats"] += 1


def _tell_layers(run: Run, narrator: Narrator, layers: list[set[int]], onward: dict[int, list[int]]) -> None:
    text = "Layers " + ", ".join(narrator.node_set(layer) for layer in layers if layer)
    if not layers[-1]:
        text += f"; {narrator.name(run.sink)} cannot be reached"
    depths = {node: depth for depth, layer in enumerate(layers) for node in sorted(layer)}
    edges = sorted(edge for edges in onward.values() for edge in edges)
    narrator.tell(StepKind.LABEL, text, edges=edges, labels=narrator.only_labels(depths))
