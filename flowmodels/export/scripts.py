"""Standalone PuLP and Pyomo scripts: the data, then the model, then the answer."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from flowmodels.core.numbers import Number, exact
from flowmodels.core.text import printable
from flowmodels.export.floats import FloatProgram, native
from flowmodels.export.generic import Features
from flowmodels.export.meaning import title
from flowmodels.export.names import Names
from flowmodels.export.script_models import Plan, pulp_model, pyomo_model

_WIDTH = 100
_IMPORTS = {"pulp": "import pulp", "pyomo": "import pyomo.environ as pyo"}
_TITLES = {"pulp": "PuLP", "pyomo": "Pyomo"}


def as_script(library: str, program: FloatProgram, names: Names, remarks: Sequence[str]) -> str:
    uses = Features.of(program.primal.problem)
    plan = Plan(
        uses, len(names.arc_keys[0]), program.weight != 1, bool(program.huge.any()), _is_bare(program)
    )
    notes = [f"# {line}" for remark in remarks for line in textwrap.wrap(printable(remark), _WIDTH - 2)]
    lines = [
        f'"""{title(uses)} as a linear program, in {_TITLES[library]}.',
        "",
        f"To run it: pip install {library} highspy",
        '"""',
        "",
        *([*notes, ""] if notes else []),
        _IMPORTS[library],
        "",
        "# --- Data ---",
        "",
        *_node_data(program, names, uses),
        *_arc_data(program, names, plan),
        "",
        "# --- Model ---",
        "",
        (pulp_model if library == "pulp" else pyomo_model)(plan),
    ]
    return "\n".join(lines)


def _is_bare(program: FloatProgram) -> bool:
    """Whether some row would sum over no arc at all."""
    problem, net = program.primal.problem, program.primal.problem.network
    sends, receives = (np.bincount(ends, minlength=net.node_count) > 0 for ends in (net.tails, net.heads))
    loaded = np.where(problem.is_source, sends, receives)[problem.limited_nodes]
    return not ((sends | receives).all() and loaded.all())


def _node_data(program: FloatProgram, names: Names, uses: Features) -> Iterator[str]:
    problem, keys = program.primal.problem, names.node_keys
    net = problem.network
    yield from _listed("nodes", keys)
    for name, nodes in (("sources", problem.sources), ("sinks", problem.sinks)):
        if nodes:
            yield from _listed(name, [keys[node] for node in nodes])
    if uses.supplies:
        supplied = np.flatnonzero(net.supply.differs(0) & problem.is_inner).tolist()
        about = "A negative supply is a demand." if uses.costs else "What a node may send of its own."
        yield from _table(about, "supply", ((keys[node], net.supply[node]) for node in supplied))
    if uses.limits:
        limits = ((keys[node], net.node_capacity.crisp[node]) for node in problem.limited_nodes.tolist())
        yield from _table("What may arrive at a node, or leave a source.", "node_capacity", limits)
    if problem.amount is not None:
        yield f"maximum_flow = {_literal(problem.amount)}  # found first, by maximising what the sinks take"


def _arc_data(program: FloatProgram, names: Names, plan: Plan) -> Iterator[str]:
    net, uses = program.primal.problem.network, plan.uses
    about = (
        "An arc is (tail, head)."
        if plan.key_length == 2
        else "An arc is (tail, head, copy): some are parallel."
    )
    columns = (
        (True, about + " None means no limit." * uses.unlimited, "capacity", net.capacity.crisp),
        (uses.lower, "The least that each arc must carry.", "lower", net.lower.crisp),
        (uses.gains, "For each unit that enters an arc, this much arrives.", "gain", net.gain),
        (uses.costs, "The cost of each unit that enters an arc.", "cost", net.cost),
    )
    for used, comment, name, column in columns:
        if used:
            yield from _table(comment, name, zip(names.arc_keys, column, strict=True))
    yield "arcs = list(capacity)"
    if plan.weighted:
        yield f"weight = {_literal(program.weight)}  # multiplies each node's row: see the note at the top"
    if plan.huge:
        yield f"shrink = {_literal(program.shrink)}  # for the huge arcs: see the note at the top"
        yield "huge = [arc for arc in arcs if capacity[arc] is not None and capacity[arc] >= 1e20]"


def _listed(name: str, nodes: Sequence[Any]) -> list[str]:
    line = f"{name} = [{', '.join(map(_quoted, nodes))}]"
    return [line] if len(line) <= _WIDTH else [f"{name} = [", *(f"    {_quoted(n)}," for n in nodes), "]"]


def _table(comment: str, name: str, entries: Iterable[tuple[Any, Number]]) -> list[str]:
    rows = (f"    {_quoted(key)}: {_literal(number)}," for key, number in entries)
    return ["", f"# {comment}", f"{name} = {{", *rows, "}"]


def _quoted(key: Any) -> str:
    if isinstance(key, tuple):
        return f"({', '.join(map(_quoted, key))})"
    text = repr(key)
    return f'"{text[1:-1]}"' if isinstance(key, str) and '"' not in key else text


def _literal(number: Number) -> str:
    if number == math.inf or isinstance(number, float):
        return "None"
    nearest = native(number)
    is_short = max(number.denominator, abs(number.numerator)) < 10**9
    return (
        f"{number.numerator} / {number.denominator}"
        if is_short and exact(nearest) != number
        else repr(nearest)
    )
