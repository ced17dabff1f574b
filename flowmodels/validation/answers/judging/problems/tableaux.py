"""The same judgement as of any flow, said of rows, columns and cells."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.text import counted
from flowmodels.core.vector import Vector
from flowmodels.models.assignment import Assignment
from flowmodels.models.transportation import sends
from flowmodels.proof.flows import flow_faults
from flowmodels.validation.answers.claims import Claim, Finding, Flows, Mistake, Paths, Prices, Sent
from flowmodels.validation.answers.judging.flows import Flow
from flowmodels.validation.answers.judging.judge import Judge


class TableauJudge(Judge):
    def _judge(self, claim: Claim) -> Iterator[Finding]:
        if isinstance(claim, Flows | Paths):
            self._require_cells(claim)
        noun = "assignment" if isinstance(self.problem, Assignment) else "allocation"
        for kind, text in super()._judge(claim):
            if isinstance(claim, Prices):
                # False u and v do not make the allocation any worse.
                yield Finding("wrong", text.replace("the prices", "u and v", 1))
            elif not isinstance(claim, Sent):
                text = re.sub(r"^the flow|the flow(?= itself shows$)", f"the {noun}", text)
                yield Finding(kind, re.sub("^arc ", "cell ", text))
            else:
                yield from self._false_remainders(claim) if self.flow else [Finding(kind, text)]
                return

    def _require_cells(self, claim: Flows | Paths) -> None:
        names, is_row = self._names, sends(self.problem.stated)
        entries = claim.rows if isinstance(claim, Flows) else claim.entries
        pairs = Counter(
            names.pair(entry.nodes) for entry in entries if entry.amount and len(entry.nodes) == 2
        )
        for pair, count in pairs.items():
            if pair not in names.between and is_row[pair[0]] and not is_row[pair[1]]:
                raise Mistake(f"cell {names.text(pair)} is forbidden")
            if count > 1 and isinstance(claim, Flows):
                raise Mistake(f"cell {names.text(pair)} is listed {count} times")

    def _line(self, node: int, amounts: Vector) -> tuple[str, bool, Number, Number]:
        """Its name, whether it is a row, its margin, and the sum of its cells."""
        net, is_row = self.problem.network, bool(sends(self.problem.stated)[node])
        total = amounts[(net.tails if is_row else net.heads) == node].total()
        return (
            f"{'row' if is_row else 'column'} {net.nodes[node]}",
            is_row,
            magnitude(net.supply[node]),
            total,
        )

    def _flow(self, flow: Flow) -> list[Finding]:
        findings = super()._flow(flow)
        faults = islice(flow_faults(self.problem, flow.amounts, flow.error), len(findings))
        nodes = {fault.text: fault.node for fault in faults if fault.rule == "conservation"}
        return [
            Finding(kind, text if (node := nodes.get(text)) is None else self._off_margin(node, flow.amounts))
            for kind, text in findings
        ]

    def _off_margin(self, node: int, amounts: Vector) -> str:
        name, is_row, own, total = self._line(node, amounts)
        verb, margin = ("sends", "supply") if is_row else ("receives", "demand")
        text = f"{name} {verb} {show(total)}, but its {margin} is {show(own)}"
        if isinstance(self.problem, Assignment) and total == int(total) >= 0:
            text = (
                f"{name} has {counted(int(total), 'partner')} instead of one"
                if total
                else f"{name} has no partner"
            )
        return text

    def _false_remainders(self, claim: Sent) -> Iterator[Finding]:
        assert self.flow is not None
        for node, said in claim.amounts.items():
            if self._about_flow(Sent({node: said})):
                name, is_row, own, total = self._line(self._names.node(node), self.flow.amounts)
                verb, left = ("keeps", own - said) if is_row else ("goes short by", own + said)
                text = f"{name} {verb} {show(own - total)}, not {show(left)}"
                if isinstance(self.problem, Assignment):
                    text = f"{name} has {'a' if total else 'no'} partner, but the answer says otherwise"
                yield Finding("wrong", text)
