# %% [markdown]
# # 10. Validating your own algorithm
#
# You will write a maximum flow algorithm, let flowmodels find a small network on which it fails, and fix it.
#
# ## Story
#
# Your homework passes the example from the lecture. Your teacher will test it on three hundred other
# networks.
#
# ## Formulation
#
# An algorithm is a function of `(network, source, sink)` that returns the flows in arc order, or just the
# value. Ours repeats one step: find a path on which every arc can take more flow, and fill it. What an arc
# can still take is its *residual capacity*. `moves` says where a path may go next, as (node, arc, direction,
# residual).
#
# ## Code

# %%
from collections import deque

import flowmodels as fm


def find_path(network, source, sink, flows, moves):
    """Breadth-first search: the (arc, direction, residual) of each move to the sink, or None."""
    paths, queue = {source: []}, deque([source])
    while queue:
        node = queue.popleft()
        for reached, arc, direction, residual in moves(network, flows, node):
            if residual > 0 and reached not in paths:
                paths[reached] = [*paths[node], (arc, direction, residual)]
                queue.append(reached)
    return paths.get(sink)


def fill_paths(network, source, sink, moves):
    flows = [0] * network.arc_count
    while path := find_path(network, source, sink, flows, moves):
        amount = min(residual for _, _, residual in path)
        for arc, direction, _ in path:
            flows[arc] += direction * amount
    return flows


def forward(network, flows, node):
    for position, arc in enumerate(network.arcs):
        if arc.tail == node:
            yield arc.head, position, +1, arc.capacity - flows[position]


def first_attempt(network, source, sink):
    return fill_paths(network, source, sink, forward)


# %% [markdown]
# `fm.check` judges one answer, and this one is right. `fm.validate` tries many tricky networks. It takes the
# first on which the algorithm fails, and makes it as small as it can.

# %%
pipes = fm.read("example:pipes")
assert fm.check(pipes, "Reservoir", "Town", first_attempt(pipes, "Reservoir", "Town")).status == "correct"

validation = fm.validate(first_attempt)
assert validation.status == "failed"
print(validation)

# %% [markdown]
# ## Picture
#
# This is the counterexample, with our flow on it. The first path has blocked two others.

# %%
failure = validation.counterexample
picture = fm.draw(failure.network, failure.source, failure.sink, failure.flows)
picture.save("counterexample.svg")
picture

# %% [markdown]
# The fix is to let a path take flow back, by crossing a used arc against its direction. With that move, the
# algorithm is Edmonds and Karp's.


# %%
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

# %% [markdown]
# ## Exercise
#
# 1. Run `fm.validate(second_attempt, lower_bounds=True)`. What did the algorithm assume?
#    (Answer: that sending nothing is a valid flow to start from.)
# 2. Add a bug of your own: keep the flows in a dictionary by `(tail, head)`. Which networks show it?
# 3. Put the functions in a file, and run `flowmodels validate homework.py:second_attempt`.
