# %% [markdown]
# # 8. Where published methods fail
#
# You will see three published methods give wrong answers on small networks, and learn how to notice.
#
# ## Story
#
# A paper proposes a simpler method, proves it, and solves an example correctly. Should you trust it?
#
# ## Formulation
#
# To prove that the optimum is $v$, you need two things: a flow that reaches $v$, and a cut or prices which
# show that no flow exceeds $v$. The status says which of the two a method has found.
#
# | Status | A flow reaches it | Nothing is better |
# |---|---|---|
# | `optimal` | yes | yes |
# | `feasible` | yes | no |
# | `estimate` | not shown | not shown |
#
# ## Code
#
# **Path reduction** (Kalidasan and Pandian) fills one path after another, and never takes flow back. It is
# right on the paper's example. In the example `greedy-trap`, its first path crosses the minimum cut twice.

# %%
from fractions import Fraction

import flowmodels as fm

published = fm.max_flow(fm.read("example:kalidasan-crisp"), method="path-reduction")
assert (published.status, published.value) == ("optimal", 14)

trap = fm.read("example:greedy-trap")
greedy = fm.max_flow(trap, method="path-reduction")
assert (greedy.status, greedy.value, greedy.optimum) == ("feasible", 3, 5)
print(fm.check(trap, "s", "t", greedy.flows))

# %% [markdown]
# **Fuzzy labelling** (Kumar and Kaur) takes the triangle of lowest *rank*, $(a + 2b + c) / 4$, as a path's
# bottleneck. On a path with the capacities (2, 6, 7) and (4, 5, 9), it picks the first. So it sends "most
# likely 6" through an arc that most likely holds 5.

# %%
ranked = fm.max_flow(fm.read("example:fuzzy-bend"), method="kumar-kaur")
assert ranked.status == "estimate"
assert (ranked.value.cut(1), ranked.optimum.cut(1)) == ((6, 6), (5, 5))

# %% [markdown]
# **The path sum** for networks with gains adds up, over all paths, the first arc's capacity times the path's
# gain. It forgets the later arcs, and is over three times too large on the paper's own example.

# %%
summed = fm.max_flow(fm.read("example:gain-example"), method="gain-path-sum")
assert summed.status == "estimate"
assert (summed.value, summed.optimum) == (Fraction(57, 8), Fraction(271, 120))
print(f"The path sum is {float(summed.value):.3f}, and the optimum {float(summed.optimum):.3f}.")

# %% [markdown]
# ## Picture
#
# Path reduction is stuck: every route has a full arc. Yet 2 more units can go along s → b, then *back* along
# a → b, and then along a → t. The second picture shows the triangle of fuzzy labelling over the true
# membership function.

# %%
picture = fm.draw(greedy)
picture.save("greedy-trap.svg")
picture

# %%
picture = fm.plot(ranked)
picture.save("fuzzy-bend.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. Run `"path-reduction-repaired"` on `example:greedy-trap` with `steps=True`. Which arc gives flow back,
#    and how much? (Answer: a → b, 2.)
# 2. On `example:nested-intervals`, path reduction takes both ends of a path's flow from the arc that is
#    narrowest at the high end. Why is that wrong? (Answer: it gives [4, 10] instead of [0, 10], since the
#    other arc may hold nothing.)
# 3. Let the computer search: `print(fm.validate("path-reduction"))`.
