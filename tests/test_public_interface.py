"""Every public name can be used from its help alone, and shows nothing that is internal."""

import inspect
import pydoc
import re
from pkgutil import resolve_name

import pytest

import flowmodels as fm
from docs.hooks.public import public_names
from flowmodels.core.public import names_under
from tests.released.members import documented

PUBLIC = {path: resolve_name(path) for paths in public_names().values() for path in paths}
CLASSES = {path: thing for path, thing in PUBLIC.items() if inspect.isclass(thing)}
FUNCTIONS = {path: thing for path, thing in PUBLIC.items() if inspect.isfunction(thing)}
METHODS = {
    f"{path}.{name}": getattr(cls, name)
    for path, cls in CLASSES.items()
    for name in names_under("Methods", cls.__doc__)
}


def headings_of(thing):
    return set(re.findall(r"^(\w.*)\n-{3,}$", inspect.getdoc(thing) or "", re.MULTILINE))


def listed_for(sample):
    docstrings = [base.__doc__ for base in type(sample).__mro__]
    return {
        name for text in docstrings for part in ("Attributes", "Methods") for name in names_under(part, text)
    }


def require_parameters(thing):
    parameters = inspect.signature(thing).parameters
    assert [name for name, each in parameters.items() if each.kind == each.VAR_KEYWORD] == []
    assert sorted(names_under("Parameters", thing.__doc__)) == sorted(parameters.keys() - {"self"})


def require_summary(thing):
    assert (inspect.getdoc(thing) or "").partition("\n\n")[0].count("\n") == 0 and thing.__doc__


@pytest.mark.parametrize("path", FUNCTIONS | METHODS)
def test_the_help_of_a_function_is_complete(path):
    function = (FUNCTIONS | METHODS)[path]
    require_summary(function)
    require_parameters(function)
    signature, headings = inspect.signature(function), headings_of(function)
    assert "Returns" in headings or signature.return_annotation is None
    if path in FUNCTIONS:
        assert "Raises" in headings or not signature.parameters
        assert "Examples" in headings and ">>> " in function.__doc__


@pytest.mark.parametrize("path", CLASSES)
def test_the_help_of_a_class_is_complete(path):
    cls = CLASSES[path]
    require_summary(cls)
    headings = set().union(*(headings_of(base) for base in cls.__mro__ if base in CLASSES.values()))
    assert "Attributes" in headings or issubclass(cls, Exception)
    if "Parameters" in headings_of(cls):
        require_parameters(cls)
    if names_under("Methods", cls.__doc__):
        assert ">>> " in cls.__doc__


def test_each_member_of_a_release_is_in_the_help_and_in_completion():
    for title, (sample, members) in documented().items():
        assert set(members.split()) <= listed_for(sample) & set(dir(sample)), title


@pytest.fixture(scope="module")
def samples():
    """An object of most public classes."""
    result = fm.max_flow(net := fm.read("example:pipes"))
    model, route = fm.formulate(net), fm.shortest_path([("s", "t", 1)], "s", "t").route
    return [
        *(sample for title, (sample, _) in documented().items() if title != "Verdict"),
        fm.check(net, None, None, 24, points={"value": 1}),
        fm.cut_capacity(net, ["Reservoir"]),
        *(fm.global_min_cut(net), fm.interdict(net, 1), fm.residual_network(result), route),
        *(fm.max_flow(fm.over_time(net, 2)).by_period, model.variables(model.to_pulp())),
        *(fm.sensitivity(result).capacity(0), fm.Storage(), fm.Fuzzy(1, 2, 3), fm.AtMost(1)),
    ]


def test_completion_offers_just_what_the_help_lists(samples):
    ours = [each for each in samples if type(each) in CLASSES.values() and not isinstance(each, tuple)]
    ours = [each for each in ours if type(each).__module__.startswith("flowmodels")]
    assert len(ours) > 35
    for sample in ours:
        offered = {name for name in dir(sample) if not name.startswith("_")}
        assert offered - {"count", "index"} == listed_for(sample) - {"count"}, type(sample)


def test_help_and_completion_of_a_class_leave_out_internal_members():
    assert hasattr(fm.Network, "altered") and hasattr(fm.Result, "shown")
    assert not {"altered", "index"} & set(dir(fm.Network)) and "shown" not in dir(fm.Result)
    text = pydoc.plaintext.document(fm.Network)
    assert "arcs_between(self" in text and "altered" not in text


@pytest.mark.parametrize(
    "function",
    [
        *(fm.max_flow, fm.min_flow, fm.min_cost_flow, fm.solve, fm.generate, fm.validate),
        *(fm.testing.networks, fm.testing.arbitrary_networks, fm.testing.assert_valid),
    ],
)
@pytest.mark.parametrize("error", [fm.InputError, TypeError])
def test_an_unknown_keyword_is_refused_with_the_known_ones(function, error):
    with pytest.raises(error, match=r"^methd is not an option; these are: ") as refusal:
        function(methd="dinic")
    *_, last = inspect.signature(function).parameters
    assert str(refusal.value).endswith(f", {last}")
