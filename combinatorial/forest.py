"""Rooted trees of residual edges, as the pseudoflow algorithm and the network simplex method keep them."""

from combinatorial.residual import Residual


class Forest:
    """`up[node]` is the edge to a node's parent, and a root has none. At first every node is a root."""

    def __init__(self, residual: Residual) -> None:
        self._head = residual.head
        self.up: dict[int, int] = {}
        self.children: list[dict[int, None]] = [{} for _ in residual.out]

    def cut(self, node: int) -> int:
        """Make a root of `node`, and return the edge that led to its parent."""
        edge = self.up.pop(node)
        del self.children[self._head[edge]][node]
        return edge

    def link(self, edge: int) -> None:
        """Hang the tree of the edge's tail from its head, reversing the path from the tail to the root."""
        while True:
            node = self._head[edge ^ 1]
            old = self.cut(node) if node in self.up else None
            self.up[node], self.children[self._head[edge]][node] = edge, None
            if old is None:
                return
            edge = old ^ 1

    def subtrees(self, *tops: int) -> list[int]:
        """These nodes and their descendants, each after its parent."""
        nodes = list(tops)
        for node in nodes:
            nodes += self.children[node]
        return nodes
