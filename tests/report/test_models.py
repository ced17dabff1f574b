"""Ranges, signed arcs, bounds on arrival and charges, in every form of output."""

import json
from xml.etree import ElementTree

import pytest

import flowmodels as fm
from tests.models.definitions import problems


def labels(thing):
    return [text.strip() for text in ElementTree.fromstring(fm.draw(thing).svg).itertext()]


@pytest.mark.parametrize(("gains", "charges"), [(False, False), (True, False), (False, True)])
def test_every_answer_prints_draws_and_reports(gains, charges, tmp_path):
    statuses = set()
    for arcs, data, question in problems(8, gains=gains, charges=charges):
        result = fm.solve(fm.Network(arcs, **data), **question, steps=not gains)
        assert json.loads(json.dumps(fm.to_dict(result, paths=True)))["proof"] == result.proof
        fm.write_report(result, tmp_path / "report.html")
        assert str(result).splitlines()[0] in (tmp_path / "report.html").read_text("utf-8")
        statuses.add(result.status)
    assert statuses > {"optimal"}


def test_a_drawing_shows_the_data_as_it_was_stated():
    arcs = [fm.Arc("s", "t", 8, gain=0.8, cost=3, fixed_cost=7, min_if_used=2, bounds_at="head")]
    net = fm.Network(arcs, supply={"s": fm.AtMost(20)}, demand={"t": fm.Between(4, 6)})
    expected = {
        "4/8 at head",
        "×0.8, cost 3",
        "fixed 7, 0 or ≥ 2",
        "supply at most 20",
        "demand 4 to 6",
        "opened",
    }
    assert expected <= set(labels(fm.min_cost_flow(net)))


def test_a_node_that_flow_can_leave_against_an_arrow_is_no_dead_end():
    assert not fm.max_flow(fm.Network([("s", "a", 9), fm.Arc("t", "a", 2, lower=-4)]), "s", "t").notes
