"""Networks to draw, and ways to read a drawing back."""

from itertools import pairwise
from xml.etree import ElementTree

import flowmodels as fm
from tests.conftest import CASES

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = (
    "</script><script>document.title='run'</script>",
    '"><img src=x onerror=alert(1)>',
    "]]>--><b>&amp;",
    "{{ 7*7 }} $\\frac{$",
    "bell\x07\uffff",
)


def solved(name, source=None, sink=None, **options):
    return fm.max_flow(fm.read(CASES / f"{name}.csv"), source, sink, **options)


def hostile_network(capacity=5):
    arcs = [(tail, head, capacity) for tail, head in pairwise(HOSTILE)]
    return fm.Network(arcs, name="</title><i>name")


def ladder(rungs, narrow):
    """Two long rails, each of whose arcs carries 9, but for the pair at `narrow`."""
    arcs = [("s", (side, 0), 9) for side in "ab"] + [((side, rungs), "t", 9) for side in "ab"]
    for at in range(rungs):
        arcs += [((side, at), (side, at + 1), 2 if at == narrow else 9) for side in "ab"]
        arcs.append((("a", at), ("b", at), 1))
    return fm.Network(arcs)


def elements(picture, tag):
    return list(ElementTree.fromstring(picture.svg).iter(SVG + tag))


def texts(picture):
    return [element.text for element in elements(picture, "text")]


def places(picture):
    return {
        text.text: complex(float(text.get("x")), float(text.get("y"))) for text in elements(picture, "text")
    }
