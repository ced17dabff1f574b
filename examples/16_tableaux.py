# %% [markdown]
# # 16. Transportation and assignment
#
# You will improve a first allocation with MODI, and pick a team with the Hungarian method.
#
# ## Story
#
# Three orchards send crates of apples to four juice presses. The road from Copse to Heath is flooded, and
# there are more apples than the presses need. After the harvest, the village picks four swimmers for a relay
# race.

# %%
import flowmodels as fm

apples = fm.read("example:orchards")
swimmers = fm.read("example:relay")

# %% [markdown]
# ## Formulation
#
# Orchard $i$ sends $x_{ij}$ crates to press $j$. Minimise $\sum_{ij} c_{ij} x_{ij}$, so that no orchard sends
# more than it has and each press gets what it needs. The dual gives each row a number $u_i$ and each column a
# $v_j$. An *allocation*, which is a choice of all $x_{ij}$, is optimal when $u_i + v_j = c_{ij}$ in each cell
# that it uses, and $u_i + v_j \le c_{ij}$ in the others. An assignment is the same problem, with every amount
# 1.
#
# ## Code
#
# MODI, the modified distribution method, begins in the north-west corner of the table. It adds a *dummy*
# column, which takes the crates that no press needs.

# %%
plan = fm.solve(apples, method="modi", steps=True)
assert plan.value == 485
print(plan)

# %% [markdown]
# There are five swimmers for the four parts of the race, so the one who gets the dummy column does not swim.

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
