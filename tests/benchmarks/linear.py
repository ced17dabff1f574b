"""The LP beside the same model in PuLP."""

from functools import partial

from tests.benchmarks import solvers
from tests.benchmarks.families import FAMILIES, generate
from tests.benchmarks.harness import race, with_mean

LP_ARCS = 40_000


def measure_lp(options):
    def row(family):
        instance = generate(family, round(LP_ARCS * options.scale))
        ours, peer = partial(solvers.ours, instance, method="lp"), partial(solvers.pulp_on_highs, instance)
        return race(f"`lp`, {family}", "PuLP on HiGHS", ours, peer)

    return with_mean(map(row, FAMILIES), "`lp`", 0.5)
