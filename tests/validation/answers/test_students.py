"""Answers as students write them. The network has the maximum flow 12, and the minimum cut {s, a, b}."""

import json
import shlex
from pathlib import Path

import pytest

import flowmodels as fm
from tests.validation.answers.helpers import CASES, HOMEWORK, NUMBERED

BAKERIES = fm.read("example:bakeries")
PATHS = "s-a-c-t: 5\ns-b-c-t: 4\ns-a-b-t: 2\ns-b-t: 1\n"
ROWS = "s,a,7\ns,b,5\na,b,2\na,c,5\nb,c,4\nb,t,3\nc,t,9\n"
TABLE = "from,to,flow\n" + ROWS

RIGHT = [
    "Ann Lee\n20231234\nMATH 301, 12 March 2026\n\nmax flow = 12",
    "Name: Max Müller\nMatrikelnummer: 123456\nAufgabe 3\nMaximaler Fluss: 12",
    "A. Student <a.student@example.edu>\nHW 4, Problem 2\nAnswer: 12 units",
    "Using the Ford-Fulkerson algorithm, I found that the maximum flow from s to t is 12 litres per hour.",
    "We can send at most twelve units.",
    "By the max-flow min-cut theorem, max flow = min cut = 12.",
    "**Maximum flow:** 12",
    "Max flow:\n12",
    "|f| = 12",
    "f* = 7 + 5 = 12",
    "Q1) 12",
    "12 is the maximum flow",
    "Flow into t = 3 + 9 = 12",
    "maxflow=12 (5 + 4 + 3)",
    "Status: Optimal\nObjective = 12.0",
    "a) max flow 12\nb) min cut {s, a, b}",
    "The minimum s-t cut is ({s,a,b}, {c,t}) with capacity 5 + 4 + 3 = 12.",
    "Min cut (S, T) = ({S, A, B}, {C, T})\nc(S,T) = c(a,c) + c(b,c) + c(b,t) = 12",
    "Nodes reachable from s in the residual graph: s, a, b",
    "Min cut:\n  a -> c (5)\n  b -> c (4)\n  b -> t (3)\nTotal capacity 12",
    "Min cut = {AC, BC, BT}, value 12",
    "The arcs (a,c), (b,c) and (b,t) are saturated and form a minimum cut.",
    "cut edges: a-c, b-c, b-t = 12",
    "Cut {s}: 9 + 6 = 15\nCut {s,a}: 6 + 2 + 5 = 13\nCut {s,a,b}: 5 + 4 + 3 = 12\nSo the maximum flow is 12.",
    "source side: s a b\nsink side: c t",
    "S = {s, a, b}\nV - S = {c, t}",
    "Send 5 units along s-a-c-t, 4 along s-b-c-t, 2 along s-a-b-t and 1 along s-b-t.",
    "SACT 5, SBCT 4, SABT 2, SBT 1",
    "sact=5; sbct=4; sabt=2; sbt=1",
    "S > A > C > T (5)\nS > B > C > T (4)\nS > A > B > T (2)\nS > B > T (1)",
    "s–a–c–t – 5\ns–b–c–t – 4\ns–a–b–t – 2\ns–b–t – 1",
    "I used 4 augmenting paths:\n"
    + PATHS
    + "No more augmenting paths exist, so the flow is maximum.\nThanks!",
    "P1 = (s, a, c, t), 5\nP2 = (s, b, c, t), 4\nP3 = (s, a, b, t), 2\nP4 = (s, b, t), 1",
    "Initial flow = 0\nIteration 1: path s-a-c-t, min(9, 5, 10) = 5, total flow = 5\n"
    "Iteration 2: path s-b-c-t, min(6, 4, 10-5) = 4, total flow = 9\n"
    "Iteration 3: path s-a-b-t, min{4,2,3} = 2, total flow = 11\n"
    "Iteration 4: path s-b-t, min(2, 1) = 1, total flow = 12",
    "Step 1\nPath: s a c t\nBottleneck: 5\nFlow so far: 5\n\nStep 2\nPath: s b t\nBottleneck: 3\n"
    "Flow so far: 8\n\n"
    "Step 3\nPath: s b c t\nBottleneck: 3\nFlow so far: 11\n\nStep 4\nPath: s a b c t\nBottleneck: 1\n"
    "Flow: 12",
    "s-a-c-t: 5 (a-c saturated)\ns-b-c-t: 4 (b-c saturated)\ns-a-b-t: 2\ns-b-t: 1\n"
    "Saturated arcs: a-c, b-c, a-b, b-t",
    "s-a-c-t: 5\nresidual: s-a 4, a-c 0, c-t 5\ns-b-c-t: 4\nresidual: s-b 2, b-c 0, c-t 1\ns-a-b-t: 2\n"
    "s-b-t: 1",
    "s-a-b-c-t 2\ns-b-t 3\ns-b-c-t 2\ns-a-c-t 4\ns-b-a-c-t 1",
    "iteration,path,bottleneck,total flow\n1,s-a-c-t,5,5\n2,s-b-c-t,4,9\n3,s-a-b-t,2,11\n4,s-b-t,1,12",
    "| Path | Flow |\n|---|---|\n| SACT | 5 |\n| SBCT | 4 |\n| SABT | 2 |\n| SBT | 1 |\n| Total | 12 |",
    "X_SA = 7, X_SB = 5, X_AB = 2, X_AC = 5, X_BC = 4, X_BT = 3, X_CT = 9",
    "$x_{s,a}=7$, $x_{s,b}=5$, $x_{a,b}=2$, $x_{a,c}=5$, $x_{b,c}=4$, $x_{b,t}=3$, $x_{c,t}=9$",
    "xsa=7\nxsb=5\nxab=2\nxac=5\nxbc=4\nxbt=3\nxct=9\nz = xsa + xsb = 7 + 5 = 12",
    "".join(f"flow_('{row[0]}',_'{row[2]}') = {row[4]}.0\n" for row in ROWS.split()),
    "SA 7\nSB 5\nAB 2\nAC 5\nBC 4\nBT 3\nCT 9",
    "s->a: 7/9\ns->b: 5/6\na->b: 2/2\na->c: 5/5\nb->c: 4/4\nb->t: 3/3\nc->t: 9/10",
    "s to a: 7 of 9\ns to b: 5 of 6\na to b: 2\na to c: 5 (saturated)\nb to c: 4\nb to t: 3\nc to t: 9",
    "The flow from s to a is 7 and from s to b is 5. Arc a-b carries 2, a-c 5, b-c 4, b-t 3 and c-t 9.",
    "{'s': {'a': 7, 'b': 5}, 'a': {'b': 2, 'c': 5}, 'b': {'c': 4, 't': 3}, 'c': {'t': 9}, 't': {}}",
    TABLE.upper(),
    "from,to,flow\n,,m3/h\n" + ROWS,
    "From;To;Flow\n-;-;(t/h)\n" + ROWS.replace(",", ";") + "Total;;35",
    "Name,Ann\n\n" + TABLE + ',,\nMax flow,12,\nMin cut,"s, a, b",',
    TABLE + "Total,,12\nNode b: 5 + 2 = 4 + 3\n\n" + PATHS,
    "Edge  Flow  Capacity  Saturated\ns-a   7     9         no\ns-b   5     6         no\n"
    "a-b   2     2         yes\n"
    "a-c   5     5         yes\nb-c   4     4         yes\nb-t   3     3         yes\n"
    "c-t   9     10        no",
    "   a  b  c  t\ns  7  5  -  -\na  -  2  5  -\nb  -  -  4  3\nc  -  -  -  9",
    "from/to,S,A,B,C,T\nS,,7,5,,\nA,,,2,5,\nB,,,,4,3\nC,,,,,9\nT,,,,,",
    "0 7 5 0 0\n0 0 2 5 0\n0 0 0 4 3\n0 0 0 0 9\n0 0 0 0 0",
    '{"student": "Ann", "max_flow": 12, "min_cut": ["s", "a", "b"], "flows": {"s->a": 7, "s->b": 5, '
    '"a->b": 2, '
    '"a->c": 5, "b->c": 4, "b->t": 3, "c->t": 9}}',
]
WRONG = [
    "The maximum flow is 11.",
    "Max flow = 5 + 4 + 2 + 2 = 12",
    "Max flow = 5 + 4 + 2 + 1 = 13",
    "Max flow = 12, min cut = 13",
    "The maximum flow is thirteen.",
    "There is no feasible flow. Max flow = 12",
    "Min cut: S = {s,a,b}, T = {c,t}, capacity 13",
    "Min cut: S = {s,a}, capacity 13",
    "Min cut: S = {s,a,b}, T = {t}",
    "Min cut: AC, BC",
    "Min cut: a-c (5), b-c (3), b-t (4)",
    "Min cut: a-c, b-c, b-t, s-t",
    "Min cut: s, a, b, x",
    "Cut {s}: 9 + 6 = 15\nCut {s,a}: 6 + 2 + 5 = 13",
    "Cut {s}: 14\nCut {s,a,b}: 12",
    "SACT 5\nSBCT 4\nSABT 2",
    "SACT 5\nSBCT 4\nSABT 3",
    "SAT 5\nSBCT 4\nSABT 2\nSBT 1",
    "s -> x -> t: 12",
    "I used 3 paths:\n" + PATHS,
    PATHS + "5 + 4 + 2 + 1 = 11",
    PATHS + "Total = 13",
    PATHS + "Saturated arcs: s-a, a-c",
    PATHS.replace(": 5", ": min(8, 5, 10) = 5"),
    PATHS.replace(": 4", ": 4, total 12"),
    PATHS.replace(": 5\n", ": 5\nresidual: s-a 3\n"),
    PATHS + "s-b-t: 2\ns-b-t: -2",
    TABLE + PATHS.replace("s-b-t: 1\n", ""),
    TABLE + "s-a-c-t: 5\ns-b-t: 3\ns-b-c-t: 3\ns-a-b-c-t: 1\nmax flow 11",
    TABLE + "Total,,30",
    TABLE + "x_sa + x_sb = 11",
    TABLE.replace("s,a,7", "a,s,-7"),
    TABLE.replace("c,t", "c,x"),
    "from,to,flow,capacity\ns,a,7,8\n" + ROWS[6:],
    "x_sa = 7\nx_sb = 5\nz = 12",
    ",a,b,c,t\ns,7,5,0,0\na,0,2,5,0\nb,0,0,4,3\nc,0,0,0,8",
    '{"value": 12, "sources": ["a"]}',
    '{"value": 12, "problem": "min-cost"}',
]
# With the line that is not understood.
UNCLEAR = [
    ("The maximum flow is not 12.", 1),
    ("Max flow = 12 or 13", 1),
    ("Max flow < 12", 1),
    ("Max flow = 12\nThe minimum cut is unique.", 2),
    ("Max flow = 12\nAll arcs out of s are saturated.", 2),
    ("Max flow = 12\nNode c is the bottleneck.", 2),
    (PATHS + "This flow isn't optimal.", 5),
    ("Max flow = 12\nIt took me 3 evenings", 2),
    ("The flow on the northern pipe is 7.", 1),
    ("Name: Ann\nSee the photo that I sent.", 1),
    (PATHS + "s-a-t", 5),
    ("x1 = 7\nx2 = 5", 1),
    ("s-a: 5\ns-a: 7\ns-b: 5", 2),
    (TABLE + "see,the,7 notes", 9),
    ("from,to,flow,guess\n" + ROWS.replace("\n", ",3\n"), 1),
]


