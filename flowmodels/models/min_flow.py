"""Minimum flow."""

from flowmodels.models.max_flow import FlowToSinks


class MinFlow(FlowToSinks):
    name, title, optimum_name = "min-flow", "Minimum flow", "minimum"
    maximises, rises_with = False, ("lower",)
    needs_lower_bounds = True
