"""The part of each script that builds, solves and prints the model."""

from dataclasses import dataclass

from flowmodels.export.generic import Features


@dataclass(frozen=True)
class Plan:
    """`weighted` and `huge` are the two rescalings of `FloatProgram`; `bare`: some row has no variable."""

    uses: Features
    key_length: int
    weighted: bool
    huge: bool
    bare: bool

    def row(self, left: str, relation: str, right: str) -> str:
        if not self.weighted:
            return f"{left} {relation} {right}"
        return f"weight * ({left}) {relation} {right if right == '0' else f'weight * {right}'}"

    @property
    def inner_nodes(self) -> str:
        terminals = " + ".join(["sources"] * self.uses.sources + ["sinks"] * self.uses.sinks)
        return f"[node for node in nodes if node not in {terminals}]" if terminals else "nodes"

    @property
    def balance_comment(self) -> str:
        if self.uses.excesses:
            return "# A node passes on what it receives, and may add up to its supply."
        if self.uses.supplies:
            return "# Each node sends what it receives, plus its supply."
        return "# What arrives at an inner node leaves it."

    @property
    def objective_comment(self) -> str:
        if self.uses.costs:
            return "# The objective: the cost of all the flow."
        return "# The objective: what arrives at the sinks, less what leaves them."

    @property
    def result_name(self) -> str:
        return "Cost" if self.uses.costs else "Value"


_ADJACENCY = """arcs_out = {node: [] for node in nodes}
arcs_in = {node: [] for node in nodes}
for arc in arcs:
    arcs_out[arc[0]].append(arc)
    arcs_in[arc[1]].append(arc)
"""


def pulp_model(plan: Plan) -> str:
    uses, row = plan.uses, plan.row
    value = "pulp.lpSum(received(node) - sent(node) for node in sinks)"
    objective = "pulp.lpSum(cost[arc] * flow[arc] for arc in arcs)" if uses.costs else value
    upper = "None if arc in huge else capacity[arc]" if plan.huge else "capacity[arc]"
    own, supply = "sent(node) - received(node)", "supply.get(node, 0)" if uses.supplies else "0"
    load = "sent(node) if node in sources else received(node)" if uses.source_limits else "received(node)"
    return _chosen(
        (True, _ADJACENCY),
        (True, f'model = pulp.LpProblem("flow", pulp.Lp{"Maximize" if uses.maximise else "Minimize"})\n'),
        (True, "# One variable for each arc: the flow that enters it."),
        (True, "flow = {"),
        (
            True,
            f'    arc: model.add_variable(f"flow_{{number}}", {"lower[arc]" if uses.lower else 0}, {upper})',
        ),
        (True, "    for number, arc in enumerate(arcs)\n}\n\n"),
        (True, _sums("node", "pulp.lpSum", "flow[arc]", "gain[arc] * " * uses.gains)),
        (True, f"{plan.objective_comment}\nmodel += {objective}\n"),
        (True, plan.balance_comment),
        (uses.sinks, f"inner = {plan.inner_nodes}\nfor node in inner:"),
        (not uses.sinks, "for node in nodes:"),
        (not uses.excesses, f"    model += {row(own, '==', supply)}\n"),
        (uses.excesses, f"    model += {row(own, '>=', '0')}\n    model += {row(own, '<=', supply)}\n"),
        (uses.amount, f"# The flow must be a maximum one.\nmodel += {row(value, '==', 'maximum_flow')}\n"),
        (uses.limits, f"# Some nodes have a capacity.\nfor node in node_capacity:\n    load = {load}"),
        (uses.limits, f"    model += {row('load', '<=', 'node_capacity[node]')}\n"),
        (plan.huge, "for arc in huge:\n    model += shrink * flow[arc] <= shrink * capacity[arc]\n"),
        (True, _PULP_ANSWER.format(plan.result_name, "lower[arc]" if uses.lower else 0)),
    )


_PULP_ANSWER = """# --- Solve, and read the status before any value ---

model.solve(pulp.HiGHS(msg=False))
highs = model.solverModel
status = highs.modelStatusToString(highs.getModelStatus())
print("Status:", status)
if status == "Optimal":
    print("{0}:", pulp.value(model.objective) or 0)
    for arc in arcs:
        # A variable that no row mentions may be left without a value.
        print(f"  {{arc[0]!r}} -> {{arc[1]!r}}: {{flow[arc].value() or {1}:.10g}}")
"""


