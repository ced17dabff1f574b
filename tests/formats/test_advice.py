"""Advice in a message, when followed, gives the right answer.

The last test finds every message in formats/ and interop/ that names an option, and fails unless a case
here produces it. So new advice needs a new case.
"""

import ast
import contextlib
import re
import shlex
import warnings
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import flowmodels as fm
from tests.formats.helpers import workbook

OPTION = re.compile(r"(?<![\w!-])--[a-z]{3,}")
KEYWORD = re.compile(r"\b(?:give|mean|pass|and|in) [a-z_]+=")


@dataclass
class Case:
    """`follow` maps each piece of advice to the value that it leads to.

    Where the user must fill something in, it maps it to the arguments and the value.
    """

    content: str | bytes
    follow: dict
    arguments: str = ""
    nodes: str | None = None
    commodities: str | None = None
    name: str = field(default="net.txt", kw_only=True)


COST = "--problem min-cost"
PRICED = "from,to,capacity,cost\ns,a,5,1\na,t,4,2\ns,t,9,7\n"
SHIPMENT = "node,supply\ns,2\nt,-2\n"
COAL = "commodity,node,supply\ncoal,s,2\ncoal,t,-2\n"
NUMBERED = "1 2 7\n1 3 6\n2 3 2\n2 4 4\n3 4 9\n"
TRIANGLE = "s a 5\na t 3\ns t 4\n"
SQUARE = "0 5 3 0\n0 0 0 4\n0 0 0 2\n0 0 0 0\n"
HEADER = ["from", "to", "capacity"]
TNTP = "<NUMBER OF LINKS> 1\n<END OF METADATA>\n1 2 5 9 3 0 0 0 0 1 ;\n"
TNTP_TRIPS = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 3\nOrigin 1\n2 : 3;\n"

