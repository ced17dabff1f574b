"""Formulas as plain text and as MathML. LaTeX has a module of its own."""

from html import escape

from flowmodels.export.formulas import Atom, Block, Formula

_BINARY = set("+−=>≤≥∈∉∩∪")
_WIDEST_ALIGNED = 64


def formula_text(formula: Formula, *, tight: bool = False) -> str:
    text = ""
    for place, atom in enumerate(formula):
        if place and not tight and _space_between(formula, place):
            text += " "
        text += atom.text + (f"[{formula_text(atom.below, tight=atom.kind != 'sum')}]" if atom.below else "")
    return text


def _space_between(formula: Formula, place: int) -> bool:
    before, atom = formula[place - 1 : place + 1]
    if before.kind == "word":
        return atom.text in _BINARY and not before.text.endswith(" ")
    if atom.kind == "word" and atom.text.startswith(" "):
        return False
    if before.kind == "sign" and before.text == "−" and (place == 1 or formula[place - 2].text in "=≤≥"):
        return False
    opens = before.kind == "sign" and before.text in "(["
    closes = atom.kind == "sign" and atom.text in ",)]"
    return not (opens or closes or (before.text == "," and atom.kind in ("name", "number")))


def block_text(block: Block) -> list[str]:
    bodies = [formula_text(line.body) for line in block]
    remarked = [len(body) for body, line in zip(bodies, block, strict=True) if line.remark]
    width = min(max(remarked, default=0), _WIDEST_ALIGNED)
    return [
        f"{line.lead:<10}  {body:<{width}}   {formula_text(line.remark)}".rstrip()
        for line, body in zip(block, bodies, strict=True)
    ]


def block_mathml(block: Block) -> str:
    # Browsers differ in which of these aligns a cell, so all are given.
    cell = (
        '<mtd columnalign="left" style="text-align:left;text-align:-webkit-left;text-align:-moz-left;'
        'padding:0.2em 1.2em 0.2em 0;math-style:normal">{}</mtd>'
    )
    rows = (
        "".join(cell.format(_mathml(part)) for part in ((Atom("word", line.lead),), line.body, line.remark))
        for line in block
    )
    table = "".join(f"<mtr>{row}</mtr>" for row in rows)
    return (
        '<math xmlns="http://www.w3.org/1998/Math/MathML" displaystyle="true" style="width:max-content">'
        f'<mtable columnalign="left" displaystyle="true">{table}</mtable></math>'
    )


def formula_mathml(formula: Formula) -> str:
    return f"<math>{_mathml(formula)}</math>"


def _mathml(formula: Formula) -> str:
    return f"<mrow>{''.join(map(_atom_mathml, formula))}</mrow>"


def _atom_mathml(atom: Atom) -> str:
    if atom.kind == "sum":
        return f'<munder><mo movablelimits="false">∑</mo>{_mathml(atom.below)}</munder>'
    if atom.kind in ("word", "name"):
        return f"<mtext>{html_text(atom.text).replace(' ', '&#160;')}</mtext>"
    if atom.kind == "number":
        return _number_mathml(atom.text) + '<mspace width="0.15em"></mspace>'
    if atom.kind == "sign":
        return (
            f'<mo stretchy="false">{atom.text}</mo>'
            if atom.text in "()[]"
            else f"<mo>{escape(atom.text)}</mo>"
        )
    symbol = f"<mi>{atom.text}</mi>"
    return f"<msub>{symbol}{_mathml(atom.below)}</msub>" if atom.below else symbol


def _number_mathml(text: str) -> str:
    above, slash, below = text.partition("/")
    if slash:
        return f'<mfrac displaystyle="false"><mn>{above}</mn><mn>{below}</mn></mfrac>'
    digits, _, exponent = text.partition("e")
    power = f"<mo>×</mo><msup><mn>10</mn><mn>{exponent.lstrip('+').replace('-', '−')}</mn></msup>"
    return f"<mn>{digits}</mn>{power if exponent else ''}"


def html_text(text: str) -> str:
    """Notebooks look for TeX between dollar signs, so those are spelt as entities too."""
    return escape(text).replace("$", "&#36;")
