# %% [markdown]
# # 2. Lower bounds and minimum flow
#
# You will find the least and the most that a network can carry, and read why a network has no flow at all.
#
# ## Story
#
# Irrigation canals run from a weir, which is a low dam, to a lake. A canal fills with mud unless enough water
# runs in it. What is the least that must flow in summer, and what is the most that can flow in a flood?

# %%
from dataclasses import replace

import flowmodels as fm

canals = fm.read("example:canals")
canals

# %% [markdown]
# ## Formulation
#
# Each arc now also has a *lower bound* $l_a$, so $l_a \le f_a \le u_a$. The rest is as in lesson 1. Sending
# nothing is no longer allowed, so it makes sense to *minimise* the value too.
#
# Across a cut, the net flow is what goes forward minus what comes back. So for every cut,
#
# $$\sum_{\text{forward}} l_a - \sum_{\text{back}} u_a \;\le\; \text{value} \;\le\;
# \sum_{\text{forward}} u_a - \sum_{\text{back}} l_a.$$
#
# If there is any flow, the minimum flow equals the left side for some cut, and the maximum flow equals the
# right side for some cut.
#
# ## Code

# %%
least = fm.min_flow(canals, "Weir", "Lake")
most = fm.max_flow(canals, "Weir", "Lake")
assert least.status == most.status == "optimal"
assert (least.value, most.value) == (6, 13)
print(least, most, sep="\n\n")

# %% [markdown]
# In the flood, the cut's forward arcs hold 9 + 2 + 5 = 16, but Orchard → Meadow must bring 3 back.
#
# In a drought the first canal holds only 3. A network never changes, so build a new one from its arcs.

# %%
first, *others = canals.arcs
drought = fm.max_flow(fm.Network([replace(first, capacity=3), *others]), "Weir", "Lake")
assert drought.status == "infeasible"
assert set(drought.witness.nodes) == {"Orchard", "Marsh"}
print(drought.witness)

# %% [markdown]
# ## Picture
#
# The first picture shows the flood, with its cut. The second shows the drought, with its *witness*. That is a
# set of nodes that must send more than they can receive, so it proves that no flow exists.

# %%
picture = fm.draw(most)
picture.save("canals.svg")
picture

# %%
picture = fm.draw(drought)
picture.save("canals-drought.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. What is the smallest capacity of Weir → Orchard for which a flow exists? Read it from the witness before
#    you try it. (Answer: 5.)
# 2. Raise the lower bound of Orchard → Meadow from 3 to 5. Why does asking for more water in one canal let
#    less reach the lake in a flood? (Answer: the maximum falls to 11.)
