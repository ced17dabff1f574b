"""A program as a user's library holds it: rows and columns with names, and no blocks."""

from dataclasses import dataclass

from flowmodels.core.numbers import Number
from flowmodels.lp.matrix import Conflict, MatrixForm


@dataclass(frozen=True, eq=False)
class NamedProgram:
    """It began as a model of ours, whose columns come first. `constant` is added to the objective.

    `origins` gives each row's place in that model, or −1 if the user added it. `changed` names what is
    no longer as the model had it: rows that were altered or removed, and columns with other bounds.
    """

    form: MatrixForm
    constant: Number
    column_names: tuple[str, ...]
    row_names: tuple[str, ...]
    origins: tuple[int, ...]
    changed: tuple[str, ...]
    has_own_objective: bool
    notes: tuple[str, ...]

    @property
    def added_rows(self) -> list[int]:
        return [row for row, origin in enumerate(self.origins) if origin < 0]

    def members_of(self, conflict: Conflict) -> list[tuple[int, bool]]:
        """Each limit's place, and whether it is an upper one: added rows, then ours, then bounds."""
        size = self.form.column_count
        members = [(place, False) for place in conflict.lower.tolist()]
        members += [(place, True) for place in conflict.upper.tolist()]
        return sorted(members, key=lambda m: (2 if m[0] < size else self.origins[m[0] - size] >= 0, m))

    def limit_name(self, place: int, is_upper: bool) -> str:
        """Places count the columns, and then the rows."""
        if place >= self.form.column_count:
            return self.row_names[place - self.form.column_count]
        return f"{'upper' if is_upper else 'lower'} bound of {self.column_names[place]}"
