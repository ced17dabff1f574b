"""Named activities on arcs, other layouts of a project, and marks."""

import pytest

import flowmodels as fm

ON_ARCS = "activity,from,to,duration\nA,1,2,6\nB,1,3,5\ndummy,2,3,-\nC,3,4,4\nD,2,4,2\nE,3,4,1\nF,3,5,1\n"
ON_NODES = 'activity,duration,predecessors\nA,3,\nB,5,\nC,4,"A, B"\n'
ROADS = "from,to,length,node,role,problem\ns,a,2,s,source,shortest-path\na,t,3,t,sink,\ns,t,9,,,\n"
EVENTS = ROADS.replace("shortest", "longest")


@pytest.mark.parametrize(
    "text",
    [
        'Activity,Duration,Immediately preceding activities\nA,3,-\nB,5,-\nC,4,"A,B"',
        "Activity,Duration,Successors\nA,3,C\nB,5,C\nC,4,-",
        "Activity,Duration,Follows\nA,3,-\nB,5,-\nC,4,A,B",
        "activity,duration,predecessor 1,predecessor 2\nA,3,,\nB,5,,\nC,4,A,B",
        'Activity,A,B,C\nPredecessors,-,-,"A,B"\nDuration,3,5,4',
        "Activity,Duration\n1-3,3\n2-3,5\n3-4,4",
        "Task,i,j,Days\nA,1,3,3\nB,2,3,5\nC,3,4,4",
    ],
)
def test_layouts_of_one_project(flowmodels, text):
    answer = flowmodels("solve", "-", "--json", stdin=text).json
    assert [row["total_float"]["value"] for row in answer["activities"]] == [2, 0, 0]
    assert answer["value"] == 9


def test_activities_on_arcs_keep_their_names(flowmodels, tmp_path):
    (file := tmp_path / "plan.csv").write_text(ON_ARCS)
    result = fm.solve(net := fm.read(file))
    assert (result.value, result.route.activities, result.schedule["E"].total_float) == (10, ("A", "C"), 3)
    assert fm.solve(net.without(arcs=[0]), "1").schedule["C"].early_start == 5
    assert "A: 6" in fm.draw(result).svg
    for extension in ("txt", "csv", "json"):
        flowmodels("solve", file, "--steps", "-o", answer := tmp_path / f"answer.{extension}")
        assert fm.check(net, None, None, answer)


@pytest.mark.parametrize(
    ("text", "answer", "status", "marks"),
    [
        (ON_ARCS, "Critical path: A-C\n10", "correct", [4, 4, 4]),
        (ON_ARCS, "Critical path: A-dummy-C, 10", "correct", [4, 4, 4]),
        (ON_ARCS, "Critical path: A-E", "suboptimal", [4, 0, 0]),
        (ON_ARCS, "Critical path: B-D", "invalid", [0, 0, 0]),
        (ON_ARCS, "Critical activities: 1-2, 3-4", "correct", [4, 4, 0]),
        (ON_ARCS, "Non-critical activities: B, D, E, F\n10", "correct", [4, 4, 4]),
        (ON_NODES, "Critical activities: B, C\n9", "correct", [4, 4, 4]),
        (ON_NODES, "Critical activities: A, B, C\n9", "wrong", [4, 0, 4]),
        (ON_NODES, "activity,ES,EF,LS,LF\nA,0,3,2,5\nB,0,5,0,5\nC,5,9,5,9", "correct", [4, 4, 4]),
        (ON_NODES, "Critical path: B-C\nEF(A) = 3", "correct", [4, 4, 0]),
        (ON_NODES, "Critical path: B-C, 9\nA is critical", "wrong", [4, 4, 0]),
        (ON_NODES, "slack of A = 2", "unreadable", [0, 0, 0]),
        (EVENTS, "node,early time,late time\ns,0,0\na,2,6\nt,9,9", "correct", [4, 4, 4]),
        (ROADS, "node,distance,predecessor\ns,0,-\na,2,s\nt,5,a", "correct", [4, 4, 4]),
        (ROADS, "node,distance,predecessor\ns,0,-\na,2,s\nt,9,s", "wrong", [4, 0, 0]),
        (ROADS, "s-a-t = 2 + 4 = 5", "wrong", [4, 4, 0]),
    ],
)
def test_marks(flowmodels, tmp_path, text, answer, status, marks):
    (file := tmp_path / "network.csv").write_text(text)
    found = flowmodels("check", file, "-", "--json", "--marks", stdin=answer).json["answers"][0]
    assert (found["status"], [mark["score"] for mark in found["marks"].values()]) == (status, marks), found


def test_the_sheet_asks_for_all_that_is_marked(flowmodels, tmp_path):
    sheet = tmp_path / "sheet.html"
    flowmodels("report", "example:clinic", "--question", "-o", sheet)
    assert "Give a critical path and its length" in sheet.read_text()
