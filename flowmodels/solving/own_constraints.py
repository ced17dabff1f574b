"""A program that the user has changed is solved exactly, and checked as any LP is."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Routing, Status
from flowmodels.core.evidence import ByName
from flowmodels.core.numbers import Number, exact, show
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.text import listed
from flowmodels.core.vector import Vector
from flowmodels.lp.auxiliary import one_more_unit
from flowmodels.lp.conflict import integer_conflict, linear_conflict
from flowmodels.lp.matrix import Conflict, MatrixForm, Solution
from flowmodels.lp.named import NamedProgram
from flowmodels.lp.program import Program
from flowmodels.lp.solver import Solver
from flowmodels.models.base import as_model
from flowmodels.models.fixed_charges import arcs_held_by_links
from flowmodels.models.own_constraints import OwnCertificate, OwnConstraints
from flowmodels.proof.checker import reject
from flowmodels.proof.commodities.flows import routing_faults
from flowmodels.proof.flows import flow_faults
from flowmodels.proof.linear import conflict_faults, primal_faults, solution_faults

_NO_DUALS = (
    "there are no duals, since some variables must be whole numbers: give those fixed values, and solve again"
)


def solve_own(base: Problem, lp: Program, program: NamedProgram, trace: Trace) -> Result:
    """`lp` is the program of `base`, before the user changed it."""
    form, searched = program.form, _without_fixed_integers(program.form)
    solution = _solved(searched, program.added_rows, trace)
    is_searched = solution.duals is None and solution.status != Status.UNBOUNDED
    conflict = None
    if solution.status != Status.INFEASIBLE:
        found = primal_faults(form, solution.x) if is_searched else solution_faults(form, solution)
        reject(found, f"the {solution.status} solution of your program")
    elif solution.duals is None:
        conflict = integer_conflict(form, trace)
    else:
        reject(solution_faults(form, solution), "the proof that your program is infeasible")
        conflict = linear_conflict(form, solution.duals, trace)
        reject(conflict_faults(form, conflict), "the conflict in your program")

    x, value = solution.x, None
    if x is not None and solution.status != Status.UNBOUNDED:
        value = exact(x.dot(form.objective) + program.constant)
    on_arcs = _on_arcs(base, lp, solution)
    broken = _broken_rules(base, on_arcs.flows, on_arcs.routing)
    ray, ray_routing = on_arcs.ray, on_arcs.ray_routing
    if _broken_rules(base, ray, ray_routing, is_ray=True):
        ray = ray_routing = None
    arcs, nodes = ((), ()) if conflict is None else _touched(lp, program, conflict)
    certificate = OwnCertificate(
        solution.status,
        value,
        on_arcs.flows,
        ray=ray,
        routing=on_arcs.routing,
        ray_routing=ray_routing,
        rests_on_search=is_searched,
        bound=None if solution.bound is None else solution.bound + program.constant,
        is_flow=not broken,
        solution=solution,
        conflict=conflict,
        arcs_in_conflict=arcs,
        nodes_in_conflict=nodes,
    )
    cause = ""
    if broken:
        more = f" (and {len(broken) - 1:,} more)" if len(broken) > 1 else ""
        cause = f"With your changes, these amounts are not a flow of the network: {broken[0]}{more}."
    is_whole, lack = searched.integer is not None, f"the program is {solution.status}"
    duals = solution.duals if solution.status == Status.OPTIMAL and not is_whole else None
    return Result(
        instance=OwnConstraints(
            base.network, base.sources, base.sinks, base=base, base_columns=lp.column_count, program=program
        ),
        method="lp",
        status=solution.status,
        value=value,
        certificate=certificate,
        cause=cause,
        notes=(*filter(None, [cause]), *program.notes, *_cautions(base, program, conflict)),
        duals=_by_name(
            "row", program.row_names, duals, _NO_DUALS if is_whole else f"there are no duals: {lack}"
        ),
        values=_by_name("variable", program.column_names, x, f"there are no values: {lack}"),
        conflict=None
        if conflict is None
        else tuple(dict.fromkeys(program.limit_name(*member) for member in program.members_of(conflict))),
    )


def _without_fixed_integers(form: MatrixForm) -> MatrixForm:
    """A whole number that is fixed needs no search, and leaves the program its duals."""
    if form.integer is None:
        return form
    lower, upper = form.columns
    is_whole = np.array([bound != math.inf and bound == int(bound) for bound in lower])
    integer = form.integer & (lower.differs(upper) | ~is_whole)
    return replace(form, integer=integer if integer.any() else None)


def _solved(form: MatrixForm, added_rows: list[int], trace: Trace) -> Solution:
    """Where duals are not unique, they are those for raising the limits of the added rows."""
    solver = Solver(trace)
    solution = solver.solve(form)
    if solution.status != Status.OPTIMAL or form.integer is not None or not added_rows:
        return solution
    assert solution.x is not None
    step = solver.solve(one_more_unit(form, solution.x, np.array(added_rows)))
    return replace(solution, duals=step.duals) if step.status == Status.OPTIMAL else solution


def _on_arcs(base: Problem, lp: Program, solution: Solution) -> Certificate:
    x, ray = (None if part is None else part[: lp.column_count] for part in (solution.x, solution.ray))
    return as_model(base).certificate(lp, Solution(solution.status, x, ray=ray))


def _broken_rules(
    base: Problem, flows: Vector | None, routing: Routing | None, *, is_ray: bool = False
) -> list[str]:
    """A flow that carries another amount than the model's is still a flow."""
    if flows is None:
        return []
    if routing is None:
        faults = flow_faults(base.recession_cone() if is_ray else base, flows)
    elif (unshared := sum(routing.flows[1:], routing.flows[0]).differs(flows)).any():
        arc = base.network.arc_name(int(np.argmax(unshared)))
        return [f"the commodities on arc {arc} do not add up to its flow"]
    else:
        faults = routing_faults(base, routing, is_ray=is_ray)
    return [fault.text for fault in faults if fault.rule != "value"]


