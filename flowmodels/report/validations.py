"""A validation, as text and as data."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any

from combinatorial.steps import Table
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.ranges import Between, Supply
from flowmodels.core.text import counted
from flowmodels.core.vector import Vector
from flowmodels.formats.network_columns import arc_data
from flowmodels.report import words
from flowmodels.report.data import approximate, both_ways, lossless
from flowmodels.report.tables import MOST_ROWS, arc_table
from flowmodels.report.terminal import aligned, lines_of
from flowmodels.report.text import bullets, wrapped
from flowmodels.validation.algorithms.runner import Counterexample
from flowmodels.validation.algorithms.validating import Validation

_DETAIL_TITLES = {"exception": "Raised at", "timeout": "When it was stopped, it was at"}


def validation_text(validation: Validation, footer: Sequence[str] = ()) -> str:
    name, runs, found = validation.algorithm, validation.runs, validation.counterexample
    seed = "" if validation.seed is None else f" (seed {validation.seed})"
    if found is None:
        lines = [f"PASSED: {name} reached the proved optimum on {counted(runs, 'network')}{seed}."]
    else:
        lines = [
            f"FAILED: {name}, on network {runs:,}{seed}.",
            *_failure_lines(found, validation.shrunk_from),
        ]
    notes = [line for note in validation.notes for line in wrapped(note)]
    if found and (notes or footer):
        lines.append("")
    return lines_of([*lines, *notes, *footer])


def validation_data(validation: Validation) -> dict[str, Any]:
    found = validation.counterexample
    return {
        "status": validation.status,
        "algorithm": validation.algorithm,
        "runs": validation.runs,
        "seed": validation.seed,
        "counterexample": None if found is None else _counterexample_data(found),
        "notes": list(validation.notes),
    }


def _failure_lines(found: Counterexample, shrunk_from: int | None) -> Iterator[str]:
    net = found.network
    yield from bullets(found.findings)
    if found.detail:
        yield from ("", f"{_DETAIL_TITLES.get(found.kind, 'It printed')}:")
        yield from (f"  {line}" for line in found.detail.splitlines())
    shrunk = f", shrunk from {shrunk_from:,}" if shrunk_from and shrunk_from > net.arc_count else ""
    yield from ("", f"Counterexample: {counted(net.arc_count, 'arc')}{shrunk}")
    yield from aligned(_both_flows(found))
    own = {f"supplies of {name}": supplies for name, supplies in net.commodities.items()}
    for title, supplies in ({"supplies": _supplies(net)} | own).items():
        if supplies:
            yield f"  {title}: " + ", ".join(f"{node} {_supply(x, show)}" for node, x in supplies.items())
    yield from ("", words.headline(found.reference))
    if found.value is not None:
        yield f"The algorithm's value: {words.value_words(found.value)}"
    yield from wrapped(words.reason(found.reference))


def _both_flows(found: Counterexample) -> Table:
    grid = arc_table(found.network)
    if found.reference.instance.finds_routes:
        return grid
    given = {"its flow": found.flows, "optimal flow": found.reference.flows}
    flows = {title: column[:MOST_ROWS] for title, column in given.items() if column is not None}
    rows = [[*row, *(show(column[arc]) for column in flows.values())] for arc, row in enumerate(grid.rows)]
    return Table([*grid.header, *flows], rows, grid.labels, grid.footer)


def _supplies(net: Network) -> Mapping[Hashable, Supply]:
    return {name: supply for node, name in enumerate(net.nodes) if (supply := net.supply_at(node)) != 0}


def _supply(supply: Supply, spell: Callable[[Number], Any]) -> Any:
    return str(supply) if isinstance(supply, Between) else spell(supply)


def _supply_data(supplies: Mapping[Hashable, Supply]) -> dict[str, Any]:
    return {str(node): _supply(supply, lossless) for node, supply in supplies.items()}


def _counterexample_data(found: Counterexample) -> dict[str, Any]:
    net, best = found.network, found.reference
    columns = arc_data(net)
    arcs = [
        {
            "from": str(arc.tail),
            "to": str(arc.head),
            **{
                name: cell if isinstance(cell, str) else lossless(cell)
                for name, cell in zip(columns, cells, strict=True)
            },
        }
        for arc, *cells in zip(net.arcs, *columns.values(), strict=True)
    ]
    supplies = _supply_data(_supplies(net))
    commodities = {str(name): _supply_data(own) for name, own in net.commodities.items()}
    return {
        "problem": str(best.problem),
        "source": None if found.source is None else str(found.source),
        "sink": None if found.sink is None else str(found.sink),
        "arcs": arcs,
        **({"supply": supplies} if supplies else {}),
        **({"commodities": commodities} if commodities else {}),
        "kind": found.kind,
        "findings": list(found.findings),
        "detail": found.detail,
        "answer": {**both_ways(found.value), "flows": _flows(found.flows)},
        "optimum": {**both_ways(best.value), "flows": _flows(best.flows)},
    }


def _flows(flows: Vector | None) -> list[Any] | None:
    return None if flows is None else list(map(approximate, flows))
