"""What a generated network is asked to have."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.problem import Problem
from flowmodels.models.assignment import Assignment
from flowmodels.models.longest_path import LongestPath
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.min_cost import MinCost
from flowmodels.models.min_flow import MinFlow
from flowmodels.models.shortest_path import ShortestPath
from flowmodels.models.table import DEFAULT_MODEL, model_named
from flowmodels.models.transportation import Transportation

_GENERATED = (MaxFlow, MinFlow, MinCost, ShortestPath, LongestPath, Transportation, Assignment)


@dataclass(frozen=True)
class Features:
    problem: type[Problem] = DEFAULT_MODEL
    lower_bounds: bool = False
    gains: bool = False
    supplies: bool = False
    decimals: bool = False
    huge: bool = False
    unlimited: bool = False
    infeasible: bool = False
    simple: bool = False
    negative: bool = False

    @staticmethod
    def of(arguments: Mapping[str, Any]) -> "Features":
        """From those of a function's arguments that describe networks."""
        flags = {field.name: arguments[field.name] for field in fields(Features) if field.name in arguments}
        model = model_named(flags.pop("problem", None))
        if model not in _GENERATED:
            names = ", ".join(each.name for each in _GENERATED)
            raise InputError(f"no networks can be generated for the {model.name} problem; choose {names}")
        features = Features(model, **flags)
        if features.negative and model is not ShortestPath:
            raise InputError("negative lengths are for the shortest-path problem")
        for name in filter(flags.get, ("lower_bounds", "gains", "supplies", "unlimited", "infeasible")):
            if model.finds_routes or (model.is_tableau and name not in ("supplies", "infeasible")):
                raise InputError(f"the option {name.replace('_', '-')} is for flows, not for {model.name}")
        # Without loops or opposite arcs, the arcs can be turned so that there is no cycle.
        features = replace(features, simple=features.simple or model is LongestPath)
        if model.is_tableau:
            return replace(features, supplies=True)
        needs_lower_bounds = model.needs_lower_bounds or features.infeasible
        return replace(features, lower_bounds=True) if needs_lower_bounds else features

    @property
    def has_terminals(self) -> bool:
        return not (self.problem.meets_supplies and self.supplies)


def whole(name: str, number: object, least: int) -> int:
    if isinstance(number, bool) or not isinstance(number, int | np.integer) or number < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {number!r}")
    return int(number)
