"""A result's frame, saved as CSV, holds the network that was solved and a correct answer."""

import numpy as np
import pandas as pd
import pytest

import flowmodels as fm

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PIPES = pd.DataFrame({"from": list("sas"), "to": list("att"), "capacity": [5.0, 4, 9]})
FRAMES = {
    "a synonym": (PIPES.set_axis(["source", "target", "cap"], axis=1), {}),
    "capitals": (PIPES.rename(columns=str.title), {}),
    "ends in the index too": (PIPES.set_index(["from", "to"], drop=False), {}),
    "turned round": (PIPES.set_axis(["to", "from", "capacity"], axis=1), {"tail": "to", "head": "from"}),
    "blanks": (PIPES.assign(lb=[1, None, 0], multiplier=[0.5, 1, None], unit_cost=[1.5, 2, 3]), {}),
    "least and most": (
        PIPES.rename(columns={"capacity": "cap_max"}).assign(cap_min=1),
        {"capacity": "cap_max", "lower": "cap_min"},
    ),
    "left out": (PIPES.assign(lower=1, gain=2, cost=3), {"lower": None, "gain": None, "cost": None}),
    "synonyms left out": (PIPES.assign(lb=1, weight=3), {"lower": None, "cost": None}),
    "one way after all": (PIPES.assign(two_way=True), {"undirected": False}),
    "single precision": (PIPES.assign(capacity=np.float32([0.1, 0.2, 0.3])), {}),
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_saved_frame_is_read_and_checked(tmp_path, name):
    (frame, options), file = FRAMES[name], tmp_path / "plan.csv"
    network = fm.from_pandas(frame, **options)
    result = fm.max_flow(network, "s", "t")
    (solved := fm.to_pandas(result)).to_csv(file)
    assert fm.read(file).arcs == fm.from_networkx(fm.to_networkx(result)).arcs == network.arcs
    assert fm.from_pandas(pd.read_csv(file)).arcs == network.arcs
    for each in (network, fm.Network(network.arcs)):
        assert fm.check(each, "s", "t", file) and fm.check(each, "s", "t", solved)
    solved.assign(flow=0).to_csv(file)
    assert not fm.check(network, "s", "t", file)


@pytest.mark.parametrize("rows", ["s,t,5,5,0,0\ns,t,4,3,0,0", "s,t,5,5,,1", "s,t,5,,0,0"])
def test_two_columns_that_differ_are_still_refused(tmp_path, rows):
    (file := tmp_path / "plan.csv").write_text(f"from,to,capacity,cap,lb,lower\n{rows}\n")
    with pytest.raises(fm.InputError, match="could both be"):
        fm.read(file)


def test_the_column_that_fills_in_blanks_is_checked(tmp_path):
    (file := tmp_path / "plan.csv").write_text("from,to,capacity,lb,lower,flow\ns,t,5,,1,5\n")
    assert fm.check(fm.Network([fm.Arc("s", "t", 5, lower=1)]), "s", "t", file)
    assert not fm.check(fm.Network([("s", "t", 5)]), "s", "t", file)
