import pytest

import flowmodels as fm
from flowmodels.report.drawing import canvas
from tests.report.subjects import elements, hostile_network, solved


@pytest.fixture
def axes_of(monkeypatch):
    """The Matplotlib axes behind a picture."""
    monkeypatch.setattr(canvas, "_encoded", lambda figure, _: figures.append(figure) or b"<svg/>")
    figures = []

    def capture(picture):
        assert picture.svg
        return figures[-1].axes[0]

    return capture


def ticks(axis):
    return {
        label.get_text(): place
        for label, place in zip(axis.get_ticklabels(), axis.get_ticklocs(), strict=True)
    }


def test_the_ranking_methods_triangle_lies_over_the_membership_function(axes_of):
    picture = fm.plot(solved("fuzzy-bend"))
    exact, triangle = axes_of(picture).lines
    # The axis runs from 2 to 7.
    assert [2 + 5 * x for x in exact.get_xdata()] == pytest.approx([2, 14 / 3, 5, 5, 19 / 3, 7])
    assert exact.get_ydata() == pytest.approx([0, 2 / 3, 1, 1, 2 / 3, 0])
    assert [2 + 5 * x for x in triangle.get_xdata()] == pytest.approx([2, 6, 6, 7])
    assert (triangle.get_label(), triangle.get_linestyle()) == ("kumar-kaur", "--")
    assert "(2, 6, 7), which differs" in picture.caption


def test_an_estimate_is_plotted_over_the_optimum(axes_of):
    lines = axes_of(fm.plot(solved("kumar-kaur", method="kumar-2009"))).lines
    assert [line.get_label() for line in lines] == ["exact, by α-cuts", "kumar-2009"]


def test_there_is_no_triangle_where_the_method_does_not_apply(axes_of):
    assert len(axes_of(fm.plot(solved("fuzzy-trapezoid"))).lines) == 1


def test_the_capacity_curve_has_its_corners_as_ticks(axes_of):
    axes = axes_of(fm.plot(solved("lower-bounds"), arc=0))
    across, up = ticks(axes.xaxis), ticks(axes.yaxis)
    curve, now = axes.lines
    assert curve.get_xydata()[:2].tolist() == [[across["2"], up["7"]], [across["5"], up["10"]]]
    assert now.get_xydata().tolist() == [[across["6"], up["10"]]]
    assert axes.get_xlabel() == "capacity of s → a"


def test_numbers_beyond_floats_are_plotted(axes_of):
    result = fm.max_flow(fm.Network([("s", "a", 10**400), ("a", "t", 2 * 10**400)]))
    assert {"1e400", "2e400"} <= set(ticks(axes_of(fm.plot(result)).xaxis))


def test_names_in_a_chart_are_neither_tex_nor_markup():
    picture = fm.plot(fm.max_flow(hostile_network()), arc=2)
    assert elements(picture, "path")
    assert not elements(picture, "b")


def test_without_an_optimum_there_is_no_curve():
    with pytest.raises(fm.InputError, match="infeasible"):
        fm.plot(solved("lower-infeasible"))
