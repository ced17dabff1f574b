"""The linear program of a flow problem, in the user's hands."""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from time import perf_counter
from typing import Any

import numpy as np

from flowmodels.core.certificate import Status
from flowmodels.core.display import fit_to_print
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import show
from flowmodels.core.problem import End, Problem, level
from flowmodels.core.question import Allowance
from flowmodels.core.result import Result
from flowmodels.core.text import counted, listed
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.export import LIBRARIES, documents
from flowmodels.export.files import as_lp, as_mps
from flowmodels.export.floats import FloatProgram, native
from flowmodels.export.libraries import Library, library_named, library_of
from flowmodels.export.readback import exact_solution
from flowmodels.export.reading import exact_program
from flowmodels.export.scripts import as_script
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import FilePath
from flowmodels.lp.program import Program
from flowmodels.lp.solver import Solver
from flowmodels.models.base import program_of
from flowmodels.models.fixed_charges import arcs_held_by_links
from flowmodels.models.intervals import data_words
from flowmodels.models.table import state_problem
from flowmodels.solving.charges import without_charges
from flowmodels.solving.job import clocked, new_trace
from flowmodels.solving.own_constraints import solve_own
from flowmodels.solving.run import solve

FORMATS = ("lp", "mps", "tex", "md", "py")
_FOR_SOLVERS = ("lp", "mps", "py")
_MOST_SHOWN = 25
# The attribute by which a PuLP or Pyomo model remembers which program it began as.
_ORIGIN = "_flowmodels_origin"
_SENSE_MAY_BE_LOST = (
    "This model maximises, and not every solver reads that from an MPS file: CBC minimises it, and GLPK "
    "rejects the file. For them, write an .lp file, or use --minimizing (in Python, minimizing=True)."
)
_NEGATED = "This file minimises minus the value. Change the sign of a solver's optimum to get the maximum."


class ArcVariables(Sequence[Any]):
    """A variable for each arc: `flow[3]`, `flow["s", "a"]`, or `flow["s", "a", 1]` among parallel arcs."""

    def __init__(self, network: Network, variables: list[Any]) -> None:
        self._network, self._variables = network, variables
        self._between: dict[tuple[int, int], list[int]] = {}
        for arc, ends in enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True)):
            self._between.setdefault(ends, []).append(arc)

    def __len__(self) -> int:
        return len(self._variables)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._variables)

    def __getitem__(self, arc: Any) -> Any:
        return self._variables[arc if isinstance(arc, slice) else self._position(arc)]

    def _position(self, arc: Any) -> int:
        if isinstance(arc, int | np.integer):
            return range(len(self._variables))[arc]
        if not isinstance(arc, tuple) or len(arc) not in (2, 3):
            raise InputError(f"name an arc by its position, or as (tail, head), not as {arc!r}")
        tail, head, *copy = arc
        found = self._between.get((self._network.index(tail), self._network.index(head)), [])
        if not found:
            raise InputError(f"there is no arc from {tail} to {head}")
        if (copy and copy[0] not in range(len(found))) or (not copy and len(found) > 1):
            raise InputError(
                f"{tail} → {head} is {counted(len(found), 'parallel arc')}: "
                f"choose with a third index, from 0 to {len(found) - 1}"
            )
        return found[int(copy[0]) if copy else 0]


class _OpenVariables(ArcVariables):
    def __iter__(self) -> Iterator[Any]:
        return (variable for variable in self._variables if variable is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, arc: Any) -> Any:
        if (variable := self._variables[position := self._position(arc)]) is None:
            name = self._network.arc_name(position)
            raise InputError(f"arc {name} is always open: in this model it has no fixed cost and no minimum")
        return variable


