"""A preflow with its labels, and the push and relabel that the preflow algorithms share."""

from collections import defaultdict
from itertools import count, takewhile

from combinatorial.max_flow.labels import Labels
from combinatorial.max_flow.run import Run
from combinatorial.narrator import Narrator, changes_along
from combinatorial.numbers import UNLIMITED, number_text
from combinatorial.steps import StepKind

# A run short enough to follow by hand is the textbook algorithm. The heuristics begin after this many.
_RELABELS_BY_HAND = 100


class Preflow:
    """Starts with every arc out of the source full, and the source at label n.

    An inner node with excess is *active*. When none is, the preflow is a flow, and since valid labels
    leave no path from the source to the sink, a maximum one. Labels start as exact distances, or at 0.
    """

    def __init__(self, run: Run, *, exact_labels: bool = True) -> None:
        self._run = run
        self._head, self._capacity = run.residual.head, run.residual.capacity
        self._counts = run.trace.counts
        self.terminals = (run.source, run.sink)
        size = run.residual.node_count
        self.excess = [0] * size
        source_side = self._saturate_source()
        if exact_labels:
            self.labels = Labels.exact(run)
        else:
            self.labels = Labels(run, [size if node in source_side else 0 for node in range(size)], "Labels")
        self._nodes_at: defaultdict[int, set[int]] = defaultdict(set)
        self._global_relabel_due = self._counts["relabels"] + _RELABELS_BY_HAND
        self.uses_heuristics = False

    def active_nodes(self) -> list[int]:
        return [node for node, excess in enumerate(self.excess) if excess and node not in self.terminals]

    def push(self, edge: int, amount: int) -> None:
        self._capacity[edge] -= amount
        self._capacity[edge ^ 1] += amount
        self.excess[self._head[edge ^ 1]] -= amount
        self.excess[self._head[edge]] += amount
        self._counts["pushes"] += 1
        if self._run.narrator:
            self._tell_push(self._run.narrator, edge, amount)

    def discharge(self, node: int) -> list[int]:
        """Push until the node has no excess or must be relabelled. Returns the nodes that became active."""
        head, capacity, excess, labels = self._head, self._capacity, self.excess, self.labels
        activated = []
        while excess[node]:
            edge = labels.admissible_edge(node)
            if edge is None:
                self._relabel(node)
                break
            if not excess[head[edge]] and head[edge] not in self.terminals:
                activated.append(head[edge])
            self.push(edge, min(excess[node], capacity[edge]))
        return activated

    def relabel_globally_if_due(self) -> bool:
        """Called between nodes. In a long run, every n/2 relabels, make all labels exact and return true.

        Without this, excess that cannot reach the sink climbs back to the source one label at a time.
        """
        run = self._run
        run.trace.tick()
        if self._counts["relabels"] < self._global_relabel_due:
            return False
        size = run.residual.node_count
        to_sink, to_source = run.distances_to(run.sink), run.distances_to(run.source)
        label = [
            to_sink[node] if node in to_sink else size + to_source.get(node, size) for node in range(size)
        ]
        self.labels = Labels(run, label, "Make all labels exact")
        self._nodes_at.clear()
        for node, distance in to_sink.items():
            self._nodes_at[distance].add(node)
        self._counts["global relabels"] += 1
        self._global_relabel_due = self._counts["relabels"] + max(size // 2, _RELABELS_BY_HAND)
        self.uses_heuristics = True
        return True

    def _relabel(self, node: int) -> None:
        """Relabel, and from the first global relabel on, watch for a label below n that falls out of use."""
        label, nodes_at = self.labels.label, self._nodes_at
        old = label[node]
        self.labels.relabel(node)
        if old in nodes_at:
            nodes_at[old].remove(node)
            if label[node] < len(label):
                nodes_at[label[node]].add(node)
            if not nodes_at[old]:
                self._gap_relabel(old)

    def _gap_relabel(self, gap: int) -> None:
        """No node above an unused label has a path to the sink, so each may rise to n at once."""
        label, narrator = self.labels.label, self._run.narrator
        size = len(label)
        levels = takewhile(self._nodes_at.__contains__, count(gap))
        lifted = sorted(node for level in levels for node in self._nodes_at.pop(level))
        for node in lifted:
            label[node] = size
        if narrator and lifted:
            text = f"No node has label {gap}: raise {narrator.node_set(lifted)} to {size}"
            narrator.tell(StepKind.LABEL, text, lifted, labels=dict.fromkeys(lifted, size), gap=gap)

    def _saturate_source(self) -> set[int]:
        """Fill every edge out of the source and out of the nodes that it reaches without limit.

        An unlimited edge cannot be filled, so it carries just what is passed on beyond it.
        """
        residual = self._run.residual
        fed_by = residual.search(self._run.source, delta=UNLIMITED)
        pushes: list[tuple[int, int]] = []
        passed_on = dict.fromkeys(fed_by, 0)
        for node, feed in reversed(fed_by.items()):
            for edge in reversed(residual.out[node]):
                if self._head[edge] not in fed_by:
                    pushes.append((edge, self._capacity[edge]))
                    passed_on[node] += self._capacity[edge]
            if feed >= 0:
                pushes.append((feed, passed_on[node]))
                passed_on[residual.tail(feed)] += passed_on[node]
        for edge, amount in reversed(pushes):
            if amount:
                self.push(edge, amount)
        return set(fed_by)

    def _tell_push(self, narrator: Narrator, edge: int, units: int) -> None:
        residual, pulling = self._run.residual, self._run.decreasing
        ends = residual.nodes_of([edge])
        amount = residual.number(units)
        # The deficit is what leaves a node less what arrives, so it is never positive.
        verb, balance, sign = ("Pull", "deficit", -1) if pulling else ("Push", "excess", 1)
        balances = ", ".join(
            f"{balance}({narrator.name(node)}) = {number_text(sign * residual.number(self.excess[node]))}"
            for node in ends
            if node not in self.terminals
        )
        walk = narrator.walk(ends, [edge])
        text = f"{verb} {number_text(amount)} along {walk}" + (f": {balances}" if balances else "")
        changes, saturating = changes_along([edge], amount), not self._capacity[edge]
        narrator.tell(StepKind.PUSH, text, ends, [edge], amount, changes, saturating=saturating)