def _by_name(noun: str, names: Sequence[str], numbers: Vector | None, lack: str) -> ByName:
    entries: dict[str, Number] = {} if numbers is None else dict(zip(names, numbers, strict=True))
    return ByName(entries, noun, lack if numbers is None else "")


def _touched(
    lp: Program, program: NamedProgram, conflict: Conflict
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The arcs of the conflict's added rows and of its bounds, other than 0; and the nodes of its rows."""
    form = program.form
    size, origins = form.column_count, np.array(program.origins, dtype=np.intp)
    places = np.union1d(conflict.lower, conflict.upper)
    rows, lows = places[places >= size] - size, conflict.lower[conflict.lower < size]
    in_added = form.matrix.columns[np.isin(form.matrix.rows, rows[origins[rows] < 0])]
    columns = np.concatenate(
        [lows[form.columns.lower[lows].differs(0)], conflict.upper[conflict.upper < size], in_added]
    )
    touched: dict[str, set[int]] = {"arc": set(), "node": set()}
    for blocks, chosen in ((lp.variable_blocks.values(), columns), (lp.row_blocks.values(), origins[rows])):
        for block in blocks:
            if block.over is None:
                continue
            members = block.over.positions[np.isin(np.arange(block.span.start, block.span.stop), chosen)]
            of = block.over.universe
            for noun, positions in [(of.noun, of.positions), *((p.set.noun, p.positions) for p in of.parts)]:
                if noun in touched:
                    touched[noun].update(positions[members].tolist())
                    break
    return tuple(sorted(touched["arc"])), tuple(sorted(touched["node"]))


def _cautions(base: Problem, program: NamedProgram, conflict: Conflict | None) -> Iterator[str]:
    """Numbers that the model worked out for itself, before the user changed it."""
    if base.first_stage is not None and base.amount is not None and "amount" not in program.changed:
        advice = "" if conflict is None else " To send less, give formulate an amount."
        yield (
            f"The constraint named amount holds the flow at {show(base.amount)}, which is the most that the "
            f"network carries without your changes.{advice}"
        )
    if conflict is not None and not conflict.is_minimal:
        yield "The search for a smaller conflict was cut short, so this one may hold more than it needs."
    if base.has_charges and len(arcs := arcs_held_by_links(base, is_changed=bool(program.changed))):
        names = listed([base.network.arc_name(arc) for arc in arcs[:3].tolist()], len(arcs))
        yield (
            f"The link rows of {names} let an open arc carry only what the network itself can need. "
            "If your changes could call for more, raise those rows' limits (in Pyomo, most_if_used)."
        )