# fmt: off
CASES = [
    # Text and numbers.
    Case("from,to,capacity\nTřebíč,Ťapka,5\n".encode("cp1250"), {"--encoding": ("--encoding cp1250", 5)},
         "--source Třebíč --sink Ťapka"),
    Case("from,to,capacity\nŁódź,t,5\n".encode("cp1250"), {"--encoding": ("--encoding cp1250", 5)}),
    Case('{"arcs": [["表", "t", 5]]}'.encode("shift_jis"), {"--encoding": ("--encoding shift_jis", 5)}),
    Case("from;to;capacity\ns;t;1,200\n", {"--decimal point": 1200, "--decimal comma": 1.2}),
    Case("from\tto\tcapacity\ns\tt\t1.200\n", {"--decimal comma": 1200}),
    Case("from,to,capacity\ns,a,-1\na,t,4\n", {"--unlimited=-1": 4}),
    Case("p max 3 2\nn 1 s\nn 3 t\na 1 2 -1\na 2 3 4\n", {"--unlimited=-1": 4}),
    Case(",a,t\ns,-1,0\na,0,4\n", {"--unlimited=-1": 4}),
    Case("from,to,cost,upper,lower\ns,t,3,-1,-1\n", {"--unlimited=-1": 6}, COST, SHIPMENT),
    Case(PRICED, {"--unlimited=-1": 13}, "", "node,capacity\na,-1\n"),
    Case(workbook(Dry=[HEADER, ["s", "t", 1]], Wet=[HEADER, ["s", "t", 2]]), {"--sheet": ("--sheet Wet", 2)}),
    # Columns of arcs.
    Case("s,t,5,2\n", {"--columns from,to,capacity,cost": 10}, COST),
    Case("s,t,2,5\n", {"--columns from,to,lower,capacity": 2}, "--problem min-flow"),
    Case("Anfang,Ende,Menge\ns,t,5\n", {"--columns from=1,to=2,capacity=3": 5}),
    Case("A,B,capacity,cost\ns,t,5,1\n", {"--columns from=1,to=2": 5}),
    Case("no,A,B,capacity,cost\n1,s,t,5,1\n", {"--columns from=2,to=3": 5}),
    Case("from,to,size\ns,t,5\n", {"--columns capacity=3": 5}),
    Case("from,to,distance\ns,t,5\n", {"--columns cost=3": 10}, COST, SHIPMENT),
    Case("from,to,length\ns,t,5\n", {"--columns capacity=3": 5, "--problem shortest-path": 5}),
    Case("cost,s,a,t\ns,0,2,9\na,0,0,3\nt,0,0,0\n", {"--problem shortest-path": 5}),
    Case(",a,t\ns,2,-1\na,0,3\n", {"--unlimited=-1": 5}, "--problem shortest-path"),
    Case("from,to,cost,size\ns,t,1,1\ns,t,5,9\n", {"--columns capacity=4": 6, "--columns ignore=4": 2},
         COST, SHIPMENT),
    Case("from,to,capacity,length\ns,t,5,3\n", {"--columns cost=4": 15, "--columns ignore=4": 0}, COST),
    Case("s,t,5\n", {"--columns from,to,cost": 10, "--columns from,to,capacity": 0}, COST, SHIPMENT),
    Case("from,to,capacity,cap\ns,t,5,1\n", {"--columns capacity=3": 5}),
    Case("from,to,cap_min,cap_max\ns,t,1,5\n",
         {"--columns capacity=3+4": [1, 5], "--columns lower=3,capacity=4": 5}),
    Case("from,to,capacity,cost 1,cost 2,cost 3\ns,t,5,1,2,5\n",
         {"--columns cost=4+5+6": ("--columns cost=4+5+6 --alpha 0", [5, 25]), "alone, give --columns cost=4":
          ("--columns cost=4", 5)}, COST),
    Case("from,to,capacty\ns,t,5\n", {"--columns capacity=3": 5}),
    Case("from,to,capacity,lowr\ns,t,5,2\n", {"--columns lower=4": 2, "--columns ignore=4": 0},
         "--problem min-flow"),
    Case("from,to,capacity,gian\ns,t,8,0.5\n", {"--columns gain=4": 4, "--columns ignore=4": 8}),
    Case("from,to,capacity,loss of face\ns,t,8,3\n", {"--columns ignore=4": 8}),
    Case("from,to,capacity,backward\nt,s,8,3\n", {"--columns reverse=4": 3}, "--source s --sink t"),
    Case("from,to,capacity,two_wya\nt,s,8,yes\n", {"--columns two-way=4": 8}, "--source s --sink t"),
    Case("from,to,capacity,is oneway\nt,s,8,no\n", {"--columns one-way=4": 8}, "--source s --sink t"),
    Case("from,to,capacity,direction\nt,s,8,0\nt,s,3,1\n",
         {"--columns one-way=4": 8, "--columns two-way=4": 3},
         "--source s --sink t"),
    Case("from,to,capacity,direction\ns,t,8,NB\n", {"--columns ignore=4": 8}),
    Case("from,to,capacity,reverse cost\ns,t,8,30\n", {"--columns ignore=4": 8}),
    Case("from,to,capacity,cost,fixed\ns,t,8,1,30\n", {"--columns fixed-cost=5": 38}, COST),
    Case("from,to,km,fixed cost\ns,t,4,30\n", {"--columns cost=3": 38, "--columns ignore=3": 30},
         COST, SHIPMENT),
    Case("from,to,capacity,amplitude\ns,t,8,0.5\n", {"--bounds-at head": 8, "--bounds-at tail": 4}),
    Case("from,to,capacity,lower\ns,t,8,-1\n", {"--unlimited=-1": 0}, "--problem min-flow"),
    Case("from,to,weight\ns,a,3\na,s,1\n", {"--columns cost=3": 0}, COST, "node,supply\ns,0\n"),
    Case("from,to,weight\ns,a,3\na,t,1\n", {"--columns capacity=3": 1}, "--problem max-flow",
         "node,problem\ns,min-cost\n"),
    Case('[{"from": "s", "to": "t", "pipe size": 5}]', {"--columns capacity=pipe_size": 5}),
    Case(TNTP, {"--columns cost=free_flow_time": 15}, COST),
    Case("u,v,c,a\ns,t,5,3\n", {"--columns cost=4": 6, "--columns capacity=4": 10}, COST, SHIPMENT),
    Case(",A,B,C\n1,1,2,5\n2,2,3,4\n", {"--columns from=2,to=3,capacity=4": 4}, "--layout arcs"),
    Case(",A,B,C\n1,s,a,5\n2,a,t,4\n", {"--columns from=2,to=3,capacity=4": 4}),
    Case(",V1,V2,weight\n1,1,2,5\n2,2,3,4\n", {"--layout arcs": 4}),
    Case("id,A,B,C\n1,1,2,5\n2,2,3,4\n", {"--columns from=2,to=3,capacity=4": 4}),
    Case(",V1,V2,V3\n1,1,2,5\n2,2,3,4\n", {"--columns capacity=4": 4}, "--layout arcs"),
    Case("e 1 2 5\ne 2 3 4\n", {"with _ for": ("--columns _,from,to,capacity", 4)}),
    Case("0,1,2\n0,1,3\n1,2,4\n", {"--skip 1": 3}),
    Case("from,to,capacity,status\ns,t,5,closed\ns,t,3,open\n", {"--columns ignore=4": 8}),
    Case("from,to,capacity,unit\ns,t,5,MW\ns,t,3,MVA\n", {"--columns ignore=4": 8}),
    # Lines that are no arcs.
    *(
        Case(f"{title}\n1 2 5\n3 2 3\n1 3 1\n", {"--undirected": 4}, "--source 1 --sink 3")
        for title in ("undirected", "# Undirected graph: roads", "% sym weighted")
    ),
    *(
        Case(text, {"--source and --sink": ("--source a --sink t", 3)})
        for text in (
            "a\nt\n" + TRIANGLE,
            "Start: a\nEnd: t\n" + TRIANGLE,
            "# the source is a and the sink is t\n" + TRIANGLE,
            "source sink\na t\nfrom to capacity\n" + TRIANGLE,
            "from,to,capacity,source,sink\ns,a,5,a,t\na,t,3,,\ns,t,4,,\n",
            '{"edges": [["s", "a", 1], ["a", "t", 3]], "start": "a", "end": "t"}',
        )
    ),
    Case("a t\n" + TRIANGLE, {"--skip N": ("--skip 1 --source a", 3)}),
    # Columns of nodes.
    Case(PRICED, {"--columns demand=needed": 6}, COST, "node,supply,needed\ns,2,0\nt,0,2\n"),
    Case(PRICED, {"--columns supply=stock": 6}, COST, "node,stock,demand\ns,2,\nt,,2\n"),
    Case(PRICED, {"--columns supply=stock": 6}, COST, "node,stock\ns,2\nt,-2\n"),
    Case(PRICED, {"--columns demand=net_use": 6}, COST, "node,net use\ns,-2\nt,2\n"),
    Case(PRICED, {"--columns ignore=height": 10}, "", "node,capacity,height\na,1,300\n"),
    Case(PRICED, {"--columns supply=suply": 6}, COST, "node,suply,demand\ns,2,\nt,,2\n"),
    Case(PRICED, {"--columns node-capacity=city_cap": 10}, "", "node,city_cap\na,1\n"),
    Case(PRICED, {"--columns ignore=cost": 10}, "", "node,capacity,cost\na,1,3\n"),
    Case(PRICED, {"--columns max-supply=supply_high": 6}, COST, "node,supply high,demand\ns,5,\nt,,2\n"),
    Case(PRICED, {"--columns min-supply=min,max-supply=max": 6}, COST,
         "node,min,max,demand\ns,1,5,\nt,,,2\n"),
    Case(PRICED, {"--columns ignore=low": 6}, COST, "node,supply,low\ns,2,7\nt,-2,1\n"),
    # Commodities.
    Case(PRICED, {"give it as --commodities": ("--commodities trips.csv", 2)}, "--nodes trips.csv"),
    Case("from,to,cost,coal\ns,t,3,1\n", {"--columns ignore=4": 6}, COST, commodities=COAL),
    Case("from,to,cost:coal\ns,t,3\n", {"--commodities FILE": ("--commodities coal.csv", 6)}, COST),
    Case("from,to,cost,capacity:coal\ns,t,3,1\n", {"--columns ignore=4": 6}, COST, commodities=COAL),
    Case(PRICED, {"--columns demand=lorries": 6}, COST, commodities="from,to,lorries\ns,t,2\n"),
    Case(PRICED, {"--columns ignore=priority": 6}, COST, commodities="from,to,amount,priority\ns,t,2,1\n"),
    Case(PRICED, {"--columns max-supply=capacity": 6}, COST,
         commodities="commodity,node,capacity,demand\ncoal,s,5,\ncoal,t,,2\n"),
    # Matrices and preambles.
    Case("0,5,0\n0,0,4\n0,0,0\n", {"--layout matrix": 4}),
    Case("5,3,0\n0,0,4\n0,0,2\n", {"--layout max-flow-matrix": 6}),
    Case("0,1,5\n1,0,4\n1,2,0\n", {"--layout arcs": 5}, "--source 0 --sink 1"),
    Case(",x,y\nplant,1,2\nmill,3,0\n", {"--layout matrix": 4}, "--source plant --source mill --sink x"),
    Case("0,1,2,3\n1,0,5,0\n2,0,0,4\n3,0,0,0\n", {"--layout matrix": 3}, "--source 1 --sink 3"),
    Case("4 1 4\n" + NUMBERED,
         {"--preamble n,s,t": 12, "--layout arcs": ("--layout arcs --source 4 --sink 3", 4)}),
    Case("5 1 4\n" + NUMBERED, {"--preamble m,s,t": 12, "--layout arcs": 4}),
    Case("9 1 4\n" + NUMBERED, {"--skip 1": 12, "--layout arcs": 4}),
    Case("9 5\n2 4\n3\n" + NUMBERED, {"--skip N": ("--skip 3", 12)}),
    Case("2 4\n" + NUMBERED, {"--preamble n,m,s,t": ("--preamble s,t", 6)}),
    Case("4\n" + NUMBERED + "2 4\n", {"--preamble n,m,s,t": ("--preamble n,s,t", 6)}),
    Case("4 1 3\n" + SQUARE, {"--skip 1": ("--skip 1 --source 2 --sink 4", 4)}),
    Case("4 2 4\n" + NUMBERED, {"--preamble n,s,t": 6}),
    Case("1 4 4\n" + NUMBERED, {"--preamble s,t,n": 12, "--layout arcs": 16}),
    Case("1 4 5\n" + NUMBERED, {"--preamble s,t,m": 12, "--layout arcs": 17}),
    Case("6 5 20\n" + NUMBERED, {"--skip 1": 12}),
    Case("3 2 9 9\n1 2 5 1\n2 3 4 1\n", {"--skip 1": ("--skip 1 --columns from,to,capacity,cost", 4)}),
    # Other formats.
    Case("digraph { s -> t [label=5] }", {"--columns cost=label": 10}, COST, SHIPMENT),
    Case("digraph { s -> t [label=5, weight=2] }",
         {"--columns capacity=label": 5, "--columns ignore=label": 2}),
    Case('digraph { s -> t [label="3/5", weight=5] }', {"--columns ignore=label": 5}),
    Case("param year := 1990;\nparam: A: cap := s t 5;", {"--columns ignore=year": 5}),
    # Changes.
    *(
        Case(PRICED, {advice: ("--replace 'capacity:a->t=5'", 14)}, wrong)
        for wrong, advice in (
            ("--replace size=5", "like 'capacity:a->b=5'"),
            ("--replace capacity=5", "like 'capacity:a->b=5'"),
            ("--replace 'capacity:a->t=5' --replace 'capacity:a->t=6'", "twice"),
        )
    ),
    # The choice of columns itself.
    Case(PRICED, {"choose from, to, capacity": ("--columns capacity=cost", 8)}, "--columns size=4"),
    Case(PRICED, {"'capacity', 'cost'": ("--columns capacity=cost", 8)}, "--columns capacity=cots"),
    Case(PRICED, {"no table has": ("--columns ignore=cost", 13)}, "--columns ignore=cots"),
    Case(PRICED, {"twice": ("--columns capacity=4", 8)}, "--columns capacity=4,cost=4"),
    Case("from,to,capacity,cost,startup cost\ns,t,9,1,50\ns,t,9,4,0\n",
         {"--columns fixed-cost=5": ("--columns fixed-cost=5 --amount 3", 12),
          "--columns ignore=5": ("--columns ignore=5 --amount 3", 3)}, "--amount 3"),
    Case("from,to,capacity,cost,toll\ns,t,9,1,5\n", {"--columns ignore=5": 3}, "--amount 3"),
    Case("from,to,capacity,lead time\ns,t,2,1\n", {"--transit 'lead time'": 4, "--columns ignore=4": 6},
         "--periods 3"),
    Case("from,to,profit,capacity\ns,t,2,5\n", {"'profit:'": ("--replace 'profit:s->t=4'", 20)},
         "--replace 'cost:s->t=4'"),
]
# fmt: on


