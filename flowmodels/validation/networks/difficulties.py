"""The instructive steps that an exercise can be made to need. A row here is a value of `--difficulty`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from combinatorial.steps import Step, StepKind
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.models.table import model_named, state_problem
from flowmodels.solving.run import solve


@dataclass(frozen=True)
class Difficulty:
    """The first of `problems` is the default. `method` is "auto" for the problem's teaching method.

    `methods` has those problems for which it is another.
    """

    promise: str
    problems: tuple[str, ...]
    method: str
    is_in: Callable[[Sequence[Step]], bool]
    methods: Mapping[str, str] = field(default_factory=dict)

    def method_for(self, problem: str | None) -> str:
        return self.methods.get(problem or "", self.method)

    def problem_for(self, asked: str | None) -> str:
        if asked is not None and model_named(asked).name not in self.problems:
            raise InputError(f"that difficulty is for {' or '.join(self.problems)}, not for {asked}")
        return asked or self.problems[0]

    def is_met_by(self, network: Network) -> bool:
        if not (
            steps := solve(state_problem(network), method=self.method_for(network.problem), steps=True).steps
        ):
            raise InputError("only the linear program solves such a network, so there is no step to promise")
        return self.is_in(steps)


def _lowering_paths(steps: Sequence[Step]) -> Iterator[Step]:
    flows: dict[int, Number] = {}
    for step in steps:
        if step.kind == StepKind.PATH and any(flow < flows.get(arc, 0) for arc, flow in step.flows.items()):
            yield step
        flows.update(step.flows)


def _has_degenerate_pivot(steps: Sequence[Step]) -> bool:
    """Nearly every run has some in which an artificial arc leaves the tree, so those do not count."""
    size = 0
    for step in steps:
        if "loop" in step.details and step.amount == 0:
            return True
        if isinstance(tree := step.details.get("tree"), tuple):
            if step.kind == StepKind.PIVOT and step.amount == 0 and len(tree) == size:
                return True
            size = len(tree)
    return False


def _corrects_a_label(steps: Sequence[Step]) -> bool:
    """There are more updates than nodes that get a label."""
    updates = [step for step in steps if step.kind == StepKind.LABEL]
    return sum(len(step.arcs) for step in updates) > len(
        {node for step in updates for node in step.labels} - {steps[0].nodes[0]}
    )


DIFFICULTIES = {
    "backward-arc": Difficulty(
        "the teaching method undoes flow on a backward arc",
        ("max-flow", "min-cost"),
        "auto",
        lambda steps: any(_lowering_paths(steps)),
    ),
    "relabel": Difficulty(
        "preflow-fifo relabels a node",
        ("max-flow", "min-flow"),
        "preflow-fifo",
        lambda steps: any(step.kind == StepKind.RELABEL for step in steps),
    ),
    "corrected-label": Difficulty(
        "the teaching method lowers a label that a node already has",
        ("shortest-path",),
        "auto",
        _corrects_a_label,
    ),
    "degenerate-pivot": Difficulty(
        "network-simplex or modi makes a pivot that moves nothing",
        ("min-cost", "transportation"),
        "network-simplex",
        _has_degenerate_pivot,
        {"transportation": "modi"},
    ),
}


def difficulty_named(name: str) -> Difficulty:
    if not isinstance(name, str) or name not in DIFFICULTIES:
        raise InputError(f"the difficulty {name!r} is unknown; choose {', '.join(DIFFICULTIES)}")
    return DIFFICULTIES[name]
