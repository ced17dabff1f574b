"""Uncertain numbers that are spread over columns, such as capacity_low and capacity_high."""

from collections.abc import Sequence

from flowmodels.formats.intake.arcs.claims import Claims
from flowmodels.formats.intake.arcs.copies import repeats
from flowmodels.formats.intake.vocabulary import POINT_SERIES

_STEMS = {
    "capacity": ("capacity", "cap", "c", "u", "upper", "ub"),
    "lower": ("lower", "lowerbound", "lb", "l"),
}
_LEAST_AND_MOST = (("min", "max"), ("minimum", "maximum"), ("lower", "upper"))


def take_spread(claims: Claims, lengths: Sequence[str]) -> None:
    table = claims.table
    claims.take("lower", claims.series(_STEMS["lower"], [*POINT_SERIES, *_LEAST_AND_MOST[:2]]))
    claims.take("capacity", claims.series(_STEMS["capacity"], POINT_SERIES))
    if "capacity" not in claims.fields and (pair := claims.series(("capacity", "cap"), _LEAST_AND_MOST)):
        if claims.lacks("lower", pair):
            raise table.header_error(
                f"{table.named(*pair)} are ambiguous: "
                f"for an interval, give {table.advice(capacity=pair)}; "
                f"for a lower bound and a capacity, give {table.advice(lower=pair[0], capacity=pair[1])}"
            )
        if not (repeats(claims, pair[0], "lower") and repeats(claims, pair[1], "capacity")):
            claims.take("capacity", pair)
    if (bare := claims.series(("",), POINT_SERIES)) and claims.lacks("capacity", bare):
        table.origin.note(f"{table.named(*bare)} are read as one uncertain capacity")
        claims.take("capacity", bare)
    for field, stem in (("gain", "gain"), *(("cost", stem) for stem in ("cost", *lengths))):
        take_points(claims, field, stem)


def take_points(claims: Claims, field: str, stem: str) -> None:
    """Costs that are only numbered or lettered could be those of periods or of commodities."""
    table, named = claims.table, [series for series in POINT_SERIES if series[0] not in ("a", "1")]
    spread = claims.series((stem,), [*POINT_SERIES, *_LEAST_AND_MOST])
    if not spread or field in claims.fields:
        return
    points = [spread[0], *claims.spelt(stem), *spread[1:]]
    option = "profit" if stem == "profit" else field
    if points != claims.series((stem,), [*named, *_LEAST_AND_MOST]):
        raise table.header_error(
            f"{table.named(*points)} give several {stem}s for an arc; if they are one uncertain number, "
            f"give {table.advice(**{option: points})}; to solve with the first alone, "
            f"give {table.advice(**{option: spread[0]})}"
        )
    claims.take(field, points)