class FlowVariables(ArcVariables):
    """The flow that enters each arc, and sums of those flows. `nodes` is one node, or a collection."""

    def __init__(
        self,
        problem: Problem,
        program: Program,
        library: Library,
        columns: list[Any],
        commodity: int | None = None,
    ) -> None:
        self._problem, self._program, self._library, self._columns = problem, program, library, columns
        size, self._commodity = problem.network.arc_count, commodity
        block = program.variable_blocks["flow" if commodity is None else "commodity_flow"]
        self._start = block.start + (commodity or 0) * size
        super().__init__(problem.network, columns[self._start : self._start + size])

    def of(self, commodity: Any) -> "FlowVariables":
        """The flow of one commodity, with the same sums."""
        names = list(self._network.commodities)
        if commodity not in names:
            known = f"those are {listed(names)}" if names else "this network has none"
            raise InputError(f"{commodity!r} is not a commodity; {known}")
        if commodity not in self._by_commodity:
            parts = self._problem, self._program, self._library, self._columns
            self._by_commodity[commodity] = FlowVariables(*parts, names.index(commodity))
        return self._by_commodity[commodity]

    @cached_property
    def _by_commodity(self) -> dict[Any, "FlowVariables"]:
        return {}

    def __getitem__(self, arc: Any) -> Any:
        """`flow["coal", "s", "a"]` is `flow.of("coal")["s", "a"]`."""
        net = self._network
        if not (
            net.commodities and self._commodity is None and isinstance(arc, tuple) and len(arc) in (3, 4)
        ):
            return super().__getitem__(arc)
        ends = net.find(arc[0]), net.find(arc[1])
        if len(arc) == 4 or arc[2] not in range(len(self._between.get(ends, ()))):  # type: ignore[arg-type]
            is_arc = len(arc) == 3 and arc[0] not in net.commodities and None not in ends
            return super().__getitem__(arc) if is_arc else self.of(arc[0])[arc[1:]]
        if arc[0] in net.commodities and (ends[1], net.find(arc[2])) in self._between:
            raise InputError(
                f"{arc!r} could name a commodity's flow or a parallel arc: write flow.of({arc[0]!r})"
                f"[{arc[1]!r}, {arc[2]!r}], or give the arc's position"
            )
        return super().__getitem__(arc)

    def into(self, nodes: Any) -> Any:
        """What arrives at the nodes, after the gains."""
        return self._over_arcs(self._ending(self._network.heads, nodes), self._network.gain)

    def out_of(self, nodes: Any) -> Any:
        """What leaves the nodes."""
        return self._over_arcs(self._ending(self._network.tails, nodes), 1)

    def net_out_of(self, nodes: Any) -> Any:
        """What leaves the nodes, less what arrives at them."""
        net = self._network
        leaves, arrives = self._ending(net.tails, nodes), self._ending(net.heads, nodes)
        return self._over_arcs(
            leaves | arrives, Vector.where(leaves, 1, 0) - Vector.where(arrives, net.gain, 0)
        )

    def across(self, nodes: Any, to: Any = None) -> Any:
        """What enters the arcs that lead from these nodes to all the others, or to the nodes `to`."""
        net = self._network
        reaches = ~self._ending(net.heads, nodes) if to is None else self._ending(net.heads, to)
        return self._over_arcs(self._ending(net.tails, nodes) & reaches, 1)

    def total_cost(self) -> Any:
        """With any fixed costs. Where the costs are profits, this is the profit."""
        net, form = self._network, self._program.matrix_form
        if self._commodity is not None:
            costs = net.commodity_costs.get(list(net.commodities)[self._commodity], net.cost)
            return self._over_arcs(costs.differs(0), costs)
        if self._problem.has_costs:
            columns = np.flatnonzero(form.objective.differs(0))
            return self._sum(columns, form.objective[columns])
        if net.commodity_costs or not net.fixed_cost.is_all(0):
            kind = "costs by commodity" if net.commodity_costs else "fixed costs"
            raise InputError(
                f'a {self._problem.name} model leaves out {kind}: formulate with problem="min-cost"'
            )
        return self._over_arcs(net.cost.differs(0), net.cost)

    @cached_property
    def open(self) -> ArcVariables:
        """The binary of each arc that has a fixed cost or a minimum, found as that arc's flow is."""
        binaries: list[Any] = [None] * len(self)
        if (block := self._program.variable_blocks.get("used")) is not None:
            for arc, variable in zip(block.over.positions.tolist(), self._columns[block.span], strict=True):
                binaries[arc] = variable
        return _OpenVariables(self._network, binaries)

    def _ending(self, ends: Array, nodes: Any) -> Mask:
        return np.isin(ends, self._network.indices(nodes))

    def _over_arcs(self, chosen: Mask, weights: Vector | int) -> Any:
        arcs = np.flatnonzero(chosen)
        weights = Vector.full(len(arcs), weights) if isinstance(weights, int) else weights[arcs]
        return self._sum(self._start + arcs, weights)

    def _sum(self, columns: Array, weights: Vector) -> Any:
        terms = [
            (native(weight), self._columns[j]) for j, weight in zip(columns.tolist(), weights, strict=True)
        ]
        # Pyomo refuses a constraint with no variable.
        return self._library.total(terms or [(0, self._columns[0])])


