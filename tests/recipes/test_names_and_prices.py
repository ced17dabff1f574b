import copy
import pickle
import random
from fractions import Fraction
from itertools import permutations, product
from pathlib import PurePosixPath

import pytest

import flowmodels as fm
from flowmodels import recipes
from tests.recipes.test_answers import EXAMPLES

# Names that print alike, that are the terminals' own, or that are not text.
AWKWARD = {
    "matching": (({1: [1, "1"], "1": [1], "1'": ["1"]},), {}),
    "transportation": (({1: 3, "1": 4}, {(0, 1): 5}, {1: {(0, 1): 2}, "1": {(0, 1): 3}}), {}),
    "pipe_capacity": (([("source", "sink", 10, 0.5)], {"source": 4}, {"sink": 9}), {}),
    "currency_conversion": (({"sink": 10}, [("sink", "source", 2)], "source"), {}),
    "road_capacity": (([((0, 0), (0, 1), 5), ((0, 1), 2.5, 3)], (0, 0), 2.5), {}),
}
SMALL = Fraction(1, 10**9)


@pytest.mark.parametrize(("recipe", "example"), [*EXAMPLES.items(), *AWKWARD.items()])
def test_what_is_printed_works_as_a_name(recipe, example, tmp_path):
    answer = getattr(recipes, recipe)(*example[0], **example[1])
    net, result = answer.network, answer.result
    assert [result.prices[str(node)] for node in net.nodes] == [result.prices[node] for node in net.nodes]
    assert len(fm.to_dict(result)["prices"]) == net.node_count
    rows = [(str(arc.tail), str(arc.head), flow) for arc, flow in zip(net.arcs, result.flows, strict=True)]
    variables = [answer.model.variables(built) for built in (answer.model.to_pulp(), answer.model.to_pyomo())]
    for position, ((tail, head, flow), arc) in enumerate(zip(rows, net.arcs, strict=True)):
        assert net.arcs_between(tail, head) == net.arcs_between(arc.tail, arc.head) == (position,)
        assert result.flow(tail, head) == result.flow(arc.tail, arc.head) == flow
        assert all(str(each[tail, head]) == str(each[position]) for each in variables)
    terminals = [list(map(str, side)) for side in (result.sources, result.sinks)]
    assert fm.check(net, *terminals, rows).correct
    assert fm.draw(net, *terminals, flows=rows).caption.startswith("A valid flow")
    fm.write(net, tmp_path / "net.json")
    assert fm.read(tmp_path / "net.json").node_count == net.node_count


def test_names_that_print_alike_stay_apart():
    answers = {name: getattr(recipes, name)(*example[0]) for name, example in AWKWARD.items()}
    assert len(answers["matching"].pairs) == 2 and answers["matching"].network.node_count == 7
    assert answers["transportation"].shipments == {(1, (0, 1)): 3, ("1", (0, 1)): 2}
    assert answers["pipe_capacity"].flows == {("source", "sink"): 4}
    assert answers["pipe_capacity"].result.flow("source'", "source") == 4
    assert answers["currency_conversion"].trades == (("sink", "source", 10, 20),)
    assert recipes.matching([(1, "x"), (1.0, "y")]).network.node_count == 5


def test_a_node_is_its_text_and_keeps_its_role_and_name():
    answer = recipes.matching({"source": ["cook"], "Bo": ["cook"], "Di": ["x"]})
    assert "left Bo" in answer.result.cut.source_side and "left Di" not in answer.result.cut.source_side
    nodes = recipes.matching([(1, "x"), ("1", "y")]).network.nodes
    for copied in (nodes, pickle.loads(pickle.dumps(nodes)), copy.deepcopy(nodes)):
        assert [(node, node.role, node.name) for node in copied[1:4]] == [
            ("sink", "sink", None),
            ("left 1", "left", 1),
            ("left 1'", "left", "1"),
        ]


def test_text_that_fits_two_nodes_names_neither():
    net = fm.Network([(Fraction(1, 2), PurePosixPath("1/2"), 1)])
    with pytest.raises(fm.InputError, match="not in the network"):
        net.arcs_between("1/2", "1/2")


def changed(amounts, name, by):
    return {**amounts, name: amounts.get(name, 0) + by}


