"""`flowmodels report`, `write_report` and display in Jupyter, without a browser."""

import re
from base64 import b64decode

import pytest

import flowmodels as fm
from flowmodels.report.page import sections
from flowmodels.report.page.document import report_html
from tests.report.subjects import hostile_network, ladder, solved

PIPES = fm.Network([("s", "a", 5), ("a", "t", 4)])


def section(page, name):
    found = re.search(f'<section id="{name}">(.*?)</section>', page, re.DOTALL)
    return found and found[1]


def test_a_typed_table_becomes_a_worked_solution(flowmodels, tmp_path):
    path = tmp_path / "report.html"
    run = flowmodels("report", "-", "-o", path, stdin="from,to,capacity\ns,a,5\na,t,4\n")
    assert (run.status, run.out) == (0, "Maximum flow from s to t: 4\n")
    page = path.read_text(encoding="utf-8")
    assert "3 nodes and 2 arcs" in section(page, "problem")
    assert "Bottleneck: a → t (4)" in section(page, "answer")
    assert "no flow delivers more than 4" in section(page, "proof")
    assert "Augmenting path s → a → t" in section(page, "steps")
    assert section(page, "model").count("<mtable") == 4
    assert "Every minimum cut contains a → t" in section(page, "sensitivity")
    assert "dinic" in section(page, "methods")
    assert not re.search(r'(src|href)="(?!data:|#)|url\((?!#)|@import', page)


@pytest.mark.parametrize(
    ("arguments", "status", "name", "words"),
    [
        ("lower-infeasible.csv", 3, "answer", "cannot be balanced"),
        ("unbounded.csv", 3, "answer", "no limit"),
        ("gain-lower.csv", 0, "steps", "gain-paths"),
        ("gain-lower.csv --problem min-flow", 0, "steps", "no steps to show"),
        ("interval-sometimes.csv", 0, "answer", "Only some scenarios are feasible"),
        ("greedy-trap.csv --method path-reduction", 0, "answer", "The optimum is 5"),
        ("fuzzy-bend.csv --method kumar-kaur", 0, "levels", "which differs"),
        ("fuzzy-bend.csv --alpha 1/7", 0, "levels", 'value="3"'),
        ("decimals.csv --method lp", 0, "steps", "edmonds-karp"),
        ("thirds.csv --inner dinic", 0, "steps", "Layers"),
        ("thirds.csv --problem min-cost", 0, "proof", "The bound on the amount"),
        ("unbounded.csv --problem min-cost", 3, "model", "so there is no cheapest one"),
    ],
)
def test_each_variant_has_its_report(flowmodels, tmp_path, arguments, status, name, words):
    path = tmp_path / "report.html"
    assert flowmodels("report", *arguments.split(), "-o", path).status == status
    assert words in section(path.read_text(encoding="utf-8"), name)


def test_a_large_network_has_an_excerpt_and_no_steps(monkeypatch):
    monkeypatch.setattr(sections, "COMPILED_FROM_ARCS", 50)
    page = report_html(fm.max_flow(ladder(30, narrow=12)))
    assert "around the minimum cut" in section(page, "answer")
    assert "too large" in section(page, "steps")
    assert "the slower methods were not run" in section(page, "methods")


def test_slow_extras_give_way_to_the_answer(monkeypatch):
    monkeypatch.setattr(sections, "SECONDS", 0)
    page = report_html(fm.max_flow(PIPES))
    assert "would take too long" in section(page, "sensitivity")
    assert "Bottleneck" in section(page, "answer")


@pytest.mark.parametrize(("options", "words"), [((), "minimum cut"), (("--plot",), "membership")])
def test_a_picture_alone(flowmodels, tmp_path, options, words):
    assert flowmodels("report", "fuzzy-bend.csv", *options, "-o", tmp_path / "picture.svg").status == 0
    assert words in (tmp_path / "picture.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("output", "options", "message"),
    [
        ("report.doc", (), "must end in one of .html"),
        ("missing/report.svg", (), "its folder does not exist"),
        ("report.html", ("--plot",), "--plot makes a picture"),
        ("report.html", ("--method", "dinik"), "did you mean dinic"),
    ],
)
def test_bad_usage_writes_nothing(flowmodels, tmp_path, output, options, message):
    run = flowmodels("report", "thirds.csv", "-o", tmp_path / output, *options)
    assert (run.status, list(tmp_path.iterdir())) == (2, [])
    assert message in run.err


def test_the_input_is_never_overwritten(flowmodels, tmp_path):
    path = tmp_path / "network.html"
    path.write_text("s,t,1\n")
    assert "would be overwritten" in flowmodels("report", path, "-o", path).err
    assert path.read_text() == "s,t,1\n"


def test_a_result_shows_its_drawing_and_tables_in_a_notebook():
    shown = solved("fuzzy-bend", steps=True)._repr_html_()
    drawing, chart = (b64decode(data).decode() for data in re.findall(r'base64,([^"]+)"', shown))
    assert "5/(4, 5, 9)" in drawing
    assert "membership" in chart
    assert all(words in shown for words in ("Membership function", "Augmenting path", "defuzzified"))


def test_a_notebook_lists_the_steps_where_there_is_no_player():
    played = solved("kalidasan-3-1", steps=True)._repr_html_()
    assert "Augmenting path" in played.partition("</iframe>")[2], "for viewers that remove frames"
    large = fm.max_flow(ladder(30, narrow=9), steps=True)._repr_html_()
    assert "<iframe" not in large and "Augmenting path" in large


@pytest.mark.parametrize(
    "make",
    [
        lambda net: net,
        fm.max_flow,
        lambda net: fm.max_flow(net, steps=True),
        lambda net: fm.compare(net, methods=["route-merging"]),
        lambda net: fm.sensitivity(fm.max_flow(net)),
        lambda net: fm.check(net, None, None, 4),
    ],
)
def test_names_stay_text_in_a_notebook(make):
    shown = make(hostile_network())._repr_html_()
    assert "&lt;/script&gt;" in shown
    assert not re.search("<script|<b>|<i>|<img src=x|\x07|\\$", shown)


def test_a_picture_shows_itself_in_a_notebook():
    assert fm.draw(PIPES)._repr_svg_().startswith("<svg")
