import math
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

import flowmodels as fm
from tests.solving.networks import random_network

PIPES = {"from": ["s", "a"], "to": ["a", "t"], "capacity": [5, 4]}


@pytest.mark.parametrize("seed", range(30))
def test_a_round_trip_through_pandas_keeps_every_arc(seed):
    rng = random.Random(seed)
    sizes = rng.choice(("small", "fractions", "extreme"))
    network = random_network(rng, sizes=sizes, gains=seed % 2, costs=seed % 3 == 0, uncertain=seed % 5)
    assert fm.from_pandas(fm.to_pandas(network)).arcs == network.arcs


def test_names_keep_their_types():
    network = fm.Network([(1, "1", 1), ("1", (0, 1), 2**63), ((0, 1), 2.5, 0.1), (2.5, 1, math.inf)])
    assert fm.from_pandas(fm.to_pandas(network)) == network
    assert fm.from_pandas(pd.DataFrame({"from": [7], "to": [3], "capacity": [1]})).nodes == (7, 3)


def test_a_result_is_a_table_of_plain_numbers_where_it_can_be():
    frame = fm.to_pandas(
        fm.max_flow(fm.Network([fm.Arc("s", "a", 5, gain=0.5), fm.Arc("a", "t", 2, cost="1/3")]))
    )
    assert list(frame.dtypes.items())[2:] == [
        ("capacity", "i8"),
        ("gain", "f8"),
        ("cost", "O"),
        ("flow", "i8"),
    ]
    assert frame["flow"].tolist() == [4, 2]


def test_columns_are_found_by_heading_or_by_name():
    frame = pd.DataFrame({"Source": ["s", "a"], "Target": ["a", "t"], "lo": [1, 2], "hi": [3, 4.5]})
    frame["Gain"], frame["both"] = pd.array([None, 2], dtype="Int64"), [False, True]
    network = fm.from_pandas(frame, capacity=["lo", "hi"], undirected="both", supply=pd.Series({"a": 1}))
    wide = fm.Interval(2, Fraction(9, 2))
    assert network.arcs == [
        fm.Arc("s", "a", (1, 3)),
        fm.Arc("a", "t", wide, gain=2),
        fm.Arc("t", "a", wide, gain=2),
    ]
    assert network.supply == [0, 1, 0]


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"capacity": None, "capacty": [1, 2]}, {}, "did you mean capacity='capacty'"),
        ({}, {"capacity": "size"}, "no 'size'"),
        ({}, {"capacity": None}, "must name one of the columns"),
        ({"capacity": [1, math.nan]}, {}, "row 1: the column 'capacity' is empty"),
        ({"to": ["a", None]}, {}, "row 1: the column 'to' is empty"),
        ({"capacity": [1, "many"]}, {}, "a → t.*'many' is not a number"),
        ({"lowr": [1, 1]}, {}, "looks like 'lower'"),
        ({"capacity": None, "cap": [1, 1], "max": [1, 1]}, {}, "could both be"),
        ({"two_way": [True, "maybe"]}, {}, "should be 'yes' or 'no'"),
        ({"both": ["yes", "no"]}, {"undirected": "both"}, "only True and False"),
        ({"lower": [1, 1]}, {"ignore": "lowr"}, "ignore names 'lowr', but there is no such column"),
        ({}, {"capacity": pd.Series([1, 2])}, "name of one column, or one number, not Series"),
        ({}, {"supply": pd.Series([1, 1, -2], index=list("sst"))}, "'s' is listed twice"),
        ({}, {"node_capacity": pd.Series([1, 2], index=list("aa"))}, "'a' is listed twice"),
    ],
)
def test_a_doubtful_table_is_refused(changes, options, message):
    frame = pd.DataFrame({name: values for name, values in (PIPES | changes).items() if values})
    with pytest.raises(fm.InputError, match=message):
        fm.from_pandas(frame, **options)


@pytest.mark.parametrize(
    "form", [np.array, np.ndarray.tolist, pd.DataFrame, sparse.csr_array, sparse.coo_matrix, sparse.lil_array]
)
def test_matrices_agree_with_scipy(form):
    rng = np.random.default_rng(1)
    capacity = rng.integers(0, 9, (8, 8)) * (rng.random((8, 8)) < 0.6)
    network = fm.from_matrix(form(capacity))
    result = fm.max_flow(network, 0, 7)
    assert (
        0
        < result.value
        == maximum_flow(fm.to_scipy(network), 0, 7).flow_value
        == fm.to_matrix(result)[:, 7].sum()
    )
    assert np.array_equal(fm.to_matrix(network), capacity)
    assert fm.from_scipy(fm.to_scipy(network)) == network