def solve(flowmodels, folder, case, more=None):
    """Other columns and changes take the place of those that were given before."""
    content = case.content.encode() if isinstance(case.content, str) else case.content
    (folder / case.name).write_bytes(content)
    arguments = "" if more and re.search("--columns|--replace|--nodes", case.arguments) else case.arguments
    words = ["solve", folder / case.name, *shlex.split(f"{arguments} {more or ''}"), "--json"]
    for option, text in (("nodes", case.nodes), ("commodities", case.commodities)):
        if text:
            (folder / f"{option}.csv").write_text(text)
            words += [f"--{option}", folder / f"{option}.csv"]
    (folder / "coal.csv").write_text(COAL)
    (folder / "trips.csv").write_text("id,origin,destination,demand\n1,s,t,2\n")
    with contextlib.chdir(folder):
        return flowmodels(*words)


def message(flowmodels, folder, case):
    run = solve(flowmodels, folder, case)
    return run.err + (" ".join(run.json["notes"]) if run.out else "")


@pytest.mark.parametrize("case", CASES, ids=lambda case: next(iter(case.follow)))
def test_advice_about_a_file_leads_to_the_right_value(flowmodels, tmp_path, case):
    said = message(flowmodels, tmp_path, case)
    for advice, outcome in case.follow.items():
        arguments, value = outcome if isinstance(outcome, tuple) else (advice, outcome)
        assert advice in said
        run = solve(flowmodels, tmp_path, case, arguments)
        assert run.status == 0, run.err
        assert run.json["value"] == value


