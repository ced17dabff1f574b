"""Formulas and text in LaTeX that plain pdflatex compiles, whatever the nodes are called."""

import unicodedata
from functools import lru_cache

from flowmodels.export.formulas import Atom, Block, Formula, Line

_SIGNS = {
    "−": "-",
    "≤": r"\le",
    "≥": r"\ge",
    "∈": r"\in",
    "∉": r"\notin",
    "∩": r"\cap",
    "∪": r"\cup",
    "∞": r"\infty",
    "⋯": r"\cdots",
    "≈": r"\approx",
    "→": r"\to",
    "×": r"\times",
}
_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau "
    "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True))
_COMMAND_NAMES = (
    "textbackslash textasciicircum textasciitilde textless textgreater textbar textquotedbl textasciigrave "
    "ss o O ae AE oe OE l L dj DJ dh DH th TH i textendash textemdash textquoteleft textquoteright "
    "textquotedblleft textquotedblright dots textdegree texteuro textsterling textyen"
)
_COMMANDS = dict(zip('\\^~<>|"`ßøØæÆœŒłŁđĐðÐþÞı–—‘’“”…°€£¥', _COMMAND_NAMES.split(), strict=True))
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)
_SPELT = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"\\{name}{{}}" for char, name in _COMMANDS.items()},
    **{char: f"\\ensuremath{{\\{name}}}" for char, name in _GREEK.items()},
    **{char: f"\\ensuremath{{{sign}}}" for char, sign in _SIGNS.items()},
    # The braces keep two of these from joining into a dash or a quotation mark.
    **{char: f"{char}{{}}" for char in "-',"},
}


def can_typeset(text: str) -> bool:
    return all(_spelt(char) is not None for char in unicodedata.normalize("NFC", text))


@lru_cache(maxsize=65_536)
def text_latex(text: str) -> str:
    """A character that pdflatex has no glyph for appears as its code point."""
    return "".join(_spelt(char) or f"(U+{ord(char):04X})" for char in unicodedata.normalize("NFC", text))


def _spelt(char: str) -> str | None:
    if char in _SPELT:
        return _SPELT[char]
    if " " <= char <= "~":
        return char
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return None


def formula_latex(formula: Formula) -> str:
    return " ".join(map(_atom_latex, formula))


def _atom_latex(atom: Atom) -> str:
    if atom.kind == "word" and atom.text.isspace():
        return r"\quad {}"
    if atom.kind in ("word", "name"):
        return rf"\text{{{text_latex(atom.text)}}}"
    if atom.kind == "number":
        return _number_latex(atom.text)
    base = r"\sum" if atom.kind == "sum" else _SIGNS.get(atom.text, atom.text)
    base = f"\\{_GREEK[base]}" if base in _GREEK else base
    return f"{base}_{{{formula_latex(atom.below)}}}" if atom.below else base


def _number_latex(text: str) -> str:
    above, slash, below = text.partition("/")
    if slash:
        return rf"\tfrac{{{above}}}{{{below}}}"
    digits, _, exponent = text.partition("e")
    return rf"{digits} \times 10^{{{exponent.lstrip('+')}}}" if exponent else digits


def aligned_latex(block: Block) -> list[str]:
    """For a short block. MathJax and KaTeX read this too."""
    rows = [
        rf"& \text{{{line.lead}}} && {formula_latex(line.body)} && {formula_latex(line.remark)}"
        for line in block
    ]
    return [r"\begin{aligned}", *(row + r" \\" for row in rows[:-1]), rows[-1], r"\end{aligned}"]


def table_latex(block: Block) -> list[str]:
    """For a block that may run over many pages."""
    return [r"\begin{longtable}{@{}llp{4.5cm}@{}}", *map(_table_row, block), r"\end{longtable}"]


def _table_row(line: Line) -> str:
    # As text, so that a remark with long names wraps.
    remark = "".join(text_latex(atom.text) + (" " if atom.kind == "sign" else "") for atom in line.remark)
    return rf"{line.lead} & ${formula_latex(line.body)}$ & \raggedright {remark} \tabularnewline"