class Model:
    """What `formulate` returns. It prints as algebra, with its dual, and shows typeset in a notebook."""

    def __init__(self, problem: Problem, notes: tuple[str, ...]) -> None:
        self._problem, self._program = problem, program_of(problem)
        self._account = documents.Account(self._program, notes)
        self._arcs = self._program.variable_blocks["flow"].span

    @property
    def network(self) -> Network:
        """For an uncertain network, the crisp one of the chosen end and level."""
        return self._problem.network

    @property
    def problem(self) -> str:
        return self._problem.name

    @property
    def notes(self) -> tuple[str, ...]:
        return self._account.notes

    def to_pulp(self) -> Any:
        """A new `pulp.LpProblem`."""
        return self._built("pulp")

    def to_pyomo(self) -> Any:
        """A new Pyomo `ConcreteModel`."""
        return self._built("pyomo")

    def variables(self, built: Any) -> FlowVariables:
        """The variables of what `to_pulp` or `to_pyomo` returned, by arc: `flow[3]` or `flow["s", "a"]`.

        Sums are at hand too: `flow.into(nodes)`, `out_of(nodes)`, `net_out_of(nodes)`, `across(nodes)` and
        `total_cost()`. `flow.open["s", "a"]` is the binary of an arc with a fixed cost or a minimum.
        With commodities these are totals. One's own are `flow["coal", "s", "a"]` and `flow.of("coal")`.
        """
        library = library_of(built)
        return FlowVariables(self._problem, self._program, library, library.variables(built, self._floats))

    def solve(self, problem: Any, *, time_limit: float | None = None) -> Result:
        """Solve what `to_pulp` or `to_pyomo` returned, with your own changes, exactly and with a proof.

        Parameters
        ----------
        problem
            It may have any linear rows, continuous or integer variables, bounds and objective. Its floats
            are read as their shortest decimals, and the model's own numbers stay exact. It is not changed.
        time_limit
            Seconds. If a search among whole numbers is cut short, its best solution is `feasible`.

        Returns
        -------
        Result
            With `values` by the name of a variable, and `duals` by the name of a row, unless some variables
            are whole numbers. If there is no solution, `conflict` names a minimal set of rows and bounds.

        Raises
        ------
        InputError
            If something is not linear, or the problem was made from another model.
        TimeLimitError
            If time runs out before there is any answer.

        Examples
        --------
        >>> model = formulate(Network([("s", "a", 5), ("a", "t", 4)]))
        >>> problem = model.to_pulp()
        >>> problem += 3 * model.variables(problem)["s", "a"] <= 7, "pump"
        >>> result = model.solve(problem)
        >>> result.value, result.duals["pump"]
        (Fraction(7, 3), Fraction(1, 3))
        """
        started, trace = perf_counter(), new_trace(time_limit=time_limit)
        library, floats = library_of(problem), self._floats
        if getattr(problem, _ORIGIN, floats.digest) != floats.digest:
            raise InputError("this problem was made from another model: give it to that model's solve")
        program = exact_program(
            floats, library.read(problem, floats), library.rows_built(floats), self._in_sums()
        )
        with clocked("solving your model"):
            result = solve_own(self._problem, self._program, program, trace)
        return replace(result, notes=(*result.notes, *self.notes), seconds=perf_counter() - started)

    def flows(self, built: Any) -> Vector:
        """The solution that `built` holds, in arc order and in exact numbers, with float noise taken out."""
        found = library_of(built).values(built, self._floats)
        if found is None:
            raise InputError("the model holds no solution: solve it, and see that the solver found one")
        return exact_solution(self._program.matrix_form, found, Solver(new_trace()))[self._arcs]

    def to_text(self, format: str, *, via: str | None = None, minimizing: bool = False) -> str:
        """The whole model as "lp", "mps", "tex", "md", or "py": a script for `via`, "pulp" unless told.

        With `minimizing`, an "lp" or "mps" file minimises minus the value, for solvers that cannot maximise.
        """
        text, cautions = exported(self, format, via, minimizing)
        _warn(cautions)
        return text

    def write(self, path: FilePath, *, via: str | None = None, minimizing: bool = False) -> None:
        """Saves `to_text` in the format that the file's extension names."""
        text, cautions = exported(self, format_of(path), via, minimizing)
        write_atomically(path, text)
        _warn(cautions)

    @cached_property
    def _floats(self) -> FloatProgram:
        return FloatProgram(self._program)

    def _in_sums(self) -> list[Vector]:
        """The gain and the cost of each column that is a flow, and 0 for the others."""
        net, size = self.network, self._program.column_count
        blocks = (
            block
            for name, block in self._program.variable_blocks.items()
            if name in ("flow", "commodity_flow")
        )
        columns = np.concatenate([np.arange(size)[block.span] for block in blocks])
        costs = [net.cost, *(net.commodity_costs.get(name, net.cost) for name in net.commodities)]
        return [Vector.join(parts).placed(columns, size) for parts in ([net.gain] * len(costs), costs)]

    def _built(self, library: str) -> Any:
        built = library_named(library).build(self._floats)
        setattr(built, _ORIGIN, self._floats.digest)
        _warn(list(self._floats.cautions()), depth=4)
        return built

    def __str__(self) -> str:
        return fit_to_print(documents.as_text(self._account, _MOST_SHOWN))

    def _repr_html_(self) -> str:
        return documents.as_html(self._account, _MOST_SHOWN)

    def __repr__(self) -> str:
        return f"<Model: {self.problem}, {self._program.row_count} × {self._program.column_count}>"


