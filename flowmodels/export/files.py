"""LP and MPS files. Both hold nothing but ASCII. With `negated`, a maximum is written as minus a minimum."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from flowmodels.core.numbers import Number, magnitude
from flowmodels.export.floats import FloatProgram, native
from flowmodels.export.listing import Entry, scaled
from flowmodels.export.names import described, own_names

_LP_RELATIONS = {"=": "=", "≤": "<=", "≥": ">="}
_MPS_RELATIONS = {"=": "E", "≤": "L", "≥": "G"}
_WIDTH = 100
# Some readers stop at 255 characters a line.
_LONGEST_COMMENT = 240


def as_lp(program: FloatProgram, remarks: Sequence[str], *, negated: bool = False) -> str:
    names, sense = program.column_names, "Maximize" if program.form.maximise and not negated else "Minimize"
    lines = [*_comments("\\", program, remarks), sense, *_lp_sum(*_objective(program, negated), names)]
    lines.append("Subject To")
    rows = [(name, row.entries, row.relation, row.limit) for name, row in program.rows()]
    # GLPK rejects a file without a constraint.
    for name, entries, relation, limit in rows or [("always_true", [Entry(0, 0)], "≥", 0)]:
        lines += _lp_sum(name, entries, names)
        lines[-1] += f" {_LP_RELATIONS[relation]} {native(limit)}"
    lines.append("Bounds")
    for name, (lower, upper) in zip(names, program.bounds(), strict=True):
        if upper is None:
            lines.append(f" {name} free" if lower is None else f" {name} >= {lower}")
        else:
            lines.append(f" {'-inf' if lower is None else lower} <= {name} <= {upper}")
    if whole := [name for name, is_whole in zip(names, _integer(program), strict=True) if is_whole]:
        lines += ["General", *(f" {name}" for name in whole)]
    return "\n".join([*lines, "End", ""])


def _lp_sum(name: str, entries: Iterable[Entry], names: Sequence[str]) -> list[str]:
    lines = [f" {name}:"]
    for place, (coefficient, column) in enumerate(entries):
        sign = " -" if coefficient < 0 else " +" if place else ""
        size = "" if magnitude(coefficient) == 1 else f" {native(magnitude(coefficient))}"
        piece = f"{sign}{size} {names[column]}"
        if place and len(lines[-1]) + len(piece) > _WIDTH:
            lines.append("  ")
        lines[-1] += piece
    return lines


def as_mps(program: FloatProgram, remarks: Sequence[str], *, negated: bool = False) -> str:
    """In the free format, since the fixed one allows names of only eight characters."""
    (goal, worth), rows = _objective(program, negated), list(program.rows())
    columns: list[list[tuple[str, Number]]] = [[] for _ in program.column_names]
    for name, entries in [(goal, worth), *((name, row.entries) for name, row in rows)]:
        for coefficient, column in entries:
            columns[column].append((name, coefficient))
    lines = [*_comments("*", program, remarks), f"NAME {program.program.name}"]
    # Minimising is the default, and some readers do not know this section.
    if program.form.maximise and not negated:
        lines += ["OBJSENSE", "    MAX"]
    lines += ["ROWS", f" N  {goal}", *(f" {_MPS_RELATIONS[row.relation]}  {name}" for name, row in rows)]
    lines.append("COLUMNS")
    for variable, cells, is_whole in zip(program.column_names, columns, _integer(program), strict=True):
        own = [f"    {variable}  {name}  {native(value)}" for name, value in cells or [(goal, 0)]]
        lines += (
            ["    MARKER  'MARKER'  'INTORG'", *own, "    MARKER  'MARKER'  'INTEND'"] if is_whole else own
        )
    lines += ["RHS", *(f"    RHS  {name}  {native(row.limit)}" for name, row in rows if row.limit), "BOUNDS"]
    for variable, bounds, is_whole in zip(
        program.column_names, program.bounds(), _integer(program), strict=True
    ):
        lines += _mps_bounds(variable, *bounds, is_whole=is_whole)
    return "\n".join([*lines, "ENDATA", ""])


def _mps_bounds(variable: str, lower: float | None, upper: float | None, *, is_whole: bool) -> Iterator[str]:
    if lower is None:
        yield f" {'FR' if upper is None else 'MI'} BOUND  {variable}"
    elif lower != 0:
        yield f" LO BOUND  {variable}  {lower}"
    if upper is not None:
        yield f" UP BOUND  {variable}  {upper}"
    elif is_whole and lower is not None:
        # Some readers take a whole variable without an upper bound for a binary one.
        yield f" PL BOUND  {variable}"


def _objective(program: FloatProgram, negated: bool) -> tuple[str, list[Entry]]:
    name, entries = program.program.objective.name, program.objective()
    return (f"minus_{name}", scaled(entries, -1)) if negated else (name, entries)


def _integer(program: FloatProgram) -> list[bool]:
    return [
        block.integer for block in program.program.variable_blocks.values() for _ in range(len(block.over))
    ]


def _comments(mark: str, program: FloatProgram, remarks: Sequence[str]) -> Iterator[str]:
    """The remarks, then the meaning of each variable whose name does not spell it."""
    lines = [line for remark in remarks for line in textwrap.wrap(remark, _WIDTH)]
    for variable, (block, member, _, _) in zip(program.column_names, program.listing.columns(), strict=True):
        members = block.over.universe
        own = own_names(members, member)
        plain = "_".join([block.name, *map(str, own)])
        if variable != plain or any("_" in str(name) for name in own):
            lines.append(f"{variable} is for the {described(members, member, ascii, ' to ')}")
    for line in lines:
        spelt = line.replace("α", "alpha").encode("ascii", "backslashreplace").decode()
        yield f"{mark} {' '.join(spelt.split())}"[:_LONGEST_COMMENT]
