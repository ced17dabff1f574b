"""A printed program, read back and solved."""

import re
from fractions import Fraction

from scipy.optimize import linprog

TERM = re.compile(r"([+−]?) ?([\d./]*) ?([a-z]\[[^\]]*\]|λ|y)")


def written_out(model, heading):
    """The sense, the objective and the constraints, read back from what the user is shown."""
    code = model.to_text("md").split(f"## {heading}\n\n```text\n")[1].split("\n```")[0]
    statements = []
    for line in code.splitlines():
        body = re.split(r" {3,}", line[12:].strip())[0]
        if line[12:].startswith("  "):
            statements[-1] += " " + body
        else:
            statements.append(body)
    return code.split()[0], statements[0], [row for row in statements[1:] if "free" not in row]


def linear(text):
    """Coefficients by variable; a constant stands under ""."""
    terms = {
        name: Fraction(size or 1) * (-1 if sign == "−" else 1) for sign, size, name in TERM.findall(text)
    }
    return terms or {"": Fraction(text.strip().replace("−", "-"))}


def inequalities(rows):
    """Each as the terms of a sum that is at most 0."""
    for row in rows:
        parts = re.split("([=≤≥])", row)
        for left, relation, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
            left, right = linear(left), linear(right)
            difference = {name: left.get(name, 0) - right.get(name, 0) for name in left | right}
            for sign in {"≤": [1], "≥": [-1], "=": [1, -1]}[relation]:
                yield {name: sign * size for name, size in difference.items()}


def optimum(sense, objective, rows, whole=""):
    """The variables with the symbol `whole` are integers."""
    goal, limits = linear(objective), [*inequalities(rows), {}]
    names = sorted({name for terms in (goal, *limits) for name in terms} - {""}) or ["unused"]
    sign = -1 if sense == "maximise" else 1
    found = linprog(
        [float(sign * goal.get(name, 0)) for name in names],
        [[float(terms.get(name, 0)) for name in names] for terms in limits],
        [float(-terms.get("", 0)) for terms in limits],
        bounds=[(None if name[0] in "ymf" else 0, None) for name in names],
        integrality=[name[0] == whole for name in names],
        options={"mip_rel_gap": 0},
    )
    return sign * found.fun if found.status == 0 else None