def graph(**attributes):
    return partial(fm.from_networkx, nx.DiGraph([("s", "t", attributes)]))


def frame(**columns):
    return partial(fm.from_pandas, pd.DataFrame([{"from": "s", "to": "t"} | columns]))


def stocked():
    network = nx.DiGraph([("s", "t", {"capacity": 5, "weight": 3})])
    nx.set_node_attributes(network, {"s": 2, "t": -2}, "stock")
    return partial(fm.from_networkx, network)


PYTHON_CASES = [
    *(
        case
        for make in (graph, frame)
        for case in [
            (make(capacity=5, lowr=2), fm.min_flow, {"lower='lowr'": 2, "ignore='lowr'": 0}),
            (make(capacity=5, demand=2), fm.min_flow, {"lower='demand'": 2, "ignore='demand'": 0}),
            (make(capacity=5, quad_cost=2), fm.max_flow, {"ignore='quad_cost'": 5}),
            (make(capacity=5, length=2), fm.min_cost_flow, {"cost='length'": 10, "ignore='length'": 0}),
            (make(weight=5), fm.max_flow, {"capacity='weight'": 5, "cost='weight'": None}),
            (make(cap=5, limit=2), fm.max_flow, {"capacity='cap'": 5}),
            (make(cap_min=2, cap_max=5), fm.min_flow, {"lower='cap_min' and capacity='cap_max'": 2}),
            (make(cap_min=2, cap_max=5), fm.max_flow, {"capacity=['cap_min', 'cap_max']": (2, 5)}),
            (partial(make(lanes=5), capacity="lane"), fm.max_flow, {"capacity='lanes'": 5}),
        ]
    ),
    (partial(fm.from_pandas, pd.DataFrame([[7, 8, 5]]), capacity=2), fm.max_flow, {"tail=0 and head=1": 5}),
    (stocked(), fm.min_cost_flow, {"supply='stock'": 6, "ignore='stock'": 15}),
]