@pytest.fixture
def judged(tmp_path):
    def judge(text, network=HOMEWORK, **options):
        (tmp_path / "answer.txt").write_text(text, encoding="utf-8")
        return fm.check(network, None, None, tmp_path / "answer.txt", **options)

    return judge


@pytest.mark.parametrize(
    "case", json.loads((CASES / "cases.json").read_text()), ids=lambda case: case["answer"]
)
def test_the_known_cases(flowmodels, case):
    run = flowmodels(
        "check", CASES / case["file"], CASES / case["answer"], *shlex.split(case["args"]), "--json"
    )
    assert run.json["answers"][0]["status"] == case["verdict"]


@pytest.mark.parametrize("text", RIGHT)
def test_a_right_answer_is_correct(judged, text):
    verdict = judged(text)
    assert (verdict.findings, verdict.value) == ((), 12)


@pytest.mark.parametrize("text", WRONG)
def test_a_wrong_answer_is_understood_and_fails(judged, text):
    assert judged(text).findings


@pytest.mark.parametrize(("text", "line"), UNCLEAR)
def test_what_is_not_understood_names_its_line(judged, text, line):
    with pytest.raises(fm.InputError, match=f"answer.txt, line {line}:"):
        judged(text)


@pytest.mark.parametrize(
    "text",
    [
        "1-2-4-5: 5\n1-3-4-5: 4\n1-2-3-5: 2\n1-3-5: 1\nMax flow from 1 to 5 = 5 + 4 + 2 + 1 = 12",
        "1. 1 -> 2 -> 4 -> 5 (5)\n2. 1 -> 3 -> 4 -> 5 (4)\n3. 1 -> 2 -> 3 -> 5 (2)\n4. 1 -> 3 -> 5 (1)",
        "Path 1: 1, 2, 4, 5: 5\nPath 2: 1, 3, 4, 5: 4\nPath 3: 1, 2, 3, 5: 2\nPath 4: 1, 3, 5: 1",
        "x12 = 7, x13 = 5, x23 = 2, x24 = 5, x34 = 4, x35 = 3, x45 = 9",
        "(1,2): 7\n(1,3): 5\n(2,3): 2\n(2,4): 5\n(3,4): 4\n(3,5): 3\n(4,5): 9",
        "Min cut: S = {1, 2, 3}, capacity 5 + 4 + 3 = 12",
        "min cut: (2,4), (3,4), (3,5)",
        "  2 3 4 5\n1 7 5 0 0\n2 0 2 5 0\n3 0 0 4 3\n4 0 0 0 9",
        "12\n1 2 7\n1 3 5\n2 3 2\n2 4 5\n3 4 4\n3 5 3\n4 5 9",
    ],
)
def test_nodes_may_be_numbers(judged, text):
    verdict = judged(text, NUMBERED)
    assert (verdict.findings, verdict.value) == ((), 12)
    assert not judged(text, fm.Network([*NUMBERED.arcs[:5], (3, 5, 3), (4, 5, 8)]))


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("The least cost is $218.", True),
        ("Total cost = 10(4) + 10(2) + 11(3) + 14(5) + 5(3) + 16(2) + 2(4) = 218", True),
        ("Cost = 10*4 + 10*2 + 11×3 + 14 x 5 + 15 + 32 + 8 = 218, for a total flow of 45", True),
        ("Cost = 10*4 + 10*2 + 11×3 + 14 x 5 + 15 + 32 + 9 = 218", False),
        ("Total flow = 45", False),
        (
            "old mill to market: 10\nOld Mill -> Depot: 10\nSend 11 from New Mill to Depot.\n"
            "New Mill - Harbour 14\n"
            "Depot → Market: 5, cost 15\nDepot → Station: 16, cost 2\nHarbour → Station: 2\nTotal = 218",
            True,
        ),
    ],
)
def test_costs_and_names_with_spaces(judged, text, right):
    assert judged(text, BAKERIES).correct == right


