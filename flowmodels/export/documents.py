"""The whole account of a model, as text, HTML, Markdown or LaTeX."""

import re
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from flowmodels.core.text import excerpt, first_few, listed
from flowmodels.export import symbolic
from flowmodels.export.contents import Contents
from flowmodels.export.formulas import Block, Formula, formula
from flowmodels.export.latex import aligned_latex, can_typeset, formula_latex, table_latex, text_latex
from flowmodels.export.listing import Listing
from flowmodels.export.names import Names, distinct
from flowmodels.export.symbolic_dual import SymbolicDual
from flowmodels.export.typeset import block_mathml, block_text, formula_mathml, formula_text, html_text
from flowmodels.export.written_out import Writer
from flowmodels.lp.indexing import Set
from flowmodels.lp.program import Program

_WIDTH = 100
_MOST_LISTED = 8
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,longtable}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\LTleft}{0pt}
\renewcommand{\arraystretch}{1.25}
\begin{document}"""


class Section(NamedTuple):
    """`prose` is ours, with formulas between backticks. A generic block holds none of the user's text."""

    heading: str
    block: Block
    prose: str = ""
    is_generic: bool = False


class Account:
    """`labels` are the names to show for the members of each set."""

    def __init__(self, program: Program, notes: Sequence[str]) -> None:
        self.program, self.notes, self._names = program, tuple(notes), Names()
        self._contents = Contents(program, everything=True)
        self.heading = program.heading

    @property
    def labels(self) -> dict[Set, Sequence[str]]:
        return {members: self._names.labels(members) for members in self._contents.sets}

    def summary(self, labels: Mapping[Set, Sequence[str]]) -> list[str]:
        counts = [
            f"{len(each):,} {each.noun if len(each) == 1 else each.name}" for each in self._contents.sets
        ]
        sentences = [f"{listed(counts)}."]
        for subset in self._contents.subsets:
            if subset.noun and len(subset):
                named = first_few(map(labels[subset.universe].__getitem__, subset.positions), _MOST_LISTED)
                sentences.append(
                    f"{(subset.name if len(subset) > 1 else subset.noun).capitalize()}: {named}."
                )
        return [" ".join(sentences), *self.notes]

    def sections(self, labels: Mapping[Set, Sequence[str]], most: int | None) -> list[Section]:
        program, dual = self.program, SymbolicDual(self.program)
        writer = Writer(Listing(program), self._names, labels, most)
        known = (
            ""
            if dual.fixed is None
            else "Where the dual fixes the value of a variable, that number is written instead."
        )
        title = "The dual of the relaxation" if program.has_integers else "The dual"
        return [
            Section("The model", symbolic.primal(program), symbolic.notation(program), is_generic=True),
            Section("Written out", writer.primal()),
            Section(title, dual.block(), dual.meaning(), is_generic=True),
            Section(f"{title}, written out", writer.dual(), known),
        ]


def as_text(account: Account, most: int | None) -> str:
    labels = account.labels
    lines = [account.heading]
    for paragraph in account.summary(labels):
        lines += textwrap.wrap(paragraph, _WIDTH)
    for section in account.sections(labels, most):
        lines += ["", section.heading, *(f"  {line}" for line in block_text(section.block))]
        if section.prose:
            lines += ["", *textwrap.wrap(_prose(section.prose, str, formula_text), _WIDTH)]
    return "\n".join(lines)


def html_sections(account: Account, most: int | None) -> dict[str, str]:
    """For each heading, its MathML and the words that go with it."""
    sections = {}
    for section in account.sections(account.labels, most):
        formulas = f'<div style="overflow-x:auto;padding:0.3em 0">{block_mathml(section.block)}</div>'
        words = f"<p>{_prose(section.prose, html_text, formula_mathml)}</p>" if section.prose else ""
        sections[section.heading] = formulas + words
    return sections


def as_html(account: Account, most: int | None) -> str:
    parts = [f"<h3>{account.heading}</h3>"]
    parts += [f"<p>{html_text(paragraph)}</p>" for paragraph in account.summary(account.labels)]
    parts += [f"<h4>{heading}</h4>{body}" for heading, body in html_sections(account, most).items()]
    # The classes keep a notebook's MathJax from reading TeX into node names.
    return '<div class="flowmodels-model tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


def as_markdown(account: Account) -> str:
    """Renderers disagree about text inside formulas, so whatever has node names is a block of code."""
    labels = account.labels
    parts = [f"# {account.heading}", *map(_markdown_text, account.summary(labels))]
    for section in account.sections(labels, None):
        parts.append(f"## {section.heading}")
        if section.is_generic:
            parts.append("\n".join(["$$", *aligned_latex(section.block), "$$"]))
        else:
            code = "\n".join(block_text(section.block))
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
            parts.append(f"{fence}text\n{code}\n{fence}")
        if section.prose:
            parts.append(_prose(section.prose, str, _inline_latex))
    return "\n\n".join(parts) + "\n"


def as_latex(account: Account) -> str:
    own = account.labels
    labels = {members: _typesettable(names, members.noun) for members, names in own.items()}
    parts = [_PREAMBLE, rf"\section*{{{account.heading}}}"]
    parts += map(text_latex, account.summary(labels))
    for section in account.sections(labels, None):
        block = section.block
        lines = [r"\[", *aligned_latex(block), r"\]"] if section.is_generic else table_latex(block)
        parts.append("\n".join([rf"\subsection*{{{section.heading}}}", *lines]))
        if section.prose:
            parts.append(_prose(section.prose, text_latex, _inline_latex))
    return "\n\n".join([*parts, *_legend(own, labels), r"\end{document}"]) + "\n"


def _typesettable(own: Sequence[str], noun: str) -> list[str]:
    readable = [label for label in own if can_typeset(label)]
    aliases = (f"{noun} {place}" for place, label in enumerate(own) if not can_typeset(label))
    stand_ins = iter(distinct(aliases, "{} #{}".format, readable))
    return [label if can_typeset(label) else next(stand_ins) for label in own]


def _legend(own: Mapping[Set, Sequence[str]], labels: Mapping[Set, Sequence[str]]) -> Iterator[str]:
    pairs = (pair for members in own for pair in zip(own[members], labels[members], strict=True))
    renamed = [(name, label) for name, label in pairs if name != label]
    if renamed:
        yield r"\subsection*{Names that pdf\LaTeX{} has no letters for}" + "\n" + r"\raggedright"
    for name, label in renamed:
        spelling = text_latex(name).replace(")(U+", ") (U+")
        yield f"{text_latex(label)} is {spelling} % {excerpt(name, 200)}"


def _prose(prose: str, words: Callable[[str], str], symbols: Callable[[Formula], str]) -> str:
    pieces = prose.split("`")
    return "".join(
        symbols(formula(piece)) if place % 2 else words(piece) for place, piece in enumerate(pieces)
    )


def _inline_latex(symbols: Formula) -> str:
    return f"${formula_latex(symbols)}$"


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_{}\[\]<>#|~&$!@]|(?<=\S)[:.](?=\S)(?!\d)", r"\\\g<0>", text)