def refusal_of(action):
    with pytest.raises(fm.InputError) as caught, warnings.catch_warnings(action="ignore"):
        action()
    return str(caught.value)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("convert", "optimise", "follow"), PYTHON_CASES)
def test_advice_in_python_leads_to_the_right_value(convert, optimise, follow):
    said = refusal_of(lambda: optimise(convert()))
    for advice, value in follow.items():
        assert advice in said
        keywords = ast.parse(f"f({advice.replace(' and ', ', ')})", mode="eval").body.keywords
        result = optimise(convert(**{word.arg: ast.literal_eval(word.value) for word in keywords}))
        assert result.status == "unbounded" if value is None else result.value == value


@pytest.mark.parametrize("make", [graph, frame])
@pytest.mark.parametrize(("name", "arcs"), [("one-way", 2), ("two-way", 1)])
def test_advice_to_rename_a_direction(make, name, arcs):
    assert f"the name {name!r}" in refusal_of(make(capacity=5, direction=0))
    assert make(capacity=5, **{name: 0})().arc_count == arcs


def write_named(folder, **options):
    fm.write(fm.Network([("s", "t", 5)], source="s", sink="t"), folder / "net.max", **options)


def test_advice_to_renumber(tmp_path):
    assert "renumber=True" in refusal_of(partial(write_named, tmp_path))
    write_named(tmp_path, renumber=True)
    assert fm.max_flow(fm.read(tmp_path / "net.max")).value == 5


