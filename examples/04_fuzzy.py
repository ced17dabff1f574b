# %% [markdown]
# # 4. Fuzzy numbers
#
# You will solve a fuzzy problem exactly, and see why its answer is not a triangle.
#
# ## Story
#
# Lorries must take food to a flooded valley. Nobody has measured the roads, but a driver can say of the ford,
# where a road crosses the river: "most likely 10 lorries a day, 2 at worst, 14 at best". How many will get
# through?

# %%
from fractions import Fraction

import flowmodels as fm

relief = fm.read("example:relief")
assert relief.arcs[0].capacity == fm.Fuzzy(2, 10, 14)
relief

# %% [markdown]
# ## Formulation
#
# The *triangular fuzzy number* $(a, b, c)$ says how plausible each possible capacity is. That is its
# *membership*, which rises from 0 at $a$ to 1 at $b$ and falls to 0 at $c$. The capacities with membership at
# least $\alpha$ form an interval, the *α-cut*:
#
# $$[\,a + \alpha (b - a),\; c - \alpha (c - b)\,].$$
#
# So each level $\alpha$ is an interval problem, as in lesson 3. Its answer is the α-cut of the fuzzy value.
#
# ## Code
#
# We solve one level first, and then all levels at once.

# %%
halfway = fm.max_flow(relief, "Depot", "Valley", alpha=0.5)
assert halfway.status == "optimal"
assert halfway.value == (11, 18.5)

result = fm.max_flow(relief, "Depot", "Valley")
assert result.status == "optimal"
assert result.value.cut(0.5) == halfway.value
assert (result.value.cut(0), result.value.cut(1)) == ((6, 22), (13, 13))
print(result)

# %% [markdown]
# The capacity of each cut is a straight line in $\alpha$, and the value is the lowest of these lines. It
# bends wherever the bottleneck moves, and those levels are found exactly.
#
# The triangle (6, 13, 22) has the right corners and the wrong sides. It would give 11 lorries a membership of
# 5/7, but the true membership is 1/2.

# %%
assert result.value.alpha == (0, Fraction(1, 3), Fraction(5, 8), Fraction(2, 3), 1)
assert result.value.membership(11) == Fraction(1, 2)

# %% [markdown]
# Costs may be fuzzy too. Four lorries can take either of two tracks, whose travel times are only guesses. The
# cheaper track changes at $\alpha = 2/3$, and the value bends there. Most papers instead replace each number
# by its *rank*, $(a + 2b + c) / 4$. That gives one number, and hides how far the truth may be from it.

# %%
tracks = fm.Network([fm.Arc("Depot", "Valley", 10, cost=hours) for hours in [(1, 5, 6), (3, 4, 8)]])
ranked = fm.min_cost_flow(tracks, amount=4, rank=True)
assert ranked.value == 17
assert ranked.unranked.value.alpha == (0, Fraction(2, 3), 1)
assert ranked.unranked.value.cut(0) == (4, 24)
print(ranked)

# %% [markdown]
# ## Picture
#
# The plot shows the membership function of the value, with the triangle that fuzzy labelling gives
# (lesson 8).

# %%
picture = fm.plot(result)
picture.save("relief.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. Write down the two minimum cuts of the low end, each as a line in $\alpha$. Where do the lines cross?
#    Check with `result.stretches`. (Answer: $6 + 10\alpha$ and $11 + 2\alpha$, at 5/8.)
# 2. A second driver gives a better guess for the ford, `(8, 10, 14)`. How many lorries are now certain?
#    (Answer: 10.)
