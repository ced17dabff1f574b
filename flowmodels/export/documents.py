"""The whole account of a model, as text, HTML, Markdown or LaTeX."""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flowmodels.core.text import counted, excerpt
from flowmodels.export import meaning
from flowmodels.export.algebra import Block, Formula, formula
from flowmodels.export.generic import Features, generic_dual, generic_primal
from flowmodels.export.latex import aligned_latex, can_typeset, formula_latex, table_latex, text_latex
from flowmodels.export.listing import Primal
from flowmodels.export.names import Names, distinct
from flowmodels.export.typeset import block_mathml, block_text, formula_mathml, formula_text, html_text
from flowmodels.export.written import Writer

_WIDTH = 100
_MOST_TERMINALS = 8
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


@dataclass(frozen=True)
class Account:
    primal: Primal
    names: Names
    notes: tuple[str, ...]

    @property
    def title(self) -> str:
        return meaning.title(Features.of(self.primal.problem))

    def summary(self, labels: Sequence[str]) -> list[str]:
        problem, net = self.primal.problem, self.primal.problem.network
        sentences = [f"{counted(net.node_count, 'node')} and {counted(net.arc_count, 'arc')}."]
        for role, nodes in (("Source", problem.sources), ("Sink", problem.sinks)):
            listed = ", ".join(labels[node] for node in nodes[:_MOST_TERMINALS])
            more = ", …" * (len(nodes) > _MOST_TERMINALS)
            sentences += [f"{role}{'s' * (len(nodes) > 1)}: {listed}{more}."] * bool(nodes)
        return [" ".join(sentences), *self.notes]

    def sections(self, labels: Sequence[str], most: int | None) -> list[Section]:
        uses, writer = Features.of(self.primal.problem), Writer(self.primal, self.names, labels, most)
        known = "The prices of sources and sinks are known, so their values stand in for them."
        return [
            Section("The model", generic_primal(uses), meaning.notation(uses), is_generic=True),
            Section("Written out", writer.primal()),
            Section("The dual", generic_dual(uses), meaning.dual_meaning(uses), is_generic=True),
            Section("The dual, written out", writer.dual(), known * (uses.sinks and not uses.costs)),
        ]


def as_text(account: Account, most: int | None) -> str:
    labels = account.names.labels
    lines = [f"{account.title} as a linear program"]
    for paragraph in account.summary(labels):
        lines += textwrap.wrap(paragraph, _WIDTH)
    for section in account.sections(labels, most):
        lines += ["", section.heading, *(f"  {line}" for line in block_text(section.block))]
        if section.prose:
            lines += ["", *textwrap.wrap(_prose(section.prose, str, formula_text), _WIDTH)]
    return "\n".join(lines)


def html_sections(account: Account, most: int | None) -> dict[str, str]:
    """For each heading, its MathML and the words that go with it."""
    return {
        section.heading: f'<div style="overflow-x:auto;padding:0.3em 0">{block_mathml(section.block)}</div>'
        + f"<p>{_prose(section.prose, html_text, formula_mathml)}</p>" * bool(section.prose)
        for section in account.sections(account.names.labels, most)
    }


def as_html(account: Account, most: int | None) -> str:
    parts = [f"<h3>{account.title} as a linear program</h3>"]
    parts += [f"<p>{html_text(paragraph)}</p>" for paragraph in account.summary(account.names.labels)]
    parts += [f"<h4>{heading}</h4>{body}" for heading, body in html_sections(account, most).items()]
    # The classes keep a notebook's MathJax from reading TeX into node names.
    return '<div class="flowmodels-model tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


def as_markdown(account: Account) -> str:
    """Renderers disagree about text inside formulas, so whatever has node names is a block of code."""
    labels = account.names.labels
    parts = [f"# {account.title} as a linear program", *map(_markdown_text, account.summary(labels))]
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
    own = account.names.labels
    readable = [label for label in own if can_typeset(label)]
    aliases = (f"node {place}" for place, label in enumerate(own) if not can_typeset(label))
    stand_ins = iter(distinct(aliases, "{} #{}".format, readable))
    labels = [label if can_typeset(label) else next(stand_ins) for label in own]
    parts = [_PREAMBLE, rf"\section*{{{account.title} as a linear program}}"]
    parts += map(text_latex, account.summary(labels))
    for section in account.sections(labels, None):
        block = section.block
        lines = [r"\[", *aligned_latex(block), r"\]"] if section.is_generic else table_latex(block)
        parts.append("\n".join([rf"\subsection*{{{section.heading}}}", *lines]))
        if section.prose:
            parts.append(_prose(section.prose, text_latex, _inline_latex))
    return "\n\n".join([*parts, *_legend(own, labels), r"\end{document}"]) + "\n"


def _legend(own: Sequence[str], labels: Sequence[str]) -> Iterator[str]:
    renamed = [(name, label) for name, label in zip(own, labels, strict=True) if name != label]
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
