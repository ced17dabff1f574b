"""Seeded programs that are no networks: a diet, with free and whole variables and every kind of row."""

import math
import random

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from flowmodels.core.vector import Vector
from flowmodels.lp.expressions import Dual, total
from flowmodels.lp.indexing import Parameter, Part, Set, Subset
from flowmodels.lp.program import Program


def random_program(seed, *, integer=False):
    """The program, and its status and optimum as SciPy finds them from dense arrays made here."""
    rng = random.Random(seed)
    shops, goods = rng.randint(1, 3), rng.randint(2, 4)
    pairs = [(shop, good) for shop in range(shops) for good in range(goods) if rng.random() < 0.8] or [(0, 0)]
    at_shop, at_good = (np.array(side) for side in zip(*pairs, strict=True))

    def numbers(count, low, high):
        return [rng.randint(low, high) for _ in range(count)]

    price, size, most = numbers(len(pairs), -3, 6), numbers(len(pairs), 1, 3), numbers(len(pairs), 1, 9)
    most = [math.inf if rng.random() < 0.2 else limit for limit in most]
    need, least, value = numbers(goods, -2, 7), numbers(shops, -3, 2), numbers(goods, -2, 2)
    room = [low + extra for low, extra in zip(least, numbers(shops, 0, 8), strict=True)]
    floor, budget, sign = rng.choice((0, 0, -2, None)), rng.randint(0, 40), rng.choice((1, -1))
    ceiling = rng.choice((5, 5, 5, None))
    traded = sorted(rng.sample(range(goods), rng.randint(1, goods)))

    s = Set("shops", "S", "the set of shops", "shop", "s", members=[f"shop {k}" for k in range(shops)])
    g = Set("goods", "G", "the set of goods", "good", "g", members=list(range(goods)))
    of_shop = Part(s, at_shop, "shop", "i", "offers_of", "of", "the set of offers of `s`")
    for_good = Part(g, at_good, "good", "j", "offers_for", "with", "the set of offers of `g`")
    offers = Set("offers", "O", "the set of offers", "offer", "o", parts=(of_shop, for_good))
    exchange = Subset(g, "traded", "X", "the set of traded goods", np.array(traded))

    def data(name, over, values):
        return Parameter(name, name[0], f"the {name}", name, over, Vector.of(values))

    lp, prices = Program("diet", "A diet"), data("price", offers, price)
    x = lp.variables(
        "buy",
        offers,
        symbol="x",
        meaning="a purchase",
        lower=floor,
        upper=data("most", offers, most),
        integer=integer,
    )
    duals = {"lower_dual": Dual("q", ""), "upper_dual": Dual("r", "")}
    t = lp.variables("trade", g, symbol="t", meaning="a trade", lower=None, upper=ceiling, **duals)
    goal = total(prices * x, offers) + total(data("value", g, value) * t, exchange)
    (lp.minimise if sign > 0 else lp.maximise)("outlay", goal, meaning="the outlay")
    eaten = (data("size", offers, size) * x).grouped(for_good, "eaten") + 2 * t.only(exchange)
    lp.rows("diet", g, eaten >= data("need", g, need), meaning="Enough is eaten.", dual=Dual("y", ""))
    sold = x.grouped(of_shop, "sold").between(data("least", s, least), data("room", s, room))
    lp.rows("stock", s, sold, meaning="Stocks hold.", dual=Dual("v", ""), upper=("shelf", Dual("e", "")))
    lp.rows("budget", None, total(prices * x, offers) <= budget, meaning="Money lasts.", dual=Dual("m", ""))

    is_traded = np.isin(range(goods), traded)
    matrix = np.block(
        [
            [(at_good == np.arange(goods)[:, None]) * size, 2 * np.diag(is_traded)],
            [at_shop == np.arange(shops)[:, None], np.zeros((shops, goods))],
            [np.array([price]), np.zeros((1, goods))],
        ]
    )
    rows = LinearConstraint(matrix, [*need, *least, -np.inf], [*[np.inf] * goods, *room, budget])
    lower = [-np.inf if floor is None else floor] * len(pairs) + [-np.inf] * goods
    given = {
        "constraints": rows,
        "bounds": Bounds(lower, most + [ceiling or np.inf] * goods),
        "options": {"presolve": False},
    }
    whole = [integer] * len(pairs) + [False] * goods
    found = milp(sign * np.array([*price, *(value * is_traded)]), integrality=whole, **given)
    if found.status == 0:
        return lp, "optimal", sign * found.fun
    is_feasible = milp(np.zeros(len(whole)), integrality=whole, **given).status == 0
    return lp, "unbounded" if is_feasible else "infeasible", None
