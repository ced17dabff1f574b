"""Tableaux as people type, check, store and print them."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

import flowmodels as fm
from flowmodels import recipes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PLAIN = ",X,Y,Z,Supply\nA,4,6,9,30\nB,5,3,7,25\nDemand,20,15,20,\n"
JOBS = "assignment,Job 1,Job 2\nAnn,4,1\nBo,2,3\nCy,9,-\n"


def saved(folder, text, name="table.csv"):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Exercise 5\n\nFrom/To;X;Y;Z;Capacity\nA;4;6;9;30\nB;5;3;7;25\nRequirement;20;15;20;55\n",
        ",Supply,X,Y,Z\nDemand,,20,15,20\nA,30,4,6,9\nB,25,5,3,7\n",
        ",A,B,Demand\nX,4,5,20\nY,6,3,15\nZ,9,7,20\nSupply,30,25,\n",
        ",1,2,3,Supply\n1,4,6,9,30\n2,5,3,7,25\nDemand,20,15,20,\n",
        "X,Y,Z,Supply\n4,6,9,30\n5,3,7,25\n20,15,20,\n",
        "  X Y Z Supply\nA 4 6 9 30\nB 5 3 7 25\nDemand 20 15 20\n",
        "| |X|Y|Z|Supply|\n|---|---|---|---|---|\n|A|4|6|9|30|\n|B|5|3|7|25|\n|Demand|20|15|20| |\n",
        PLAIN + "Total cost,285\n",
        ",From,To,To,To,Supply\n,From,X,Y,Z,Supply\n,1,4,6,9,30\n,2,5,3,7,25\n,Demand,20,15,20,55\n",
        PLAIN.replace("\nA,", "\nStock Farm,"),
        PLAIN.replace("Demand", "Warehouse capacity"),
        "4 6 9 30\n5 3 7 25\n20 15 20\n",
        ",,Shops,,,Supply\n,,X,Y,Z,\nPlants,A,4,6,9,30\n,B,5,3,7,25\n,Demand,20,15,20,\n",
    ],
)
def test_a_tableau_is_read_and_stored(tmp_path, text):
    net = fm.read(saved(tmp_path, text))
    assert fm.to_tableau(net)[:3] == ([[4, 6, 9], [5, 3, 7]], [30, 25], [20, 15, 20])
    for ending in ("csv", "json", "xlsx"):
        fm.write(net, path := tmp_path / f"stored.{ending}")
        assert (fm.read(path), fm.read(path).problem) == (net, "transportation")


@pytest.mark.parametrize("mark", ["-", "", "x", "M", "inf"])
def test_forbidden_cells(tmp_path, mark):
    result = fm.solve(fm.read(saved(tmp_path, PLAIN.replace("4,6,9", f"4,{mark},{mark}"))))
    assert result.status == "infeasible" and "No allocation exists" in str(result)


@pytest.mark.parametrize(
    ("table", "answer", "status"),
    [
        (PLAIN, ",X,Y,Z\nA,20,,10\nB,-,15,10\nTotal cost: 285", "correct"),
        (PLAIN, ",X,Y,Z,Supply\nA,20,,10,31\nB,,15,10,25\n", "wrong"),
        (PLAIN, "20 10 0\n0 5 20\n", "suboptimal"),
        (PLAIN, "A -> X: 20\nA -> Z: 10\nB -> Y: 15\nB -> Z: 10\nu1 = 0, u2 = -2\nv = 4, 5, 9", "correct"),
        (PLAIN, "x11 = 20, x13 = 10, x22 = 15, x23 = 10\nu = 0, -2\nv = 4, 6, 9", "wrong"),
        (JOBS, "Ann - Job 2\nBo - Job 1\nCy is unassigned\nTotal cost: 3", "correct"),
        (JOBS, "Ann - Job 2 (5)\nBo - Job 1 (2)", "wrong"),
        (JOBS, "Ann - Job 1, Bo - Job 2", "suboptimal"),
        (JOBS, "Cy - Job 2, Bo - Job 1", "invalid"),
    ],
)
def test_typed_answers(flowmodels, tmp_path, table, answer, status):
    run = flowmodels("check", saved(tmp_path, table), saved(tmp_path, answer, "answer.txt"), "--json")
    assert run.json["answers"][0]["status"] == status


@pytest.mark.parametrize("example", ["example:orchards", "example:relay"])
def test_every_command(flowmodels, tmp_path, example):
    for flags in (["--steps"], ["--json"]):
        own = saved(tmp_path, flowmodels("solve", example, *flags).out, "own.txt")
        assert flowmodels("check", example, own).status == 0
    assert flowmodels("compare", example).status == flowmodels("export", example).status == 0
    flowmodels("report", example, "-o", page := tmp_path / "page.html")
    assert '<i class="e">' in page.read_text()
    flowmodels("report", example, "--question", "-o", page, "--key", key := tmp_path / "key.html")
    assert "cell used" in key.read_text() and "cell used" not in page.read_text()


def test_validating_a_function():
    def right(network, *_):
        return linear_sum_assignment(np.array(fm.to_tableau(network).costs))

    def diagonal(network, *_):
        return list(zip(*fm.to_tableau(network)[3:], strict=False))

    assert fm.validate(right, problem="assignment", runs=40, time_limit=None)
    assert not fm.validate(diagonal, problem="assignment", runs=40, time_limit=None)


def test_a_frame_with_its_margins(tmp_path):
    assert fm.solve(fm.from_tableau(pd.read_csv(saved(tmp_path, PLAIN)))).value == 285


def test_marginal_costs_with_spare_stock():
    data = {"A": 10, "B": 10}, {"X": 6, "Y": 8}, {"A": {"X": 1, "Y": 2}, "B": {"X": 4, "Y": 4}}
    assert fm.sensitivity(recipes.transportation(*data).result).demand("customer X").above == 3
    rates = fm.sensitivity(fm.solve(fm.from_tableau(data[2], *data[:2])))
    assert (rates.demand("X").above, rates.supply("A").above, rates.supply("B").above) == (3, -2, 0)
    assert recipes.transportation(*data, method="modi", steps=True).result.steps
    assert recipes.assignment(costs=[[4, 1, 0], [2, 3, 0]], method="hungarian").cost == 1


def test_homework_called_an_assignment_is_still_a_network(tmp_path):
    assert fm.solve(fm.read(saved(tmp_path, "Assignment 2\n,a,t\ns,5,1\na,0,3\n"))).value == 4


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Class,101,205\nA,200,300\nB,350,250\n", ",101,205\nA,200,300\nB,350,250\n"),
        ("Crew,Mon,Tue\n11,200,300\n12,350,250\n", ",Mon,Tue\n11,200,300\n12,350,250\n"),
    ],
)
def test_numbers_that_may_be_names_are_questioned(tmp_path, text, named):
    with pytest.raises(fm.InputError, match="empty that cell"):
        fm.read(saved(tmp_path, text), problem="assignment")
    assert fm.solve(fm.read(saved(tmp_path, named), problem="assignment")).value == 450


@pytest.mark.parametrize(
    ("text", "problem", "value"),
    [
        ("Non-profit deliveries\n" + PLAIN, None, 285),
        ("Lost profit per unit\n" + PLAIN, None, 285),
        (",X,Y,Dummy,Supply\nA,4,6,,30\nB,5,3,-,25\nDemand,20,30,5,55\n", None, 185),
        (",Sales,Production\nAnn,4,1\nBo,2,3\n", "assignment", 3),
        (",X,Y\nSales,4,1\nOrders,2,3\n", "assignment", 3),
        ("assignment profit,1,2\n1,4,1\n2,2,3\n", None, 7),
        ("A,4,1\nB,2,3\nC,9,8\n", "assignment", 3),
    ],
)
def test_words_that_only_look_like_ours(tmp_path, text, problem, value):
    assert fm.solve(fm.read(saved(tmp_path, text), problem=problem)).value == value


def test_a_symmetric_matrix_is_no_tableau(tmp_path):
    file = saved(tmp_path, "0,5,3,0\n5,0,2,4\n3,2,0,6\n0,4,6,\n")
    with pytest.raises(fm.InputError, match="--layout matrix"):
        fm.read(file)
    assert fm.max_flow(fm.read(file, layout="matrix"), "1", "4").value == 8
