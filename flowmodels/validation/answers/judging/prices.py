"""Do these node prices prove what the answer claims, and does this witness show that no flow exists?"""

import math
import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import InputError
from flowmodels.core.evidence import Witness
from flowmodels.core.numbers import Number, exact, magnitude, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.text import listed, node_set
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.checker import bound_of, faults
from flowmodels.proof.commodities.prices import price_faults as commodity_price_faults
from flowmodels.proof.commodities.statement import commodities_of
from flowmodels.proof.prices import price_faults
from flowmodels.proof.rounding import fits_floats
from flowmodels.proof.witness import witness
from flowmodels.validation.answers.claims import Finding, Flows, Mistake, NamedWitness, Prices
from flowmodels.validation.answers.judging.flows import flow_of_rows
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.rounding import FLOAT_NOISE, agree, allowances, is_floating


def judge_prices(
    claim: Prices, best: Result, names: Names, tolerance: Number
) -> tuple[Certificate, list[Finding]]:
    """The prices as they are meant, and what is wrong with them. `best` is a crisp result."""
    judged = []
    for reading in _certificates(claim, best, names, tolerance):
        for certificate in _with_amount_prices(reading, best):
            judged.append((certificate, _findings(certificate, best)))
            if not judged[-1][1]:
                return judged[-1]
    return judged[0]


def _certificates(claim: Prices, best: Result, names: Names, tolerance: Number) -> Iterator[Certificate]:
    net, tolls = best.network, _in_order(claim.tolls, names, 0)
    if claim.prices if net.commodities else claim.by_commodity or claim.shared:
        raise InputError(
            "with commodities, give commodity_prices and arc_prices; without, give one price for each node"
        )
    if not net.commodities:
        for prices, tolled in _readings(
            best.instance, _in_order(claim.prices, names, None), tolls, tolerance
        ):
            yield Certificate(best.status, prices=prices, tolls=tolled)
        return
    given = {names.commodity(name): prices for name, prices in claim.by_commodity.items()}
    if not given:
        # A table of arcs has no room for the rest of the proof, so ours must complete it.
        given, tolls = dict(best.commodity_prices), _in_order(best.tolls, names, 0)
    if given.keys() != net.commodities.keys():
        raise Mistake(
            f"node prices are needed for exactly these commodities: {listed(list(net.commodities))}"
        )
    shared = flow_of_rows(Flows(rows=claim.shared), names, 0).amounts.tolist()
    columns = [shared, tolls, *(_in_order(given[name], names, None) for name in net.commodities)]
    for reading in (columns, (_unrounded(column, tolerance) for column in columns)):
        of_arcs, tolled, *own = map(Vector.of, reading)
        yield Certificate(best.status, arc_prices=of_arcs, tolls=tolled, commodity_prices=own)


def _with_amount_prices(certificate: Certificate, best: Result) -> list[Certificate]:
    """Answers give no price for the amount. Any price gives a bound, and that of some sink the best."""
    problem, own = best.instance, certificate.commodity_prices
    if best.certificate is None or not (problem.has_own_amount_price or (own and problem.amount is not None)):
        return [certificate]
    if certificate.prices is None:
        pairs = zip(commodities_of(problem), own or (), strict=True)
        at_sinks = [prices[node] for each, prices in pairs for node in each.demands]
    else:
        at_sinks = certificate.prices[problem.is_sink].tolist()
    options = dict.fromkeys([best.certificate.amount_price, *at_sinks])
    return [replace(certificate, amount_price=price) for price in options]


