"""Which column is the length of an arc."""

import pandas as pd
import pytest

import flowmodels as fm


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("from,to,distance,reverse\nA,B,1,9\n", "the way back"),
        ("from,to,time,toll\nA,B,1:30,1\n", "1:30"),
        ("from,to,time\nA,B,1:30\n", "1:30"),
    ],
)
def test_no_other_column_takes_its_place(refusal, table, words):
    assert words in refusal(table, problem="shortest-path")


def test_a_frame_of_weights():
    frame = pd.DataFrame({"from": ["s", "a", "s"], "to": ["a", "t", "t"], "weight": [1, 2, 9]})
    assert fm.solve(fm.from_pandas(frame, problem="shortest-path")).value == 3


def test_two_way_arcs_are_not_activities(read):
    network = read("from,to,length,activity\ns,t,3,A\n", undirected=True)
    assert network.activities == () and "'activity' is not used" in network.notes[0]
