from fractions import Fraction

import highspy
import pulp
import pyomo.environ as pyo
import pytest

import flowmodels as fm
from flowmodels.lp.solver import Solver
from flowmodels.proof.flows import flow_faults, value_of
from tests.export.building import TWO_ROUTES, add, build
from tests.export.solvers import by_pulp, by_pyomo, near
from tests.models.problems import CASES, awkward_network, random_models
from tests.solving.networks import SOLVERS

SOLVE = {"pulp": by_pulp, "pyomo": by_pyomo}

pytestmark = [pytest.mark.parametrize("library", SOLVE), pytest.mark.filterwarnings("ignore:The lower bound")]


def test_every_variant_gives_the_optimum_and_reads_back_exactly(library):
    for model, result in random_models():
        built = build(model, library)
        assert SOLVE[library](built) == near(result.value), str(model)
        if result.value is not None:
            flows = model.flows(built)
            assert not list(flow_faults(result.instance, flows))
            assert value_of(result.instance, flows) == result.value


def test_via_goes_through_the_library_and_is_exact(library, monkeypatch):
    starts, solve_from = [], Solver.solve_from
    monkeypatch.setattr(Solver, "solve_from", lambda *given: starts.append(given) or solve_from(*given))
    optima = 0
    for _, result in random_models()[:30]:
        network = result.network
        sides = (list(result.sources), list(result.sinks))
        found = SOLVERS[result.problem](network, *sides, via=library)
        assert (found.status, found.value, found.method) == (result.status, result.value, f"lp-{library}")
        optima += found.value is not None
    assert len(starts) >= optima > 10


def test_a_shared_capacity(library):
    model = fm.formulate(TWO_ROUTES)
    built = build(model, library)
    flow = model.variables(built)
    add(built, "shared", 3 * flow["s", "a"] + flow[2] <= 7)
    assert SOLVE[library](built) == near(Fraction(13, 3))
    assert model.flows(built) == [Fraction(4, 3), Fraction(4, 3), 3, 3]
    assert fm.check(TWO_ROUTES, "s", "t", model.flows(built)).value == Fraction(13, 3)


def test_a_binary_choice(library):
    model = fm.formulate(TWO_ROUTES)
    built = build(model, library)
    flow = model.variables(built)
    if library == "pulp":
        use_a = built.add_variable("use_a", cat="Binary")
    else:
        built.use_a = use_a = pyo.Var(within=pyo.Binary)
    add(built, "only_a", flow["s", "a"] <= 5 * use_a)
    add(built, "only_b", flow["s", "b"] <= 3 * (1 - use_a))
    assert SOLVE[library](built) == near(4)
    assert model.flows(built) == [4, 4, 0, 0]


def test_a_budget_with_unround_gains_reads_back_as_a_flow(library):
    arcs = [fm.Arc(node, node + 1, 100, gain=Fraction(9973 - node, 10007)) for node in range(8)]
    model = fm.formulate(fm.Network(arcs), 0, 8)
    built = build(model, library)
    add(built, "budget", sum(1.37 * flow for flow in model.variables(built)) <= 91.3)
    value, flows = SOLVE[library](built), model.flows(built)
    assert all(flows[arc] * arcs[arc].gain == flows[arc + 1] for arc in range(7))
    assert value == near(flows[7] * arcs[7].gain)


@pytest.mark.parametrize(
    ("floats", "flows"),
    [
        ([4.000000000000001, 3.9999999999999996, -0.0, 1e-17], [4, 4, 0, 0]),
        ([3.9999999, 4.0000001, 3, 3], [4, 4, 3, 3]),
        # Not noise, so the checker must get to see it.
        ([4.5, 4.5, 1, 1], [4.5, 4.5, 1, 1]),
        ([2, 1, 0, 0], [2, 1, 0, 0]),
    ],
)
def test_noise_is_taken_out_and_faults_are_not(library, floats, flows):
    model = fm.formulate(TWO_ROUTES)
    built = build(model, library)
    SOLVE[library](built)
    for variable, value in zip(model.variables(built), floats, strict=True):
        if library == "pulp":
            variable.varValue = value
        else:
            variable.set_value(value, skip_validation=True)
    assert model.flows(built) == flows


