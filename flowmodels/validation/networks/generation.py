"""`generate`: a network of a family, the same for the same seed."""

import difflib
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.public import checking_keywords
from flowmodels.models.table import DEFAULT_MODEL, state_problem
from flowmodels.solving.run import solve
from flowmodels.validation.networks.difficulties import difficulty_named
from flowmodels.validation.networks.drafts import Draft, draft
from flowmodels.validation.networks.families import FAMILIES
from flowmodels.validation.networks.features import Features, whole
from flowmodels.validation.networks.tableaux import random_tableau

LETTERS = "abcdefghijklmnopqruvwxyz"
DEFAULT_ARCS = 12

_MOST_ARCS = 50_000_000
_LARGEST_CAPACITY = 10**9
_TRIES = 40
_MOST_ARCS_TRIED = 60_000
_MOST_EXERCISE_ARCS = 200


@checking_keywords
def generate(
    family: str,
    *,
    arcs: int = DEFAULT_ARCS,
    seed: int = 0,
    max_capacity: int = 20,
    difficulty: str | None = None,
    problem: str | None = None,
    lower_bounds: bool = False,
    gains: bool = False,
    supplies: bool = False,
    decimals: bool = False,
    huge: bool = False,
    unlimited: bool = False,
    infeasible: bool = False,
    simple: bool = False,
    negative: bool = False,
) -> Network:
    """Make a random network. The same arguments always give the same network.

    Parameters
    ----------
    family
        The shape: "exercise" (small enough to solve by hand), "random", "layered", "unit", "rerouting",
        "matching", "grid", "long", "cycles" or "parallel".
    arcs
        The number of arcs.
    seed
        Another seed gives another network.
    max_capacity
        The largest capacity, or in a path problem or a tableau the largest cost. Some of the options
        below lead to larger numbers.
    difficulty
        A step that the solution must need: "backward-arc", "relabel", "degenerate-pivot" or
        "corrected-label". It also chooses the problem, unless you name one.
    problem
        "max-flow" (the default), "min-flow", "min-cost", "shortest-path", "longest-path",
        "transportation" or "assignment".
    lower_bounds
        Give arcs lower bounds. A minimum flow problem always has them.
    gains
        Give arcs gains from 0.5 to 2.
    supplies
        Give nodes supplies. In a minimum cost problem, supplies and demands replace the source and the sink.
    decimals
        Use numbers with one decimal place.
    huge
        Use some numbers that do not fit in 32, 53 or 64 bits.
    unlimited
        Give some arcs no capacity limit. The optimum stays finite.
    infeasible
        Make a network that has no feasible flow. Without this, the network has an optimum.
    simple
        Allow no loops, and at most one arc between two nodes.
    negative
        In a shortest path problem, make some lengths negative. No cycle is negative.

    Returns
    -------
    Network
        It remembers its problem, its source and its sink. The nodes are s, a, b, … and t. If there are
        too few letters, the nodes are numbers, and the source is 1.

    Raises
    ------
    InputError
        If an argument is wrong, or if no network of this size has what you ask for.

    Examples
    --------
    >>> import flowmodels as fm
    >>> network = fm.generate("layered", arcs=30, seed=1, lower_bounds=True)
    >>> network.arc_count, fm.max_flow(network).status == "optimal"
    (30, True)
    """
    if family not in FAMILIES:
        close = difflib.get_close_matches(str(family), FAMILIES, n=1)
        hint = f"did you mean {close[0]}?" if close else f"choose {', '.join(FAMILIES)}"
        raise InputError(f"the family {family!r} is unknown; {hint}")
    arcs, largest = whole("arcs", arcs, 1), whole("max_capacity", max_capacity, 1)
    for name, number, most in (("arcs", arcs, _MOST_ARCS), ("max_capacity", largest, _LARGEST_CAPACITY)):
        if number > most:
            raise InputError(f"{name} must be at most {most:,}")
    wanted = None if difficulty is None else difficulty_named(difficulty)
    if wanted is not None:
        if arcs > _MOST_EXERCISE_ARCS:
            raise InputError(
                f"a difficulty can only be asked of a network with at most {_MOST_EXERCISE_ARCS} arcs"
            )
        problem = wanted.problem_for(problem)
    features, random = Features.of(locals()), np.random.default_rng(whole("seed", seed, 0))
    if family == "exercise":
        features = replace(features, simple=True)
    for _ in range(_TRIES if wanted is None else _MOST_ARCS_TRIED // max(arcs, DEFAULT_ARCS)):
        if features.problem.is_tableau:
            network = random_tableau(arcs, random, features, largest)
        else:
            network = _as_network(draft(FAMILIES[family], arcs, random, features, largest), features)
        if wanted is not None and not wanted.is_met_by(network):
            continue
        if features.infeasible:
            if solve(state_problem(network)).status == Status.INFEASIBLE:
                break
        elif family != "exercise" or arcs > _MOST_EXERCISE_ARCS or _is_instructive(network):
            break
    else:
        if wanted is not None:
            advice = "try more arcs, or the family exercise"
            raise InputError(f"no network was found in which {wanted.promise}; {advice}")
        if features.infeasible:
            raise InputError(f"no infeasible network of the family {family} was found; try more arcs")
    return network.altered(name=f"{family}-{seed}")


def _as_network(made: Draft, features: Features) -> Network:
    """Arcs sorted by their ends, and nodes in the order in which a file of those arcs meets them."""
    shape = made.shape
    order = np.argsort(shape.tails * shape.node_count + shape.heads, kind="stable")
    ends = np.column_stack([shape.tails[order], shape.heads[order]]).ravel()
    met = ends[np.sort(np.unique(ends, return_index=True)[1])]
    positions = np.argsort(met)[ends]
    names = _names(shape.node_count)
    columns: dict[str, Any] = {name: column[order] for name, column in made.columns.items()}
    return Network.from_arrays(
        positions[::2],
        positions[1::2],
        nodes=[names[node] for node in met.tolist()],
        supply=0 if features.problem.finds_routes else made.supply[met],
        problem=None if features.problem is DEFAULT_MODEL else features.problem.name,
        source=names[0] if features.has_terminals else None,
        sink=names[-1] if features.has_terminals else None,
        **columns,
    )


def _names(count: int) -> Sequence[Hashable]:
    return ["s", *LETTERS[: count - 2], "t"] if count - 2 <= len(LETTERS) else range(1, count + 1)


def _is_instructive(network: Network) -> bool:
    """The bottleneck is not simply at the source or the sink, and every node has a part to play."""
    result = solve(state_problem(network))
    if result.route is not None:
        return len(result.route.arcs) > 2 and not result.ties
    if result.cut is None or result.flows is None:
        return True
    is_used = np.bincount(network.heads[result.flows > 0], minlength=network.node_count) > 0
    is_inside = 1 < len(result.cut.source_side) < network.node_count - 1
    return is_inside and bool(is_used[result.instance.is_inner].all())
