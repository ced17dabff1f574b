"""Hochbaum's pseudoflow algorithm, highest label first."""

from collections import Counter, defaultdict, deque

from combinatorial.forest import Forest
from combinatorial.max_flow.preflows.preflow import Preflow
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase
from combinatorial.numbers import UNLIMITED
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
    _NormalisedForest(run, preflow).merge_all()
    _recover_flow(run, preflow, run.source, sign=1)
    _recover_flow(run, preflow, run.sink, sign=-1)


def _fill_into_sink(run: Run, preflow: Preflow) -> None:
    """An unlimited edge cannot be filled: through it, trees merge into the sink itself."""
    capacity = run.residual.capacity
    for edge in run.residual.out[run.sink]:
        if 0 < capacity[edge ^ 1] < UNLIMITED:
            preflow.push(edge ^ 1, capacity[edge ^ 1])


class _NormalisedForest(Forest):
    """Labels are valid distances to a deficit, and never fall on the way down a tree; n means no way."""

    def __init__(self, run: Run, preflow: Preflow) -> None:
        super().__init__(run.residual)
        self._run, self._preflow = run, preflow
        self._label = label = preflow.labels.label
        self._roots_at: defaultdict[int, deque[int]] = defaultdict(deque)
        self._highest = 0
        roots = [node for node in preflow.active_nodes() if preflow.excess[node] > 0]
        for root in roots:
            label[root] = 1
            self._enqueue(root)
        self._nodes_at = Counter(label)
        if (narrator := run.narrator) and roots:
            active, balance = narrator.node_set(roots), "a deficit" if run.decreasing else "an excess"
            text = f"Each node starts as a tree of its own. Those with {balance}, {active}, get label 1"
            narrator.tell(StepKind.LABEL, text, roots, labels=dict.fromkeys(roots, 1))

    def merge_all(self) -> None:
        while self._highest >= 0:
            if not self._roots_at[self._highest]:
                self._highest -= 1
                continue
            self._run.trace.tick()
            root = self._roots_at[self._highest].popleft()
            if self._highest == len(self._label) or (self._highest and not self._nodes_at[self._highest - 1]):
                self._gap_relabel(root)
            elif (edge := self._find_merger(root)) is None:
                self._enqueue(root)
            else:
                self.link(edge)
                self._run.trace.counts["merges"] += 1
                self._tell(StepKind.MERGE, "Merge the tree of {} into another along {}", root, edge)
                self._push_from(root)

    def _enqueue(self, root: int) -> None:
        self._roots_at[self._label[root]].append(root)
        self._highest = max(self._highest, self._label[root])

    def _find_merger(self, root: int) -> int | None:
        """An edge one label down from the top of the tree. Nodes with none under them are relabelled."""
        labels, label = self._preflow.labels, self._label[root]
        path = [(root, iter(self.children[root]))]
        while path:
            node, children = path[-1]
            if (edge := labels.admissible_edge(node)) is not None:
                return edge
            child = next((child for child in children if self._label[child] == label), None)
            if child is None:
                self._count_as(node, label + 1)
                labels.relabel(node, to=label + 1)
                path.pop()
            else:
                path.append((child, iter(self.children[child])))
                self._run.trace.counts["arc scans"] += 1
        return None

    def _count_as(self, node: int, label: int) -> None:
        self._nodes_at[self._label[node]] -= 1
        self._nodes_at[label] += 1

    def _gap_relabel(self, root: int) -> None:
        tree, size = self.subtrees(root), len(self._label)
        for node in tree:
            self._count_as(node, size)
            self._label[node] = size
        if narrator := self._run.narrator:
            text = (
                f"The labels below the tree {narrator.node_set(tree)} have a gap: raise its labels to {size}"
            )
            narrator.tell(StepKind.LABEL, text, sorted(tree), labels=dict.fromkeys(tree, size))

    def _push_from(self, node: int) -> None:
        excess, capacity = self._preflow.excess, self._run.residual.capacity
        while excess[node] > 0 and (edge := self.up.get(node)) is not None:
            if amount := min(excess[node], capacity[edge]):
                self._preflow.push(edge, amount)
            if excess[node]:
                self.cut(node)
                self._enqueue(node)
                self._run.trace.counts["splits"] += 1
                self._tell(
                    StepKind.SPLIT, "Split off the tree of {}: no capacity is left along {}", node, edge
                )
            node = self._head[edge]
            # A root that had an excess before this push is waiting already.
            if node not in self.up and 0 < excess[node] <= amount and node != self._run.sink:
                self._enqueue(node)

    def _tell(self, kind: StepKind, sentence: str, root: int, edge: int) -> None:
        if narrator := self._run.narrator:
            ends = self._run.residual.nodes_of([edge])
            text = sentence.format(narrator.name(root), narrator.walk(ends, [edge]))
            narrator.tell(kind, text, ends, [edge])


def _recover_flow(run: Run, preflow: Preflow, terminal: int, sign: int) -> None:
    """Send excesses (`sign` 1) back to the source, or fill deficits (-1) from the sink, by shortest paths."""
    residual, excess = run.residual, preflow.excess
    while any(sign * excess[node] > 0 for node in preflow.active_nodes()):
        run.trace.tick()
        reached_by = residual.search(terminal, backwards=sign > 0)
        run.trace.counts["arc scans"] += sum(len(residual.out[node]) for node in reached_by)
        for node, edge in reversed(reached_by.items()):
            if node not in preflow.terminals and sign * excess[node] > 0:
                onward = edge ^ 1 if sign > 0 else edge
                preflow.push(onward, min(sign * excess[node], residual.capacity[onward]))
