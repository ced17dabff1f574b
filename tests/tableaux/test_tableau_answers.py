"""Answers as students write them: the right ones pass, false ones do not, and the rest are unreadable."""

import math

import pandas as pd
import pytest

import flowmodels as fm
from combinatorial.graph import Graph
from combinatorial.trace import Trace
from combinatorial.transportation.modi import modi
from flowmodels.report.drawing.scene import scene_of
from flowmodels.report.drawing.view import result_view

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MILLS = ",M1,M2,M3,M4,Supply\nA,10,2,20,11,15\nB,12,7,9,20,25\nC,4,14,16,18,10\nDemand,5,15,15,15,\n"
TURNED = ",A,B,C,Demand\nM1,10,12,4,5\nM2,2,7,14,15\nM3,20,9,16,15\nM4,11,20,18,15\nSupply,15,25,10,\n"
SQUARE = ",A,B,Demand\nP,1,9,10\nQ,2,3,30\nSupply,25,15,\n"
DUMMY = ",M1,M2,Dummy,Supply\nA,4,6,0,30\nB,5,3,0,25\nDemand,20,30,5,55\n"
SPARE = ",M1,M2,Supply\nA,4,6,30\nB,5,3,25\nDemand,20,30,\n"
SHORT = ",X,Y,Supply\nA,1,5,10\nDummy,0,0,4\nDemand,6,8,\n"
PROFITS = "Profit,P,Q,R,Supply\nA,8,-,5,20\nB,6,9,7,30\nDemand,20,25,15,\n"
JOBS = "assignment,Mow,Paint,Wash\nJohn,15,10,9\nKaren,9,15,10\nTerri,10,12,8\n"
NUMBERED = "assignment,1,2,3\n1,15,10,9\n2,9,15,10\n3,10,12,8\n"
ROUND = "assignment,P,Q,R\nA,5,0,5\nB,5,5,2\nC,1,5,5\n"
BEST = "X12=5 X14=10 X22=10 X23=15 X31=5 X34=5\n"
SENT = "A -> M1: 20\nA -> M2: 5\nB -> M2: 25\n"
HEAD = ",M1,M2,M3,M4\n"
INDEXED = (
    HEAD + "A,10 (13),2 [5],20 (16),11 [10]\nB,12 (10),7 [10],9 [15],20 (4)\nC,4 [5],14 (5),16 (5),18 [5]"
)


@pytest.fixture
def check(flowmodels, tmp_path):
    def verdict(table, answer):
        (tmp_path / "table.csv").write_text(table, encoding="utf-8")
        (tmp_path / "answer.txt").write_text(answer, encoding="utf-8")
        return flowmodels("check", tmp_path / "table.csv", tmp_path / "answer.txt", "--json").json["answers"][
            0
        ]

    return verdict


