"""A model as the text of a file."""

import os
from collections.abc import Callable

from flowmodels.core.errors import InputError
from flowmodels.export import LIBRARIES, documents
from flowmodels.export.files import as_lp, as_mps
from flowmodels.export.floats import FloatProgram
from flowmodels.export.scripts import as_script
from flowmodels.formats.files.source import FilePath

FORMATS = ("lp", "mps", "tex", "md", "py")
_FOR_SOLVERS = ("lp", "mps", "py")
_SENSE_MAY_BE_LOST = (
    "This model maximises, and not every solver reads that from an MPS file: CBC minimises it, and GLPK "
    "rejects the file. For them, write an .lp file, or use --minimizing (in Python, minimizing=True)."
)
_NEGATED = "This file minimises minus the value. Change the sign of a solver's optimum to get the maximum."


def format_of(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    stem, extension = os.path.splitext(os.path.basename(os.fsdecode(path)).lower())
    if extension[1:] not in FORMATS:
        raise InputError(f"{os.fsdecode(path)}: a model's file must end in .{', .'.join(FORMATS)}")
    if extension == ".py" and stem in (*LIBRARIES, "highspy", "numpy"):
        raise InputError(f"{os.fsdecode(path)}: a script of this name would hide the library; choose another")
    return extension[1:]


def in_format(
    account: documents.Account,
    in_floats: Callable[[], FloatProgram],
    format: str,
    via: str | None,
    minimizing: bool,
) -> tuple[str, list[str]]:
    """The text, and any warnings for the person who gives it to a solver."""
    if format not in FORMATS:
        raise InputError(f"the format {format!r} is unknown; choose {', '.join(FORMATS)}")
    if via is not None and (format != "py" or via not in LIBRARIES):
        raise InputError(f"via chooses the library of a .py script: {' or '.join(LIBRARIES)}")
    if minimizing and format not in ("lp", "mps"):
        raise InputError("the minimizing form is for .lp and .mps files only")
    if format not in _FOR_SOLVERS:
        return (documents.as_latex if format == "tex" else documents.as_markdown)(account), []
    floats = in_floats()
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
