"""Standalone PuLP and Pyomo scripts."""

import textwrap
from collections.abc import Sequence

from flowmodels.core.text import printable
from flowmodels.export.floats import FloatProgram
from flowmodels.export.scripts.data import WIDTH, data_paragraphs
from flowmodels.export.scripts.for_pulp import PulpModel
from flowmodels.export.scripts.for_pyomo import PyomoModel

_EXACT_SEARCH = "# Unless told otherwise, HiGHS may end its search 0.01% away from the optimum.\n"


def as_script(library: str, program: FloatProgram, remarks: Sequence[str]) -> str:
    model = (PulpModel if library == "pulp" else PyomoModel)(program)
    notes = [f"# {line}" for remark in remarks for line in textwrap.wrap(printable(remark), WIDTH - 2)]
    about = f"{program.program.heading}, in {model.title}."
    paragraphs = [
        f'"""{about}\n\nTo run it: pip install {library} highspy\n"""',
        "\n".join(notes),
        model.imports,
        "# --- Data ---",
        *data_paragraphs(program),
        "# --- Model ---",
        *model.paragraphs(),
        "# --- Solve, and read the status before any value ---",
        _EXACT_SEARCH + model.answer() if program.program.has_integers else model.answer(),
    ]
    # A function has a line break at each end, so that it gets two blank lines around it.
    return "\n\n".join(filter(None, paragraphs)).replace("\n\n\n\n", "\n\n\n") + "\n"