def test_tntp_trips_given_as_advised(read, refusal, save):
    assert "--commodities" in refusal(TNTP_TRIPS)
    assert fm.max_flow(read(TNTP, commodities=save(TNTP_TRIPS, "trips.tntp"))).value == 3


def test_a_matrix_of_costs_read_as_advised(read, refusal):
    assert "--problem assignment" in refusal(costs := ",x,y\np,4,6\nq,5,9\n")
    assert fm.solve(read(costs, problem="assignment")).value == 11


def advice_on_tableaux(read):
    net = read("Profit less cost\n,x,y\np,4,6\nq,5,9\n", problem="assignment")
    assert (fm.solve(net).value, fm.solve(net, maximize=True).value) == (11, 13)
    assert fm.solve(fm.from_tableau({"p": {"x": 4}}, supply=[3], demand=[2])).value == 8
    return [*net.notes, refusal_of(lambda: fm.from_tableau({"p": {"x": 4, "supply": 3}}))]


# Over two periods: the network, its data by period, the options, those that the message leads to, the value.
ONE_ARC, DEARER = "from,to,capacity,cost,time\ns,t,2,3,1\n", "period,from,to,cost\n1,s,t,4\n"
TIME_CASES = [
    (ONE_ARC, DEARER.replace("cost", "profit"), "", "--maximize", 14),
    (ONE_ARC, DEARER.replace("1,", "3,"), "", "--periods 3", 6),
    (ONE_ARC, DEARER, "--transit days", "--transit time", 2),
    ("p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n", "period,node,capacity\n1,2,1\n", "--transit 4", "", 6),
    (ONE_ARC + "s,t,1,1,1\n", "period,from,to,k,capacity\n1,s,t,1,0\n", "--undirected", "", 5),
]


def solve_over_time(flowmodels, folder, arcs, by_period, options):
    for name, text in (("arcs.txt", arcs), ("periods.csv", by_period)):
        (folder / name).write_text(text, encoding="utf-8")
    files = folder / "arcs.txt", "--by-period", folder / "periods.csv"
    return flowmodels("solve", *files, "--periods", 2, "--json", *options.split())


@pytest.mark.parametrize("case", TIME_CASES)
def test_advice_about_time_leads_to_the_right_value(flowmodels, tmp_path, case):
    *files, refused, advised, value = case
    assert solve_over_time(flowmodels, tmp_path, *files, refused).status == 2
    assert solve_over_time(flowmodels, tmp_path, *files, advised).json["value"] == value


def advice_in_the_source():
    """For each string that names an option or holds a table's `advice`: its place, and a pattern for it."""
    package = Path(fm.__file__).parent
    for path in [*package.glob("formats/**/*.py"), *package.glob("interop/**/*.py")]:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
        pieces = [piece for node in nodes if isinstance(node, ast.JoinedStr) for piece in node.values]
        for node in set(nodes).difference(docstrings, pieces):
            if isinstance(node, ast.JoinedStr) or isinstance(getattr(node, "value", None), str):
                parts = getattr(node, "values", [node])
                texts = [part.value for part in parts if isinstance(part, ast.Constant)]
                if ".advice(" in ast.unparse(node) or any(
                    OPTION.search(t) or KEYWORD.search(t) for t in texts
                ):
                    yield f"{path.relative_to(package)}:{node.lineno}", ".*".join(map(re.escape, texts))


def test_all_advice_has_a_case(flowmodels, tmp_path, read):
    said = [message(flowmodels, tmp_path, case) for case in CASES]
    said += [refusal_of(lambda case=case: case[1](case[0]())) for case in PYTHON_CASES]
    said.append(refusal_of(partial(write_named, tmp_path)))
    said += [solve_over_time(flowmodels, tmp_path, *case[:3]).err for case in TIME_CASES]
    said.append(message(flowmodels, tmp_path, Case(TNTP_TRIPS, {})))
    said += advice_on_tableaux(read)
    advice = list(advice_in_the_source())
    assert len(advice) > 30
    assert [place for place, pattern in advice if not any(re.search(pattern, text) for text in said)] == []