def witness_findings(
    claim: NamedWitness, best: Result, prices: Certificate | None, tolerance: Number
) -> list[Finding]:
    """It must be what the answer's prices prove, or ours, or the bounds around its nodes alone."""
    if best.status != Status.INFEASIBLE:
        return [Finding("wrong", "the answer explains why no flow exists, but a feasible flow does exist")]
    problem, names = best.instance, Names(best.network)
    nodes, differences = names.marked(claim.nodes), []
    for certificate in (prices, best.certificate, *_proofs_around(nodes, problem, claim)):
        if certificate is None or next(faults(problem, certificate), None):
            continue
        found = witness(problem, certificate)
        if (marked := names.marked(found.nodes)).tolist() in (nodes.tolist(), (~nodes).tolist()):
            if (difference := _difference(claim, found, tolerance)) is None and (
                claim.text is None or (marked == nodes).all()
            ):
                return []
            differences.append(difference or f"the right reason is that {found}")
    no_proof = f"the bounds around {node_set(claim.nodes)} do not prove that no flow exists"
    return [Finding("wrong", next(iter(differences), no_proof))]


def _proofs_around(nodes: Mask, problem: Problem, claim: NamedWitness) -> Iterator[Certificate]:
    """The nodes may have too much or too little. A set that holds the terminals stands for the others."""
    side = nodes if problem.is_inner[nodes].all() else ~nodes
    for sign in (1, -1):
        yield Certificate(Status.INFEASIBLE, prices=Vector(side.astype(np.int64) * sign))
    if claim.arcs is not None and len(claim.arcs) == 1 and 0 <= claim.arcs[0] < problem.network.arc_count:
        yield Certificate(Status.INFEASIBLE, crossed_arc=claim.arcs[0])


def _difference(claim: NamedWitness, true: Witness, tolerance: Number) -> str | None:
    amounts = {"required": true.required, "available": true.available, "shortfall": true.shortfall}
    for name, said in claim.amounts.items():
        if not agree(said, amounts[name], tolerance):
            return f"{true}, so the amount called {name} is {show(amounts[name])}, not {show(said)}"
    if claim.arcs is not None and sorted(claim.arcs) != sorted(true.arcs):
        return f"the proof that no flow exists uses the arcs {list(true.arcs)}, not {list(claim.arcs)}"
    figures = re.compile(r"\{.*\}|\d[\d./]*")
    if claim.text is not None and figures.findall(claim.text) != figures.findall(true.text):
        return f"the right reason is that {true}"
    return None


def _readings(
    problem: Problem, prices: list[Number], tolls: list[Number], tolerance: Number
) -> Iterator[tuple[Vector, Vector]]:
    """As written, as floating-point numbers, and as the fractions that they may be rounded from."""
    written = Vector.of(prices), Vector.of(tolls)
    yield written
    if any(map(is_floating, prices)) and fits_floats(problem, *written):
        yield Vector(written[0].floats()), Vector(written[1].floats())
    yield Vector.of(_unrounded(prices, tolerance)), Vector.of(_unrounded(tolls, tolerance))


def _in_order(numbers: Mapping[Hashable, Number], names: Names, default: Number | None) -> list[Number]:
    placed, network = {names.node(node): number for node, number in numbers.items()}, names.network
    if default is None and (missing := set(range(network.node_count)) - set(placed)):
        raise Mistake(f"node {network.nodes[min(missing)]} has no price")
    return [placed.get(node, default or 0) for node in range(network.node_count)]


def _findings(certificate: Certificate, best: Result) -> list[Finding]:
    if best.status == Status.UNBOUNDED:
        return [Finding("wrong", "no prices can prove a bound, since the problem is unbounded")]
    rules = commodity_price_faults if best.network.commodities else price_faults
    if found := [Finding("invalid", fault.text) for fault in rules(best.instance, certificate)]:
        return found
    bound = bound_of(best.instance, certificate)
    if best.status == Status.INFEASIBLE:
        return [] if bound < 0 else [Finding("wrong", "the prices do not prove that no flow exists")]
    if magnitude(bound) == math.inf:
        return [
            Finding(
                "suboptimal",
                "the prices prove no bound: at these prices, it pays to send an unlimited amount",
            )
        ]
    optimum = exact(best.value)
    error = 0 if certificate.is_exact and best.tolerance is None else 2 * FLOAT_NOISE * magnitude(optimum)
    if magnitude(exact(bound) - optimum) <= error:
        return []
    return [
        Finding(
            "suboptimal", f"the prices prove only the bound {show(bound)}, but the optimum is {show(optimum)}"
        )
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
