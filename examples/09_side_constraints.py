# %% [markdown]
# # 9. Side constraints in PuLP and Pyomo
#
# You will take the linear program of a network, and add rules that no flow algorithm knows.
#
# ## Story
#
# The town of lesson 1 has two new worries. Water from the north is hard (it has much lime), so Hill must get
# at least as much from Mill as from North. And when the workers are on strike, only six of the nine pipes can
# be used.

# %%
import pyomo.environ as pyo

import flowmodels as fm

pipes = fm.read("example:pipes")
model = fm.formulate(pipes, "Reservoir", "Town")

# %% [markdown]
# ## Formulation
#
# The rule for blending the water is one more row:
# $f_{\text{North} \to \text{Hill}} \le f_{\text{Mill} \to \text{Hill}}$.
#
# The strike needs a yes-or-no variable $z_a$ for each pipe, with $f_a \le u_a z_a$ and $\sum_a z_a \le 6$.
# That makes an integer program.
#
# ## Code
#
# First we add the blending rule, in PuLP. `variables` finds an arc's variable by its two ends. `model.solve`
# takes the changed problem back, solves it exactly and checks the proof. The *dual* of a row is the change in
# the value for one more unit on the row's right side. Here that unit is one more litre of hard water.

# %%
blend = model.to_pulp()
flow = model.variables(blend)
blend += flow["North", "Hill"] <= flow["Mill", "Hill"], "soft_water"

blended = model.solve(blend)
assert (blended.value, blended.proof, blended.duals["soft_water"]) == (17, "exact", 1)
print(blended)

# %% [markdown]
# Can the town be promised 20 litres a second? It cannot, and the *conflict* lists rules that cannot all hold
# together.

# %%
blend += flow.into("Town") >= 20, "promise"
refused = model.solve(blend)
assert refused.conflict[:2] == ("soft_water", "promise")
print(refused)

# %% [markdown]
# Now we model the strike, in Pyomo.

# %%
strike = model.to_pyomo()
flow = model.variables(strike)
positions = range(pipes.arc_count)
strike.open = pyo.Var(positions, domain=pyo.Binary)
strike.only_if_open = pyo.Constraint(
    positions, rule=lambda m, a: flow[a] <= pipes.arcs[a].capacity * m.open[a]
)
strike.crew = pyo.Constraint(expr=sum(strike.open[a] for a in positions) <= 6)

rationed = model.solve(strike)
assert (rationed.value, rationed.proof) == (19, "solver")
for a, arc in enumerate(pipes.arcs):
    print(f"{arc.tail} to {arc.head}:", "run" if rationed.values[strike.open[a]] else "shut")

# %% [markdown]
# The proof is now called `solver`. The flow was checked exactly, but duals cannot prove that these six pipes
# are the best choice. That claim comes from the solver HiGHS, which searches through the choices by *branch
# and bound*.

# %% [markdown]
# ## Picture
#
# The picture shows which six pipes to use in the strike.

# %%
picture = fm.draw(rationed)
picture.save("strike.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. With whole capacities, a maximum flow can always be found in whole numbers. Change the blend to
#    `2 * flow["North", "Hill"] <= flow["Mill", "Hill"]`. Is that still so? (Answer: 14.5.)
# 2. How much can five pipes deliver, and how much can seven? (Answer: 15 and 24.)
# 3. `model.write("water.py")` saves the model as a PuLP script that runs without flowmodels. Add the blend to
#    it.
