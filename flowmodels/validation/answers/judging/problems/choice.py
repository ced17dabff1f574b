"""Chooses the judge for a problem."""

from collections.abc import Sequence

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.result import Result
from flowmodels.validation.answers.claims import Claim
from flowmodels.validation.answers.judging.judge import Judge
from flowmodels.validation.answers.judging.problems.commodities import CommodityJudge
from flowmodels.validation.answers.judging.problems.routes import RouteJudge
from flowmodels.validation.answers.judging.problems.tableaux import TableauJudge


def judged(claims: Sequence[Claim], best: Result, tolerance: Number, stated: Network | None = None) -> Judge:
    if best.instance.finds_routes:
        return RouteJudge(claims, best, tolerance, stated)
    if best.instance.is_tableau:
        return TableauJudge(claims, best, tolerance, stated)
    return (CommodityJudge if best.network.commodities else Judge)(claims, best, tolerance, stated)
