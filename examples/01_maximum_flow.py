# %% [markdown]
# # 1. Maximum flow
#
# You will solve a flow problem, read the proof that no flow is larger, and find which pipe to widen.
#
# ## Story
#
# A town gets its water from a reservoir, through nine pipes and four pumping stations. Each pipe goes in one
# direction, and has a *capacity*: the most litres a second that it can carry. How much can reach the town?

# %%
import flowmodels as fm

pipes = [
    ("Reservoir", "North", 16),
    ("Reservoir", "South", 13),
    ("North", "Hill", 12),
    ("North", "Mill", 3),
    ("South", "North", 4),
    ("South", "Mill", 14),
    ("Mill", "Hill", 5),
    ("Hill", "Town", 20),
    ("Mill", "Town", 7),
]
network = fm.Network(pipes)
network

# %% [markdown]
# ## Formulation
#
# Let $f_a$ be the flow on arc $a$, and $u_a$ its capacity. The reservoir is the *source* $s$, and the town is
# the *sink* $t$.
#
# - Maximise the *value*: what arrives at $t$, minus anything that leaves it.
# - No arc carries more than its capacity: $0 \le f_a \le u_a$.
# - A station stores nothing: $\sum_{a \text{ into } v} f_a = \sum_{a \text{ out of } v} f_a$.
#
# That is a linear program (LP), with a variable for each arc and a constraint, or *row*, for each station.

# %%
model = fm.formulate(network, "Reservoir", "Town")
model

# %% [markdown]
# ## Code
#
# Look at the status before the value: some problems have no optimum, as lesson 2 shows.

# %%
result = fm.max_flow(network, "Reservoir", "Town")
assert result.status == "optimal"
assert result.value == 24
print(result)

# %% [markdown]
# Why not 25? Split the nodes in two, with the source on one side and the sink on the other. All the water
# must cross this *cut*, so no flow exceeds the capacity of the arcs that leave the source's side. If a flow
# and a cut have the same size, no flow is larger and no cut is smaller. The *max-flow min-cut theorem* says
# that such a pair always exists.

# %%
bottleneck = [network.arcs[position] for position in result.cut.arcs]
assert sum(arc.capacity for arc in bottleneck) == result.value

# %% [markdown]
# ## Picture
#
# Each arc is labelled flow/capacity. Every arc that leaves the source's side is full.

# %%
picture = fm.draw(result)
picture.save("pipes.svg")
picture

# %% [markdown]
# Widening a pipe helps only if it crosses the cut, and only until another cut becomes the narrowest. Arcs are
# numbered from 0 in the order given, so Mill → Town is arc 8.

# %%
worth = fm.sensitivity(result)[8]
assert (worth.more, worth.more_range) == (1, 4)
print(f"Each litre added to Mill → Town gains {worth.more}, for the first {worth.more_range} litres.")

curve = fm.plot(result, arc=8)
curve.save("pipes-widening.svg")
curve

# %% [markdown]
# ## Exercise
#
# 1. Predict the value when Hill → Town is widened to 30, then try it. (Answer: 24.)
# 2. The pump at Mill can lift only 9 litres a second. Give `fm.Network` the argument
#    `node_capacity={"Mill": 9}`. What is the value, and where is the cut? (Answer: 21.)
