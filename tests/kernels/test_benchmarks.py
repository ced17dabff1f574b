"""The benchmark's own judgement. Nothing here depends on how long anything takes."""

import pytest

from tests.benchmarks.harness import Row, race, with_mean


def test_a_race_refuses_answers_that_differ():
    with pytest.raises(AssertionError, match="1000 and 1001"):
        race("work", "peer", lambda: 1000, lambda: 1001, tolerance=1e-6)


def test_the_mean_is_geometric_and_judged_against_its_target():
    rows = [Row("a", "peer", 1, 8, target=1), Row("b", "peer", 2, 1, target=1)]
    *_, mean = table = list(with_mean(rows, "Both", 0.6))
    assert mean.ratio == pytest.approx(0.5)
    assert [row.missed for row in table] == [False, True, False]
    assert str(rows[1]) == "| b | peer | 2 s | 1 s | 2.00 | ≤ 1, **missed** |  |"
