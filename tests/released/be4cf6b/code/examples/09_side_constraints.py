import pulp
import pyomo.environ as pyo

import flowmodels as fm

pipes = fm.read("example:pipes")
model = fm.formulate(pipes, "Reservoir", "Town")


blend = model.to_pulp()
flow = model.variables(blend)
blend += flow["North", "Hill"] <= flow["Mill", "Hill"], "soft_water"

blend.solve(pulp.HiGHS(msg=False))
blended = model.flows(blend)
print(f"With the blend, {pulp.value(blend.objective):g} litres a second arrive.")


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


for flows, value in (blended, 17), (rationed, 19):
    verdict = fm.check(pipes, "Reservoir", "Town", flows)
    assert (verdict.status, verdict.value) == ("suboptimal", value)
    print(verdict)


picture = fm.draw(pipes, flows=rationed)
picture.save("strike.svg")
picture
