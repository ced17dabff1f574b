"""Seeded changes to a model, made alike in PuLP, in Pyomo and in plain arrays for SciPy."""

import math
import random
from fractions import Fraction

import numpy as np
import pulp
import pyomo.environ as pyo
from scipy.optimize import Bounds, LinearConstraint, milp

import flowmodels as fm

GAINS = [1, 1, Fraction(1, 3), Fraction(9, 10), Fraction(8, 7), 2]


class Case:
    """`rows` and `bounds` are the whole program by name, written from the network without flowmodels."""

    def __init__(self, seed, library, *, integers=False):
        rng = self.rng = random.Random(seed)
        self.is_pulp, size = library == "pulp", rng.randint(3, 6)
        pairs = [(i, j) for i in range(size) for j in range(size) if i != j]
        ends = sorted(
            {*rng.sample(pairs, rng.randint(2, len(pairs))), *((i, i + 1) for i in range(size - 1))}
        )
        gains = GAINS if seed % 2 else [1]
        arcs = [
            fm.Arc(
                i, j, rng.choice([4, 7, Fraction(10, 3), 2.5, math.inf]), gain=rng.choice(gains), cost=cost
            )
            for i, j in ends
            for cost in [rng.choice([0, 1, 3, Fraction(2, 3), -1])]
        ]
        is_costed, last = seed % 3 == 0, size - 1
        if is_costed:
            self.net = fm.Network(arcs, nodes=range(size), supply={0: fm.AtMost(9)}, demand={last: 1})
            self.model = fm.formulate(self.net, problem="min-cost")
        else:
            self.net = fm.Network(arcs, nodes=range(size))
            self.model = fm.formulate(self.net, 0, last)
        self.problem = self.model.to_pulp() if self.is_pulp else self.model.to_pyomo()
        self.x = list(self.model.variables(self.problem))
        self.bounds = [[0, arc.capacity] for arc in self.net.arcs]
        self.is_whole = [False] * len(arcs)

        def sent(node):
            return {
                a: (arc.tail == node) - arc.gain * (arc.head == node) for a, arc in enumerate(self.net.arcs)
            }

        self.rows = {self.named("balance", node): [sent(node), 0, 0] for node in range(1, last)}
        self.constant, self.maximise = 0, not is_costed
        self.objective = (
            dict(enumerate(self.net.cost)) if is_costed else {a: -n for a, n in sent(last).items()}
        )
        if is_costed:
            self.rows[self.named("balance", last)] = [sent(last), -1, -1]
            self.rows[self.named("at_most", 0)] = [sent(0), -math.inf, 9]
            if any(arc.head == 0 for arc in arcs):
                self.rows[self.named("at_least", 0)] = [sent(0), 0, math.inf]
        for _ in range(rng.randint(int(integers), 3)):
            self.add_variable(is_whole=integers and rng.random() < 0.8)
        self.added = [self.add_row(f"own{k}") for k in range(rng.randint(1, 4))]
        for change in (
            self.change_bound,
            self.fix,
            self.remove_row,
            self.shift_own_row,
            self.change_objective,
        ):
            if rng.random() < 0.3:
                change()

    def named(self, block, node):
        return f"{block}_{node}" if self.is_pulp else f"{block}[{node}]"

    def add_variable(self, is_whole):
        choices = [(0, 1), (-2, 5), (0, 3.5)] + ([] if is_whole else [(None, None), (0, None), (None, 4)])
        (low, high), name = self.rng.choice(choices), f"z{len(self.x)}"
        if self.is_pulp:
            high = int(high) if is_whole else high
            x = self.problem.add_variable(name, low, high, cat="Integer" if is_whole else "Continuous")
            # PuLP 3 knows a variable only once it is in a row.
            self.problem += 0 * self.x[0] + x <= 100, f"has_{name}"
            self.rows[f"has_{name}"] = [{len(self.x): 1}, -math.inf, 100]
        else:
            x = pyo.Var(bounds=(low, high), within=pyo.Integers if is_whole else pyo.Reals)
            self.problem.add_component(name, x)
        self.x.append(x)
        self.bounds.append([-math.inf if low is None else low, math.inf if high is None else high])
        self.is_whole.append(is_whole)

    def terms(self):
        columns = {*self.rng.sample(range(len(self.x)), 2), len(self.x) - 1}
        terms = {column: self.rng.choice([1, 2, -1, 0.1, -0.7, 3]) for column in sorted(columns)}
        return {j: Fraction(str(n)) for j, n in terms.items()}, sum(n * self.x[j] for j, n in terms.items())

    def add_row(self, name):
        (terms, total), limit = self.terms(), self.rng.choice([0, 1, 2.2, 5, 9])
        relation = self.rng.choice("≤≤≤≥=")
        row = total <= limit if relation == "≤" else total >= limit if relation == "≥" else total == limit
        if self.is_pulp:
            self.problem += row, name
        else:
            self.problem.add_component(name, pyo.Constraint(expr=row))
        limit = Fraction(str(limit))
        self.rows[name] = [
            terms,
            -math.inf if relation == "≤" else limit,
            math.inf if relation == "≥" else limit,
        ]
        return name

    def change_bound(self):
        column, high = self.rng.randrange(self.net.arc_count), self.rng.choice([1, 20, None])
        if self.is_pulp:
            self.x[column].bounds(0.5, high)
        else:
            self.x[column].bounds = (0.5, high)
        self.bounds[column] = [Fraction(1, 2), math.inf if high is None else high]

    def fix(self):
        column = self.rng.randrange(len(self.x))
        if self.is_pulp:
            self.x[column].bounds(1, 1)
        else:
            self.x[column].fix(1)
        self.bounds[column] = [1, 1]

    def remove_row(self):
        name = self.named("balance", 1)
        if not self.is_pulp:
            self.problem.balance[1].deactivate()
        elif hasattr(self.problem, "_constraints"):
            del self.problem._constraints[name]
        else:
            return
        del self.rows[name]

    def shift_own_row(self):
        if (name := self.named("balance", 1)) in self.rows:
            self.shift(name, 1)

    def shift(self, name, step):
        row = self.rows[name]
        row[1:] = (side + step for side in row[1:])
        low, high = (None if math.isinf(side) else float(side) for side in row[1:])
        if self.is_pulp:
            self.problem.get_constraint_by_name(name).changeRHS(high if low is None else low)
        else:
            constraint = self.problem.find_component(name)
            constraint.set_value((low, constraint.body, high))

    def change_objective(self):
        (self.objective, total), self.constant, self.maximise = self.terms(), 2.5, self.rng.random() < 0.5
        if self.is_pulp:
            self.problem.setObjective(total + 2.5)
            self.problem.sense = pulp.LpMaximize if self.maximise else pulp.LpMinimize
        else:
            next(self.problem.component_objects(pyo.Objective)).deactivate()
            self.problem.goal = pyo.Objective(expr=total + 2.5, sense=-1 if self.maximise else 1)

    def by_scipy(self, only=None):
        """The status and the value. With `only` these rows and bounds, there is no objective."""
        columns, sign = range(len(self.x)), -1 if self.maximise else 1
        rows = [row for name, row in self.rows.items() if only is None or name in only] or [[{}, 0, 0]]
        bounds = [
            [
                float(pair[side]) if only is None or f"{word} bound of {x.name}" in only else missing
                for x, pair in zip(self.x, self.bounds, strict=True)
            ]
            for side, word, missing in ((0, "lower", -math.inf), (1, "upper", math.inf))
        ]
        matrix = np.array([[float(row[0].get(j, 0)) for j in columns] for row in rows])
        rules = LinearConstraint(matrix, *([float(row[side]) for row in rows] for side in (1, 2)))
        costs = np.array([sign * float(self.objective.get(j, 0)) for j in columns])
        options = {"constraints": rules, "bounds": Bounds(*bounds), "integrality": self.is_whole}
        if milp(0 * costs, **options).status == 2:
            return "infeasible", None
        if only is not None:
            return "feasible", None
        found = milp(costs, **options, options={"mip_rel_gap": 0})
        return ("optimal", sign * found.fun + self.constant) if found.status == 0 else ("unbounded", None)
