from dataclasses import replace

import pytest

from combinatorial import (
    Trace,
    kumar_2009,
    kumar_kaur,
    path_reduction,
    path_reduction_repaired,
    route_merging,
)
from tests.papers.graphs import chain

pytestmark = pytest.mark.parametrize(
    "method", [path_reduction, path_reduction_repaired, kumar_kaur, kumar_2009, route_merging]
)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lower": [1, 0]}, "lower bounds"),
        ({"gain": [2, 1]}, "gains"),
        ({"supply": [0, 1, 0]}, "supplies"),
        ({"sink": None}, "a source and a sink"),
    ],
)
def test_unsupported_input_is_refused(method, change, cause):
    with pytest.raises(ValueError, match=cause):
        method(replace(chain(2), **change))


def test_a_long_path_needs_no_recursion_and_no_steps(method):
    trace = Trace()
    value = method(chain(3000), trace=trace).value
    assert getattr(value, "b", value) == 3
    assert trace.counts
    assert not trace.steps


def test_the_time_limit_stops_it(method):
    with pytest.raises(TimeoutError):
        method(chain(5), trace=Trace(time_limit=-1))


def test_steps_can_write_numbers_of_any_size(method):
    trace = Trace(steps=True)
    method(replace(chain(2), capacity=[10**5000] * 2), trace=trace)
    assert any("1" + "0" * 5000 in str(step) for step in trace.steps)
