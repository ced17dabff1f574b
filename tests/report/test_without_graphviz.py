"""Pictures and pages where pygraphviz cannot be installed."""

import random
import subprocess
import sys

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.report.drawing import plain_layout
from flowmodels.report.drawing.plan import plan
from flowmodels.report.drawing.scene import NodeMark, Scene, scene_of
from flowmodels.report.drawing.view import result_view
from tests.manual import ROOT
from tests.report import test_drawing as rules
from tests.report.subjects import ladder, places, solved
from tests.solving.networks import random_network

pytestmark = pytest.mark.usefixtures("without_graphviz")


@pytest.mark.parametrize("case", [*rules.TEXTBOOK, 3, 4, 9])
def test_a_drawing_keeps_the_same_rules(case):
    result = solved(case) if isinstance(case, str) else fm.max_flow(random_network(random.Random(case)))
    scene = scene_of(result_view(result))
    planned = scene, plan([scene])
    rules.test_sources_are_leftmost_and_sinks_rightmost(planned)
    rules.test_no_label_touches_a_label_or_a_node(planned)
    rules.test_arcs_join_their_own_nodes_and_miss_the_others(planned)
    rules.test_parallel_and_opposite_arcs_are_apart(planned)


def test_shuffled_rails_do_not_cross():
    order = random.Random(1).sample(range(20), 20)
    rails = [order[start : start + 5] for start in range(0, 20, 5)]
    links = [(rail[at], rail[at + 1]) for rail in rails for at in range(4)]
    found = plain_layout.layered(Scene((NodeMark(("v",)),) * 20, (), (), ()), links, {})
    assert [found[head] - found[tail] for tail, head in links] == [1] * 16


def test_a_node_without_coordinates_settles_between_its_neighbours():
    given = {"s": (0, 0), "a": (4, 3), "t": (8, 0), "b": (4, -3)}
    net = fm.Network(
        [*((name, "m", 1) for name in "sa"), *(("m", name, 1) for name in "bt")], positions=given
    )
    found = places(fm.draw(net))
    assert abs(found["m"] - np.mean([found[name] for name in given])) < abs(found["t"] - found["s"]) / 10


@pytest.mark.parametrize("arcs", [[], [("a", "a", 1)], [("a", "b", 1), ("b", "a", 1), ("c", "d", 1)]])
def test_odd_networks_are_drawn(arcs):
    found = places(fm.draw(fm.Network(arcs, nodes="abcde")))
    assert len({found[name] for name in "abcde"}) == 5


def test_a_large_network_is_drawn_in_part():
    assert "2/2" in places(fm.draw(fm.max_flow(ladder(60, narrow=30), method="lp")))


def test_a_report_has_its_drawings_and_one_note(tmp_path):
    hidden = "import sys; sys.modules['pygraphviz'] = None; from flowmodels.cli.main import main; main()"
    command = [sys.executable, "-c", hidden, "report", "example:canals", "-o", tmp_path / "page.html"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    note, _ = done.stderr.splitlines()
    assert note == "Note: pygraphviz is not available, so the drawings use a plainer layout."
    assert (tmp_path / "page.html").read_text("utf-8").count("<svg") > 4


def test_a_dot_file_is_refused_with_the_reason(flowmodels):
    refused = flowmodels("solve", "graphviz.dot")
    assert refused.status == 2 and "graphviz.dot: a DOT file is read by pygraphviz" in refused.err
