"""The model of a script, in PuLP."""

from collections.abc import Iterator

from flowmodels.export.scripts.model import ScriptModel, looped, member_name
from flowmodels.lp.expressions import Variables
from flowmodels.lp.indexing import ONE
from flowmodels.lp.program import Rows


class PulpModel(ScriptModel):
    title, imports, _total = "PuLP", "import pulp", "pulp.lpSum"

    def answer(self) -> str:
        gap = ", gapRel=0, mip_feasibility_tolerance=1e-9" if self._program.has_integers else ""
        lines = [
            f"model.solve(pulp.HiGHS(msg=False{gap}))",
            "highs = model.solverModel",
            "status = highs.modelStatusToString(highs.getModelStatus())",
            'print("Status:", status)',
            'if status == "Optimal":',
            f'    print("{self._program.objective.label}:", pulp.value(model.objective) or 0)',
            "    # A variable that no row mentions may be left without a value.",
        ]
        for block in self._blocks:
            unset = "0" if block.lower is None else self._data(block.lower)
            reading = [f"value = {self._variable(block)}.value()"]
            lines += self._printing(block, reading, f"{unset} if value is None else value")
        return "\n".join(lines)

    def _start(self) -> str:
        sense = "pulp.LpMaximize" if self._program.objective.maximise else "pulp.LpMinimize"
        return f'model = pulp.LpProblem("{self._program.name}", {sense})'

    def _variables(self, block: Variables) -> str:
        members, kind = block.over.universe, ', cat="Integer"' if block.integer else ""
        if members is ONE:
            return f'{block.name} = model.add_variable("{block.name}", {self._bounds(block)}{kind})'
        member = member_name(members)
        return (
            f"{block.name} = {{\n"
            f'    {member}: model.add_variable(f"{block.name}_{{number}}", {self._bounds(block)}{kind})\n'
            f"    for number, {member} in enumerate({block.over.name})\n}}"
        )

    def _objective(self, comment: str) -> Iterator[str]:
        yield f"{comment}\nmodel += {self._sum(self._program.objective.terms)}"

    def _rows(self, rows: Rows) -> str:
        lines = [f"model += {comparison}" for comparison in self._comparisons(rows)]
        return "\n".join([f"# {rows.meaning}", *looped(rows.over, lines)])

    def _huge_rows(self, block: Variables, comparison: str) -> str:
        return f"for {block.over.universe.noun} in huge:\n    model += {comparison}"
