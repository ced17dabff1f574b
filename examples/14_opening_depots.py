# %% [markdown]
# # 14. Opening depots
#
# You will choose which depots to open, and see how much of that answer is proved.
#
# ## Story
#
# A dairy delivers to three towns, which need 20, 30 and 25 crates a day. It can rent any of three depots, and
# pays a day's rent for each that it uses at all. The large one at Ring Road can be rented only for 40 crates
# or more.

# %%
import math

import flowmodels as fm

depots = [
    fm.Arc("Dairy", "Old Yard", 35, fixed_cost=60),
    fm.Arc("Dairy", "Ring Road", 80, fixed_cost=170, min_if_used=40),
    fm.Arc("Dairy", "Quay", 45, fixed_cost=80),
]
towns = {"Ash": 20, "Elm": 30, "Oak": 25}
van_costs = {"Old Yard": (1, 4, 6), "Ring Road": (3, 2, 3), "Quay": (6, 3, 1)}
vans = [
    fm.Arc(depot, town, math.inf, cost=cost)
    for depot, costs in van_costs.items()
    for town, cost in zip(towns, costs, strict=True)
]
dairy = fm.Network(depots + vans, supply={"Dairy": fm.FREE}, demand=towns)

# %% [markdown]
# ## Formulation
#
# A depot is an arc, so opening it is a choice about an arc. Each such arc gets a variable $x_a$, which is 0
# or 1.
#
# - Minimise $\sum_a c_a f_a + \sum_a H_a x_a$, where $H_a$ is the rent, or *fixed cost*.
# - The flow balances as usual, and $m_a x_a \le f_a \le U_a x_a$.
#
# These inequalities *link* the flow to the choice. The *minimum load* $m_a$ is 40 at Ring Road. The bound
# $U_a$ is found from the data: here it is the depot's capacity, or the 75 crates that all the towns need.
#
# ## Code

# %%
result = fm.min_cost_flow(dairy)
assert result.value == 285
assert [dairy.arcs[arc].head for arc in result.open_arcs] == ["Old Yard", "Quay"]
print(result)

# %% [markdown]
# If a depot could be rented in part, the cost would be lower. So no node prices can prove this choice, as
# they did in lesson 6. The flow and its cost are still checked exactly, but the claim that no other choice is
# cheaper comes from the solver's search. The result says so.

# %%
assert result.proof == "solver"

# %% [markdown]
# ## Picture

# %%
picture = fm.draw(result)
picture.save("depots.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. Elm grows, and needs 40 crates. Which depots open now? (Answer: Old Yard and Ring Road, for 405.)
# 2. With the original demands, how low must the rent of Ring Road fall before it pays to use it?
#    (Answer: below 90.)
