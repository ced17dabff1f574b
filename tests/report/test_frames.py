"""What the player, the slider and the proof's table say, against the results themselves."""

from fractions import Fraction

import pytest

import flowmodels as fm
from flowmodels.models.table import state_problem
from flowmodels.proof.prices import terms
from flowmodels.report.page import steps
from flowmodels.report.page.levels import level_frame, levels_of
from flowmodels.report.page.proof import bound_table
from flowmodels.report.page.steps import step_frames
from tests.report.subjects import solved
from tests.solving.networks import SOLVERS, cases

FLOW, RESIDUAL = "Flow, after this step", "Residual network, before this step"
# Two sources and a limited node, so that the steps speak of another network than this.
REDUCED = fm.Network(
    [("p", "a", 4), ("q", "a", 3), ("q", "b", 5), ("a", "b", 2), ("a", "t", 3), ("b", "t", 9)],
    node_capacity={"b": 6},
    source=["p", "q"],
    sink="t",
)


def arcs_of(scene, feature=None):
    def name(node):
        return " ".join(scene.nodes[node].name)

    shown = [arc for arc in scene.arcs if not arc.hidden and (feature is None or feature in arc.features)]
    return {(name(arc.tail), name(arc.head)): arc.label[0] for arc in shown}


@pytest.mark.parametrize(
    "method",
    [
        m
        for m in fm.methods()
        if m.readable and m.guarantee != "estimate" and not (m.finds_routes or m.is_on_tableau)
    ],
    ids=lambda m: m.name,
)
def test_every_method_is_played_to_a_flow_of_its_value(method):
    problem = "max-flow" if method.obstacle(state_problem(REDUCED)) is None else "min-cost"
    result = SOLVERS[problem](REDUCED, method=method.name, steps=True)
    frames = step_frames(result)
    assert ["\n".join(frame.lines) for frame in frames] == [step.text for step in result.steps]
    flows = arcs_of(frames[-1].scenes[FLOW])
    assert (flows["a", "t"], flows["b", "t"], flows["b (in)", "b"]) == ("3/3", "6/9", "6/6")


def test_a_path_is_lit_in_the_residual_network_in_which_it_was_found():
    frames = step_frames(solved("lower-bounds", steps=True))
    frame = next(frame for frame in frames if "s → a ← c → t" in frame.lines[0])
    assert arcs_of(frame.scenes[RESIDUAL], "highlight") == {("s", "a"): "2", ("a", "c"): "1", ("c", "t"): "1"}
    assert ("a", "c") in arcs_of(frame.scenes[RESIDUAL], "dashed")
    assert arcs_of(frame.scenes[FLOW], "highlight") == {
        ("s", "a"): "5/6",
        ("c", "a"): "0/2",
        ("c", "t"): "1/1",
    }


def test_flow_taken_back_through_a_gain_is_counted_where_it_arrived():
    net = fm.Network([fm.Arc("s", "t", 3, gain=2)])
    residual = step_frames(fm.max_flow(net, steps=True))[-1].scenes[RESIDUAL]
    assert [arc.label for arc in residual.arcs if not arc.hidden] == [("6", "×0.5")]


def test_labels_and_excesses_stand_by_their_nodes():
    net = fm.Network([("s", "a", 5), ("a", "t", 4)])
    frames = step_frames(fm.max_flow(net, method="preflow-fifo", steps=True))
    frame = next(frame for frame in frames if "Push 4 along a → t" in frame.lines[0])
    assert [node.label for node in frame.scenes[FLOW].nodes] == [("3",), ("1", "e = 1"), ("0",)]


def test_each_end_of_an_interval_starts_again_from_no_flow():
    net = fm.Network([("s", "t", [2, 7])])
    labels = [arcs_of(frame.scenes[FLOW])["s", "t"] for frame in step_frames(fm.max_flow(net, steps=True))]
    assert list(dict.fromkeys(labels)) == ["0/2", "2/2", "0/7", "7/7"]


def test_the_matrix_and_the_merged_network_shrink():
    frames = step_frames(solved("kalidasan-4-1", method="path-reduction", steps=True))
    heights = [len(frame.table.rows) for frame in frames if frame.table]
    assert heights[0] == 7 > heights[-1]
    frames = step_frames(solved("munapo-kite", method="route-merging", steps=True))
    assert arcs_of(frames[1].scenes["Merged network"]) == {("i", "l"): "21"}


def test_fuzzy_labelling_shows_its_own_labels():
    frames = step_frames(solved("kumar-kaur", method="kumar-kaur", steps=True))
    assert ("[(15, 30, 45), 1]",) in [node.label for node in frames[2].scenes["Network"].nodes]


def test_a_long_run_keeps_its_first_steps_and_its_last(monkeypatch):
    monkeypatch.setattr(steps, "MOST_STEPS", 3)
    result = fm.max_flow(REDUCED, method="preflow-fifo", steps=True)
    frames = step_frames(result)
    assert [frame.number for frame in frames] == [1, 2, len(result.steps)]
    assert arcs_of(frames[-1].scenes[FLOW])["b", "t"] == "6/9"


def test_the_slider_stops_at_each_bend_and_moves_the_cut():
    result = solved("fuzzy-bend")
    assert {0, Fraction(1, 20), Fraction(2, 3), Fraction(1, 7), 1} <= set(
        levels_of(result.value, Fraction(1, 7))
    )
    cuts = [level_frame(result.instance, result.value, alpha).scenes["Low end"] for alpha in (0, 1)]
    assert [arcs_of(scene, "cut") for scene in cuts] == [{("s", "m"): "2/2"}, {("m", "t"): "5/5"}]


@pytest.mark.parametrize("gains", [False, True])
@pytest.mark.parametrize("problem", SOLVERS)
def test_the_terms_of_the_proof_add_up_to_the_value(problem, gains):
    results = [SOLVERS[problem](net) for _, net in cases(25, problem, gains=gains)]
    optimal = [result for result in results if result.status == "optimal"]
    assert any(len(terms(result.instance, result.certificate).arcs) for result in optimal)
    for result in optimal:
        *rows, total = bound_table(result).rows
        assert all(Fraction(amount) * Fraction(weight) == Fraction(term) for _, amount, weight, term in rows)
        assert sum(Fraction(row[-1]) for row in rows) == Fraction(total[-1]) == result.value
