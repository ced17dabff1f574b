"""The linear program of a problem: to print, to save, and to change in PuLP or Pyomo."""

from flowmodels.modelling.formulation import formulate, model_of
from flowmodels.modelling.model import Model, exported, html_sections
from flowmodels.modelling.saving import format_of

__all__ = ["Model", "exported", "format_of", "formulate", "html_sections", "model_of"]
