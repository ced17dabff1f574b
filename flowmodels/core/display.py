"""Lets core objects print themselves, and show themselves in Jupyter."""

import codecs
import sys

from flowmodels.core import hooks
from flowmodels.core.public import Documented

# The name of a codec error handler. Redirected output on Windows has no arrows or Greek letters.
SPELL_OUT = "flowmodels"
_IN_ASCII = {
    "→": "->",
    "←": "<-",
    "α": "alpha",
    "μ": "mu",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "−": "-",
    "…": "...",
    "∞": "inf",
    "Δ": "Delta",
    "′": "'",
    "Σ": "sum",
}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    signs = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(sign) or ascii(sign)[1:-1] for sign in signs), error.end


codecs.register_error(SPELL_OUT, _spell_out)


def fit_to_print(text: str) -> str:
    """The text, with any sign that standard output cannot encode spelt out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding)


class Displayed(Documented):
    def __str__(self) -> str:
        return fit_to_print(hooks.as_text(self))

    def _repr_html_(self) -> str:
        return hooks.as_html(self)
