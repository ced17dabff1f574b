# %% [markdown]
# # 9. Side constraints in PuLP and Pyomo
#
# You will take the linear program of a network, and add rules that no flow algorithm knows.
#
# ## Story
#
# The town of lesson 1 has two new worries. Water from the north is hard, so Hill must get at least as much
# from Mill as from North. And in a strike, the crew can run only six of the nine mains.

# %%
import pulp
import pyomo.environ as pyo

import flowmodels as fm

pipes = fm.read("example:pipes")
model = fm.formulate(pipes, "Reservoir", "Town")

# %% [markdown]
# ## Formulation
#
# The blend is one more row: $f_{\text{North} \to \text{Hill}} \le f_{\text{Mill} \to \text{Hill}}$.
#
# The strike needs a yes-or-no variable $z_a$ for each main, with $f_a \le u_a z_a$ and $\sum_a z_a \le 6$.
# That makes an integer program.
#
# ## Code
#
# The blend, in PuLP. `variables` finds an arc's variable by its two ends. `flows` reads the solution back as
# exact numbers, and raises an error if the solver found none.

# %%
blend = model.to_pulp()
flow = model.variables(blend)
blend += flow["North", "Hill"] <= flow["Mill", "Hill"], "soft_water"

blend.solve(pulp.HiGHS(msg=False))
blended = model.flows(blend)
print(f"With the blend, {pulp.value(blend.objective):g} litres a second arrive.")

# %% [markdown]
# The strike, in Pyomo.

# %%
strike = model.to_pyomo()
flow = model.variables(strike)
mains = range(pipes.arc_count)
strike.open = pyo.Var(mains, domain=pyo.Binary)
strike.only_if_open = pyo.Constraint(mains, rule=lambda m, a: flow[a] <= pipes.arcs[a].capacity * m.open[a])
strike.crew = pyo.Constraint(expr=sum(strike.open[a] for a in mains) <= 6)

outcome = pyo.SolverFactory("highs").solve(strike, load_solutions=False)
assert pyo.check_optimal_termination(outcome)
strike.solutions.load_from(outcome)
rationed = model.flows(strike)

# %% [markdown]
# `fm.check` knows the network but not the new rules. It confirms that both answers are valid flows, and
# measures what each rule costs against the 24 of lesson 1. That they are the best *under the rules* is the
# solver's word.

# %%
for flows, value in (blended, 17), (rationed, 19):
    verdict = fm.check(pipes, "Reservoir", "Town", flows)
    assert (verdict.status, verdict.value) == ("suboptimal", value)
    print(verdict)

# %% [markdown]
# ## Picture
#
# The six mains to run in the strike.

# %%
picture = fm.draw(pipes, flows=rationed)
picture.save("strike.svg")
picture

# %% [markdown]
# ## Exercise
#
# 1. With whole capacities, a maximum flow can always be found in whole numbers. Change the blend to
#    `2 * flow["North", "Hill"] <= flow["Mill", "Hill"]`. Is that still so? (Answer: 14.5.)
# 2. How much can five mains deliver, and how much can seven? (Answer: 15 and 24.)
# 3. `model.write("water.py")` saves the model as a PuLP script that stands alone. Add the blend to it.
