# %% [markdown]
# # 11. Applications
#
# You will turn a problem with no pipes in it into a flow, and then use ready-made recipes for others.
#
# ## Story
#
# Four volunteers offer to help at a fair, and there are four jobs. Each can do some of the jobs, and has time
# for one. Can all the jobs be filled?

# %%
import flowmodels as fm
from flowmodels import recipes

can_do = {
    "Ann": ["cook", "drive"],
    "Bo": ["cook"],
    "Cy": ["cook", "drive"],
    "Di": ["drive", "sing", "sell"],
}

# %% [markdown]
# ## Formulation
#
# Let a unit of flow stand for one person doing one job. The source gives each person one unit, an arc joins
# each person to each job they can do, and each job passes one unit to the sink. Whole capacities give a flow
# in whole numbers, so nobody gets half a job.
#
# ## Code

# %%
jobs = ["cook", "drive", "sing", "sell"]
arcs = [("source", person, 1) for person in can_do]
arcs += [(person, job, 1) for person in can_do for job in can_do[person]]
arcs += [(job, "sink", 1) for job in jobs]

result = fm.max_flow(fm.Network(arcs), "source", "sink")
assert result.status == "optimal"
assert result.value == 3

# %% [markdown]
# A *recipe* builds such a network for you, and turns the flow and the cut back into the problem's own terms.

# %%
matching = recipes.matching(can_do)
assert len(matching.pairs) == result.value
print(matching)

# %% [markdown]
# ## Picture
#
# The cut shows why one job stays empty: three people on its source side share only two jobs.

# %%
picture = fm.draw(result)
picture.save("volunteers.svg")
picture

# %% [markdown]
# ## More recipes
#
# **Can a team still win the league?** Each remaining game is a unit of flow, which goes to the team that wins
# it. No team may get more wins than ours. The Owls can reach 11 wins and nobody has more than 10, yet the
# Owls cannot win the league.

# %%
wins = {"Lions": 10, "Bears": 10, "Wolves": 8, "Owls": 8}
games = {("Lions", "Bears"): 3, ("Owls", "Wolves"): 3}
league = recipes.elimination(wins, games, "Owls")
assert league.eliminated
print(league)

# %% [markdown]
# **Which projects pay?** Here the answer is the cut itself: its source side is the set to choose. Neither the
# mine nor the sawmill pays for the road alone, but together they do.

# %%
profits = {"mine": 7, "sawmill": 5, "hotel": 3, "road": -9, "airstrip": -6}
requires = {"mine": ["road"], "sawmill": ["road"], "hotel": ["road", "airstrip"]}
plan = recipes.project_selection(profits, requires)
assert (set(plan.chosen), plan.profit) == ({"mine", "sawmill", "road"}, 3)
print(plan)

# %% [markdown]
# **How many euros can 1,000 dollars buy?** Exchange rates are gains (lesson 5). Each offer gives the currency
# to sell, the currency to buy, the rate, and perhaps a limit.

# %%
offers = [("USD", "EUR", 0.9), ("USD", "GBP", 0.8, 500), ("GBP", "EUR", 1.2)]
exchange = recipes.currency_conversion({"USD": 1000}, offers, "EUR")
assert exchange.amount == 930
print(exchange)

# %% [markdown]
# ## Exercise
#
# 1. Bo learns to sing. How many jobs can be filled now? (Answer: 4.)
# 2. How cheap must the airstrip be for the hotel to add to the profit? Draw `plan.result` to see how the
#    network is built. (Answer: below 3.)
# 3. `help(recipes)` lists the other recipes. Solve a problem of your own with `recipes.transportation`.
