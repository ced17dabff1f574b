"""How earlier releases worded a result, so that `check` still reads the files that they wrote."""

import re

# Today's words, and what stood in their place. They apply in this order.
_CHANGES = (
    ("the (low|high) end is left open", r"there is no \1 end"),
    (r"(?<=\[)(infeasible|unbounded)|(infeasible|unbounded)(?=\])", "none"),
    ("The low end is the scenario with", "Low end, with"),
    ("The high end is the scenario with", "High end, with"),
    (
        r"The most likely value is (.*)\. The defuzzified value, .*α-cuts, is (.*)\.$",
        r"Most likely \1; defuzzified \2 (the α-cuts' mean midpoint).",
    ),
    ("end α limited by", "end α what binds"),
    ("No arc that can carry flow", "No open arc"),
    ("flow can return only over", "no more can return than over"),
    ("It sends the maximum flow, which is", "It carries the maximum,"),
    ("The proof uses the bounds of", "Bounds that bind:"),
    ("No capacity or lower bound limits this optimum", "Bounds that bind: no arc"),
    ("The node prices prove that no flow", "At the node prices no rerouting pays, so no flow"),
    (
        r"The node prices prove that (at least \S+) must arrive\. (.*)",
        r"\2 At the node prices they force \1 to arrive.",
    ),
    (
        r"The node prices prove that these limits let at most (\S+) arrive",
        r"At the node prices these limits are worth \1, so no more can arrive",
    ),
    (r"The sensitivity analysis is for the (\w+ end)", r"Sensitivity is that of the \1"),
    ("The amount to deliver stays fixed at", "The amount carried is held at"),
    (r"Every (\w+ cut) contains", r"In every \1:"),
    (r"No arc is in every (\w+ cut)", r"In every \1: no arc"),
    ("Only some of them contain", "In some but not all:"),
    ("No arc is in only some of them", "In some but not all: no arc"),
    (r"The most vital arcs? (?:is|are) (.*) The brackets .*? removed\.", r"Losing an arc hurts most at \1"),
    (r" In the table, '\+1 gains' .*", ""),
    ("How the optimum depends on", "The optimum against"),
    (r"It is linear between these points, and then (.*)\.", r"Linear between these, and \1 beyond."),
    (r"stays (constant beyond)", r"\1"),
    (r"changes by (\S+) for each unit beyond", r"changing by \1 a unit beyond"),
)


def as_released(text: str) -> str:
    """`text` is a sentence or a paragraph, on one line and with single spaces."""
    for today, earlier in _CHANGES:
        text = re.sub(today, earlier, text)
    return text
