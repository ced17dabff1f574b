"""What the kernels of several problems report alike."""

from typing import TYPE_CHECKING

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.vector import Array, Vector

if TYPE_CHECKING:
    pass

NO_DENOMINATOR = "the fractions have no common denominator of a useful size"


def unbounded(flows: Vector, ray: Array) -> Certificate:
    return Certificate(Status.UNBOUNDED, flows=flows, ray=Vector.full(len(ray), 1).placed(ray, len(flows)))