@pytest.mark.parametrize("is_balanced", [False, True])
def test_transportation_prices_are_marginal_costs(is_balanced):
    rng, compared = random.Random(0), 0
    for _ in range(25):
        have, need = (
            {name: rng.randint(low, 4) for name in names} for names, low in (("ABC", 1), ("xyz", 0))
        )
        if is_balanced:
            gap = sum(have.values()) - sum(need.values())
            have, need = changed(have, "A", max(-gap, 0)), changed(need, "x", max(gap, 0))
        costs = {route: rng.randint(-1, 9) for route in product(have, need) if rng.random() < 0.8}
        limits = {route: rng.randint(1, 3) for route in costs if rng.random() < 0.2}

        def plan(have, need, costs=costs, limits=limits):
            return recipes.transportation(have, need, costs, capacities=limits)

        if (found := plan(have, need)).cost is None:
            continue
        trials = {f"customer {name}": plan(have, changed(need, name, 1)) for name in need}
        trials |= {f"supplier {name}": plan(changed(have, name, -1), need) for name in have}
        marginal = {node: trial.cost - found.cost for node, trial in trials.items() if trial.cost is not None}
        if not found.unused:
            marginal = {f"supplier {s}": found.cost - plan(changed(have, s, 1), need).cost for s in have}
        assert {node: found.result.prices[node] for node in marginal} == marginal
        compared += len(marginal)
    assert compared > 40


def test_assignment_prices_are_marginal_costs():
    rng, compared = random.Random(0), [0, 0]
    for _ in range(20):
        workers, tasks = ({name: rng.randint(1, 2) for name in names} for names in ("ABC", "xyz"))
        costs = {pair: rng.randint(0, 9) for pair in product(workers, tasks)}
        found = recipes.assignment(costs=costs, per_worker=workers, per_task=tasks)
        prices = found.result.prices
        for worker, task in zip(workers, tasks, strict=True):
            more = recipes.assignment(costs=costs, per_worker=workers, per_task=changed(tasks, task, 1))
            if len(more.pairs) > len(found.pairs):
                assert more.cost - found.cost == prices[f"task {task}"]
                compared[0] += 1
            more = recipes.assignment(costs=costs, per_worker=changed(workers, worker, 1), per_task=tasks)
            if len(more.pairs) > len(found.pairs):
                assert more.cost - found.cost == prices["sink"] - prices[f"worker {worker}"]
                compared[1] += 1
    assert min(compared) > 10


@pytest.mark.parametrize("seed", range(10))
def test_a_currencys_price_is_what_a_little_more_of_it_brings(seed):
    rng = random.Random(seed)
    offers = [(*pair, rng.choice((0.5, 0.8, 2)), rng.choice((5, 10))) for pair in permutations("ABCD", 2)]
    held = {"A": rng.choice((5, 10, 20))}
    found = recipes.currency_conversion(held, offers, "D")
    for name in "ABCD":
        more = recipes.currency_conversion(changed(held, name, SMALL), offers, "D")
        assert found.result.prices[name] == (more.amount - found.amount) / SMALL


@pytest.mark.parametrize("leaks", [(0,), (0.5, 0.2)])
@pytest.mark.parametrize("seed", range(6))
def test_a_places_price_is_what_a_little_more_water_there_delivers(seed, leaks):
    rng = random.Random(seed)
    pipes = [(*pair, rng.choice((2, 4)), rng.choice(leaks)) for pair in permutations("ABCD", 2)]
    # Without leaks the prices are a cut, which is marginal only if no other cut ties with it.
    supplies = {"A": rng.choice((2, 4, 8)) if any(leaks) else rng.choice((2.5, 19.5))}
    demands = {"D": 8 if any(leaks) else 30}
    found = recipes.pipe_capacity(pipes, supplies, demands)
    for place in "ABCD" if any(leaks) else "AD":
        more = recipes.pipe_capacity(pipes, changed(supplies, place, SMALL), demands)
        assert found.result.prices[place] == (more.total - found.total) / SMALL


def test_once_every_job_is_done_another_hour_is_worth_nothing():
    prices = recipes.scheduling({job: {"x": 2, "y": 3} for job in "abcde"}).result.prices
    assert (prices["machine x"], prices["machine y"]) == (0, 0)
