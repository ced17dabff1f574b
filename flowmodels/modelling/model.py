"""The linear program of a flow problem, in the user's hands."""

import warnings
from dataclasses import replace
from functools import cached_property
from time import perf_counter
from typing import Any

import numpy as np

from flowmodels.core.display import fit_to_print
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.public import Documented
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.export import documents
from flowmodels.export.floats import FloatProgram
from flowmodels.export.libraries import library_named, library_of
from flowmodels.export.readback import exact_solution
from flowmodels.export.reading import exact_program
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import FilePath
from flowmodels.lp.solver import Solver
from flowmodels.modelling.saving import format_of, in_format
from flowmodels.modelling.variables import FlowVariables
from flowmodels.models.base import program_of
from flowmodels.solving.job import clocked, new_trace
from flowmodels.solving.own_constraints import solve_own

_MOST_SHOWN = 25
# The attribute by which a PuLP or Pyomo model remembers which program it began as.
_ORIGIN = "_flowmodels_origin"


class Model(Documented):
    """The linear program of a problem, as `formulate` returns it.

    `print(model)` shows it as algebra, with its dual. A notebook shows it typeset.

    Attributes
    ----------
    network
        The network of the program. If yours has uncertain numbers, this has those of one end and level.
    problem
        The name of the problem, such as "max-flow".
    notes
        Remarks about how the problem was read.

    Methods
    -------
    to_pulp, to_pyomo, variables, solve, flows, to_text, write

    Examples
    --------
    >>> import flowmodels as fm
    >>> model = fm.formulate(fm.read("example:pipes"))
    >>> model.problem
    'max-flow'
    >>> model.solve(model.to_pulp()).value
    24
    """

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
        """The program in PuLP, where you can change it or solve it.

        Returns
        -------
        pulp.LpProblem
            A new one on each call.

        Examples
        --------
        >>> import flowmodels as fm
        >>> problem = fm.formulate(fm.Network([("s", "a", 5), ("a", "t", 4)])).to_pulp()
        >>> sorted(variable.name for variable in problem.variables())
        ['flow_a_t', 'flow_s_a']
        """
        return self._built("pulp")

    def to_pyomo(self) -> Any:
        """The program in Pyomo, where you can change it or solve it.

        Returns
        -------
        pyomo.environ.ConcreteModel
            A new one on each call.

        Examples
        --------
        >>> import flowmodels as fm
        >>> import pyomo.environ as pyo
        >>> model = fm.formulate(fm.Network([("s", "a", 5), ("a", "t", 4)]))
        >>> problem = model.to_pyomo()
        >>> problem.pump = pyo.Constraint(expr=model.variables(problem)["s", "a"] <= 3)
        >>> model.solve(problem).value
        3
        """
        return self._built("pyomo")

    def variables(self, built: Any) -> FlowVariables:
        """The flow variables of a PuLP or Pyomo problem, to write your own constraints with.

        Parameters
        ----------
        built
            What `to_pulp` or `to_pyomo` returned.

        Returns
        -------
        FlowVariables
            It finds a variable by its arc, as in `flow["s", "a"]`, and has sums such as `flow.into("t")`.

        Raises
        ------
        InputError
            If `built` is not such a problem.

        Examples
        --------
        >>> import flowmodels as fm
        >>> model = fm.formulate(fm.Network([("s", "a", 5), ("a", "t", 4)]))
        >>> model.variables(model.to_pulp())["s", "a"].name
        'flow_s_a'
        """
        library = library_of(built)
        return FlowVariables(self._problem, self._program, library, library.variables(built, self._floats))

    def solve(self, problem: Any, *, time_limit: float | None = None) -> Result:
        """Solve a PuLP or Pyomo problem with your own changes, exactly and with a checked proof.

        Parameters
        ----------
        problem
            What `to_pulp` or `to_pyomo` returned. You may add linear rows and continuous or integer
            variables, and change the bounds and the objective. Your floats are read as their shortest
            decimals, and the model's own numbers stay exact.
        time_limit
            The most seconds to spend. If a search among whole numbers is stopped, its best solution so far
            is returned with the status "feasible".

        Returns
        -------
        Result
            It has `values` by the name of a variable. If no variable is an integer, it has `duals` by the
            name of a row. If there is no solution, `conflict` names rows and bounds that cannot all hold.

        Raises
        ------
        InputError
            If something is not linear, or the problem was made from another model.
        TimeLimitError
            If time runs out before there is any answer.

        Examples
        --------
        >>> import flowmodels as fm
        >>> model = fm.formulate(fm.Network([("s", "a", 5), ("a", "t", 4)]))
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
        """The flows that another solver found, as exact numbers without its rounding errors.

        Parameters
        ----------
        built
            What `to_pulp` or `to_pyomo` returned, after you have solved it in that library.

        Returns
        -------
        sequence of numbers
            What enters each arc, in the order of the arcs. `check` can judge it.

        Raises
        ------
        InputError
            If the problem holds no solution.

        Examples
        --------
        >>> import flowmodels as fm
        >>> import pulp
        >>> model = fm.formulate(fm.Network([("s", "a", 0.3), ("a", "t", 4)]))
        >>> problem = model.to_pulp()
        >>> status = problem.solve(pulp.HiGHS(msg=False))
        >>> model.flows(problem)[0]
        Fraction(3, 10)
        """
        found = library_of(built).values(built, self._floats)
        if found is None:
            raise InputError("the model holds no solution: solve it, and see that the solver found one")
        return exact_solution(self._program.matrix_form, found, Solver(new_trace()))[self._arcs]

    def to_text(self, format: str, *, via: str | None = None, minimizing: bool = False) -> str:
        """The whole program as the text of a file.

        Parameters
        ----------
        format
            "lp" or "mps" for a solver, "tex" or "md" for a document, or "py" for a Python script.
        via
            The library that a script uses: "pulp", which is the default, or "pyomo".
        minimizing
            Make an "lp" or "mps" file minimise minus the value, for solvers that cannot maximise.

        Returns
        -------
        str
            The text. A warning is given if a solver is likely to misread it.

        Raises
        ------
        InputError
            If the format is unknown, or an option does not apply to it.

        Examples
        --------
        >>> import flowmodels as fm
        >>> "Maximize" in fm.formulate(fm.read("example:pipes")).to_text("lp")
        True
        """
        text, cautions = exported(self, format, via, minimizing)
        _warn(cautions)
        return text

    def write(self, path: FilePath, *, via: str | None = None, minimizing: bool = False) -> None:
        """Save the whole program in a file.

        Parameters
        ----------
        path
            Its ending chooses the format: .lp, .mps, .tex, .md or .py.
        via, minimizing
            As for `to_text`.

        Raises
        ------
        InputError
            If the ending is unknown, an option does not apply to it, or the file cannot be written.

        Examples
        --------
        >>> import flowmodels as fm
        >>> fm.formulate(fm.read("example:pipes")).write("pipes.lp")
        """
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


def exported(model: Model, format: str, via: str | None, minimizing: bool) -> tuple[str, list[str]]:
    return in_format(model._account, lambda: model._floats, format, via, minimizing)


def html_sections(model: Model, most: int | None = _MOST_SHOWN) -> dict[str, str]:
    """The model and its dual, generic and written out, in MathML: four fragments under their headings."""
    return documents.html_sections(model._account, most)


def _warn(cautions: list[str], depth: int = 3) -> None:
    for caution in cautions:
        warnings.warn(caution, stacklevel=depth)
