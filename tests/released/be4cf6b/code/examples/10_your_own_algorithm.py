from collections import deque

import flowmodels as fm


def find_path(network, source, sink, flows, moves):
    """Breadth-first search: the (arc, direction, room) of each move to the sink, or None."""
    paths, queue = {source: []}, deque([source])
    while queue:
        node = queue.popleft()
        for reached, arc, direction, room in moves(network, flows, node):
            if room > 0 and reached not in paths:
                paths[reached] = [*paths[node], (arc, direction, room)]
                queue.append(reached)
    return paths.get(sink)


def fill_paths(network, source, sink, moves):
    flows = [0] * network.arc_count
    while path := find_path(network, source, sink, flows, moves):
        amount = min(room for _, _, room in path)
        for arc, direction, _ in path:
            flows[arc] += direction * amount
    return flows


def forward(network, flows, node):
    for position, arc in enumerate(network.arcs):
        if arc.tail == node:
            yield arc.head, position, +1, arc.capacity - flows[position]


def first_attempt(network, source, sink):
    return fill_paths(network, source, sink, forward)


pipes = fm.read("example:pipes")
assert fm.check(pipes, "Reservoir", "Town", first_attempt(pipes, "Reservoir", "Town")).status == "correct"

validation = fm.validate(first_attempt)
assert validation.status == "failed"
print(validation)


failure = validation.counterexample
picture = fm.draw(failure.network, failure.source, failure.sink, failure.flows)
picture.save("counterexample.svg")
picture


def forward_or_back(network, flows, node):
    yield from forward(network, flows, node)
    for position, arc in enumerate(network.arcs):
        if arc.head == node:
            yield arc.tail, position, -1, flows[position]


def second_attempt(network, source, sink):
    return fill_paths(network, source, sink, forward_or_back)


validation = fm.validate(second_attempt)
assert validation.status == "passed"
print(validation)
