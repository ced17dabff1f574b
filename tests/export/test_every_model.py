"""Ranges, allowances, signed arcs, fixed charges and commodities, in every form that a model can take."""

import re
from collections import Counter
from fractions import Fraction
from functools import cache
from xml.etree import ElementTree

import pyomo.environ as pyo
import pytest

import flowmodels as fm
from flowmodels.export.contents import Contents
from flowmodels.modelling import html_sections
from flowmodels.report.page.document import report_html
from tests.export.algebra import optimum, written_out
from tests.export.latex import assert_compiles, needs_pdflatex
from tests.export.solvers import by_cbc, by_glpk, by_highs, by_pulp, by_pyomo, by_script, needs_solvers
from tests.models import commodity_definitions, definitions
from tests.models.test_commodities import bridge

pytestmark = pytest.mark.filterwarnings("ignore:This model maximises", "ignore:HiGHS reads a bound")

FAMILIES = {
    "plain": lambda: definitions.problems(24),
    "gains": lambda: definitions.problems(12, gains=True),
    "charges": lambda: definitions.problems(14, charges=True),
    "commodities": lambda: commodity_definitions.problems(24),
    "commodities with gains": lambda: commodity_definitions.problems(10, gains=True),
    "special": lambda: SPECIAL,
}
ODD = ["a b", "a_b", "$\\x", "é", "'\"", (1, 2), 7, "x" * 80]
SPECIAL = [
    ([fm.Arc(0, 1, 3, cost=-2), fm.Arc(1, 0, 5, lower=1, cost=1)], {}, {"problem": "circulation"}),
    ([fm.Arc(0, 1, 3, cost=1)], {"supply": {0: 2}}, {"allow": "shortage"}),
    ([fm.Arc(0, 1, 3, cost=1)], {"commodities": {"idle": {}}}, {"allow": "shortage"}),
    ([fm.Arc(0, 1, 3, cost=1)], {"commodities": {"idle": {}}}, {"problem": "max-flow"}),
    (
        [fm.Arc(0, 1, 10**25), fm.Arc(1, 2, 4)],
        {"commodities": {"k": {0: 1, 2: -1}}},
        {"problem": "max-concurrent"},
    ),
    (
        [fm.Arc(0, 1, 3)],
        {"nodes": range(4), "commodities": {"k": {2: 1, 3: -1}}},
        {"problem": "max-concurrent"},
    ),
]


def odd_names():
    arcs = [fm.Arc(name, "y" * 80, 2, cost=place) for place, name in enumerate(ODD)] * 2
    return fm.Network(arcs, commodities={name: {name: 3, "y" * 80: -3} for name in ODD})


@cache
def models(family):
    """Each with its result."""
    found = []
    for arcs, data, question in FAMILIES[family]():
        net = fm.Network(arcs, **data)
        try:
            found.append((fm.formulate(net, **question), fm.solve(net, **question)))
        except fm.InputError as error:
            assert re.search("does not balance|no cheapest one|the problem is unbounded", str(error))
    assert sum(result.status == "optimal" for _, result in found) > 3
    return found


