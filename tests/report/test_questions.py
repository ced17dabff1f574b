"""Questions without their answers, sheets of exercises and their keys."""

from pathlib import Path

import pytest

import flowmodels as fm
from flowmodels.cli.main import run
from tests.report.subjects import ladder, texts

TRAP = fm.read("example:greedy-trap")
PRICED = fm.Network([fm.Arc("s", "a", 5, cost=2), fm.Arc("a", "t", 4, cost=1)])


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["pipes", "bakeries", "drought", "relief"])
def test_the_question_of_a_result_is_that_of_its_network(name):
    net = fm.read(f"example:{name}")
    assert fm.draw(fm.solve(net), question=True).svg == fm.draw(net, question=True).svg


def test_a_question_says_what_is_asked_and_keeps_the_maximum_secret():
    cheapest = fm.solve(PRICED, problem="min-cost")
    assert fm.draw(cheapest, question=True).caption == "Find the minimum cost of a maximum flow from s to t."
    assert "of sending 3" in fm.draw(PRICED, amount=3, question=True).caption
    assert "profit" in fm.draw(PRICED, maximize=True, question=True).caption
    assert "cost 2" not in texts(fm.draw(PRICED, problem="max-flow", question=True))


def test_a_flow_is_drawn_for_the_question_that_was_asked():
    assert fm.draw(PRICED, flows=[3, 3], amount=3).caption == "A valid flow, of cost 9."
    assert fm.draw(PRICED, flows=[2, 2], amount=3).caption.startswith("Not a valid flow")
    spare = fm.Network([fm.Arc("a", "b", 9, cost=1)], supply={"a": 5, "b": -3}, problem="min-cost")
    assert fm.draw(spare, flows=[3]).caption.startswith("Not a valid flow")
    assert fm.draw(spare, flows=[3], allow="surplus").caption.startswith("A valid flow")
    with pytest.raises(fm.InputError, match="has its own"):
        fm.draw(fm.solve(PRICED), amount=3)


def test_a_question_may_begin_from_a_flow():
    assert "3/5" in texts(fm.draw(TRAP, flows=[3, 0, 3, 0, 3], question=True))
    Path("start.txt").write_text("s -> a -> b -> t: 3\n")
    assert (
        run(["report", "example:greedy-trap", "--question", "--start", "start.txt", "-o", "sheet.html"]) == 0
    )
    assert ">3/5<" in Path("sheet.html").read_text("utf-8")


def test_the_answers_are_in_the_key_and_not_on_the_sheet():
    net = fm.Network([("s", "t", 4000), ("s", "t", 4321)])
    fm.write_report({"<b>Ann": net, "Ben": fm.max_flow(TRAP)}, "sheet.html", question=True, key="key.html")
    sheet, key = (Path(name).read_text("utf-8") for name in ("sheet.html", "key.html"))
    assert sheet.count("Find the maximum flow from s to t.</p>") == 2
    for answer in ("8321", "minimum cut", "Augmenting path"):
        assert answer in key
        assert answer not in sheet
    assert "<b>" not in sheet + key


def test_a_folder_makes_one_sheet():
    Path("week").mkdir()
    for name in ("relief", "bakeries"):
        fm.write(fm.read(f"example:{name}"), f"week/{name}.json")
    assert run(["report", "week", "--question", "-o", "sheet.html", "--key", "key.csv"]) == 0
    assert Path("sheet.html").read_text("utf-8").count("<section") == 2
    assert "bakeries,min-cost,218," in Path("key.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("given", "path", "options", "message"),
    [
        ([TRAP, TRAP], "a.png", {"question": True}, "holds one exercise"),
        (TRAP, "a.html", {"question": True, "key": "a.html"}, "would overwrite"),
        (TRAP, "a.html", {"key": "b.html"}, "add question=True"),
        ([], "a.html", {"question": True}, "one or more"),
        (ladder(40, 3), "a.html", {"question": True}, "too large to draw whole"),
    ],
)
def test_refusals(given, path, options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.write_report(given, path, **options)
    assert not Path(path).exists()


def test_closed_zones_are_not_shown_as_the_cut_of_a_large_network():
    zones = [f"z{number}" for number in range(50)]
    arcs = [("s", "a", 9), ("a", "b", 2), ("b", "t", 9)]
    arcs += [arc for zone in zones for arc in (("s", zone, 9), (zone, "t", 9))]
    picture = fm.draw(fm.max_flow(fm.Network(arcs, zones=zones), "s", "t"))
    assert picture.caption.endswith("3 of 103 arcs, around the minimum cut.")
