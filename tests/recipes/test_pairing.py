import random
from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from flowmodels import recipes


def some_pairs(rng, lefts, rights, density):
    # Both sides use the same names, which must not make them the same people.
    return [pair for pair in product(range(lefts), range(rights)) if rng.random() < density]


def subsets(items):
    return (chosen for size in range(len(items) + 1) for chosen in combinations(items, size))


@pytest.mark.parametrize("seed", range(25))
def test_a_matching_is_largest_and_both_proofs_hold(seed):
    pairs = some_pairs(random.Random(seed), 8, 7, 0.2)
    found = recipes.matching({left: [b for a, b in pairs if a == left] for left in range(8)})
    table = np.array([[(left, right) in pairs for right in range(7)] for left in range(8)])
    assert len(found.pairs) == table[linear_sum_assignment(table, maximize=True)].sum()
    assert set(found.pairs.items()) <= set(pairs) and len(set(found.pairs.values())) == len(found.pairs)
    lefts, rights = found.cover
    assert len(lefts) + len(rights) == len(found.pairs)
    assert all(left in lefts or right in rights for left, right in pairs)
    assert {right for left, right in pairs if left in found.crowded} == set(found.contested)
    assert len(found.crowded) - len(found.contested) == len(found.unmatched) == 8 - len(found.pairs)


@pytest.mark.parametrize("seed", range(20))
def test_an_assignment_is_the_cheapest_of_the_largest(seed):
    rng = random.Random(seed)
    costs = {pair: rng.randint(-3, 9) for pair in some_pairs(rng, 3, 4, 0.7)}
    places = {task: rng.randint(0, 2) for task in range(4)}

    def fits(chosen):
        busy, filled = Counter(worker for worker, _ in chosen), Counter(task for _, task in chosen)
        return max(busy.values(), default=0) <= 2 and all(filled[task] <= places[task] for task in places)

    best = min((-len(chosen), sum(map(costs.get, chosen))) for chosen in subsets(list(costs)) if fits(chosen))
    found = recipes.assignment(costs=costs, per_worker=2, per_task=places)
    assert fits(found.pairs) and (-len(found.pairs), found.cost) == best
    assert found.cost == sum(map(costs.get, found.pairs))
    assert sum(found.unfilled.values()) == sum(places.values()) - len(found.pairs)
    assert len(recipes.assignment(list(costs), per_worker=2, per_task=places).pairs) == -best[0]


@pytest.mark.parametrize("seed", range(20))
def test_a_dance_has_the_most_rounds(seed):
    rng = random.Random(seed)
    pairs = some_pairs(rng, 4, 4, rng.choice((0.5, 0.85)))
    full = [round_ for order in permutations(range(4)) if (round_ := set(enumerate(order))) <= set(pairs)]
    most = max(
        size
        for size in range(5)
        for evening in combinations(full, size)
        if len(set().union(*evening)) == 4 * size
    )
    rounds = recipes.dancing({leader: [b for a, b in pairs if a == leader] for leader in range(4)}).rounds
    assert len(rounds) == most and all(set(couples.items()) in full for couples in rounds)
    assert len({couple for couples in rounds for couple in couples.items()}) == 4 * most


def test_unequal_sides_cannot_all_dance():
    assert recipes.dancing([("a", "x"), ("a", "y")]).rounds == recipes.dancing([]).rounds == ()


@pytest.mark.parametrize("seed", range(30))
def test_elimination_agrees_with_playing_out_the_season(seed):
    rng = random.Random(seed)
    wins = {team: rng.randint(2, 6) for team in range(4)}
    games = {pair: rng.randint(0, 2) for pair in combinations(wins, 2)}
    tables = [Counter(wins) + Counter(winners) for winners in product(*Counter(games).elements())]
    for team in wins:
        found = recipes.elimination(wins, games, team)
        assert found.eliminated == all(table[team] < max(table.values()) for table in tables)
        if found.eliminated:
            least = min(sum(table[rival] for rival in found.rivals) for table in tables)
            assert least == found.rivals_wins > found.most_wins * len(found.rivals)
        else:
            played, final = Counter(), Counter(wins)
            for (winner, loser), count in found.scenario.items():
                played[min(winner, loser), max(winner, loser)] += count
                final[winner] += count
            assert played == Counter({pair: count for pair, count in games.items() if team not in pair})
            assert max(final.values()) <= found.most_wins


def test_a_full_table_of_games_counts_each_once():
    wins, games = [3, 3, 4], [[0, 2, 0], [2, 0, 0], [0, 0, 0]]
    assert not recipes.elimination(wins, games, 2).eliminated
    assert recipes.elimination([3, 3, 3], games, 2).rivals == (0, 1)
    assert not recipes.elimination([3, 3, 3], games, 2, other_games=1).eliminated
