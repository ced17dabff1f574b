"""LP and MPS files. Both state the objective's sense, and hold nothing but ASCII."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from flowmodels.core.numbers import Number, magnitude
from flowmodels.export.floats import FloatProgram, native
from flowmodels.export.listing import Term
from flowmodels.export.names import Names, objective_name

_LP_RELATIONS = {"=": "=", "≤": "<=", "≥": ">="}
_MPS_RELATIONS = {"=": "E", "≤": "L", "≥": "G"}
_WIDTH = 100
# Some readers stop at 255 characters a line.
_LONGEST_COMMENT = 240


def as_lp(program: FloatProgram, names: Names, remarks: Sequence[str]) -> str:
    lines = [*_comments("\\", program, names, remarks), "Maximize" if program.primal.maximise else "Minimize"]
    lines += _lp_sum(objective_name(program.primal.problem), program.objective(), names)
    lines.append("Subject To")
    for row in program.rows():
        lines += _lp_sum(names.of_row(row), row.terms, names)
        lines[-1] += f" {_LP_RELATIONS[row.relation]} {native(row.limit)}"
    lines.append("Bounds")
    for name, (lower, upper) in zip(names.variables, program.bounds(), strict=True):
        lines.append(f" {name} >= {lower}" if upper is None else f" {lower} <= {name} <= {upper}")
    return "\n".join([*lines, "End", ""])


def _lp_sum(name: str, terms: Iterable[Term], names: Names) -> list[str]:
    lines = [f" {name}:"]
    for place, term in enumerate(terms):
        size = magnitude(term.coefficient)
        sign = " -" if term.coefficient < 0 else " +" * bool(place)
        piece = f"{sign}{f' {native(size)}' * (size != 1)} {names.variables[term.place]}"
        if place and len(lines[-1]) + len(piece) > _WIDTH:
            lines.append("  ")
        lines[-1] += piece
    return lines


def as_mps(program: FloatProgram, names: Names, remarks: Sequence[str]) -> str:
    """In the free format, since the fixed one allows names of only eight characters."""
    problem, goal = program.primal.problem, objective_name(program.primal.problem)
    rows = [(names.of_row(row), row) for row in program.rows()]
    columns: list[list[tuple[str, Number]]] = [[] for _ in names.variables]
    for name, terms in [(goal, program.objective()), *((name, row.terms) for name, row in rows)]:
        for term in terms:
            columns[term.place].append((name, term.coefficient))
    lines = [*_comments("*", program, names, remarks), f"NAME {problem.name.replace('-', '_')}"]
    # Minimising is the default, and some readers do not know this section.
    lines += ["OBJSENSE", "    MAX"] * program.primal.maximise
    lines += ["ROWS", f" N  {goal}", *(f" {_MPS_RELATIONS[row.relation]}  {name}" for name, row in rows)]
    lines.append("COLUMNS")
    for variable, entries in zip(names.variables, columns, strict=True):
        lines += [f"    {variable}  {name}  {native(value)}" for name, value in entries or [(goal, 0)]]
    lines += ["RHS", *(f"    RHS  {name}  {native(row.limit)}" for name, row in rows if row.limit), "BOUNDS"]
    for variable, (lower, upper) in zip(names.variables, program.bounds(), strict=True):
        lines += [f" LO BOUND  {variable}  {lower}"] * (lower != 0)
        lines += [f" UP BOUND  {variable}  {upper}"] * (upper is not None)
    return "\n".join([*lines, "ENDATA", ""])


def _comments(mark: str, program: FloatProgram, names: Names, remarks: Sequence[str]) -> Iterator[str]:
    """The remarks, then the arc of each variable whose name does not spell it."""
    lines = [line for remark in remarks for line in textwrap.wrap(remark, _WIDTH)]
    net = program.primal.problem.network
    for variable, tail, head in zip(names.variables, net.tails.tolist(), net.heads.tolist(), strict=True):
        ends = net.nodes[tail], net.nodes[head]
        if variable != "flow_{}_{}".format(*ends) or variable.count("_") > 2:
            lines.append("{} is the arc from {!a} to {!a}".format(variable, *ends))
    for line in lines:
        spelt = line.replace("α", "alpha").encode("ascii", "backslashreplace").decode()
        yield f"{mark} {' '.join(spelt.split())}"[:_LONGEST_COMMENT]
