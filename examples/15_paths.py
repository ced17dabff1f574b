# %% [markdown]
# # 15. Shortest and longest paths
#
# You will find a quickest route and a critical path, and see that one linear program gives both.
#
# ## Story
#
# A new clinic opens soon. Its builders want to know which jobs must not be late. Once it is open, a courier
# will cycle to it from the laboratory every day, and she wants the quickest way.

# %%
import flowmodels as fm

streets = fm.read("example:courier")
jobs = fm.read("example:clinic")

# %% [markdown]
# ## Formulation
#
# Send one unit of flow from the source to the sink. Arc $a$ takes the time $d_a$.
#
# - For the courier, minimise $\sum_a d_a f_a$. The dual gives each node a label, with
#   $y_j \le y_i + d_a$ on each arc $a = (i, j)$. The labels are the distances.
# - For the builders, maximise the same sum. Then $y_j \ge y_i + d_a$: no job starts before its
#   predecessors end. The labels are the early starts.
#
# ## Code
#
# Dijkstra's algorithm makes one label permanent in each step. Watch the label of Bridge fall twice.

# %%
ride = fm.shortest_path(streets, method="dijkstra", steps=True)
assert ride.value == 15
print(ride)

# %% [markdown]
# Ordering the equipment (B) is the longest job, but it is not critical. It can be three days late without
# delaying the clinic, and that is its *total float*. Its *free float* is how late it can be without delaying
# any other job. That is 0, because the training waits for it.

# %%
plan = fm.longest_path(jobs)
assert (plan.value, plan.route.nodes) == (16, ("A", "C", "E", "F", "H"))
assert (plan.schedule["B"].total_float, plan.schedule["B"].free_float) == (3, 0)
print(plan)

# %% [markdown]
# ## Picture

# %%
fm.draw(ride).save("courier.svg")
picture = fm.draw(plan)
picture.save("clinic.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. The market is closed to bicycles. How long is the ride now? (Answer: 16 minutes.)
# 2. The equipment takes 12 days. Which jobs are critical now? (Answer: B, G and H, for 17 days.)
