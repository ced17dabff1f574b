"""Hochbaum's pseudoflow algorithm, highest label first."""

from collections import Counter, defaultdict, deque

from combinatorial.max_flow.preflows.preflow import Preflow
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase
from combinatorial.residual import UNLIMITED
from combinatorial.steps import StepKind


@two_phase
def pseudoflow(run: Run) -> None:
    """Fill the arcs at both terminals, then merge trees that have an excess into others. O(n²m).

    Only a tree's root has an excess or a deficit. A merge pushes the excess to the other root, and
    splits the tree at each arc that cannot take it all. When no excess can reach a deficit, the cut is
    known, and returning what is left to the terminals gives a maximum flow.
    """
    preflow = Preflow(run, exact_labels=False)
    _fill_into_sink(run, preflow)
    _Forest(run, preflow).merge_all()
    _return_leftovers(run, preflow, run.source, sign=1)
    _return_leftovers(run, preflow, run.sink, sign=-1)


def _fill_into_sink(run: Run, preflow: Preflow) -> None:
    """An unlimited edge cannot be filled: through it, trees merge into the sink itself."""
    room = run.residual.room
    for edge in run.residual.out[run.sink]:
        if 0 < room[edge ^ 1] < UNLIMITED:
            preflow.push(edge ^ 1, room[edge ^ 1])


class _Forest:
    """Labels are valid distances to a deficit, and never fall on the way down a tree; n means no way."""

    def __init__(self, run: Run, preflow: Preflow) -> None:
        self._run, self._preflow = run, preflow
        self._head, self._room, self._out = run.residual.head, run.residual.room, run.residual.out
        self._label = label = preflow.labels.label
        self._link: list[int | None] = [None] * len(label)  # the edge to the parent
        self._children: list[dict[int, None]] = [{} for _ in label]
        self._current = [0] * len(label)
        self._roots_at: defaultdict[int, deque[int]] = defaultdict(deque)
        self._highest = 0
        roots = [node for node in preflow.active_nodes() if preflow.excess[node] > 0]
        for root in roots:
            label[root] = 1
            self._enqueue(root)
        self._nodes_at = Counter(label)
        if (narrator := run.narrator) and roots:
            text = (
                f"Each node is a tree. Those with something to move, {narrator.node_set(roots)}, get label 1"
            )
            narrator.tell(StepKind.LABEL, text, nodes=roots, labels=dict.fromkeys(roots, 1))

    def merge_all(self) -> None:
        while self._highest >= 0:
            if not self._roots_at[self._highest]:
                self._highest -= 1
                continue
            self._run.trace.tick()
            root = self._roots_at[self._highest].popleft()
            if self._highest == len(self._label) or (self._highest and not self._nodes_at[self._highest - 1]):
                self._retire(root)
            elif (edge := self._find_merger(root)) is None:
                self._enqueue(root)
            else:
                self._merge(root, edge)
                self._push_from(root)

    def _enqueue(self, root: int) -> None:
        self._roots_at[self._label[root]].append(root)
        self._highest = max(self._highest, self._label[root])

    def _find_merger(self, root: int) -> int | None:
        """An edge one label down from the top of the tree. Nodes with none under them are relabelled."""
        label = self._label[root]
        path = [(root, iter(self._children[root]))]
        while path:
            node, children = path[-1]
            if (edge := self._edge_down(node)) is not None:
                return edge
            child = next((child for child in children if self._label[child] == label), None)
            if child is None:
                self._relabel(path.pop()[0])
            else:
                path.append((child, iter(self._children[child])))
        return None

    def _edge_down(self, node: int) -> int | None:
        edges, below = self._out[node], self._label[node] - 1
        while self._current[node] < len(edges):
            edge = edges[self._current[node]]
            if self._room[edge] and self._label[self._head[edge]] == below:
                return edge
            self._current[node] += 1
        return None

    def _set_label(self, node: int, label: int) -> None:
        self._nodes_at[self._label[node]] -= 1
        self._nodes_at[label] += 1
        self._label[node], self._current[node] = label, 0

    def _relabel(self, node: int) -> None:
        label = self._label[node] + 1
        self._set_label(node, label)
        self._run.trace.counts["relabels"] += 1
        self._run.trace.counts["arc scans"] += len(self._out[node])
        if narrator := self._run.narrator:
            name = narrator.name(node)
            text = f"Relabel {name}: d({name}) rises from {label - 1} to {label}"
            narrator.tell(StepKind.RELABEL, text, nodes=[node], labels={node: label})

    def _retire(self, root: int) -> None:
        tree, size = [root], len(self._label)
        for node in tree:
            tree += self._children[node]
            self._set_label(node, size)
        if narrator := self._run.narrator:
            text = f"The labels below the tree {narrator.node_set(tree)} have a gap: raise it to {size}"
            narrator.tell(StepKind.LABEL, text, nodes=sorted(tree), labels=dict.fromkeys(tree, size))

    def _merge(self, root: int, merger: int) -> None:
        """Hang the tree from `merger`, turning round the path from there to the root."""
        node, edge = self._head[merger ^ 1], merger
        while node != root:
            old = self._unlink(node)
            self._hang(node, edge)
            node, edge = self._head[old], old ^ 1
        self._hang(root, edge)
        self._run.trace.counts["merges"] += 1
        self._tell(StepKind.MERGE, "Merge the tree of {} into another along {}", root, merger)

    def _push_from(self, node: int) -> None:
        excess = self._preflow.excess
        while excess[node] > 0 and (edge := self._link[node]) is not None:
            if amount := min(excess[node], self._room[edge]):
                self._preflow.push(edge, amount)
            if excess[node]:
                self._unlink(node)
                self._enqueue(node)
                self._run.trace.counts["splits"] += 1
                self._tell(StepKind.SPLIT, "Split off the tree of {}: no room is left along {}", node, edge)
            node = self._head[edge]
            # A root that had an excess before this push is waiting already.
            if self._link[node] is None and 0 < excess[node] <= amount and node != self._run.sink:
                self._enqueue(node)

    def _hang(self, node: int, edge: int) -> None:
        self._link[node] = edge
        self._children[self._head[edge]][node] = None

    def _unlink(self, node: int) -> int:
        edge, self._link[node] = self._link[node], None
        assert edge is not None
        del self._children[self._head[edge]][node]
        return edge

    def _tell(self, kind: StepKind, sentence: str, root: int, edge: int) -> None:
        if narrator := self._run.narrator:
            ends = [self._head[edge ^ 1], self._head[edge]]
            text = sentence.format(narrator.name(root), narrator.walk(ends, [edge]))
            narrator.tell(kind, text, nodes=ends, edges=[edge])


def _return_leftovers(run: Run, preflow: Preflow, terminal: int, sign: int) -> None:
    """Send excesses (`sign` 1) back to the source, or fill deficits (-1) from the sink, by shortest paths."""
    residual, excess = run.residual, preflow.excess
    while any(sign * excess[node] > 0 for node in preflow.active_nodes()):
        run.trace.tick()
        reached_by = residual.search(terminal, backwards=sign > 0)
        for node, edge in reversed(reached_by.items()):
            if node not in preflow.terminals and sign * excess[node] > 0:
                way = edge ^ 1 if sign > 0 else edge
                preflow.push(way, min(sign * excess[node], residual.room[way]))
