import re
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.modelling import html_sections
from tests.export.algebra import optimum, written_out
from tests.export.solvers import near
from tests.models.problems import CASES, awkward_network, random_models


@pytest.mark.parametrize("heading", ["Written out", "The dual, written out"])
def test_the_printed_program_gives_the_optimum(heading):
    solved = 0
    for model, result in random_models():
        assert optimum(*written_out(model, heading)) == near(result.value), str(model)
        solved += result.value is not None
    assert solved > 25


def test_the_duals_y_and_p_are_the_results_prices_and_tolls():
    for model, result in random_models():
        if result.value is not None:
            sense, objective, rows = written_out(model, "The dual, written out")
            known = {f"y[{node}]": price for node, price in result.prices.items()}
            known |= {f"p[{node}]": result.tolls.get(node, 0) for node in result.prices}
            fixed = [f"{name} = {number}" for name, number in known.items()]
            assert optimum(sense, objective, rows + fixed) == near(result.value), str(model)


def test_a_plain_model_prints_as_in_a_textbook():
    text = " ".join(str(fm.formulate(fm.Network([("s", "a", 5), ("a", "t", 4)]))).split())
    for part in (
        "maximise Σ[a ∈ in(T)] f[a] − Σ[a ∈ out(T)] f[a]",
        "Σ[a ∈ out(v)] f[a] − Σ[a ∈ in(v)] f[a] = 0 for v ∈ I 0 ≤ f[a] ≤ u[a]",
        "maximise f[a,t] subject to f[a,t] − f[s,a] = 0 balance at a 0 ≤ f[s,a] ≤ 5",
        "minimise Σ[a ∈ A] u[a] z[a] subject to y[i] − y[j] + z[a] ≥ 0",
        "minimise 5 z[s,a] + 4 z[a,t]",
        "minimum cut",
    ):
        assert part in text


@pytest.mark.parametrize(
    ("problem", "supply", "objective", "row"),
    [
        (
            "max-flow",
            {"a": 1},
            "minimise Σ[a ∈ A] u[a] z[a] − Σ[a ∈ A] l[a] w[a] + Σ[v ∈ I] b[v] e[v] + Σ[v ∈ K] k[v] p[v]",
            "y[i] − g[a] y[j] + g[a] p[j] + z[a] − w[a] = 0",
        ),
        (
            "min-flow",
            {"a": 1},
            "maximise Σ[a ∈ A] l[a] w[a] − Σ[a ∈ A] u[a] z[a] − Σ[v ∈ I] b[v] e[v] − Σ[v ∈ K] k[v] p[v]",
            "y[i] − g[a] y[j] − g[a] p[j] − z[a] + w[a] = 0",
        ),
        (
            "min-cost",
            {"s": 2, "t": -4},
            "maximise −Σ[v ∈ I] b[v] y[v] + Σ[a ∈ A] l[a] w[a] − Σ[a ∈ A] u[a] z[a] − Σ[v ∈ K] k[v] p[v]",
            "g[a] y[j] − y[i] − g[a] p[j] − z[a] + w[a] = c[a]",
        ),
    ],
)
def test_the_generic_dual_has_a_term_for_each_feature(problem, supply, objective, row):
    arcs = [fm.Arc("s", "a", 5, lower=1, gain=2), ("a", "t", 4)]
    network = fm.Network(arcs, supply=supply, node_capacity={"a": 9}, source="s", sink="t")
    assert f"{objective} subject to {row}" in " ".join(str(fm.formulate(network, problem=problem)).split())


def test_an_uncertain_model_says_which_end_it_is():
    network = fm.read(CASES / "fuzzy-bend.csv")
    assert "high end of the fuzzy value at α = 0," in str(fm.formulate(network))
    assert "low end of the fuzzy value at α = 0," in fm.formulate(network, problem="min-flow").notes[0]
    model = fm.formulate(network, end="low", alpha="2/3")
    assert "tightest" in model.notes[0]
    assert fm.max_flow(model.network).value == Fraction(14, 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"end": "upper"}, "'low' or 'high'"), ({"alpha": 2}, "from 0 to 1"), ({"problem": "flow"}, "unknown")],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.formulate(fm.Network([("s", "t", 1)]), **options)


def test_there_is_no_cheapest_of_an_unbounded_flow():
    with pytest.raises(fm.InputError, match="unbounded"):
        fm.formulate(fm.Network([("s", "t", "inf")]), problem="min-cost")


def test_a_large_model_is_cut_short():
    nodes = np.arange(20_000)
    model = fm.formulate(fm.Network.from_arrays(nodes, nodes + 1, 7), 0, 20_000)
    assert len(str(model).splitlines()) < 150
    assert str(model).count("and more") == model._repr_html_().count("and&#160;more") == 3


def test_long_numbers_stay_exact_or_are_marked():
    network = fm.Network([("s", "t", n) for n in (10**400, "2.5e-12", 10**18 + 1, 10**5000 + 1)])
    for bound in ("≤ 1e400", "≤ 2.5e-12", "≤ 1000000000000000001", "≤ ≈1.0000000000000000e+5000"):
        assert bound in str(fm.formulate(network))


def test_names_stay_text_and_apart():
    model = fm.formulate(awkward_network())
    assert all(line.isprintable() for line in str(model).split("\n"))
    page = ElementTree.fromstring("<div>" + "".join(html_sections(model, None).values()) + "</div>")
    tags = {element.tag.rpartition("}")[2] for element in page.iter()}
    assert "msub" in tags and "script" not in tags
    assert "<script>alert(1)</script>" in set(page.itertext())
    bounds = re.findall(r"≤ (f\[.*\]) ≤", model.to_text("md"))
    assert len(set(bounds)) == model.network.arc_count
