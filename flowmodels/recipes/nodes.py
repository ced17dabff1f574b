"""The nodes that recipes make. Each is the text that it prints, so that text can be used to name it."""

from collections.abc import Container, Hashable, Iterable


class Node(str):
    """A user's `name` in a `role`, so that worker 1, task 1 and a task called "sink" are three nodes."""

    role: str
    name: Hashable

    def __new__(cls, role: str, name: Hashable = None, taken: Container[str] = ()) -> "Node":
        """Text that is already `taken` gets a prime, as in source'."""
        text = role if name is None else f"{role} {name}"
        while text in taken:
            text += "'"
        node = super().__new__(cls, text)
        node.role, node.name = role, name
        return node


SOURCE, SINK = Node("source"), Node("sink")


def nodes_for(role: str, names: Iterable[Hashable]) -> dict[Hashable, Node]:
    """A node for each name, even for names that print alike, such as 1 and "1"."""
    nodes: dict[Hashable, Node] = {}
    taken: set[str] = set()
    for name in dict.fromkeys(names):
        nodes[name] = Node(role, name, taken)
        taken.add(nodes[name])
    return nodes


def terminals_beside(places: Iterable[Hashable]) -> tuple[Node, Node]:
    """A source and a sink for a network whose other nodes are the user's own."""
    taken = set(map(str, places))
    return Node("source", taken=taken), Node("sink", taken=taken)
