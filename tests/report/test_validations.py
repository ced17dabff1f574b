import json
import math
from fractions import Fraction

import flowmodels as fm
from flowmodels.report.data import to_dict


def test_a_counterexample_in_json_is_the_very_network(tmp_path):
    capacities = [5, 10**30, Fraction(1, 10), math.inf, Fraction(1, 3), 10**20 + Fraction(1, 2)]
    network = fm.Network([*(("s", "a", capacity) for capacity in capacities), ("a", "t", 1)])
    validation = fm.validate(lambda *_: 0, networks=[network], time_limit=None)
    text = json.dumps(to_dict(validation)["counterexample"]["arcs"], allow_nan=False)
    written = [arc["capacity"] for arc in json.loads(text)]
    assert written == [5, 10**30, 0.1, "inf", "1/3", "200000000000000000001/2", 1]
    (tmp_path / "found.json").write_text(text)
    assert fm.read(tmp_path / "found.json") == network
