"""The papers' methods as a user of `flowmodels` meets them."""

import random
from fractions import Fraction
from math import inf

import pytest

import flowmodels as fm
from tests.papers.graphs import case_arcs

ADAPTED = ["path-reduction", "kumar-kaur", "kumar-2009"]


def solved(name, method, **options):
    return fm.max_flow(fm.Network(case_arcs(name)), method=method, **options)


def test_an_optimal_replay_has_the_papers_paths_and_a_cut():
    result = solved("kalidasan-5-1", "path-reduction")
    assert (result.status, result.value, result.notes) == ("optimal", (30, 60), ())
    assert [("".join(path.nodes), path.flow) for path in result.low.paths] == [
        ("sbt", 10),
        ("sbct", 5),
        ("sat", 10),
        ("sct", 5),
    ]
    assert list(result.cut.source_side) == ["s"]


@pytest.mark.parametrize(("name", "low"), [("replay-trap", 4), ("nested-intervals", 0)])
def test_a_low_end_with_no_flow_behind_it_is_an_estimate(name, low):
    result = solved(name, "path-reduction")
    assert (result.status, result.value, result.optimum) == ("estimate", (4, 10), (low, 10))
    assert (result.low.flows, result.high.status) == (None, "optimal")
    assert "remark 5.1" in result.notes[-1]
    assert solved(name, "path-reduction-repaired").value == (low, 10)


def test_a_replay_that_falls_short_says_so():
    arcs = [("s", "a", [4, 10]), ("a", "t", [0, 10]), ("a", "b", [5, 6]), ("b", "t", [5, 7])]
    result = fm.max_flow(fm.Network(arcs), method="path-reduction")
    assert (result.status, result.value, result.optimum, result.gap) == ("feasible", (0, 10), (4, 10), 4)
    assert "replays" in result.notes[-1]


def test_a_fuzzy_answer_is_an_estimate_only_where_it_overfills():
    network = fm.Network([("s", "a", (4, 5, 6)), ("a", "t", (1, 7, 9))])
    results = [fm.max_flow(network, method="path-reduction", alpha=alpha) for alpha in (None, 0.5, 0.6)]
    assert [result.status for result in results] == ["estimate", "estimate", "optimal"]
    assert "lower capacity at α = 0 is 1" in results[0].notes[-1]


def test_fuzzy_paths_are_functions_of_the_level():
    result = solved("kalidasan-6-1", "path-reduction")
    assert (result.status, result.value.low, result.value.high) == ("optimal", (30, 60), (90, 60))
    assert "s → b → t with [10 + 10α, 30 - 10α]" in result.notes[0]


def test_an_estimate_stands_beside_the_optimum():
    result = solved("fuzzy-bend", "kumar-kaur")
    assert (result.status, result.value.cut(1), result.optimum.cut(1)) == ("estimate", (6, 6), (5, 5))
    assert "not the α-cut answer" in result.notes[-1]
    assert not any("not the α-cut" in note for note in solved("kumar-kaur", "kumar-kaur").notes)


@pytest.mark.parametrize("method", ADAPTED)
def test_one_level_is_a_cut_of_the_whole(method):
    whole = solved("kumar-kaur", method).value
    assert solved("kumar-kaur", method, alpha=0.25).value == whole.cut(0.25)


@pytest.mark.parametrize("name", ["kalidasan-5-1", "fuzzy-trapezoid"])
def test_labelling_refuses_what_is_no_triangle(name):
    with pytest.raises(fm.MethodError, match=r"only triangles.*lp"):
        solved(name, "kumar-kaur")


@pytest.mark.parametrize("method", ADAPTED)
@pytest.mark.parametrize("other", [2, (1, 2, 3)])
def test_unbounded_is_as_the_lp_says(method, other):
    network = fm.Network([("s", "a", inf), ("a", "t", inf), ("s", "t", other)])
    result = fm.max_flow(network, method=method)
    assert (result.status, result.value) == ("unbounded", fm.max_flow(network).value)
    assert result.ray[0].nodes == ("s", "a", "t")


def test_only_the_upper_end_is_unbounded():
    result = fm.max_flow(fm.Network([("s", "a", [3, inf]), ("a", "t", inf)]), method="path-reduction")
    assert (result.status, result.value) == ("unbounded", (3, None))


@pytest.mark.parametrize("seed", range(25))
def test_with_several_terminals_node_limits_and_supplies(seed):
    rng = random.Random(seed)

    def triangle():
        return tuple(sorted(Fraction(rng.randint(0, 20), 2) for _ in range(3)))

    pairs = ["sa", "rb", "at", "bu", "ac", *((rng.choice("srabct"), rng.choice("sabctu")) for _ in range(7))]
    network = fm.Network(
        [(*pair, triangle()) for pair in pairs], supply={"c": 2}, node_capacity={"a": triangle()}
    )
    best, replayed, estimate = (
        fm.max_flow(network, ["s", "r"], ["t", "u"], method=method, steps=True)
        for method in ("path-reduction-repaired", "path-reduction", "kumar-kaur")
    )
    assert estimate.optimum == best.value
    is_flow = replayed.status != "estimate"
    assert (replayed.status == "optimal") == (is_flow and replayed.value == best.value)
    assert is_flow != any("remark 5.1" in note for note in replayed.notes)
    for alpha in {*best.value.alpha, *replayed.value.alpha}:
        (low, high), (least, most) = replayed.value.cut(alpha), best.value.cut(alpha)
        assert high <= most and (low <= least or not is_flow)
