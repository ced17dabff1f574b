"""Numbers, units and arrows are typed alike in the answers to all problems."""

import pytest

import flowmodels as fm

ROADS = fm.Network([fm.Arc("s", "a", 2, cost=3), fm.Arc("a", "t", 2, cost=4)], source="s", sink="t")
ROUTE = ROADS.replace(capacity="inf", problem="shortest-path")


@pytest.fixture
def status(tmp_path):
    (tmp_path / "jobs.csv").write_text(",X,Y\nAnn,3,9\nBen,9,4\n")
    networks = {
        "flow": ROADS.replace(problem="min-cost"),
        "route": ROUTE,
        "pairs": fm.read(tmp_path / "jobs.csv", problem="assignment"),
    }

    def judge(problem, text):
        (tmp_path / "answer.txt").write_text(text, encoding="utf-8")
        return fm.check(networks[problem], None, None, tmp_path / "answer.txt").status

    return judge


@pytest.mark.parametrize("arrow", ["->", "-->", "=>", "→", "⟶", "⇒", "➔"])
def test_each_arrow_leads_forward(status, arrow):
    assert status("flow", f"s {arrow} a: 2\na {arrow} t: 2") == "correct"
    assert status("route", f"s {arrow} a {arrow} t") == "correct"
    assert status("pairs", f"Ann {arrow} X\nBen {arrow} Y") == "correct"


@pytest.mark.parametrize("arrow", ["<-", "<--", "←", "⟵"])
def test_each_arrow_leads_back(status, arrow):
    assert status("flow", f"a {arrow} s: 2\nt {arrow} a: 2") == "correct"
    assert status("flow", f"s {arrow} a: 2\na {arrow} t: 2") == "invalid"
    assert status("route", f"t {arrow} a {arrow} s") == "correct"


@pytest.mark.parametrize("money", ["${}", "€{}", "₹{}", "{} euros", "{} dollars"])
def test_a_cost_may_have_a_currency(status, money):
    for problem, text, true in (
        ("flow", "cost = {}", 14),
        ("route", "s -> a -> t: {}", 7),
        ("pairs", "Ann - X: {}\nBen - Y", 3),
    ):
        assert status(problem, text.format(money.format(true))) == "correct"
        assert status(problem, text.format(money.format(true + 1))) == "wrong"


@pytest.mark.parametrize("cost", ["$2", "2 $", "2 euros", "2 km"])
def test_a_cost_is_not_taken_for_the_amount_in_a_cell(tmp_path, cost):
    (tmp_path / "tableau.csv").write_text(",X,Y,supply\nA,2,3,5\nB,4,1,5\ndemand,5,5,\n")
    (tmp_path / "answer.txt").write_text(f"A -> X: {cost}\nB -> Y: 5")
    with pytest.raises(fm.InputError, match="gives a cost, but not the amount"):
        fm.check(fm.read(tmp_path / "tableau.csv"), None, None, tmp_path / "answer.txt")
