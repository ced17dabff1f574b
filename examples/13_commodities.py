# %% [markdown]
# # 13. Several commodities
#
# You will route goods that cannot replace each other, and find what a shared capacity is worth.
#
# ## Story
#
# An island sends 30 tonnes of timber a week from Forest to a sawmill, and 20 tonnes of wool from Farm to a
# weaver. The ferry is cheap, but takes only 35 tonnes. Timber can also go by raft, and wool by air.

# %%
import math

import flowmodels as fm

links = [
    fm.Arc("Forest", "Quay", math.inf, cost=1),
    fm.Arc("Farm", "Quay", math.inf, cost=1),
    fm.Arc("Quay", "Port", 35, cost=2),
    fm.Arc("Port", "Sawmill", math.inf, cost=1),
    fm.Arc("Port", "Weaver", math.inf, cost=1),
    fm.Arc("Forest", "Sawmill", 10, cost=7),
    fm.Arc("Farm", "Weaver", 15, cost=12),
]
goods = {"timber": {"Forest": 30, "Sawmill": -30}, "wool": {"Farm": 20, "Weaver": -20}}
island = fm.Network(links, commodities=goods)

# %% [markdown]
# ## Formulation
#
# Each commodity $k$ has its own flow $x_{ka}$, which balances at every node as in lesson 6. A *commodity* is
# one kind of goods. Only the capacities link the commodities: on each arc, $\sum_k x_{ka} \le u_a$.
#
# The dual of that row is the arc's *price*. If everyone had to pay it as a toll, each commodity could simply
# take a cheapest route.
#
# ## Code

# %%
result = fm.min_cost_flow(island)
assert result.value == 270
assert (result.commodity_flows["timber"][2], result.commodity_flows["wool"][2]) == (20, 15)
print(result)

# %% [markdown]
# The raft is full too, so the last 5 tonnes of wool fly. One more tonne on the ferry would save 12 − 4 = 8
# euros. One more on the raft would save 5: it costs the timber 3 more, and frees a place on the ferry.

# %%
assert (result.arc_prices[2], result.arc_prices[5]) == (8, 5)

# %% [markdown]
# By what common factor could both amounts grow? That is the *maximum concurrent flow*.

# %%
growth = fm.solve(island, problem="max-concurrent")
assert float(growth.value) == 1.2
print(growth)

# %% [markdown]
# ## Picture

# %%
picture = fm.draw(result)
picture.save("ferry.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. A larger ferry takes 45 tonnes. What does it save, and why is that less than 10 × 8? (Answer: 55 euros.
#    After 5 tonnes no wool flies, and the price falls to 3.)
# 2. The aircraft cannot fly in fog. How much can still be delivered? Use `fm.max_flow`. (Answer: 45 tonnes.)
