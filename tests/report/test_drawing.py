import math
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.report.drawing.geometry import NODE_RADIUS, along, clearance, crossings, sampled
from flowmodels.report.drawing.lettering import number_label, share_label
from flowmodels.report.drawing.plan import plan
from flowmodels.report.drawing.scene import scene_of
from flowmodels.report.drawing.view import result_view
from tests.report.subjects import elements, hostile_network, ladder, places, solved, texts
from tests.solving.networks import random_network

PIPES = fm.Network([("s", "a", 5), ("a", "t", 4)])
TEXTBOOK = ("kalidasan-4-1", "kumar-kaur", "lower-bounds", "gain-example", "parallel-arcs")


@pytest.fixture(scope="module", params=[*TEXTBOOK, 3, 4, 9])
def planned(request):
    case = request.param
    result = solved(case) if isinstance(case, str) else fm.max_flow(random_network(random.Random(case)))
    scene = scene_of(result_view(result))
    return scene, plan([scene])


def test_sources_are_leftmost_and_sinks_rightmost(planned):
    scene, layout = planned
    across = layout.places.real
    assert across[list(scene.sources)].max(initial=-math.inf) < np.delete(across, scene.sources).min()
    assert across[list(scene.sinks)].min() > np.delete(across, scene.sinks).max()


def test_no_label_touches_a_label_or_a_node(planned):
    _, layout = planned
    boxes = [box for box in (*layout.spots.of_arcs, *layout.spots.of_nodes, *layout.nodes) if box.half]
    for one, other in combinations(boxes, 2):
        assert clearance(np.array(one.centre - other.centre), one.half + other.half) > 0


def test_arcs_join_their_own_nodes_and_miss_the_others(planned):
    scene, layout = planned
    for arc, curve in zip(scene.arcs, layout.curves, strict=True):
        for node, box in enumerate(layout.nodes):
            room = clearance(sampled(curve) - box.centre, box.half, NODE_RADIUS)
            assert room.min() > 0
            assert (room[0] < 4) == (node == arc.tail)
            assert (room[-1] < 4) == (node == arc.head)


def test_parallel_and_opposite_arcs_are_apart(planned):
    scene, layout = planned
    middles = [along(curve, np.array(0.5)) for curve in layout.curves]
    for (one, here), (other, there) in combinations(zip(scene.arcs, middles, strict=True), 2):
        assert {one.tail, one.head} != {other.tail, other.head} or abs(here - there) > 15


def test_the_line_of_the_cut_crosses_the_arcs_between_its_sides_and_no_others():
    result = solved("kalidasan-4-1")
    layout = plan([scene_of(result_view(result))])
    tracks = map(sampled, layout.curves)
    crossed = [
        arc for arc, track in enumerate(tracks) if crossings(layout.cut_line, track[:-1], track[1:]).any()
    ]
    assert crossed == sorted((*result.cut.arcs, *result.cut.reverse_arcs))


def test_saturation_and_the_cut_show_without_colour():
    picture = fm.draw(fm.max_flow(PIPES))
    strokes = [path for path in elements(picture, "path") if path.get("fill") == "none"]
    cut_line, slack, full = strokes[:3]
    assert cut_line.get("stroke-dasharray")
    assert float(full.get("stroke-width")) > 2 * float(slack.get("stroke-width"))
    assert {"4/5", "4/4", "saturated", "minimum cut", "source side"} <= set(texts(picture))


def test_labels_show_bounds_gains_costs_and_node_data():
    arcs = [fm.Arc("s", "a", (4, 5, 7), lower=[1, 2], gain=0.9), fm.Arc("a", "t", math.inf, cost=-3)]
    shown = texts(fm.draw(fm.Network(arcs, supply={"a": 2}, node_capacity={"a": 8})))
    assert {"(4, 5, 7)", "min [1, 2], ×0.9, cost 0", "∞", "cost −3", "supply 2", "max 8"} <= set(shown)


@pytest.mark.parametrize(
    ("number", "label"),
    [
        (Fraction(271, 120), "271/120"),
        (Fraction(9150, 199), "≈45.98"),
        (Fraction("23403.47319"), "≈23403"),
        (1_000_000_007, "1000000007"),
        (10**17, "1e17"),
        (10**17 + 7, "≈1e17"),
        (10**5000, "1e5000"),
        (Fraction(-1, 10**12), "−1e−12"),
    ],
    ids=range(8),
)
def test_a_long_number_is_shortened_and_marked_if_that_changes_it(number, label):
    assert number_label(number) == label


def test_a_fraction_of_flow_is_bracketed():
    assert share_label(Fraction(1, 3), 2) == "(1/3)/2"


@pytest.mark.parametrize("unit", [1, 1e-9, 1e300])
def test_given_coordinates_keep_their_shape(unit):
    given = {"s": 3 + 0j, "a": 1 + 2j, "b": 2 + 0.5j, "t": 0j}
    arcs = [("s", "a", 5), ("s", "b", 6), ("a", "t", 7), ("b", "t", 8), ("t", "free", 9)]
    positions = {name: (z.real * unit, z.imag * unit) for name, z in given.items()}
    drawn = places(fm.draw(fm.Network(arcs, positions=positions)))
    scale = (drawn["s"] - drawn["t"]).real / 3
    assert scale > 0
    for name, z in given.items():
        assert drawn[name] - drawn["t"] == pytest.approx(z.conjugate() * scale, abs=0.5)
    assert min(abs(drawn["free"] - drawn[name]) for name in given) > 2 * NODE_RADIUS


