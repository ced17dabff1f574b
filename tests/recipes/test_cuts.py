import random
from fractions import Fraction
from itertools import permutations, product

import networkx as nx
import numpy as np
import pytest

from flowmodels import recipes


@pytest.mark.parametrize("seed", range(20))
def test_the_most_profitable_projects(seed):
    rng = random.Random(seed)
    profits = {project: Fraction(rng.randint(-12, 12), 2) for project in range(7)}
    needs = rng.sample(list(permutations(profits, 2)), 7)
    closed = [
        [project for project in profits if chosen[project]]
        for chosen in product((0, 1), repeat=7)
        if all(chosen[needed] >= chosen[project] for project, needed in needs)
    ]
    best = max(closed, key=lambda chosen: (sum(map(profits.get, chosen)), -len(chosen)))
    found = recipes.project_selection(profits, needs)
    assert (list(found.chosen), found.profit) == (best, sum(map(profits.get, best)))


@pytest.mark.parametrize("seed", range(20))
def test_the_least_energy(seed):
    rng = random.Random(seed)
    unary = {name: (rng.randint(-9, 9), rng.randint(-9, 9)) for name in range(6)}
    tables = {}
    for pair in rng.sample(list(product(unary, unary)), 9):
        a, b, c = (rng.randint(-5, 5) for _ in range(3))
        tables[pair] = ((a, b), (c, b + c - a - rng.randint(0, 6)))

    def energy(labels):
        alone = sum(unary[name][labels[name]] for name in unary)
        return alone + sum(table[labels[u]][labels[v]] for (u, v), table in tables.items())

    found = recipes.binary_energy(unary, tables)
    assert found.energy == energy(found.labels) == min(map(energy, product((0, 1), repeat=6)))


def test_one_number_is_a_penalty_for_differing():
    unary = {"a": (0, 5), "b": (3, 0)}
    assert recipes.binary_energy(unary, {("a", "b"): 2}).labels == {"a": 0, "b": 1}
    assert recipes.binary_energy(unary, {("a", "b"): 4}).labels == {"a": 0, "b": 0}


@pytest.mark.parametrize("shape", [(9,), (3, 3), (2, 4), (2, 2, 2)])
@pytest.mark.parametrize("channels", [(), (3,)])
def test_the_best_segmentation(shape, channels):
    image = np.random.default_rng(len(shape)).integers(0, 256, shape + channels, dtype=np.uint8)
    front, back = ((200, 90, 160), (40, 150, 60)) if channels else (200, 40)
    as_front, as_back = (
        abs(image.astype(int) - level).reshape(*shape, -1).sum(-1) for level in (front, back)
    )

    def energy(mask):
        edges = sum(np.diff(mask, axis=axis).sum() for axis in range(mask.ndim))
        return np.where(mask, as_front, as_back).sum() + 25 * edges

    masks = (np.reshape(bits, shape) for bits in product((False, True), repeat=np.prod(shape)))
    found = recipes.segmentation(image, foreground=front, background=back, smoothness=25)
    assert found.energy == energy(found.mask) == min(map(energy, masks))


def test_smoothing_removes_a_speck():
    image = [[0.0, 0.1, 0.0], [0.1, 0.9, 0.0], [0.0, 0.0, 0.1]]
    sharp, smooth = (
        recipes.segmentation(image, foreground=1, background=0, smoothness=s) for s in (0.1, 0.3)
    )
    assert (sharp.mask.sum(), sharp.energy, smooth.mask.sum()) == (1, Fraction(4, 5), 0)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("by", ["edge", "vertex"])
@pytest.mark.parametrize("undirected", [False, True])
def test_disjoint_paths_agree_with_networkx(seed, by, undirected):
    graph = nx.gnp_random_graph(9, 0.45, seed, directed=not undirected)
    graph.add_edges_from([(0, 4), (4, 8)])
    found = recipes.disjoint_paths(graph.edges, 0, 8, by=by, undirected=undirected)
    theirs = nx.edge_disjoint_paths if by == "edge" else nx.node_disjoint_paths
    assert len(found.paths) == len(list(theirs(graph, 0, 8))) == len(found.cut_edges + found.cut_vertices)
    assert all(nx.is_simple_path(graph, path) and (path[0], path[-1]) == (0, 8) for path in found.paths)
    steps = [
        frozenset(step) if undirected else step for path in found.paths for step in nx.utils.pairwise(path)
    ]
    used = steps if by == "edge" else [vertex for path in found.paths for vertex in path[1:-1]]
    assert len(used) == len(set(used))
    assert not nx.has_path(nx.restricted_view(graph, found.cut_vertices, found.cut_edges), 0, 8)


@pytest.mark.parametrize("seed", range(10))
def test_road_capacity_agrees_with_networkx(seed):
    rng, graph = random.Random(seed), nx.grid_2d_graph(3, 4)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 9) for edge in graph.edges}, "capacity")
    found = recipes.road_capacity(
        graph.edges(data="capacity"), (0, 0), (2, 3), one_way=[((2, 3), (0, 0), 50)]
    )
    assert found.capacity == nx.maximum_flow_value(graph, (0, 0), (2, 3))
    assert found.capacity == sum(found.traffic[road] for road in found.bottleneck)
    assert not nx.has_path(nx.restricted_view(graph, [], found.bottleneck), (0, 0), (2, 3))