def formulate(
    network: Network,
    source: Any = None,
    sink: Any = None,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    end: End | None = None,
    alpha: Any = None,
) -> Model:
    """The linear program of a problem, which is chosen as in `solve`.

    An uncertain network has one for each `end` of its value, "low" or "high", at each level `alpha`.
    The default is the end with the widest bounds at level 0, and the model's notes say which it is.

    >>> formulate(Network([("s", "a", 5), ("a", "t", 4)]), "s", "t")
    <Model: max-flow, 1 × 2>
    """
    stated = state_problem(network, source, sink, problem, allow=allow, amount=amount, maximize=maximize)
    return model_of(stated, end, alpha)


def model_of(problem: Problem, end: End | None = None, alpha: Any = None) -> Model:
    if end not in (None, "low", "high"):
        raise InputError(f"end must be 'low' or 'high', not {end!r}")
    notes, at = problem.notes, 0 if alpha is None else level(alpha)
    if (uncertainty := problem.network.uncertainty) != "crisp":
        end = end or problem.widest_end
        data = data_words(problem, tight=end != problem.widest_end)
        where = f" at α = {show(at)}" if uncertainty == "fuzzy" else ""
        notes += (f"This is the {end} end of the {uncertainty} value{where}, which {data} give.",)
        problem = problem.scenario(end, at)
    if problem.first_stage is not None and problem.amount is None:
        most = solve(problem.first_stage, exact=True)
        if most.certificate is None or most.certificate.value is None:
            raise InputError(f"the maximum flow is {most.status}, so there is no cheapest one to formulate")
        problem = replace(problem, amount=most.certificate.value)
    if problem.has_charges:
        _require_true_links(problem)
    return Model(problem, notes)


def _require_true_links(problem: Problem) -> None:
    """Linking bounds keep some optimum. Where there is none, they could make it seem that there is."""
    held = arcs_held_by_links(problem, is_changed=False)
    unlimited = held[problem.network.capacity.crisp.is_unlimited()[held]]
    if len(unlimited) and solve(without_charges(problem), exact=True).status == Status.UNBOUNDED:
        raise InputError(
            f"arc {problem.network.arc_name(int(unlimited[0]))} has a fixed cost or a minimum, so its model "
            "needs a capacity for it: the value has no limit, so none follows from the rest of this network"
        )


def format_of(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    stem, extension = os.path.splitext(os.path.basename(os.fsdecode(path)).lower())
    if extension[1:] not in FORMATS:
        raise InputError(f"{os.fsdecode(path)}: a model's file must end in .{', .'.join(FORMATS)}")
    if extension == ".py" and stem in (*LIBRARIES, "highspy", "numpy"):
        raise InputError(f"{os.fsdecode(path)}: a script of this name would hide the library; choose another")
    return extension[1:]


def exported(model: Model, format: str, via: str | None, minimizing: bool) -> tuple[str, list[str]]:
    """The text, and what whoever gives it to a solver should be told."""
    if format not in FORMATS:
        raise InputError(f"the format {format!r} is unknown; choose {', '.join(FORMATS)}")
    if via is not None and (format != "py" or via not in LIBRARIES):
        raise InputError(f"via chooses the library of a .py script: {' or '.join(LIBRARIES)}")
    if minimizing and format not in ("lp", "mps"):
        raise InputError("the minimizing form is for .lp and .mps files only")
    account = model._account
    if format not in _FOR_SOLVERS:
        return (documents.as_latex if format == "tex" else documents.as_markdown)(account), []
    floats = model._floats
    cautions = list(floats.cautions())
    if format == "py":
        return as_script(via or "pulp", floats, [*account.notes, *cautions]), cautions
    negated = minimizing and floats.form.maximise
    if format == "mps" and floats.form.maximise and not negated:
        cautions.append(_SENSE_MAY_BE_LOST)
    summary, *notes = account.summary(account.labels)
    remarks = [f"{account.program.title}: {summary}", *notes, *cautions, *floats.rounding()]
    return (as_lp if format == "lp" else as_mps)(
        floats, [*remarks, _NEGATED] if negated else remarks, negated=negated
    ), cautions


def html_sections(model: Model, most: int | None = _MOST_SHOWN) -> dict[str, str]:
    """The model and its dual, generic and written out, in MathML: four fragments under their headings."""
    return documents.html_sections(model._account, most)


def _warn(cautions: list[str], depth: int = 3) -> None:
    for caution in cautions:
        warnings.warn(caution, stacklevel=depth)
