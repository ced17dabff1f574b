from pathlib import Path

import flowmodels as fm

CASES = Path(__file__).parent / "cases"
HOMEWORK = fm.read(CASES / "homework.csv")
NUMBERED = fm.Network(
    [("sabct".index(a.tail) + 1, "sabct".index(a.head) + 1, a.capacity) for a in HOMEWORK.arcs]
)


def status_of(network, answer, **options):
    try:
        return fm.check(network, None, None, answer, **options).status
    except fm.InputError:
        return "unreadable"


def passes(network, answer):
    return status_of(network, answer) == "correct"