def test_large_and_exact_numbers_survive():
    network = fm.from_matrix([[0, 2**63 + 1, 0.5], [None, 0, "1/3"], [0, math.inf, 0]], nodes="sat")
    assert network.capacity == [2**63 + 1, Fraction(1, 2), Fraction(1, 3), math.inf]
    assert fm.from_matrix(fm.to_matrix(network), nodes="sat") == network
    assert fm.max_flow(fm.from_scipy(sparse.csr_array([[0, 2**31], [0, 0]])), 0, 1).value == 2**31
    with pytest.warns(UserWarning, match="rounded"):
        assert fm.to_scipy(network)[1, 2] == 1 / 3
    with pytest.raises(fm.InputError, match="beyond the range"):
        fm.to_scipy(fm.Network([(0, 1, 10**400)]))


def test_repeated_entries_are_parallel_arcs_and_add_up_again():
    network = fm.from_scipy(sparse.coo_array((np.array([100, 100], np.int8), ([0, 0], [1, 1])), shape=(2, 2)))
    assert network.capacity == [100, 100] and fm.to_matrix(network)[0, 1] == 200
    with pytest.raises(fm.InputError, match="cannot share one cost"):
        fm.to_matrix(network, field="cost")


def test_a_data_frames_labels_name_and_order_the_nodes():
    capacity = pd.DataFrame({"t": [1, 2, 0], "s": [0, 0, 0], "a": [3, 0, 0]}, index=["s", "a", "t"])
    network = fm.from_matrix(capacity, cost=[[9, 4, 0], [9, 9, 5], [9, 9, 9]], gain=2)
    arcs = [("s", "a", 3, 4), ("s", "t", 1, 0), ("a", "t", 2, 5)]
    assert network.arcs == [fm.Arc(tail, head, most, gain=2, cost=cost) for tail, head, most, cost in arcs]


@pytest.mark.parametrize(
    ("capacity", "options", "message"),
    [
        ([[0, 1, 2], [0, 0, 1]], {}, "square"),
        ([[0, 1], [0]], {}, "square"),
        (5, {}, "square"),
        (np.array([[0, math.nan], [0, 0]]), {}, "0 → 1.*not a number"),
        ([[0, -1], [0, 0]], {}, "negative"),
        ([[0, 1], [0, 0]], {"nodes": "abc"}, "3 names"),
        ([[0, 1], [0, 0]], {"lower": [[0, 0], [1, 0]]}, r"lower bound at \(1, 0\) has no arc"),
        ([[0, 1], [0, 0]], {"gain": [[1, 0], [1, 1]]}, "gain 0 must be positive"),
        ([[0, 1], [0, 0]], {"cost": np.zeros((3, 3))}, "3 rows"),
        (pd.DataFrame([[0, 1], [0, 0]], columns=["a", "b"]), {}, "same nodes"),
        (pd.DataFrame([[0, 1], [None, 0]], dtype="Int64"), {}, "1 → 0.*not a number"),
    ],
)
def test_a_doubtful_matrix_is_refused(capacity, options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.from_matrix(capacity, **options)


@pytest.mark.parametrize("kind", [list, tuple, set, pd.Index])
def test_any_collection_names_what_to_ignore(kind):
    frame = pd.DataFrame(PIPES).assign(lower=1, cost=2)
    assert (
        fm.from_pandas(frame, ignore=kind(["lower", "cost"])).arcs
        == fm.Network([("s", "a", 5), ("a", "t", 4)]).arcs
    )


def test_a_margin_lists_each_name_once():
    with pytest.raises(fm.InputError, match="supply lists a name twice"):
        fm.from_tableau({"mill": {"shop": 1}}, pd.Series([2, 3], index=["mill", "mill"]), [5])


@pytest.mark.parametrize(
    "distances",
    [
        pd.DataFrame([[0, 1, 5], [1, 2, 3], [0, 2, 9]], columns=["from", "to", "length"]).set_index(
            "from", drop=False
        ),
        pd.DataFrame([[None, 5, 9], [None, None, 3], [None] * 3], dtype="Int64"),
        [["-", 5, 9], ["M", "-", 3], ["", "inf", "-"]],
    ],
)
def test_distances_in_other_forms(distances):
    assert fm.shortest_path(distances, 0, 2).value == 8


def test_three_arcs_with_no_headings_are_not_taken_for_a_matrix():
    assert fm.shortest_path(pd.DataFrame([["s", "a", 5], ["a", "t", 3], ["s", "t", 9]]), "s", "t").value == 8
    with pytest.raises(fm.InputError, match="may be arcs or a matrix"):
        fm.shortest_path(pd.DataFrame([[0, 1, 5], [1, 2, 3], [0, 2, 9]]), 0, 2)