def test_a_reason_for_no_optimum_is_checked(judged):
    too_little = fm.read(CASES / "too-little.csv")
    assert judged("No feasible flow exists: node a must send 5 but can only receive 3.", too_little)
    assert not judged("No feasible flow exists: node a must send 5 but can only receive 4.", too_little)
    assert not judged("Infeasible. Node b must send 5 but can only receive 3.", too_little)
    assert judged("infeasible\ncut: a", too_little) and not judged("infeasible\ncut: b", too_little)
    open_road = fm.Network([("s", "a", "inf"), ("a", "t", "inf"), ("s", "t", 1)])
    assert judged("The problem is unbounded along s -> a -> t.", open_road)
    assert not judged("The problem is unbounded along s -> t.", open_road)


def test_uncertain_answers_may_be_typed(judged):
    bend = fm.Network([("s", "a", (2, 6, 7)), ("a", "t", (3, 5, 9))])
    levels = "α = 0: [2, 7]\nα = 0.5: [4, 6.5]\nalpha = 1: max flow [5, 5]"
    assert judged(levels, bend) and not judged(levels.replace("4,", "3.5,"), bend)
    ends = "alpha = 0\nLow end: s-a-t 2\nHigh end: s-a-t 7, min cut {s}"
    assert judged(ends, bend) and not judged(ends.replace("{s}", "{s, a}"), bend)


def test_each_student_may_have_a_folder(flowmodels, tmp_path):
    files = {
        "ann/flow.csv": TABLE,
        "ann/extra/cut.txt": "cut: s, a, b",
        "ann/Thumbs.db": "\0",
        "ben/flow.csv": TABLE,
        "ben/value.txt": "13",
        "cho/.DS_Store": "\0",
        "dev.txt": "12",
        "desktop.ini": "[.ShellClassInfo]",
        "__MACOSX/ann/._flow.csv": "\0",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    answers = flowmodels("check", CASES / "homework.csv", tmp_path, "--json").json["answers"]
    assert [(Path(answer["answer"]).name, answer["status"], answer["checked"]) for answer in answers] == [
        ("ann", "correct", ["flow", "cut"]),
        ("ben", "wrong", ["value", "flow"]),
        ("cho", "unreadable", []),
        ("dev.txt", "correct", ["value"]),
    ]
