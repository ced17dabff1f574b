"""Which function turns each kind of answer into text or data. Only that one is imported."""

import pkgutil
from collections.abc import Callable
from typing import Any, Literal

# Each module has a function `<class name>_text`, and one `<class name>_data`.
_MODULE_OF = {
    "Comparison": "comparisons",
    "Sensitivity": "sensitivities",
    "Validation": "validations",
    "Verdict": "verdicts",
}


def renderer(thing: object, form: Literal["text", "data"]) -> Callable[[Any], Any] | None:
    name = type(thing).__name__
    if name not in _MODULE_OF or not type(thing).__module__.startswith("flowmodels."):
        return None
    found: Callable[[Any], Any] = pkgutil.resolve_name(
        f"flowmodels.report.{_MODULE_OF[name]}:{name.lower()}_{form}"
    )
    return found
