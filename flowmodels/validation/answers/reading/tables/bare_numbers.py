"""Lines that hold nothing but numbers: a value, a flow for each arc in order, both, or a matrix."""

import re
from collections.abc import Mapping

from flowmodels.core.errors import InputError
from flowmodels.formats.files.source import Origin
from flowmodels.formats.tables.numerals import Numerals
from flowmodels.validation.answers.claims import Claim, Flows, Total
from flowmodels.validation.answers.reading.documents.values import value_from
from flowmodels.validation.answers.reading.objects import flow_and_cost, matrix_flows
from flowmodels.validation.answers.reading.patterns import EXPONENT, SIGN
from flowmodels.validation.answers.reading.prose.lines import Prose

_NUMERAL = rf"{SIGN}?[.\d][\d./]*{EXPONENT}"
_BARE = re.compile(rf"[\[(\s]*(?:{_NUMERAL}(?:[\s,;\[\]()]+|$))++")


def is_bare(line: str) -> bool:
    return _BARE.fullmatch(line) is not None and not re.match(r"\s*\d+[.)] ", line)


def numerals_in(line: str) -> list[str]:
    """A lone comma between digits is a decimal mark."""
    text = line.strip("[](),; \t")
    return [text] if re.fullmatch("-?[0-9]+,[0-9]+", text) else re.split(r"[\s,;]+", text)


def read_numbers(lines: Mapping[int, str], origin: Origin, prose: Prose, *, has_rows: bool) -> list[int]:
    """Returns the lines that are rows of from, to and flow instead."""
    rows, claims = {number: numerals_in(line) for number, line in lines.items()}, prose.draft.claims
    number, net, value = next(iter(rows)), prose.problem.network, ""
    count, first = sum(map(len, rows.values())), lines[number].strip().rstrip(",;")
    is_range = net.uncertainty != "crisp" and first[0] in "[(" and len(rows[number]) <= 4
    try:
        if is_range or (len(rows[number]) == 1 and (count == 1 or count != net.arc_count)):
            value = first if is_range else rows[number][0]
            claims += _value(value, prose, str(origin.error(f"it is not clear what {value} is", number)))
            del rows[number]
            number = next(iter(rows), number)
        flow = _flow(list(rows.values()), value, prose) if rows and not has_rows else []
    except InputError as error:
        raise origin.error(str(error), number) from None
    claims += flow
    return [] if flow else list(rows)


def _value(text: str, prose: Prose, doubt: str) -> list[Claim]:
    """Beside a value with a label, a long number is a student's own."""
    value = value_from(Numerals.infer([text], None, prose.scanner.decimal).bound(text))
    if not any(isinstance(claim, Total) for claim in prose.draft.claims):
        return [Total(value)]
    return [] if re.fullmatch(r"\d{6,}", text) and prose.skipped else [Total(value, doubt=doubt)]


def _flow(rows: list[list[str]], value: str, prose: Prose) -> list[Claim]:
    problem, names, widths = prose.problem, prose.names, set(map(len, rows))
    arc_count = problem.network.arc_count
    are_arcs = widths == {3} and all(names.arcs_of(row[:2]) for row in rows)
    is_matrix = widths == {len(rows)} == {problem.network.node_count} and not are_arcs
    if len(rows) > 1 and widths != {1} and not is_matrix:
        return []
    # Three numbers are "from to flow" only if that is a whole flow: one arc from a source to a sink.
    if are_arcs and prose.draft.is_whole(rows[0][:2]) and (arc_count != 3 or rows[0][2] == value):
        return []
    numbers = [prose.scanner.number(cell) for row in rows for cell in row]
    if is_matrix:
        return [matrix_flows([(*divmod(n, len(rows)), x) for n, x in enumerate(numbers)], len(rows), problem)]
    if len(numbers) == 2 and problem.has_costs and not value:
        return flow_and_cost(numbers, problem, is_likelier=False)
    if len(numbers) == arc_count:
        return [Flows(numbers)]
    if len(numbers) == arc_count + 1 and not value:
        return [Total(numbers[0]), Flows(numbers[1:])]
    if are_arcs:
        return []
    raise InputError(f"holds {len(numbers) + bool(value)} numbers, where the network has {arc_count} arcs")
