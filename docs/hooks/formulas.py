"""Typesets `$...$` and `$$...$$` as MathML when the site is built, so that a browser needs no script."""

import html
import re
from typing import Any

from latex2mathml.converter import convert
from mkdocs.plugins import get_plugin_logger

# This is how the Markdown extension arithmatex marks a formula.
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_log = get_plugin_logger("formulas")


def on_page_content(content: str, page: Any, **_: Any) -> str:
    def typeset(formula: re.Match[str]) -> str:
        # The converter knows `aligned` only under this name.
        latex = html.unescape(formula[2]).replace("{aligned}", "{align*}")
        mathml = convert(latex, display="block" if formula[1] == "div" else "inline")
        mathml = mathml.replace("<mi>log</mi>", '<mo lspace="0.17em" rspace="0.17em">log</mo>')
        for command in re.findall(r"\\[A-Za-z]+", mathml):
            _log.warning(f"{page.file.src_uri}: {command} cannot be typeset, in {latex}")
        return f'<{formula[1]} class="formula">{mathml}</{formula[1]}>'

    return _FORMULA.sub(typeset, content)
