from fractions import Fraction
from math import inf

import pytest

from combinatorial import Trace, Triangle, dinic, kumar_2009, kumar_kaur
from combinatorial.papers.fuzzy_labelling.triangle import non_negative_difference, ordinary_difference
from tests.algorithms.networks import named
from tests.benchmarks.heuristics import FAMILIES, draw, ranks_2009
from tests.papers.graphs import assert_proved, awkward, case, spelled

PATHS = ["1-3-5", "1-2-3-4-5", "1-2-5", "1-3-2-5", "1-4-5"]


def run(method, name, *terminals):
    graph, capacities = case(name, *terminals)
    trace = Trace(steps=True)
    return graph, method(graph, [Triangle(*points) for points in capacities], trace=trace), trace.steps


def test_the_papers_example():
    graph, estimate, steps = run(kumar_kaur, "kumar-kaur", "1", "5")
    assert [spelled(graph, path) for path, _ in estimate.paths] == PATHS
    assert [amount for _, amount in estimate.paths] == [Triangle(10, 20, 30), *[Triangle(5, 10, 15)] * 4]
    assert estimate.value == Triangle(30, 60, 90)
    assert min(residual.a for residual in estimate.residuals.values()) == 0
    labels = [step.labels for step in steps if step.kind == "label"]
    assert labels[:2] == [{"3": "[(15, 30, 45), 1]"}, {"5": "[(10, 20, 30), 3]"}]
    assert next(step for step in steps if step.kind == "path").table.rows == (
        ("1 → 3", "(5, 10, 15)", "(10, 20, 30)"),
        ("3 → 5", "(0, 0, 0)", "(10, 20, 30)"),
    )
    assert "(x - 30)/30 for 30 ≤ x ≤ 60; 1 at x = 60; (90 - x)/30 for 60 ≤ x ≤ 90" in steps[-1].text


def test_the_residuals_of_2009():
    graph, estimate, _ = run(kumar_2009, "kumar-kaur", "1", "5")
    residuals = {spelled(graph, pair): str(residual) for pair, residual in estimate.residuals.items()}
    assert [residuals[pair] for pair in ("1-3", "2-5", "5-2")] == [
        "(-50, 0, 50)",
        "(-35, 10, 55)",
        "(-20, 20, 60)",
    ]
    assert [spelled(graph, path) for path, _ in estimate.paths] == PATHS
    assert estimate.value == Triangle(0, 60, 120)
    assert "negative part" in estimate.notes[-1]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_rank_of_the_2009_answer_is_the_maximum_flow_on_ranks(family):
    for seed in range(100):
        ((rank, optimum),) = ranks_2009(*draw(family, seed))
        assert rank == optimum > 0


def test_ranking_overfills_an_arc():
    assert run(kumar_kaur, "fuzzy-bend")[1].value == Triangle(2, 6, 7)


def test_ties_go_to_the_lower_number_whatever_the_input_order():
    graph = named([("s", "10", 1), ("s", "9", 1), ("10", "t", 1), ("9", "t", 1)])
    assert [spelled(graph, path) for path, _ in kumar_kaur(graph).paths] == ["s-9-t", "s-10-t"]


def test_the_two_subtractions():
    left, right = Triangle(4, 5, 9), Triangle(2, 6, 7)
    assert ordinary_difference(left, right) == Triangle(-3, -1, 7)
    assert non_negative_difference(left, right) == Triangle(0, 0, 2)


@pytest.mark.parametrize(
    ("triangle", "text"),
    [
        (Triangle(3, 3, 3), "μ(x) = 1 at x = 3; 0 elsewhere"),
        (Triangle(-2, 1, 1), "μ(x) = (x + 2)/3 for -2 ≤ x ≤ 1; 1 at x = 1; 0 elsewhere"),
        (Triangle(0, 0, Fraction(1, 3)), "μ(x) = 1 at x = 0; (1/3 - x)/(1/3) for 0 ≤ x ≤ 1/3; 0 elsewhere"),
    ],
)
def test_membership_never_divides_by_zero(triangle, text):
    assert triangle.membership() == text


@pytest.mark.parametrize("method", [kumar_kaur, kumar_2009])
def test_a_run_that_would_take_two_billion_paths_is_stopped(method):
    outer = [(*pair, 10**9) for pair in ("sa", "sb", "at", "bt")]
    lures = [(*pair, inf) for pair in ("ap", "pa", "bq", "qb")]
    estimate = method(named([*outer, *lures, ("p", "q", 1)]))
    assert "had not ended" in estimate.notes[0]
    assert estimate.value.b == len(estimate.paths)


@pytest.mark.parametrize(
    "triangle", [Triangle(3, 2, 4), Triangle(-1, 0, 1), Triangle(1, 2, inf), Triangle(0.5, 1, 2)]
)
def test_bad_triangles_are_refused(triangle):
    with pytest.raises(ValueError, match=r"arc 0|capacity\[0\]"):
        kumar_kaur(named([("s", "t", 1)]), [triangle])


@pytest.mark.parametrize("method", [kumar_kaur, kumar_2009])
@pytest.mark.parametrize("seed", range(150))
def test_on_crisp_numbers_it_is_ford_and_fulkerson(method, seed):
    graph = awkward(seed)
    estimate, optimum = method(graph, trace=Trace(steps=True)), dinic(graph).value
    if optimum is None:
        assert_proved(graph, estimate.unbounded)
    else:
        assert estimate.value == Triangle(optimum, optimum, optimum)
