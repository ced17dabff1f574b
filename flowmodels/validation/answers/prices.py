"""Do these node prices prove what the answer claims?"""

import math
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact, magnitude, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.proof.prices import dual_bound, price_faults
from flowmodels.proof.rounding import fits_floats
from flowmodels.validation.answers.answer import Finding, Mistake, NamedPrices
from flowmodels.validation.answers.matching import node_named
from flowmodels.validation.answers.objects import reconciled
from flowmodels.validation.answers.rounding import FLOAT_NOISE, allowances, is_floating


def judge_prices(named: NamedPrices, best: Result, tolerance: Number) -> list[Finding]:
    """`best` is a crisp result that is optimal or infeasible."""
    conflicts: list[str] = []
    stated = {**named.rounded, **named.precise}
    for node in named.rounded:
        stated[node] = reconciled(named.rounded[node], stated[node], f"the price of {node}", conflicts)
    prices, tolls = _in_order(stated, best.network, None), _in_order(named.tolls, best.network, 0)
    readings = _readings(best.instance, prices, tolls, tolerance)
    judged = (
        _findings(Certificate(best.status, prices=meant, tolls=tolled), best) for meant, tolled in readings
    )
    as_written = next(judged)
    holds = not as_written or not all(judged)
    return [Finding("invalid", text) for text in conflicts] + ([] if holds else as_written)


def _readings(
    problem: Problem, prices: list[Number], tolls: list[Number], tolerance: Number
) -> Iterator[tuple[Vector, Vector]]:
    """As written, as floating-point numbers, and as the fractions that they may be rounded from."""
    written = Vector.of(prices), Vector.of(tolls)
    yield written
    if any(map(is_floating, prices)) and fits_floats(problem, *written):
        yield Vector(written[0].floats()), Vector(written[1].floats())
    yield Vector.of(_unrounded(prices, tolerance)), Vector.of(_unrounded(tolls, tolerance))


def _in_order(numbers: Mapping[Hashable, Number], network: Network, default: Number | None) -> list[Number]:
    placed = {node_named(network, node): number for node, number in numbers.items()}
    if default is None and (missing := set(range(network.node_count)) - set(placed)):
        raise Mistake(f"node {network.nodes[min(missing)]} has no price")
    return [placed.get(node, default or 0) for node in range(network.node_count)]


def _findings(certificate: Certificate, best: Result) -> list[Finding]:
    if faults := [Finding("invalid", fault.text) for fault in price_faults(best.instance, certificate)]:
        return faults
    bound = dual_bound(best.instance, certificate)
    if best.status == Status.INFEASIBLE:
        return [] if bound < 0 else [Finding("wrong", "the prices do not prove that no flow exists")]
    if magnitude(bound) == math.inf:
        return [Finding("suboptimal", "the prices prove no bound, since something unlimited earns by them")]
    optimum = exact(best.value)
    error = 0 if certificate.is_exact and best.tolerance is None else 2 * FLOAT_NOISE * magnitude(optimum)
    if magnitude(exact(bound) - optimum) <= error:
        return []
    return [
        Finding("suboptimal", f"the prices prove the bound {show(bound)}, not the optimum {show(optimum)}")
    ]


def _unrounded(numbers: list[Number], tolerance: Number) -> list[Number]:
    """For each, a simple fraction that it may stand for."""
    return [
        next(near for near in _approximations(number) if magnitude(near - number) <= error)
        for number, error in zip(numbers, allowances(numbers, tolerance), strict=True)
    ]


def _approximations(number: Number) -> Iterator[Number]:
    fraction = Fraction(number)
    for bits in range(min(fraction.denominator.bit_length(), 40)):
        yield exact(fraction.limit_denominator(2**bits))
    yield number