def pyomo_model(plan: Plan) -> str:
    uses, row = plan.uses, plan.row
    value = "sum(received(m, node) - sent(m, node) for node in sinks)"
    objective = "sum(m.cost[arc] * m.flow[arc] for arc in m.ARCS)" if uses.costs else value
    objective += " + 0 * m.flow[arcs[0]]  # never without a variable" * (plan.bare and not uses.costs)
    upper = "None if arc in huge else m.capacity[arc]" if plan.huge else "m.capacity[arc]"
    own, supply = "sent(m, node) - received(m, node)", "m.supply[node]" if uses.supplies else "0"
    load = (
        "sent(m, node) if node in sources else received(m, node)"
        if uses.source_limits
        else "received(m, node)"
    )
    weight = "weight * " * plan.weighted

    def rule(constraint: str) -> str:
        return f"    return {f'checked({constraint})' if plan.bare else constraint}\n\n"

    return _chosen(
        (True, _ADJACENCY),
        (True, "model = pyo.ConcreteModel()\nmodel.NODES = pyo.Set(initialize=nodes)"),
        (True, f"model.INNER = pyo.Set(initialize={plan.inner_nodes})"),
        (True, f"model.ARCS = pyo.Set(initialize=arcs, dimen={plan.key_length})"),
        (True, "model.capacity = pyo.Param(model.ARCS, initialize=capacity, within=pyo.Any)"),
        (uses.lower, "model.lower = pyo.Param(model.ARCS, initialize=lower)"),
        (uses.gains, "model.gain = pyo.Param(model.ARCS, initialize=gain)"),
        (uses.costs, "model.cost = pyo.Param(model.ARCS, initialize=cost)"),
        (uses.supplies, "model.supply = pyo.Param(model.NODES, initialize=supply, default=0)"),
        (True, "\n# One variable for each arc: the flow that enters it."),
        (
            True,
            f"model.flow = pyo.Var(model.ARCS, bounds=lambda m, *arc: ({_pyomo_lower(uses)}, {upper}))\n\n",
        ),
        (True, _sums("m, node", "sum", "m.flow[arc]", "m.gain[arc] * " * uses.gains)),
        (plan.bare, _PYOMO_GUARD),
        (True, plan.objective_comment),
        (True, f"@model.Objective(sense=pyo.{'maximize' if uses.maximise else 'minimize'})"),
        (True, f"def objective(m):\n    return {objective}\n\n"),
        (True, f"{plan.balance_comment}\n@model.Constraint(model.INNER)\ndef balance(m, node):"),
        (not uses.excesses, rule(row(own, "==", supply))),
        (uses.excesses, rule(f"pyo.inequality(0, {weight}({own}), {weight}{supply})")),
        (uses.amount, "# The flow must be a maximum one.\n@model.Constraint()\ndef amount(m):"),
        (uses.amount, rule(row(value, "==", "maximum_flow"))),
        (uses.limits, "# Some nodes have a capacity.\n@model.Constraint(list(node_capacity))"),
        (uses.limits, f"def limit(m, node):\n    load = {load}"),
        (uses.limits, rule(row("load", "<=", "node_capacity[node]"))),
        (plan.huge, "@model.Constraint(huge)\ndef huge_capacity(m, *arc):"),
        (plan.huge, "    return shrink * m.flow[arc] <= shrink * m.capacity[arc]\n\n"),
        (True, _PYOMO_ANSWER.format(plan.result_name)),
    )


def _pyomo_lower(uses: Features) -> str:
    return "m.lower[arc]" if uses.lower else "0"


_PYOMO_GUARD = '''def checked(constraint):
    """At a node with no arcs a comparison is plain True or False, which Pyomo does not take."""
    if constraint is False:
        return 0 * model.flow[arcs[0]] >= 1
    return pyo.Constraint.Skip if constraint is True else constraint

'''

_PYOMO_ANSWER = """# --- Solve, and read the status before any value ---

results = pyo.SolverFactory("highs").solve(model, load_solutions=False)
print("Status:", results.solver.termination_condition)
if pyo.check_optimal_termination(results):
    model.solutions.load_from(results)
    print("{}:", pyo.value(model.objective))
    for arc, variable in model.flow.items():
        # A variable that no row mentions is left without a value.
        print(f"  {{arc[0]!r}} -> {{arc[1]!r}}: {{variable.value or variable.lb:.10g}}")
"""


def _sums(arguments: str, total: str, flow: str, gain: str) -> str:
    return (
        f"def sent({arguments}):\n    return {total}({flow} for arc in arcs_out[node])\n\n\n"
        f"def received({arguments}):\n    return {total}({gain}{flow} for arc in arcs_in[node])\n\n"
    )


def _chosen(*parts: tuple[bool, str]) -> str:
    return "\n".join(text for used, text in parts if used)
