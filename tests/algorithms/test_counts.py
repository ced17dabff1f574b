"""Operation counts grow as the work does, so that `compare` is fair."""

from itertools import pairwise

import pytest

import flowmodels as fm


def broom(size):
    """A handle of `size` arcs, and then as many branches, each of which carries 1."""
    handle = [(tail, head, size) for tail, head in pairwise(["s", *range(size)])]
    branches = [arc for leaf in range(size) for arc in ((size - 1, f"b{leaf}", 1), (f"b{leaf}", "t", 1))]
    return fm.Network(handle + branches)


def counts(method, size):
    result = fm.max_flow(broom(size), "s", "t", method=method)
    assert result.value == size
    return result.counts


@pytest.mark.parametrize(
    "method",
    [
        *("augmenting-path", "ford-fulkerson", "gabow-scaling", "capacity-scaling", "edmonds-karp", "dinic"),
        *("shortest-augmenting-path", "layered", "path-reduction", "kumar-kaur", "kumar-2009"),
    ],
)
def test_every_path_walks_the_whole_handle(method):
    assert counts(method, 200)["advances"] == 200 * 202


def test_paths_with_gains_count_alike():
    assert counts("gain-paths", 20)["advances"] == 20 * 22


def test_dinic_is_quadratic_where_a_preflow_is_linear():
    def work(method, size):
        return sum(counts(method, size).values())

    assert work("dinic", 200) > 3.7 * work("dinic", 100)
    assert work("preflow-highest", 200) < 2.1 * work("preflow-highest", 100)
    assert work("dinic", 200) > 10 * work("preflow-highest", 200)


def test_paths_with_costs_count_alike():
    cheapest = fm.min_cost_flow(broom(20), "s", "t", method="successive-shortest-path")
    assert cheapest.counts["advances"] == 20 * 22
