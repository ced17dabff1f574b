# %% [markdown]
# # 6. Minimum cost
#
# You will meet given demands as cheaply as possible, and read from the proof what one more delivery would
# cost.
#
# ## Story
#
# Two mills have 20 and 25 tonnes of flour, and three bakeries need all of it. Each road has a capacity and a
# cost in euros a tonne. Which way should the flour go?

# %%
import flowmodels as fm

bakeries = fm.read("example:bakeries")
supplies = dict(zip(bakeries.nodes, bakeries.supply, strict=True))
print(supplies)
bakeries

# %% [markdown]
# ## Formulation
#
# Each node has a *supply* $b_v$, which is negative for a demand. Each arc has a cost $c_a$.
#
# - Minimise $\sum_a c_a f_a$, with $0 \le f_a \le u_a$.
# - At each node, $\sum_{a \text{ out of } v} f_a - \sum_{a \text{ into } v} f_a = b_v$.
#
# ## Code

# %%
result = fm.min_cost_flow(bakeries)
assert result.status == "optimal"
assert result.value == 218
print(result)

# %% [markdown]
# The proof is again a price at each node. Here only the differences between prices matter. Think of a trader
# who buys at an arc's tail, pays for the road, and sells at its head. A flow is cheapest when there are
# prices at which every profitable road is full and every road that makes a loss is empty.

# %%
price = result.prices
for arc, flow in zip(bakeries.arcs, result.flows, strict=True):
    profit = price[arc.head] - price[arc.tail] - arc.cost
    assert profit <= 0 or flow == arc.capacity
    assert profit >= 0 or flow == 0

assert price["Station"] - price["New Mill"] == 9

# %% [markdown]
# So one more tonne from New Mill to Station would cost 9, by way of Harbour. The route through the depot
# costs only 5, but it is full.
#
# ## Picture

# %%
picture = fm.draw(result)
picture.save("bakeries.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. Predict the cost when Depot → Station takes 18 tonnes, from that arc's profit. Then try it, with
#    `fm.Network(arcs, supply=supplies)`. (Answer: 210.)
# 2. Harbour → Station is closed instead. What does the witness say? (Answer: infeasible, 2 tonnes short.)
