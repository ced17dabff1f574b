"""Any LP or MIP, from its blocks: solved, checked and exported."""

import math
import shutil
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from combinatorial import Trace
from flowmodels import Status
from flowmodels.core.vector import Vector
from flowmodels.export import documents, in_pulp, in_pyomo
from flowmodels.export.files import as_lp, as_mps
from flowmodels.export.floats import FloatProgram
from flowmodels.export.scripts import as_script
from flowmodels.lp.matrix import Entries, Limits, MatrixForm, Solution
from flowmodels.lp.simplex import Basis, ExactSimplex
from flowmodels.lp.solver import Solver
from flowmodels.proof.linear import primal_faults, solution_faults
from tests.export.solvers import by_cbc, by_glpk, by_highs, by_pulp, by_pyomo, by_script
from tests.lp.programs import random_program


@cache
def solved(count, integer=False):
    programs = (random_program(seed, integer=integer) for seed in range(count))
    return [(lp, status, value, Solver(Trace()).solve(lp.matrix_form)) for lp, status, value in programs]


def near(value):
    return pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize("integer", [False, True])
def test_the_solution_is_scipys_and_is_proved(integer):
    seen = Counter()
    for lp, status, value, found in solved(120, integer):
        assert found.status == status
        assert value is None or float(found.x.dot(lp.matrix_form.objective)) == near(value)
        by_branching = found.duals is None and status != "unbounded"
        assert bool(list(solution_faults(lp.matrix_form, found))) == by_branching
        assert found.x is None or not list(primal_faults(lp.matrix_form, found.x))
        seen[status, by_branching] += 1
    assert min(seen[status, False] for status in ("optimal", "infeasible", "unbounded")) >= 3
    assert seen["optimal", True] >= 10 if integer else not seen["optimal", True]


def test_the_exact_simplex_takes_free_variables_without_help():
    for lp, _, value, _ in solved(120):
        simplex = ExactSimplex(lp.matrix_form, Trace())
        simplex.start_from(Basis({}, ()))
        found = simplex.optimise()
        assert (found and float(found[0].dot(lp.matrix_form.objective))) == near(value)


def test_no_solution_proves_a_false_status_or_survives_a_change_of_value():
    rng, changed = np.random.default_rng(0), 0
    for lp, status, _, found in solved(120):
        form = lp.matrix_form
        x, y = (Vector(rng.integers(-2, 3, size)) for size in (form.column_count, form.row_count))
        claims = [Solution(other, found.x or x, duals, ray) for other in Status if other != status
                  for duals in (found.duals, y) for ray in (found.ray, x)
                  if other in ("optimal", "infeasible", "unbounded")]  # fmt: skip
        if status == "optimal" and x.dot(form.objective):
            claims.append(replace(found, x=found.x + x * Fraction(1, 10**30)))
            changed += 1
        assert all(list(solution_faults(form, claim)) for claim in claims)
    assert changed > 30


@pytest.mark.parametrize("integer", [False, True])
def test_every_export_gives_the_optimum(integer, tmp_path):
    optima = [(lp, value) for lp, _, value, _ in solved(120, integer)[:25] if value is not None]
    assert len(optima) > 10
    readers = [by_highs, *([by_cbc, by_glpk] if shutil.which("cbc") and shutil.which("glpsol") else [])]
    for lp, value in optima:
        floats, is_maximum = FloatProgram(lp), lp.objective.maximise
        assert by_pulp(in_pulp.build(floats)) == near(value)
        assert by_pyomo(in_pyomo.build(floats)) == near(value)
        for library in ("pulp", "pyomo"):
            assert by_script(as_script(library, floats, [])) == near(value), as_script(library, floats, [])
        (tmp_path / "a.lp").write_text(as_lp(floats, []))
        (tmp_path / "a.mps").write_text(as_mps(floats, [], negated=is_maximum))
        for read in readers:
            assert read(tmp_path / "a.lp") == near(value), as_lp(floats, [])
            assert read(tmp_path / "a.mps") == near(-value if is_maximum else value), read


def test_the_dual_is_derived_from_the_blocks():
    lp = next(
        lp
        for lp, *_ in solved(120)
        if not lp.objective.maximise
        and lp.variable_blocks["buy"].lower == 0
        and lp.variable_blocks["trade"].upper
    )
    text = " ".join(documents.as_text(documents.Account(lp, ()), None).split())
    assert "Σ[o ∈ with(g)] s[o] x[o] + 2 [g ∈ X] t[g] ≥ n[g] for g ∈ G" in text
    assert "s[o] y[j] + v[i] − p[o] m − z[o] ≤ p[o] for o = (i, j) ∈ O" in text
    assert "2 y[g] [g ∈ X] − r[g] = v[g] [g ∈ X] for g ∈ G" in text


def test_the_checker_wants_whole_finite_exact_values_and_a_ray_that_improves():
    def vectors(*parts):
        return (Vector.of(part) for part in parts)

    none = Entries(np.zeros(0, int), np.zeros(0, int), Vector.of([]))
    columns, rows = Limits(*vectors([0, 0], [math.inf, 5])), Limits(*vectors([], []))
    form = MatrixForm(True, Vector.of([0, 1]), columns, none, rows, np.array([True, False]))
    half = Fraction(1, 2)
    assert not list(primal_faults(form, Vector.of([1, half])))
    for x in (None, Vector(np.ones(2)), *vectors([half, 1], [1], [math.inf, 1])):
        assert list(primal_faults(form, x))
    for ray in vectors([1, 0], [0, half]):
        assert list(solution_faults(form, Solution(Status.UNBOUNDED, Vector.of([1, 1]), ray=ray)))