def test_no_solution_is_no_flow(library):
    model = fm.formulate(fm.read(CASES / "lower-infeasible.csv"), "s", "t")
    built = build(model, library)
    with pytest.raises(fm.InputError, match="no solution"):
        model.flows(built)
    assert SOLVE[library](built) is None
    with pytest.raises(fm.InputError, match="no solution"):
        model.flows(built)


def test_variables_by_arc(library):
    model = fm.formulate(fm.Network([("s", "t", 1), ("s", "t", 2), ("s", "a", 3), ("s", "s", 4)]), "s", "t")
    built = build(model, library)
    flow = model.variables(built)
    assert len(flow) == 4 and flow["s", "t", 1] is flow[1] and flow["s", "a"] is flow[2]
    assert flow[1].name == {"pulp": "flow_s_t_2", "pyomo": "flow[s,t,1]"}[library]
    for arc, message in (
        (("s", "t"), "2 parallel"),
        (("t", "s"), "no arc"),
        (("s", "x"), "not in"),
        ("s", "as"),
    ):
        with pytest.raises(fm.InputError, match=message):
            flow[arc]
    with pytest.raises(fm.InputError, match="another model"):
        fm.formulate(TWO_ROUTES).variables(built)
    with pytest.raises(fm.InputError, match="to_pulp"):
        model.flows([1, 2, 3, 4])


def test_awkward_names_do_not_collide(library):
    network = awkward_network()
    model = fm.formulate(network)
    built = build(model, library)
    assert len({variable.name for variable in model.variables(built)}) == network.arc_count
    assert SOLVE[library](built) == near(fm.max_flow(network).value)


def test_the_model_is_the_librarys_own_kind(library, tmp_path):
    built = build(fm.formulate(TWO_ROUTES), library)
    if library == "pulp":
        assert built.sense == pulp.LpMaximize and built.get_constraint_by_name("balance_a") is not None
        build(fm.formulate(awkward_network()), library).writeLP(str(tmp_path / "model.lp"))
        assert highspy.Highs().readModel(str(tmp_path / "model.lp")) == highspy.HighsStatus.kOk
    else:
        assert isinstance(built, pyo.ConcreteModel) and list(built.balance) == ["a", "b"]
        built.capacity["a", "t"] = 1
        assert by_pyomo(built) == 4


@pytest.mark.parametrize(
    ("file", "caution"),
    [
        ("finite-1e25.csv", "capacities are written as rows"),
        ("gain-tiny.csv", "multiplied by 100,"),
        ("barely-infeasible.csv", "multiplied by 100,"),
        ("past-int64.csv", "round 9000000000000000001"),
        ("tiny.csv", "within 1e-7"),
    ],
)
def test_hard_numbers_are_rescued_and_never_silently(library, file, caution):
    network = fm.read(CASES / file)
    model, result = fm.formulate(network, "s", "t"), fm.max_flow(network, "s", "t")
    with pytest.warns(UserWarning, match=caution):
        built = build(model, library)
    assert SOLVE[library](built) == near(result.value)
    assert fm.max_flow(network, "s", "t", via=library).value == result.value


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"capacity": 10**400}, "arc s → a: its capacity, 1.00000e.400, is too large"),
        ({"capacity": 10**28}, "capacity, .* too large"),
        ({"capacity": "1e-400"}, "capacity, .* too small"),
        ({"capacity": "inf", "lower": 10**20}, "lower bound, .* too large"),
        ({"capacity": 1, "gain": "1e-30"}, "gain, .* too small"),
        ({"capacity": 1, "gain": "1e30"}, "gain, .* too large"),
    ],
)
def test_numbers_that_a_solver_would_misread_are_refused(library, fields, message):
    network = fm.Network([fm.Arc("s", "a", **fields), ("a", "t", 1)])
    with pytest.raises(fm.InputError, match=message):
        build(fm.formulate(network), library)
    with pytest.raises(fm.MethodError, match=message):
        fm.max_flow(network, via=library)


def test_the_bounds_of_an_arc_in_no_row_still_count(library):
    network = fm.Network([("s", "t", 1), fm.Arc("s", "s", [1, 3], lower=2)])
    with pytest.warns(UserWarning, match="s → s is above its capacity"):
        built = build(fm.formulate(network, end="low"), library)
    assert SOLVE[library](built) is None
