# %% [markdown]
# # 7. Algorithms side by side
#
# You will follow two kinds of algorithm step by step, and compare every method with the linear program.
#
# ## Story
#
# The waterworks of lesson 1 were run for years without a computer. How would you find the 24 litres with a
# pencil, and how would you know when to stop?

# %%
import flowmodels as fm

pipes = fm.read("example:pipes")

# %% [markdown]
# ## Formulation
#
# The *residual network* of a flow shows what can still change. An arc with flow $f_a$ can take $u_a - f_a$
# more, or give $f_a$ back. A flow is a maximum if and only if no residual path leads from the source to the
# sink. There are two ways to get there.
#
# - *Path methods* always hold a valid flow, and send more along residual paths until there are none.
# - *Preflow methods* first fill all the arcs out of the source, so that no residual path is left. Some nodes
#   then receive more than they send, and the difference is their *excess*. Each node also has a *label*,
#   which is like a height. A node pushes its excess to lower nodes, and raises its label when it cannot. When
#   no excess is left, the flow is valid.
#
# ## Code
#
# Edmonds and Karp's path method takes a shortest path each time.

# %%
by_paths = fm.max_flow(pipes, method="edmonds-karp", steps=True)
assert by_paths.status == "optimal"
for step in by_paths.steps:
    print(step)

# %% [markdown]
# The preflow method sends 29 litres out of the reservoir, so 5 must go back.

# %%
by_pushes = fm.max_flow(pipes, method="preflow-highest", steps=True)
assert by_pushes.status == "optimal"
for step in by_pushes.steps:
    print(step)

# %% [markdown]
# A third method, which tries wide paths first, ends at a different flow that is also optimal. So compare
# methods by value and proof, never arc by arc.

# %%
by_scaling = fm.max_flow(pipes, method="capacity-scaling")
assert by_scaling.status == "optimal"
assert by_scaling.flows != by_paths.flows
assert by_scaling.cut == by_paths.cut == by_pushes.cut

comparison = fm.compare(pipes)
assert comparison.agrees
print(comparison)

# %% [markdown]
# ## Picture
#
# A step lists the flows that it changed, so you can draw the flow after any step. This is the flow after the
# first path.

# %%
first_path = next(step for step in by_paths.steps if step.kind == "path")
flows = [first_path.flows.get(position, 0) for position in range(pipes.arc_count)]

picture = fm.draw(pipes, flows=flows)
picture.save("first-path.svg")
picture

# %% [markdown]
# In a notebook, a result that has steps ends with a player. Press *Next* to go through the pushes one by one.
# The report has the same player, and opens in any browser.

# %%
fm.write_report(by_pushes, "pushes.html")
by_pushes

# %% [markdown]
# ## Exercise
#
# 1. Run `"capacity-scaling"` again, with `steps=True`. What is its first threshold Δ, and why does it find no
#    path at that threshold? (Answer: 16.)
# 2. Compare `methods=["edmonds-karp", "dinic", "preflow-highest"]` on `fm.generate("grid", arcs=200)`, then
#    on 400 and 800 arcs. How fast does the number of operations grow, compared with the worst cases that
#    `flowmodels methods` lists?