@pytest.mark.parametrize(
    ("table", "answer", "status"),
    [
        (SQUARE, "10 0\n15 15", "correct"),
        (SQUARE, "x11=10, x21=15, x22=15\nu = 0, 1\nv = 1, 2", "correct"),
        (SQUARE, "10 15\n0 15", "correct"),
        (SPARE, "x11=20\nx12=5 x22=25", "correct"),
        (SQUARE, "P - A: 10\nQ - A: 15\nQ - B: 15", "correct"),
        (SQUARE, "0 10\n25 5", "suboptimal"),
        (SQUARE, "10 0\n15 10", "invalid"),
        (TURNED, "0 0 5\n5 10 0\n0 15 0\n10 0 5", "correct"),
        (TURNED, ",A,B,C,u\nM1,,,5,-3\nM2,5,10,,2\nM3,,15,,4\nM4,10,,5,11\nv,0,5,7,", "correct"),
        (MILLS, ",A,B,C\nM1,,,5\nM2,5,10,\nM3,,15,\nM4,10,,5", "correct"),
        (MILLS, "0 5 0\n0 10 15\n5 0 0", "unreadable"),
        (MILLS, BEST + "Minimum transportation cost = Rs. 435", "correct"),
        (MILLS, BEST + "Minimum transportation cost = Rs. 445", "wrong"),
        (MILLS, "A -> M2: $10", "unreadable"),
        (MILLS, MILLS, "unreadable"),
        (MILLS, HEAD + "A,10,2(5),20,11(10)\nB,12,7(10),9(15),20\nC,4(5),14,16,18(5)", "correct"),
        (MILLS, HEAD + "A,10,3(5),20,11(10)\nB,12,7(10),9(15),20\nC,4(5),14,16,18(5)", "wrong"),
        (MILLS, HEAD + "A,,5(2),,10(11)\nB,,10(7),15(9),\nC,5(4),,,5(18)", "correct"),
        (MILLS, HEAD + "A,(13),5,(16),10\nB,(10),10,15,(4)\nC,5,(5),(5),5", "correct"),
        (MILLS, INDEXED, "correct"),
        (MILLS, INDEXED.replace("(13)", "(12)"), "wrong"),
        (MILLS, BEST + "d11 = 13, d13 = 16, Δ24 = 4", "correct"),
        (MILLS, BEST + "d11 = -13, d13 = -16", "correct"),
        (MILLS, BEST + "d11 = -13, d13 = 16", "wrong"),
        (MILLS, BEST + "Improvement indices:\nA -> M1: 13\nB -> M4: +4\nTotal cost: 435", "correct"),
        (MILLS, BEST + "u = 0, 5, 7\nv = -3, 2, 4, 11\nImprovement indices: A-M1 = 12", "wrong"),
        (MILLS, "d11 = 13\nTotal cost: 435", "unreadable"),
        (
            PROFITS,
            "x11=20, x22=25, x23=5, x33=10\nu = 0, -1, -8\nv = 8, 10, 8\nd21 = -1, d13 = -3",
            "correct",
        ),
        (SPARE, "20 5 5\n0 25 0\nd21 = 4, d23 = 3", "correct"),
        (DUMMY, SENT + "A keeps 5", "correct"),
        (DUMMY, SENT, "correct"),
        (DUMMY, SENT + "A -> Dummy: 5\nA keeps 5", "correct"),
        (DUMMY, SENT + "A keeps 4", "wrong"),
        (DUMMY, SENT + "B keeps 5", "wrong"),
        (DUMMY, SENT + "A -> Dummy: 4", "invalid"),
        (SHORT, "A -> X: 6\nA -> Y: 4\nY goes short by 4", "correct"),
        (JOBS, "John → Paint ($10), Karen → Mow ($9), Terri → Wash ($8)", "correct"),
        (JOBS, "John -> Paint: $10\nKaren -> Mow (9 hours)\nTerri -> Wash: Rs. 8", "correct"),
        (JOBS, "John -> Paint: $1\nKaren -> Mow: $9\nTerri -> Wash: $8", "wrong"),
        (JOBS, "Assign John to Paint\nAssign Karen to Mow\nAssign Wash to Terri", "correct"),
        (JOBS, ",Mow,Paint,Wash\nJohn,,10,\nKaren,9,,\nTerri,,,8", "correct"),
        (JOBS, ",Mow,Paint,Wash\nJohn,,11,\nKaren,9,,\nTerri,,,8", "wrong"),
        (JOBS, "0 10 0\n9 0 0\n0 0 8", "correct"),
        (JOBS, "15 (10) 9\n(9) 15 10\n10 12 (8)", "correct"),
        (JOBS, JOBS, "unreadable"),
        (JOBS, "Paint, Mow, Wash", "correct"),
        (JOBS, "[1, 0, 2]", "correct"),
        (NUMBERED, "2 1 3\nTotal cost: 27", "correct"),
        (NUMBERED, "1 2 3", "suboptimal"),
        (NUMBERED, "1 2 1\n2 1 1\n3 3 1", "correct"),
        (ROUND, "2 3 1", "correct"),
        ("assignment,P,Q\nA,2,0\nB,0,6", ",P,Q\nA,,0\nB,0,", "correct"),
        (ROUND, "3 1 2", "suboptimal"),
        (ROUND, "0 0 1\n1 0 0\n0 1 0", "suboptimal"),
        (ROUND, ",A,B,C\nP,,,1\nQ,0,,\nR,,2,", "correct"),
        (ROUND, "0 0 0\n0 0 2\n1 0 0", "unreadable"),
    ],
)
def test_status(check, table, answer, status):
    verdict = check(table, answer)
    assert verdict["status"] == status, verdict


def test_python_objects_either_way_round():
    net = fm.from_tableau([[4, 6, 9], [5, 3, 7]], [30, 25], [20, 15, 20])
    frame = pd.DataFrame({"S1": [20, 0, 10], "S2": [0, 15, 10]}, index=["D1", "D2", "D3"])
    assert fm.check(net, None, None, frame) and fm.check(net, None, None, frame.to_numpy())
    jobs = fm.from_tableau([[5, 0, 5], [5, 5, 2], [1, 5, 5]])
    assert fm.check(jobs, None, None, [2, 3, 1]) and not fm.check(jobs, None, None, [3, 1, 2])


