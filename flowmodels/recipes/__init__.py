"""Applications as flow models. Each takes a problem in its own terms and answers in them.

Every answer also has the `network` that was built, its linear program as `model`, and the proved `result`.
"""

from flowmodels.recipes.currencies import currency_conversion
from flowmodels.recipes.cuts import binary_energy, project_selection
from flowmodels.recipes.images import segmentation
from flowmodels.recipes.league import elimination
from flowmodels.recipes.machines import scheduling
from flowmodels.recipes.pairing import assignment, dancing, matching
from flowmodels.recipes.routes import disjoint_paths, pipe_capacity, road_capacity
from flowmodels.recipes.shipping import transportation

__all__ = [
    "assignment",
    "binary_energy",
    "currency_conversion",
    "dancing",
    "disjoint_paths",
    "elimination",
    "matching",
    "pipe_capacity",
    "project_selection",
    "road_capacity",
    "scheduling",
    "segmentation",
    "transportation",
]
