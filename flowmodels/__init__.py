"""Network flows as linear programs and as textbook algorithms, with a checked proof for every answer.

Build a `Network`, or `read` one from a file. Solve it with `max_flow`, `min_cost_flow` or `solve`, which
return a `Result`. `formulate` gives the linear program, `check` judges somebody's answer, and `write_report`
saves a worked solution. Each of these has help of its own.

Examples
--------
>>> import flowmodels as fm
>>> result = fm.max_flow(fm.Network([("s", "a", 5), ("a", "t", 4)]), "s", "t")
>>> result.value, result.proof
(4, 'exact')
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from flowmodels.core import hooks as _hooks

if TYPE_CHECKING:
    from collections.abc import Iterable

    from flowmodels import recipes as recipes
    from flowmodels import testing as testing
    from flowmodels.core.arcs import Arc as Arc
    from flowmodels.core.certificate import Status as Status
    from flowmodels.core.curve import FuzzyValue as FuzzyValue
    from flowmodels.core.errors import FlowError as FlowError
    from flowmodels.core.errors import InputError as InputError
    from flowmodels.core.errors import MethodError as MethodError
    from flowmodels.core.errors import ProofError as ProofError
    from flowmodels.core.errors import TimeLimitError as TimeLimitError
    from flowmodels.core.network import Network as Network
    from flowmodels.core.problem import Problem
    from flowmodels.core.ranges import FREE as FREE
    from flowmodels.core.ranges import AtLeast as AtLeast
    from flowmodels.core.ranges import AtMost as AtMost
    from flowmodels.core.ranges import Between as Between
    from flowmodels.core.result import Result as Result
    from flowmodels.core.result import UncertainNumber
    from flowmodels.core.uncertain import Fuzzy as Fuzzy
    from flowmodels.core.uncertain import Interval as Interval
    from flowmodels.formats.reading import read as read
    from flowmodels.formats.writing import write as write
    from flowmodels.grading import check as check
    from flowmodels.interop.frames import from_pandas as from_pandas
    from flowmodels.interop.graphs import from_networkx as from_networkx
    from flowmodels.interop.matrices import from_matrix as from_matrix
    from flowmodels.interop.matrices import from_scipy as from_scipy
    from flowmodels.interop.matrices import to_matrix as to_matrix
    from flowmodels.interop.matrices import to_scipy as to_scipy
    from flowmodels.interop.route_networks import from_activities as from_activities
    from flowmodels.interop.routes import longest_path as longest_path
    from flowmodels.interop.routes import shortest_path as shortest_path
    from flowmodels.interop.tableaux import from_tableau as from_tableau
    from flowmodels.interop.tableaux import to_tableau as to_tableau
    from flowmodels.interop.to_frames import to_pandas as to_pandas
    from flowmodels.interop.to_graphs import to_networkx as to_networkx
    from flowmodels.modelling import Model as Model
    from flowmodels.modelling import formulate as formulate
    from flowmodels.models.over_time import over_time as over_time
    from flowmodels.models.period_data import Storage as Storage
    from flowmodels.report.data import to_dict as to_dict
    from flowmodels.report.drawing.charts import plot as plot
    from flowmodels.report.drawing.draw import draw as draw
    from flowmodels.report.drawing.picture import Picture as Picture
    from flowmodels.report.page.document import write_report as write_report
    from flowmodels.solving.analysis.all_cuts import all_cuts as all_cuts
    from flowmodels.solving.analysis.global_cut import global_min_cut as global_min_cut
    from flowmodels.solving.analysis.interdiction import interdict as interdict
    from flowmodels.solving.analysis.residual_network import residual_network as residual_network
    from flowmodels.solving.analysis.sensitivity import sensitivity as sensitivity
    from flowmodels.solving.functions import max_flow as max_flow
    from flowmodels.solving.functions import methods as methods
    from flowmodels.solving.functions import min_cost_flow as min_cost_flow
    from flowmodels.solving.functions import min_flow as min_flow
    from flowmodels.solving.functions import solve as solve
    from flowmodels.solving.job import Start
    from flowmodels.validation.algorithms.validating import Validation as Validation
    from flowmodels.validation.algorithms.validating import validate as validate
    from flowmodels.validation.answers.examiner import Verdict as Verdict
    from flowmodels.validation.answers.given_cut import cut_capacity as cut_capacity
    from flowmodels.validation.batch.function import batch as batch
    from flowmodels.validation.comparison import Comparison as Comparison
    from flowmodels.validation.comparison import compare as compare
    from flowmodels.validation.networks.generation import generate as generate

__version__ = "0.1.0"

# Each name loads on first use, to keep the command line quick.
_NAMES_IN = {
    "core.arcs": ("Arc",),
    "core.certificate": ("Status",),
    "core.curve": ("FuzzyValue",),
    "core.errors": ("FlowError", "InputError", "MethodError", "ProofError", "TimeLimitError"),
    "core.network": ("Network",),
    "core.ranges": ("AtLeast", "AtMost", "Between", "FREE"),
    "core.result": ("Result",),
    "core.uncertain": ("Fuzzy", "Interval"),
    "formats.reading": ("read",),
    "formats.writing": ("write",),
    "grading": ("check",),
    "modelling": ("Model", "formulate"),
    "models.over_time": ("over_time",),
    "models.period_data": ("Storage",),
    "interop.frames": ("from_pandas",),
    "interop.graphs": ("from_networkx",),
    "interop.matrices": ("from_matrix", "from_scipy", "to_matrix", "to_scipy"),
    "interop.route_networks": ("from_activities",),
    "interop.routes": ("longest_path", "shortest_path"),
    "interop.tableaux": ("from_tableau", "to_tableau"),
    "interop.to_frames": ("to_pandas",),
    "interop.to_graphs": ("to_networkx",),
    "report.data": ("to_dict",),
    "report.drawing.picture": ("Picture",),
    "report.drawing.charts": ("plot",),
    "report.drawing.draw": ("draw",),
    "report.page.document": ("write_report",),
    "solving.functions": ("max_flow", "methods", "min_cost_flow", "min_flow", "solve"),
    "solving.analysis.all_cuts": ("all_cuts",),
    "solving.analysis.global_cut": ("global_min_cut",),
    "solving.analysis.interdiction": ("interdict",),
    "solving.analysis.residual_network": ("residual_network",),
    "solving.analysis.sensitivity": ("sensitivity",),
    "validation.algorithms.validating": ("Validation", "validate"),
    "validation.answers.examiner": ("Verdict",),
    "validation.answers.given_cut": ("cut_capacity",),
    "validation.batch.function": ("batch",),
    "validation.comparison": ("Comparison", "compare"),
    "validation.networks.generation": ("generate",),
}
_MODULE_OF = {name: module for module, names in _NAMES_IN.items() for name in names}

_SUBMODULES = ("recipes", "testing")

__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return import_module(f"flowmodels.{name}")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'flowmodels' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"flowmodels.{_MODULE_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, *_SUBMODULES]


def _as_text(thing: object) -> str:
    from flowmodels.report.text import describe

    return describe(thing)


def _as_html(thing: object) -> str:
    from flowmodels.report.notebook import to_html

    return to_html(thing)


def _require_problem(name: str) -> None:
    from flowmodels.models.table import model_named

    model_named(name)


def _read_start(given: object, problem: "Problem") -> "Start":
    from flowmodels.validation.answers.start import read_start

    return read_start(given, problem)


def _worst_scenario(widest: "Problem", tightest: "Problem") -> "Result | str":
    from flowmodels.solving.uncertain.worst_feasible import worst_scenario

    return worst_scenario(widest, tightest)


def _uncertain_numbers(result: "Result") -> "Iterable[UncertainNumber]":
    from flowmodels.solving.uncertain.scenarios import uncertain_numbers

    return uncertain_numbers(result)


_hooks.uncertain_numbers = _uncertain_numbers
_hooks.read_start, _hooks.worst_scenario = _read_start, _worst_scenario
_hooks.as_text, _hooks.as_html, _hooks.require_problem = _as_text, _as_html, _require_problem
