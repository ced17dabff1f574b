"""Baseball elimination: can a team still finish first?"""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import ratio, show
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import (
    Answer,
    comma_list,
    flows_between,
    on_source_side,
    optimum,
    source_to_sink,
)
from flowmodels.recipes.nodes import SINK, SOURCE, nodes_for

Games = dict[tuple[Hashable, Hashable], int]


@dataclass(frozen=True, eq=False)
class Elimination(Answer):
    """Whether a team can still finish first, with the reason.

    Attributes
    ----------
    team
        The team that was asked about.
    eliminated
        True if it can neither finish first nor tie for first place.
    most_wins
        The most wins that it can reach.
    rivals, rivals_wins
        If it is eliminated, these teams will have at least so many wins together. On average, that is more
        than `most_wins`.
    scenario
        If it is not, results of the other games with which nobody passes it. It maps `(winner, loser)` to a
        number of games.
    """

    team: Hashable
    eliminated: bool
    most_wins: int
    rivals: tuple[Hashable, ...]
    rivals_wins: int
    scenario: Games

    def _lines(self) -> Iterator[str]:
        if not self.eliminated:
            yield f"{self.team} can still finish first or tie for it, with {self.most_wins} wins."
            yield from (
                f"  {one} wins {games} against {other}" for (one, other), games in self.scenario.items()
            )
            return
        yield f"{self.team} is eliminated: it can reach {self.most_wins} wins at most."
        if len(self.rivals) == 1:
            yield f"{self.rivals[0]} already has {self.rivals_wins}."
        else:
            average = show(ratio(self.rivals_wins, len(self.rivals)))
            rivals = comma_list(self.rivals)
            yield f"{rivals} will share at least {self.rivals_wins} wins: {average} on average."


def elimination(wins: Any, games: Any, team: Hashable, *, other_games: Any = 0) -> Elimination:
    """Whether a team can still finish with the most wins, or tie for that. No game ends in a draw.

    Parameters
    ----------
    wins
        Maps each team to its wins so far.
    games
        Maps each pair of teams to the number of games left between them.
    team
        The team to ask about.
    other_games
        How many games it has left against teams that are not in `wins`.

    Returns
    -------
    Elimination
        It says whether the team is `eliminated`, and why.

    Raises
    ------
    InputError
        If a team is unknown, or a number of games is wrong or is given in two different ways.

    Examples
    --------
    >>> import flowmodels as fm
    >>> season = fm.recipes.elimination({"A": 3, "B": 3, "C": 2}, {("A", "B"): 1, ("A", "C"): 1}, "C")
    >>> season.eliminated, season.rivals
    (True, ('A', 'B'))
    """
    won = {name: inputs.count(count, f"the wins of {name}") for name, count in inputs.entries(wins, "wins")}
    inputs.require_known(team, won, "team", "teams")
    left = _games_left(games, won)
    most = won.pop(team) + inputs.count(other_games, "other_games")
    most += sum(count for pair, count in left.items() if team in pair)
    left = {pair: count for pair, count in left.items() if team not in pair}

    series, teams = nodes_for("games", left), nodes_for("team", won)
    arcs: list[Any] = [(SOURCE, series[pair], count) for pair, count in left.items()]
    arcs += [(series[pair], teams[name], math.inf) for pair in left for name in pair]
    arcs += [(teams[name], SINK, max(most - count, 0)) for name, count in won.items()]
    result = source_to_sink(arcs)

    ahead = tuple(name for name, count in won.items() if count > most)
    if ahead or optimum(result) < sum(left.values()):
        rivals = ahead[:1] or on_source_side(result, "team")
        shared = sum(count for pair, count in left.items() if pair[0] in rivals and pair[1] in rivals)
        return Elimination(result, team, True, most, rivals, sum(won[name] for name in rivals) + shared, {})
    scenario = {
        (winner, other if winner == one else one): int(count)
        for ((one, other), winner), count in flows_between(result, "games", "team").items()
    }
    return Elimination(result, team, False, most, (), 0, scenario)


def _games_left(games: Any, teams: Mapping[Hashable, int]) -> Games:
    """A full table has each pair twice, and means the same games by both."""
    left: Games = {}
    for (one, other), cell in inputs.cells(games, "games").items():
        for name in (one, other):
            inputs.require_known(name, teams, "games", "teams")
        count = inputs.count(cell, f"the games between {one} and {other}")
        if one == other and count:
            raise InputError(f"{one} cannot play itself")
        if left.get((other, one), count) != count:
            raise InputError(
                f"the games between {one} and {other} are given as both {left[other, one]} and {count}"
            )
        if (other, one) not in left:
            left[one, other] = count
    return {pair: count for pair, count in left.items() if count}