def test_nodes_given_one_place_step_aside():
    drawn = places(fm.draw(fm.Network(PIPES.arcs, positions=dict.fromkeys("sat", (1, 1)))))
    assert min(abs(drawn[a] - drawn[b]) for a, b in combinations("sat", 2)) > 2 * NODE_RADIUS


def test_a_problem_and_its_answer_are_laid_out_alike():
    result = solved("gain-example")
    drawn = [places(fm.draw(subject)) for subject in (result.network, result)]
    for part in (np.real, np.imag):
        ranks = [
            np.unique([part(at[node]) for node in result.network.nodes], return_inverse=True)[1]
            for at in drawn
        ]
        assert ranks[0].tolist() == ranks[1].tolist()


def test_a_heuristics_flow_has_no_cut_and_names_the_optimum():
    picture = fm.draw(solved("greedy-trap", method="path-reduction"))
    assert "The optimum is 5" in picture.caption
    assert "minimum cut" not in texts(picture)


def test_a_large_network_shows_its_bottleneck_and_surroundings():
    picture = fm.draw(fm.max_flow(ladder(200, narrow=120)))
    names = [text for text in texts(picture) if text.startswith("('")]
    assert texts(picture).count("2/2") == 2
    assert {"('a', 120)", "('b', 121)", "('a', 119)", "('b', 122)"} <= set(names)
    assert f"{len(names)} of 404 nodes" in picture.caption
    assert len(names) < 20


def test_most_arcs_decides_what_is_large():
    net = ladder(3, narrow=1)
    assert "of 13 arcs" not in fm.draw(net).caption
    assert "of 13 arcs" in fm.draw(net, most_arcs=8).caption


def test_the_witness_and_the_ray_are_marked():
    scene = scene_of(result_view(solved("lower-infeasible")))
    assert [node.name for node in scene.nodes if "shaded" in node.features] == [("a",)]
    assert [arc.label for arc in scene.arcs if "highlight" in arc.features] == [("3",), ("9", "min 5")]
    assert "{a} must send 5 but can receive at most 3" in scene.caption
    scene = scene_of(result_view(solved("unbounded")))
    assert [arc.label for arc in scene.arcs if "highlight" in arc.features] == [("0/∞",), ("0/∞",)]


@pytest.mark.parametrize("flows", [[3, 3], {("s", "a"): 3, ("a", "t"): 3}, np.array([3.0, 3.0])])
def test_anybodys_flow_is_drawn(flows):
    picture = fm.draw(PIPES, flows=flows)
    assert picture.caption == "A valid flow, of value 3."
    assert {"3/5", "3/4"} <= set(texts(picture))


def test_a_broken_rule_is_marked():
    picture = fm.draw(PIPES, "s", "t", [5, 5])
    assert "a → t carries 5, which is over its capacity 4" in picture.caption
    assert "breaks a rule" in texts(picture)


def test_noise_from_a_solver_breaks_no_rule():
    picture = fm.draw(PIPES, flows=[4.000000000000001, 3.9999999999999996])
    assert picture.caption.startswith("A valid flow")
    assert "saturated" in texts(picture)


@pytest.mark.parametrize(
    "network",
    [
        fm.Network([]),
        fm.Network([], nodes="ab"),
        fm.Network([("a", "a", 1)]),
        fm.Network([], nodes=range(99)),
    ],
)
def test_a_network_needs_neither_terminals_nor_arcs(network):
    assert {str(node) for node in network.nodes[:1]} <= set(texts(fm.draw(network)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fm.draw("pipes.csv"), "a Network or a Result, not str"),
        (lambda: fm.draw(PIPES, flows=[1, 1, 1]), "3 flows for 2 arcs"),
        (lambda: fm.draw(PIPES, flows=4), "no flow is given"),
        (lambda: fm.draw(PIPES, flows={("t", "a"): 1}), "t → a"),
        (lambda: fm.draw(PIPES, "x"), "source 'x' is not in the network"),
        (lambda: fm.draw(PIPES, [4, 4]), "flows="),
        (lambda: fm.draw(fm.max_flow(PIPES), flows=[1, 1]), "its own"),
        (lambda: fm.draw(PIPES, most_arcs=0), "most_arcs"),
        (lambda: fm.draw(PIPES).save("pipes.gif"), "must end in one of .svg, .png, .pdf"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(fm.InputError, match=message):
        call()


@pytest.mark.parametrize(("ending", "start"), [("svg", b"<svg"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")])
def test_each_format_is_saved_alike_every_time_whatever_the_names(tmp_path, ending, start):
    paths = [tmp_path / f"{name}.{ending}" for name in "ab"]
    for path in paths:
        fm.draw(fm.max_flow(hostile_network())).save(path)
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_names_stay_text():
    picture = fm.draw(fm.max_flow(hostile_network()))
    assert "]]>--><b>&amp;" in texts(picture)
    assert not elements(picture, "script") + elements(picture, "b")
