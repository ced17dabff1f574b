"""Tables that flowmodels wrote, handed in as answers."""

import pandas as pd
import pytest

import flowmodels as fm

ROADS = {"source": ["s", "a", "s"], "target": ["a", "t", "t"], "cap": [3, 2, 1]}
FRAMES = {
    "a synonym": (pd.DataFrame(ROADS), {}),
    "labels": (pd.DataFrame(ROADS | {"year": [1990, 2000, 2001], "name": list("xyz")}, index=[7, 9, 11]), {}),
    "prices": (pd.DataFrame(ROADS | {"price": [4.0, 5.0, 6.0]}), {"problem": "min-cost"}),
    "an index of ends": (pd.DataFrame(ROADS).set_index(["source", "target"]), {}),
    "ignored": (pd.DataFrame(ROADS | {"cost": 4, "amount": 1}), {"ignore": ["cost", "amount"]}),
    "chosen": (pd.DataFrame(ROADS | {"size": [5, 4, 3]}), {"capacity": "size", "ignore": "cap"}),
}


@pytest.mark.parametrize("as_given", [False, True])
@pytest.mark.parametrize("name", FRAMES)
def test_a_saved_frame_is_checked(tmp_path, name, as_given):
    (frame, options), answer = FRAMES[name], tmp_path / "answer.csv"
    network = fm.from_pandas(frame, **options)
    solved = fm.to_pandas(fm.solve(network, "s", "t"), as_given=as_given)
    networks = [network] if "ignore" in options else [network, network.altered(given=None)]
    for each in networks:
        solved.to_csv(answer)
        assert fm.check(each, "s", "t", answer).status == "correct"
        solved.assign(flow=solved["flow"] - 1).to_csv(answer)
        assert fm.check(each, "s", "t", answer).status == "suboptimal"


def test_a_column_that_is_passed_over_gets_a_note(tmp_path):
    network, answer = fm.Network([("s", "t", 3)]), tmp_path / "answer.csv"
    answer.write_text("from,to,capacity,year,flow\ns,t,3,1990,3\n")
    assert "column 'year' is not checked" in fm.check(network, "s", "t", answer).notes[0]
    for text in ("from,to,capacity,flow,year\ns,t,3,3,1990\n", "from,to,capacity,cap,flow\ns,t,3,4,3\n"):
        answer.write_text(text)
        with pytest.raises(fm.InputError, match="cannot be checked"):
            fm.check(network, "s", "t", answer)


def test_a_column_may_give_the_status(tmp_path):
    answer = tmp_path / "answer.csv"
    answer.write_text("from,to,lower,capacity,status\ns,a,0,1,infeasible\na,t,2,3,infeasible\n")
    arcs = [fm.Arc("s", "a", 1), fm.Arc("a", "t", 3, lower=2)]
    assert fm.check(fm.Network(arcs), "s", "t", answer).checked == ("status",)
    assert fm.check(fm.Network(arcs), "s", "t", answer)
    assert fm.check(fm.Network([*arcs, ("s", "a", 1)]), "s", "t", answer).status == "wrong"


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("from,to,lower,capacity\ns,a,0,1\na,t,2,3\n", ""),
        ("from,to,capacity\ns,a,inf\na,t,inf\ns,t,1\n", ""),
        ("from,to,lower,capacity\ns,a,0,1..2\na,t,4,5..6\ns,t,0,1\n", ""),
        ("from,to,capacity,cost\ns,a,1,2\na,t,3,4\ns,t,1,1\n", "--amount 9"),
        ("from,to,length\ns,a,1\nt,a,1\n", "--problem shortest-path --source s --sink t"),
        ("from,to,length\ns,a,1\na,b,-3\nb,a,1\nb,t,1\n", "--problem shortest-path"),
        (",X,Y,supply\nA,1,-,2\nB,1,1,1\ndemand,1,2,\n", ""),
    ],
)
def test_the_table_of_a_problem_with_no_optimum_says_so(flowmodels, tmp_path, table, options):
    network, answer = tmp_path / "network.csv", tmp_path / "answer.csv"
    network.write_text(table)
    status = flowmodels("solve", network, *options.split(), "--json", "-o", answer).json["status"]
    assert status in ("infeasible", "unbounded") and status in answer.read_text()
    assert flowmodels("check", network, answer, *options.split()).status == 0
    assert flowmodels("check", network, network, *options.split()).status != 0
