"""How each kind of answer, other than a result, becomes text or data."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Renderer(NamedTuple):
    text: Callable[[Any], str]
    data: Callable[[Any], dict[str, Any]]


def renderer_for(answer: object) -> Renderer | None:
    # Imported here, so that printing a result loads none of them.
    from flowmodels.report import comparisons, sensitivities, validations, verdicts, weak_points
    from flowmodels.solving.analysis.global_cut import GlobalCut
    from flowmodels.solving.analysis.interdiction import Interdiction
    from flowmodels.solving.analysis.residual_network import ResidualNetwork
    from flowmodels.solving.analysis.sensitivity import Sensitivity
    from flowmodels.validation.algorithms.validating import Validation
    from flowmodels.validation.answers.examiner import Verdict
    from flowmodels.validation.answers.given_cut import CutCapacity
    from flowmodels.validation.comparison import Comparison

    renderers: dict[type, Renderer] = {
        Comparison: Renderer(comparisons.comparison_text, comparisons.comparison_data),
        CutCapacity: Renderer(str, weak_points.cut_capacity_data),
        GlobalCut: Renderer(weak_points.global_cut_text, weak_points.global_cut_data),
        Interdiction: Renderer(weak_points.interdiction_text, weak_points.interdiction_data),
        ResidualNetwork: Renderer(weak_points.residual_text, weak_points.residual_data),
        Sensitivity: Renderer(sensitivities.sensitivity_text, sensitivities.sensitivity_data),
        Validation: Renderer(validations.validation_text, validations.validation_data),
        Verdict: Renderer(verdicts.verdict_text, verdicts.verdict_data),
    }
    return next((renderer for kind, renderer in renderers.items() if isinstance(answer, kind)), None)
