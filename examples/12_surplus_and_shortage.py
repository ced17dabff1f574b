# %% [markdown]
# # 12. Surplus and shortage
#
# You will plan deliveries when supply and demand do not add up to the same total, with no dummy node.
#
# ## Story
#
# Two quarries sell gravel to three building sites. The quarries can dig 60 and 50 tonnes this week, and the
# sites need 30, 40 and 20. Each road has a cost in euros a tonne. The road from Crag to School crosses a
# ford, and takes only 25 tonnes.

# %%
import math

import flowmodels as fm

roads = [
    fm.Arc("Crag", "Bridge", math.inf, cost=3),
    fm.Arc("Crag", "School", 25, cost=4),
    fm.Arc("Pit", "School", math.inf, cost=7),
    fm.Arc("Pit", "Bridge", math.inf, cost=6),
    fm.Arc("Pit", "Pier", math.inf, cost=2),
]
needs = {"Bridge": 30, "School": 40, "Pier": 20}
gravel = fm.Network(roads, supply={"Crag": 60, "Pit": 50}, demand=needs)
print(fm.min_cost_flow(gravel))

# %% [markdown]
# No flow exists. In this model each quarry must send all that it can dig, and the sites cannot take 110
# tonnes.
#
# ## Formulation
#
# Let $x_v$ be what node $v$ sends, minus what it receives. In lesson 6 it had to equal the supply $b_v$. Now
# it may lie in a range.
#
# - With a *surplus*, a quarry has $0 \le x_v \le b_v$. The sites still get exactly what they need.
# - With a *shortage*, a site may get less too. First the total delivered is made as large as possible, and
#   then its cost as small as possible.
#
# ## Code

# %%
result = fm.min_cost_flow(gravel, allow="surplus")
assert result.value == 335
assert (result.sent["Crag"], result.sent["Pit"]) == (55, 35)
print(result)

# %% [markdown]
# In a wet week the quarries dig only 40 and 30 tonnes. All of it is delivered, to the sites that are cheapest
# to reach.

# %%
wet = fm.Network(roads, supply={"Crag": 40, "Pit": 30}, demand=needs)
scarce = fm.min_cost_flow(wet, allow="shortage")
assert (scarce.max_flow.value, scarce.value, scarce.sent["School"]) == (70, 240, -20)

# %% [markdown]
# That leaves the school with half of its gravel. With a range, you can give the least and the most that each
# site accepts.

# %%
fair = {"Bridge": fm.Between(15, 30), "School": fm.Between(35, 40), "Pier": fm.Between(10, 20)}
shared = fm.min_cost_flow(fm.Network(roads, supply={"Crag": 40, "Pit": 30}, demand=fair))
assert (shared.value, shared.sent["School"]) == (255, -35)

# %% [markdown]
# ## Picture

# %%
picture = fm.draw(shared)
picture.save("gravel.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. In the first week, Pit has a contract to sell at least 45 tonnes. Give it `fm.Between(45, 50)`. What does
#    the contract cost? (Answer: 30 euros more.)
# 2. Give both quarries the supply `fm.FREE`, so that they can dig any amount. Which limit still costs money?
#    (Answer: the ford, 3 euros a tonne.)
