# %% [markdown]
# # 16. Transportation and assignment
#
# You will improve a first allocation with MODI, and pick a team with the Hungarian method.
#
# ## Story
#
# Three orchards send crates of apples to four cider presses. The lane from Copse to Heath is flooded, and
# there are more apples than the presses need. After the harvest, the village picks its relay swimmers.

# %%
import flowmodels as fm

apples = fm.read("example:orchards")
swimmers = fm.read("example:relay")

# %% [markdown]
# ## Formulation
#
# Orchard $i$ sends $x_{ij}$ crates to press $j$. Minimise $\sum_{ij} c_{ij} x_{ij}$, so that no orchard
# sends more than it has and each press gets what it needs. The dual gives each row a number $u_i$ and each
# column a $v_j$. An allocation is best when $u_i + v_j = c_{ij}$ in each cell that it uses, and
# $u_i + v_j \le c_{ij}$ in the others. An assignment is the same problem, with every amount 1.
#
# ## Code
#
# MODI begins in the north-west corner. Watch the dummy column take the spare crates.

# %%
plan = fm.solve(apples, method="modi", steps=True)
assert plan.value == 485
print(plan)

# %% [markdown]
# There are five swimmers for four legs, so the one who gets the dummy column stays dry.

# %%
team = fm.solve(swimmers, method="hungarian", steps=True)
assert team.value == 250
print(team)

# %% [markdown]
# ## Picture

# %%
picture = fm.draw(plan)
picture.save("orchards.svg")
picture

# %% [markdown]
# In a notebook, the player at the end of this result shows each tableau of MODI in turn.

# %%
plan

# %% [markdown]
# ## Exercise
#
# 1. Ford needs one more crate. What does that cost? (Answer: 9, which is its $v$ in the answer.)
# 2. Begin with `inner="vogel"`. Does MODI need fewer pivots?
