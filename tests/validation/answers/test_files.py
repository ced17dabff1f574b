import csv
import json

import pytest

import flowmodels as fm
from flowmodels.formats.tables.saving import write_table
from tests.conftest import CASES

TRAP = CASES / "greedy-trap.csv"
FLOW = "s,a,3\ns,b,2\na,t,3\nb,t,2\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="answer.txt", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("text", "checked"),
    [
        ("5", "value"),
        ("Maximum flow = 5.\n", "value"),
        ("# Ann\nvalue\t10/2\n", "value"),
        ("min cut: 5", "value"),
        ('{"value": 5}', "value"),
        ("from,to,flow\n" + FLOW, "flow"),
        (FLOW, "flow"),
        ("5\n" + FLOW.replace(",", " "), "value flow"),
        ("Homework 3\nvalue,5,\nFlow (t/h);Tail;Head\n2,0;b;t\n3;a;t\n;a;b\n2;s;b\n3;s;a\n", "value flow"),
        ("from,to,Durchsatz\n" + FLOW, "flow"),
        ("arc,flow\ns->a,3\ns->b,2\na->t,3\nb->t,2\n", "flow"),
        ("flow\n3\n2\n0\n3\n2\n", "flow"),
        ("[3, 2, 0, 3, 2]", "flow"),
        ("5\n3 2 0 3 2\n", "value flow"),
        ("5\n3\n2\n0\n3\n2\n", "value flow"),
        ("s -> a -> t: 3\ns → b → t = 2\n", "flow"),
        ("1. s-a-b-t (3)\n2. s-b-a-t (2)\ntotal flow: 5\n", "value flow"),
        ("Path 1: s, a, t: 3\nPath 2: s b t: 2\n", "flow"),
        ("s → a → b → t: 3\ns → b ← a → t: 2\n", "flow"),
        ("path,amount\ns a t,3\ns b t,2\n", "flow"),
        ('{"paths": [{"nodes": ["s", "a", "t"], "flow": 3}, {"nodes": ["s", "b", "t"], "flow": 2}]}', "flow"),
        ("cut: s", "cut"),
        ("S = {s}, T = {a, b, t}", "cut"),
        ("cut: s -> a, s -> b", "cut"),
        ("min cut = {(s, a), (s, b)}", "cut"),
        ("from,to\ns,a\ns,b\n", "cut"),
        ("node,side\ns,source\na,sink\nb,sink\nt,sink\n", "cut"),
        ("source side\ns\n", "cut"),
        ("from,to,flow\n" + FLOW + "cut: s\nvalue: 5\n", "value flow cut"),
    ],
)
def test_typed_answers_are_read(saved, text, checked):
    verdict = fm.check(fm.read(TRAP), "s", "t", saved(text))
    assert (verdict.findings, verdict.checked, verdict.value) == ((), tuple(checked.split()), 5)
    assert not fm.check(fm.Network([*fm.read(TRAP).arcs[:4], ("b", "t", 0)]), "s", "t", saved(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("# nothing\n", "holds no value"),
        ("I could not do it", "line 1: 'I could not do it' is not understood"),
        ("from,to,flow\ns,a,three\n", "line 2: flow 'three' is not a number"),
        ("from,to,flow\ns,a,inf\n", "line 2: a flow cannot be infinite"),
        ("from,to,flow,amount\ns,a,1,2\n", "could each be the flow"),
        ("value: 5\n6\n", "line 2: it is not clear what 6 is"),
        ("s -> a -> t\n", "line 1: this path has no amount"),
        ("1\n2\n3\n", "holds 3 numbers, where the network has 5 arcs"),
        ('{"flows": [{"from": "s"}]}', "needs from, to and flow"),
        ('{"value": 5', "not valid JSON"),
        (TRAP.read_text(), "has no column 'flow'"),
    ],
)
def test_an_unreadable_answer_names_the_place(flowmodels, saved, text, cause):
    run = flowmodels("check", TRAP, saved(text))
    assert run.status == 2 and "answer.txt" in run.err and cause in run.err


def test_a_workbook_and_utf_16_are_read(saved, tmp_path):
    rows = [["s", "a", 3], ["s", "b", 2], ["a", "t", 3], ["b", "t", 2], ["value", 5]]
    write_table(tmp_path / "answer.xlsx", ["from", "to", "flow"], rows)
    assert fm.check(fm.read(TRAP), "s", "t", tmp_path / "answer.xlsx").checked == ("value", "flow")
    assert fm.check(fm.read(TRAP), "s", "t", saved("s → a → t: 3\r\ns → b → t: 2\r\n", encoding="utf-16"))


def test_nodes_may_be_named_like_numbers_or_statements(saved):
    network = fm.Network(
        [("1", "value", 3), ("value", "3", 2), ("1", "cut", 1), ("cut", "3", 1), ("1", "3", 4)]
    )
    assert fm.check(network, 1, 3, saved("1,value,2\nvalue,3,2\n1,cut,1\ncut,3,1\n1,3,4\n"))
    numbered = fm.Network([("1", "2", 3), ("2", "3", 2)])
    for text in (
        "c found by hand\ns 2\nf 1 2 2\nf 2 3 2\n",
        "2\nf 1 2 2\nf 2 3 2\n",
        "1 2 2\n2 3 2\n",
        "1-2-3: 2",
        "2 2 2",
        "cut: 1, 2",
    ):
        assert fm.check(numbered, 1, 3, saved(text)).findings == ()