@pytest.mark.parametrize(("zeros", "cell"), [([], (0, 1)), ([(1, 0)], (1, 0)), ([(0, 1), (1, 0)], (0, 1))])
def test_modi_keeps_a_given_zero(zeros, cell):
    graph = Graph(4, [0, 0, 1, 1], [2, 3, 2, 3], [math.inf] * 4, cost=[1, 2, 3, 1], supply=[3, 4, -3, -4])
    modi(graph, start=[3, 0, 0, 4], zeros=zeros, trace=(trace := Trace(steps=True)))
    basis = next(step for step in trace.steps if step.details.get("phase") == "basis")
    assert basis.table.entries[cell[0]][cell[1]].amount == "0"


@pytest.mark.parametrize("method", ["hungarian", "modi", "vogel"])
def test_the_last_step_shows_the_profits_that_it_adds(method):
    net = fm.from_tableau([[9, 2, 7], [6, 4, 3], [5, 8, 1], [7, 6, 9]], maximize=True)
    result = fm.solve(net, method=method, steps=True)
    cells = [cell for row in result.steps[-1].table.entries for cell in row if cell.amount == "1"]
    assert sum(int(cell.cost) for cell in cells) == result.value


@pytest.mark.parametrize(
    ("table", "answer", "status", "finding"),
    [
        (JOBS, "John - Wash\nKaren - Mow\nTerri - Wash", "invalid", "column Paint has no partner"),
        (JOBS, "John - Wash\nKaren - Mow\nTerri - Wash", "invalid", "column Wash has 2 partners"),
        (JOBS, "1 2 3", "suboptimal", "1 more in John → Paint and Karen → Mow, and 1 less in"),
        (JOBS, "John - Cook, Karen - Mow", "unreadable", "one pair on each line"),
        (MILLS, BEST.replace("X34=5", ""), "invalid", "row C sends 5, but its supply is 10"),
        (MILLS, BEST + "u = 0, 5, 7\nv = -4, 2, 4, 11", "wrong", "by 1 in the occupied cell C → M1"),
        (MILLS, BEST + "R1=0, R2=5", "unreadable", "as a tableau"),
        (MILLS, "x21=5, x41=10, x22=10, x32=15, x13=5, x43=5", "invalid", "row A sends 5"),
        (PROFITS, "A -> Q: 20", "invalid", "cell A → Q is forbidden"),
        (SPARE, SENT + "A keeps 4", "wrong", "row A keeps 5, not 4"),
        (
            ",A,B,C,Demand\nP,5,0,5,1\nQ,5,5,2,1\nR,1,5,5,1\nSupply,1,1,1,",
            "0 1 0\n0 0 1\n1 0 0",
            "correct",
            "",
        ),
    ],
)
def test_findings_speak_of_the_tableau(check, table, answer, status, finding):
    verdict = check(table, answer)
    assert verdict["status"] == status and finding in " ".join(verdict["findings"]), verdict


@pytest.mark.parametrize("inner", ["least-cost", "vogel"])
def test_our_own_steps(flowmodels, check, tmp_path, inner):
    (table := tmp_path / "own.csv").write_text(MILLS)
    own = flowmodels("solve", table, "--steps", "--inner", inner, "--sensitivity").out
    assert "capacit" not in own and "Sensitivity to costs" in own
    assert check(MILLS, own)["status"] == "correct"
    assert check(MILLS, own.replace("u(A) = 0", "u(A) = 1"))["status"] == "unreadable"


@pytest.mark.parametrize(
    ("first_rows", "words"),
    [
        ("A,,15,,0\nB,,,15,10", "keep the 0 in A → M4"),
        ("A,,15,ε,\nB,,,15,10", "keep the 0 in A → M3"),
        ("A,,15,,\nB,0,,15,10", "The 0 in B → M1 would close a loop"),
    ],
)
def test_a_start_keeps_its_zero(flowmodels, tmp_path, first_rows, words):
    (table := tmp_path / "table.csv").write_text(MILLS)
    (start := tmp_path / "start.csv").write_text(f"{HEAD}{first_rows}\nC,5,,,5", encoding="utf-8")
    assert words in flowmodels("solve", table, "--start", start, "--steps").out


def test_a_drawing_keeps_the_order_and_has_no_capacities():
    scene = scene_of(result_view(fm.solve(fm.from_tableau([[4, 6, 9], [5, 3, 7]], [30, 25], [20, 15, 20]))))
    assert sorted(range(5), key=lambda n: (scene.positions[n].real, -scene.positions[n].imag)) == [*range(5)]
    assert scene.arcs[0].label == ("20", "cost 4")
