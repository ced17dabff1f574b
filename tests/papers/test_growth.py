"""The papers' methods keep to their stated bounds, by the comparisons and the operations that they make."""

from fractions import Fraction

import pytest

from combinatorial import Trace, kumar_2009, kumar_kaur, path_reduction
from tests.algorithms.networks import named


def hub(size):
    """Each of `size` paths first tries `size` wide dead ends, which lead back to the hub."""
    dead_ends = [arc for end in range(size) for arc in (("h", f"d{end}", 9), (f"d{end}", "h", 9))]
    third = Fraction(1, 3)
    exits = [arc for way in range(size) for arc in (("h", f"x{way}", third), (f"x{way}", "t", third))]
    return named([("s", "h", size), *dead_ends, *exits])


@pytest.mark.parametrize("method", [path_reduction, kumar_kaur, kumar_2009])
def test_a_hub_with_two_way_dead_ends_costs_linear_work_for_each_path(method, monkeypatch):
    # Comparisons are counted from outside too, since a method's own counts could leave a scan out.
    compare, compared = Fraction._richcmp, []
    monkeypatch.setattr(Fraction, "_richcmp", lambda *operands: compared.append(1) or compare(*operands))
    work = []
    for size in (30, 60):
        trace = Trace()
        compared.clear()
        method(hub(size), trace=trace)
        assert trace.counts["paths"] == size
        work.append((trace.counts.total(), len(compared)))
    assert all(0 < larger < 4.5 * smaller for smaller, larger in zip(*work, strict=True))