def test_three_numbers_are_a_row_only_if_that_is_the_whole_flow(saved):
    three = fm.Network([("1", "2", 1), ("1", "3", 2), ("3", "2", 2)])
    assert fm.check(three, 1, 2, saved("3\n1 2 2\n")) and fm.check(three, 1, 2, saved("1 2 2\n"))
    direct = fm.Network([("1", "2", 4), ("1", "3", 2), ("2", "3", 2)])
    assert fm.check(direct, 1, 2, saved("4\n1 2 4\n")).checked == ("value", "flow")
    assert fm.check(direct, 1, 2, saved("4\n1 2 4\n"))


def test_a_capacity_column_tells_parallel_arcs_apart(saved):
    network = fm.Network([("s", "t", 2), ("s", "t", 5)])
    assert fm.check(network, "s", "t", saved("from,to,flow,capacity\ns,t,5,5\ns,t,2,2\n"))
    assert not fm.check(network, "s", "t", saved("from,to,flow,capacity\ns,t,5,2\ns,t,2,5\n"))


@pytest.mark.parametrize(
    "case",
    [
        "thirds",
        "gain-example",
        "parallel-arcs",
        "clashing-names",
        "past-int64",
        "interval-sometimes",
        "fuzzy-bend",
    ],
)
@pytest.mark.parametrize("ending", ["json", "csv"])
def test_what_solve_writes_is_correct(flowmodels, tmp_path, case, ending):
    answer = tmp_path / f"answer.{ending}"
    assert flowmodels("solve", f"{case}.csv", "--paths", "-o", answer).status == 0
    assert flowmodels("check", f"{case}.csv", answer).status == 0


@pytest.mark.parametrize("case", ["lower-infeasible.csv", "gain-unbounded.csv"])
def test_a_right_claim_of_no_optimum_is_correct(flowmodels, case):
    claim = flowmodels("solve", case, "--json", "--paths").out
    assert flowmodels("check", case, "-", stdin=claim).status == 0
    assert flowmodels("check", TRAP, "-", stdin=json.loads(claim)["status"]).status == 1


@pytest.mark.parametrize("key", ["flow", "exact"])
def test_an_edit_to_either_spelling_of_a_flow_shows(flowmodels, key):
    answer = flowmodels("solve", TRAP, "--json").json
    answer["flows"][0][key] = 4
    run = flowmodels("check", TRAP, "-", stdin=json.dumps(answer))
    assert run.status == 1 and "the flow on s → a is given both as" in run.out


def test_a_class_gives_one_table_whatever_is_in_it(flowmodels, saved, tmp_path):
    for name, text in {"ann.csv": FLOW, "=ben.txt": "4", "cho.txt": "\x1b[2J?", ".hidden": "?"}.items():
        saved(text, name)
    run = flowmodels("check", TRAP, tmp_path, "-o", tmp_path / "marks.csv")
    assert run.status == 2 and "3 answers: 1 correct, 1 wrong, 1 unreadable." in run.out
    assert "\x1b" not in run.out + run.err
    with open(tmp_path / "marks.csv", encoding="utf-8-sig") as stream:
        marks = [(row["verdict"], row["value"], row["optimum"]) for row in csv.DictReader(stream)]
    assert marks == [("wrong", "4", "5"), ("correct", "5", "5"), ("unreadable", "", "5")]
    data = flowmodels("check", TRAP, tmp_path / "ann.csv", tmp_path / "=ben.txt", "--json")
    assert data.status == 1 and [answer["correct"] for answer in data.json["answers"]] == [True, False]


def test_an_answer_is_never_overwritten(flowmodels, saved):
    answer = saved(FLOW, "ann.csv")
    assert flowmodels("check", TRAP, answer, "-o", answer).status == 2
    assert answer.read_text() == FLOW


@pytest.mark.parametrize(
    ("table", "heading"),
    [
        ("from,to,capacity,gain,bounds at\ns,t,4..8,0.5,head\n", "low-end arrives"),
        ("from,to,capacity,profit\ns,t,5,4\n", "profit"),
    ],
)
def test_each_column_that_solve_writes_is_checked(flowmodels, tmp_path, table, heading):
    network, answer = tmp_path / "network.csv", tmp_path / "answer.csv"
    network.write_text(table)
    flowmodels("solve", network, "-o", answer)
    assert flowmodels("check", network, answer).status == 0
    header, row = csv.reader(answer.read_text(encoding="utf-8-sig").splitlines())
    row[header.index(heading)] = "3"
    with answer.open("w", newline="") as file:
        csv.writer(file).writerows([header, row])
    assert flowmodels("check", network, answer).status == 1