def near(result):
    return None if result.status != "optimal" else pytest.approx(float(result.value), rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("family", FAMILIES)
def test_libraries_scripts_and_files_give_the_optimum(family, tmp_path):
    for model, result in models(family):
        assert by_pulp(model.to_pulp()) == near(result)
        assert by_pyomo(model.to_pyomo()) == near(result)
        for library in ("pulp", "pyomo"):
            assert by_script(model.to_text("py", via=library)) == near(result), model.to_text(
                "py", via=library
            )
        for path in (tmp_path / "model.lp", tmp_path / "model.mps"):
            model.write(path)
            assert by_highs(path) == near(result)


@needs_solvers
@pytest.mark.parametrize("family", FAMILIES)
def test_cbc_and_glpk_find_the_optimum(family, tmp_path):
    for model, result in models(family):
        for path in (tmp_path / "model.lp", tmp_path / "model.mps") if result.status == "optimal" else ():
            is_negated = path.suffix == ".mps" and result.instance.maximises
            model.write(path, minimizing=is_negated)
            for solver in (by_cbc, by_glpk):
                assert solver(path) * (-1 if is_negated else 1) == near(result)


@pytest.mark.parametrize("family", list(FAMILIES)[:-1])
def test_the_printed_program_and_its_dual_give_the_optimum(family):
    for model, result in models(family):
        primal = written_out(model, "Written out")
        if result.instance.has_charges:
            assert optimum(*primal, whole="x") == near(result)
            dual = optimum(*written_out(model, "The dual of the relaxation, written out"))
            assert dual == pytest.approx(optimum(*primal))
            assert "has no dual of its own" in " ".join(str(model).split())
            assert str(model).split("\n")[0].endswith("as a mixed-integer program")
        else:
            assert optimum(*primal) == near(result)
            assert optimum(*written_out(model, "The dual, written out")) == near(result), str(model)


@pytest.mark.parametrize("family", FAMILIES)
def test_no_symbol_stands_for_two_things(family):
    for model, _ in models(family):
        program = model._program
        uses, blocks = Contents(program), program.variable_blocks.values()
        symbols = [each.symbol for each in (*uses.indices, *uses.parameters, *blocks)]
        symbols += [each.letter for each in uses.sets]
        symbols += [each.upper_dual.symbol for each in blocks if each.upper is not None]
        symbols += [rows.dual.symbol for name, rows in program.row_blocks.items() if name != "amount"]
        assert max(Counter(symbols).values()) == 1, symbols
        ElementTree.fromstring("<div>" + "".join(html_sections(model).values()) + "</div>")


@needs_pdflatex
def test_latex_compiles(tmp_path):
    chosen = [fm.formulate(odd_names()), *(model for family in FAMILIES for model, _ in models(family)[:6])]
    assert_compiles(chosen, tmp_path)


def test_commodities_print_as_in_a_textbook():
    text = " ".join(str(fm.formulate(bridge(), problem="max-concurrent")).split())
    for part in (
        "6 nodes, 6 arcs and 2 commodities.",
        "maximise λ subject to Σ[a ∈ out(v)] x[k,a] − Σ[a ∈ in(v)] x[k,a] − b[k,v] λ = 0 for k ∈ K, v ∈ N",
        "Σ[k ∈ K] x[k,a] − f[a] = 0 for a ∈ A",
        "x[coal,p,m] + x[coal,p,x] − 6 λ = 0 balance at coal,p",
        "y[k,i] − y[k,j] + m[a] ≥ 0 for k ∈ K, a = (i, j) ∈ A −Σ[k ∈ K, v ∈ N] b[k,v] y[k,v] ≥ 1",
    ):
        assert part in text


def test_commodities_may_have_any_names(tmp_path):
    model, result = fm.formulate(odd_names(), problem="min-cost"), fm.min_cost_flow(odd_names())
    assert by_script(model.to_text("py")) == by_script(model.to_text("py", via="pyomo")) == near(result)
    model.write(tmp_path / "model.lp")
    assert by_highs(tmp_path / "model.lp") == near(result)
    model.to_pulp().writeLP(str(tmp_path / "theirs.lp"))
    assert model.solve(model.to_pulp()).value == model.solve(model.to_pyomo()).value == result.value


@pytest.mark.parametrize("family", ["commodities", "commodities with gains"])
def test_an_unchanged_model_of_commodities_solves_to_the_same_answer(family):
    for place, (model, result) in enumerate(models(family)):
        own = model.solve(model.to_pulp() if place % 2 else model.to_pyomo())
        assert (own.status, own.value, own.is_flow) == (result.status, result.value, True)
        assert "You changed" not in str(own) and fm.to_dict(own, paths=True)


def test_a_commodity_takes_constraints_of_its_own():
    model = fm.formulate(bridge(), problem="min-cost")
    problem = model.to_pulp()
    flow = model.variables(problem)
    assert (flow["m", "n"].name, flow["coal", "m", "n"].name) == ("flow_m_n", "commodity_flow_coal_m_n")
    problem += 3 * flow.of("coal").into("n") <= 10, "dust"
    result = model.solve(problem)
    assert (result.value, result.duals["dust"]) == (Fraction(148, 3), Fraction(-5, 3))
    assert result.commodity_flows["coal"][2] == Fraction(10, 3) and "Flows by commodity" in str(result)
    with pytest.raises(fm.InputError, match="'cole' is not a commodity; those are coal and grain"):
        flow["cole", "m", "n"]


def test_a_commodity_is_told_from_a_parallel_arc():
    model = fm.formulate(fm.Network([(0, 1, 5), (0, 1, 6), (1, 0, 7)], commodities={0: {0: 1, 1: -1}}))
    problem = model.to_pulp()
    flow = model.variables(problem)
    assert (flow[0, 1, 1].name, flow[0, 0, 1, 1].name) == ("flow_0_1_2", "commodity_flow_0_0_1_2")
    with pytest.raises(fm.InputError, match=r"write flow.of\(0\)\[1, 0\]"):
        flow[0, 1, 0]


def test_a_changed_parameter_changes_the_pyomo_model():
    model = fm.formulate(bridge(), problem="max-concurrent")
    built = model.to_pyomo()
    assert isinstance(built.multiple, pyo.Var) and model.solve(built).value == Fraction(7, 6)
    built.supply["grain", "q"], built.supply["grain", "y"] = 1, -1
    assert model.solve(built).value == 2
    model = fm.formulate(fm.Network([fm.Arc("s", "t", 9, min_if_used=2)]))
    built = model.to_pyomo()
    built.most_if_used["s", "t"] = 4
    assert model.solve(built).value == 4


def test_no_linking_bound_gives_an_unbounded_problem_an_optimum():
    net = fm.Network([fm.Arc("s", "t", "inf", min_if_used=2)])
    assert fm.max_flow(net).status == "unbounded" and "no program to show" in report_html(fm.max_flow(net))
    with pytest.raises(fm.InputError, match="arc s → t has a fixed cost or a minimum, so its model needs"):
        fm.formulate(net)
