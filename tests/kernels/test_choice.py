"""Which maximum-flow kernel `auto` takes."""

import gc
import weakref

import pytest

import flowmodels as fm
from tests.benchmarks import shapes


@pytest.mark.parametrize(
    ("shape", "method"),
    [
        (lambda: shapes.unit_grid(60), "pseudoflow"),
        (lambda: shapes.scattered(5000), "pseudoflow"),
        (lambda: shapes.layered(20, 80), "preflow-highest"),
    ],
)
def test_push_relabel_is_only_for_long_one_way_routes_of_unit_arcs(shape, method):
    net = shape()
    assert fm.max_flow(fm.Network.from_arrays(net.tails, net.heads, 1), net.source, net.sink).method == method


def test_choosing_keeps_no_network_alive():
    net = fm.Network([("s", "a", 1), ("a", "t", 2)])
    assert fm.max_flow(net).value == 1
    net = weakref.ref(net)
    gc.collect()
    assert net() is None
