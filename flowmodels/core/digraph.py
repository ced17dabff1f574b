"""What can reach what, along links that are given as two arrays."""

from collections.abc import Iterable, Sequence

import numpy as np

from flowmodels.core.vector import Array, Mask


class Digraph:
    def __init__(self, node_count: int, starts: Array, ends: Array) -> None:
        self._node_count, self._starts, self._ends = node_count, starts, ends
        order = np.argsort(starts, kind="stable")
        self._first: list[int] = np.searchsorted(starts[order], np.arange(node_count + 1)).tolist()
        self._targets: list[int] = ends[order].tolist()

    def reversed(self) -> "Digraph":
        return Digraph(self._node_count, self._ends, self._starts)

    def reachable(self, roots: Iterable[int]) -> Mask:
        mask = np.zeros(self._node_count, dtype=bool)
        mask[self._spread(list(roots), set())] = True
        return mask

    def newly_reachable(self, root: int, seen: set[int]) -> list[int]:
        """The nodes that the root reaches without passing through `seen`, which gains them."""
        return self._spread([root], seen)

    def shortest_path(self, roots: Sequence[int], goal: int) -> list[int] | None:
        """The positions of the links on a path with the fewest of them, if there is a path."""
        if goal not in (found := self._spread(list(roots), set())):
            return None
        rank = np.full(self._node_count, self._node_count)
        rank[found] = range(len(found))
        order = np.argsort(rank[self._starts], kind="stable")[::-1].tolist()
        first_link, links = dict(zip(self._ends[order].tolist(), order, strict=True)), []
        while goal not in roots:
            links.append(first_link[goal])
            goal = int(self._starts[links[-1]])
        return links[::-1]

    def strong_components(self) -> Array:
        """A label for each node, shared by those that reach each other (Kosaraju)."""
        label, seen, backward = np.arange(self._node_count), set[int](), self.reversed()
        for root in reversed(self._finishing_order()):
            if root not in seen:
                label[backward._spread([root], seen)] = root
        return label

    def _successors(self, node: int) -> list[int]:
        return self._targets[self._first[node] : self._first[node + 1]]

    def _spread(self, queue: list[int], seen: set[int]) -> list[int]:
        seen.update(queue)
        for node in queue:
            for target in self._successors(node):
                if target not in seen:
                    seen.add(target)
                    queue.append(target)
        return queue

    def _finishing_order(self) -> list[int]:
        order: list[int] = []
        seen = set[int]()
        stack = [(-1, iter(range(self._node_count)))]
        while stack:
            target = next((node for node in stack[-1][1] if node not in seen), None)
            if target is None:
                order.append(stack.pop()[0])
            else:
                seen.add(target)
                stack.append((target, iter(self._successors(target))))
        return order[:-1]
