import shutil
import subprocess
import sys
from fractions import Fraction

import pulp
import pytest
from markdown_it import MarkdownIt

import flowmodels as fm
from flowmodels.cli.main import run
from tests.export.latex import assert_compiles, needs_pdflatex
from tests.export.solvers import by_highs, by_pulp, by_script, near, printed_value
from tests.models.problems import CASES, awkward_network, crisp_cases, random_models

FOR_SOLVERS = [("lp", None), ("mps", None), ("py", "pulp"), ("py", "pyomo")]
PLAIN = str(CASES / "lower-bounds.csv")

pytestmark = pytest.mark.filterwarnings("ignore:The lower bound", "ignore:This model maximises")


def solved(path):
    return by_script(path.read_text(encoding="utf-8")) if path.suffix == ".py" else by_highs(path)


@pytest.mark.parametrize(("arguments", "expected"), crisp_cases())
def test_every_export_of_every_known_case_gives_its_optimum(arguments, expected, tmp_path):
    value = Fraction(expected["exact"]) if "exact" in expected else expected.get("value")
    for format, via in FOR_SOLVERS:
        path = tmp_path / f"model.{format}"
        assert run(["export", *arguments, "-o", str(path), *(["--via", via] if via else [])]) == 0
        assert solved(path) == near(value), (format, via)


@pytest.mark.parametrize(("format", "via"), FOR_SOLVERS)
def test_every_variant_gives_its_optimum(format, via, tmp_path):
    path = tmp_path / f"model.{format}"
    for model, result in random_models():
        model.write(path, via=via)
        assert solved(path) == near(result.value), path.read_text(encoding="utf-8")


@pytest.mark.parametrize(("format", "via"), FOR_SOLVERS)
def test_names_stay_text(format, via, tmp_path):
    network, path = awkward_network(), tmp_path / f"model.{format}"
    fm.formulate(network).write(path, via=via)
    assert solved(path) == near(fm.max_flow(network).value)
    if not via:
        assert all(len(line) <= 255 for line in path.read_text(encoding="ascii").splitlines())


@pytest.mark.parametrize("via", ["pulp", "pyomo"])
def test_a_script_runs_by_itself(via, tmp_path):
    path = tmp_path / "model.py"
    fm.formulate(fm.read(PLAIN)).write(path, via=via)
    assert "flowmodels" not in path.read_text(encoding="utf-8")
    output = subprocess.run([sys.executable, path], capture_output=True, text=True, check=True, timeout=120)
    assert printed_value(output.stdout) == 10


def test_pulp_reads_the_mps_file(tmp_path):
    fm.formulate(fm.read(PLAIN)).write(tmp_path / "model.mps")
    _, problem = pulp.LpProblem.fromMPS(str(tmp_path / "model.mps"))
    # PuLP does not read the sense, and given it as an argument, version 4 negates the objective.
    problem.sense = pulp.LpMaximize
    assert by_pulp(problem) == 10


def test_a_rounded_fraction_is_remarked_on():
    assert "rounded" in fm.formulate(fm.read(CASES / "thirds.csv")).to_text("lp")
    assert "rounded" not in fm.formulate(fm.read(CASES / "decimals.csv")).to_text("lp")


@needs_pdflatex
def test_latex_compiles_for_any_name_and_feature(tmp_path):
    every_letter = [chr(code) for code in (*range(32, 0x250), *range(0x370, 0x400), *range(0x1E00, 0x2030))]
    names = ["".join(every_letter[start : start + 8]) for start in range(0, len(every_letter), 8)]
    networks = [
        awkward_network(),
        fm.Network([("s", name, "1/3") for name in names], source="s", sink=names),
        fm.Network([("s", "t", 10**4000 + 1), ("s", "t", "1e-400")]),
    ]
    models = [*map(fm.formulate, networks), *(model for model, _ in random_models()[:20])]
    assert_compiles(models, tmp_path)


def test_markdown_makes_nothing_of_a_name():
    names = ["<b>x</b>", "[a](b)", "*a* `b`", "$x$ &amp;"]
    network = fm.Network([*awkward_network().arcs, *((name, "t", 1) for name in names)])
    text = fm.formulate(network, names, "t").to_text("md")
    blocks = MarkdownIt().parse(text)
    assert sum(block.type == "fence" for block in blocks) == 2
    inline = [child for block in blocks for child in block.children or ()]
    assert {child.type for child in inline} <= {"text", "softbreak", "hardbreak"}
    assert all(name in inline[1].content for name in names)


def test_the_end_and_level_are_chosen_and_reported(tmp_path, capsys):
    path, fuzzy = tmp_path / "model.lp", str(CASES / "fuzzy-bend.csv")
    assert run(["export", fuzzy, "--end", "low", "--alpha", "2/3", "-o", str(path)]) == 0
    assert by_highs(path) == near(Fraction(14, 3))
    assert "low end of the fuzzy value at α = 2/3" in capsys.readouterr().err
    assert "alpha = 2/3" in path.read_text()


def test_without_a_file_the_algebra_is_printed(capsys):
    assert run(["export", PLAIN]) == 0
    assert "The dual, written out" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("model.docx", [], "must end in .lp, .mps"),
        ("model.lp", ["--via", "pulp"], "library of a .py script"),
        ("pulp.py", [], "hide the library"),
        ("missing/model.lp", [], "folder does not exist"),
    ],
)
def test_a_refusal_writes_nothing(name, options, message, tmp_path, capsys):
    assert run(["export", PLAIN, "-o", str(tmp_path / name), *options]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_input_is_not_overwritten(tmp_path):
    path = shutil.copy(PLAIN, tmp_path / "network.md")
    assert run(["export", str(path), "-o", str(path)]) == 2
    assert path.read_bytes() == (CASES / "lower-bounds.csv").read_bytes()


def test_a_network_without_arcs_has_algebra_but_nothing_for_a_solver():
    network = fm.Network([], nodes="st")
    assert "maximise    0" in str(fm.formulate(network))
    assert fm.max_flow(network, via="pulp").value == 0
    with pytest.raises(fm.InputError, match="no arcs"):
        fm.formulate(network).to_text("lp")


@pytest.mark.parametrize(("format", "via"), FOR_SOLVERS)
def test_a_sink_with_no_arcs_gives_zero(format, via, tmp_path):
    path = tmp_path / f"model.{format}"
    fm.formulate(fm.Network([("s", "s", 4)], nodes="sat")).write(path, via=via)
    assert solved(path) == 0
