"""The words of a typed answer: which ones say what a number is, and which ones say nothing."""

import re
from collections.abc import Callable, Container

from flowmodels.core.problem import Problem
from flowmodels.validation.answers.reading.patterns import CURRENCY, MONEY_WORDS

_ROLES = {
    "extreme": "max maximum maximal min minimum minimal largest greatest smallest cheapest lowest "
    "maximale maximaler minimaler máximo maximo mínimo minimo",
    "final": "optimal optimum final best",
    "flow": "flow flows f x val throughput outflow inflow carries carry carrying fluss flujo fluxo flot",
    "cost": "cost costs profit profits earns kosten costo coste coût",
    "fixed": "fixed",
    "variable": "variable",
    "value": "value answer ans result solution objective obj z v multiple λ lambda wert valor valeur",
    "total": "total sum altogether overall cumulative running",
    "cut": "cut cuts cutset side reachable labelled labeled partition schnitt corte coupe",
    "path": "path paths route routes cycle augment augmenting augmentation pfad weg camino chemin",
    "capacity": "capacity capacities cap weight ≤ kapazität capacidad capacité",
    "bottleneck": "bottleneck bottlenecks",
    "amount": "amount send sends sent sending push pushes pushed pushing add adds added delta δ",
    "along": "along on via through over from",
    "residual": "residual remaining left spare slack",
    "saturated": "saturated saturates saturating full",
    "delivered": "arrives arrive arriving delivered delivers grows",
    "defuzzified": "defuzzified",
    "start": "start begin initial initially",
    "lower": "must needs need requires required demands",
    "short": "short shortfall",
    "plus": "+",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "optimal": "optimality",
    # These change what a sentence claims, in a way that is not followed.
    "unsafe": "not no nor never cannot less fewer greater larger smaller than least or maybe unique only "
    "twice half double except without wrong false between hundred thousand million exceeds if unless would "
    "minus unsaturated negative suboptimal hardly almost nearly perhaps neither none impossible incorrect "
    "dozen billion squared root percent exceed unused empty local nicht kein keine pas untrue unlikely "
    "doubt thought expensive plus times alone < > ≥ ≠ ?",
    "": "a about across after again algorithm all also an and another approx approximately arc arcs are as "
    "at be because been before being believe below both bound bounds but by can check choose conclude "
    "conclusion consists contains corresponding could crosses crossing current dinic do does done each edge "
    "edges edmonds equal equals every far find first follows following for ford form formed forms found "
    "fourth fulkerson get gets give given gives giving got graph has have having hence here i in increase "
    "increases indeed into is it its karp last leaving link links lp made matches me method more my network "
    "new next node nodes now obtain obtained of one our out per pipe pipes possible problem reach reached "
    "reaching receive receives s same second see set shown shows simplex since sink so solver source status "
    "step still t take that the their then theorem there therefore these they think third this thus to too "
    "units unit up update updated use used uses using vertex vertices was way we were where which whose "
    "plan schedule achievable achieve achieved achieves actual actually allows amounts "
    "attainable attains becomes "
    "calculate calculated certainly clearly come comes compute computed deliver determined entire exact "
    "exactly finally gave handle hold integer interval just lies model move moves net obviously pass passes "
    "precisely pump pumped range reaches remains resulting say seems ship shipped shipping ships "
    "should simply stays support supports system totals traffic transport transportation transported turns "
    "water whole works worth beträgt ergibt vale vaut del du des ein une un "
    "commodity commodities concurrent fuzzy triangular trapezoidal go goes trips crates "
    "widest tightest will with yields der die das ist el la es le est de cars vehicles litres liters tons "
    "tonnes hour day mbps mw kg l/s t/h m3/h m³/h m3/s m³/s = ≈ ~",
}
ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
ROLE_OF |= dict.fromkeys(MONEY_WORDS, "")

# Dates, addresses, student numbers and the codes of courses.
IDENTIFIERS = re.compile(
    r"\b\d{1,4}([-/.])\d\d?\1\d{2,4}\b|\S+@\S+|\b\w?\d{6,}\b|"
    r"\b(?!MAX|MIN|FLOW|CUT|COST|TOTAL|VALUE)[A-Z]{2,5}[ -]?\d{3,4}\b|"
    r"\b(?:\d\d?\w{0,2},? )?(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|spring|summer|autumn|fall|"
    r"winter)[a-z]*\.?(?: \d\d?\w{0,2},?)? \d{4}\b"
)
_LABEL = re.compile(
    r"(?i)\W*((?:(?:student|first|last|full|family)[ _])?(?:name|surname|student|id|matri[ck]\w*|date|due|"
    r"course|class|group|section|e-?mail|author|instructor|teacher|tutor|professor|submitted|subject|title|"
    r"operations|nombre|nom)(?:[ _](?:id|no\.?|number|date|by|code))?) ?[:=#,;\t]"
    r"(?!.*\b(?:flow|cut|cost|value|answer|total)\b.*\d)"
)
_SMALL_NUMBERS = (
    "zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|thirteen|fourteen|fifteen|sixteen|"
    "seventeen|eighteen|nineteen|twenty"
)
_TITLE = (
    r"(?i)(?:^|(?<=[,;:–-] )|(?<=\d ))(?:(?:homework|hw|assignment|exercise|problem(?: set)?|question|"
    r"task|sheet|week|lab|part|chapter|page|quiz|tutorial|aufgabe)\.? ?#?|ex\.? ?|q)"
    r"\d+(?:\.\d+)?[a-z]?\b(?![-→]\d|,\d)"
)
_STEP = r"(?i)(?:\b(path|route|cycle|augmentation)|^(cut)|\bstep|\biteration|\biter|\bround) ?#?\d{1,3}"
_INFEASIBLE = (
    r"(?i)(?:\bnot|n't) feasible|\bunfeasible|^impossible(?=[:.,!]|$)|"
    r"(?:\bno|n't an?y?) (?:(?:feasible|valid) (?:flow|solution|circulation)|solution)"
    r"(?: exists)?|\bno (?:such )?flow (?:exists|is possible)"
)
_OPTIMAL = (
    r"(?i)\bno (?:(?:more|further|other|remaining|additional|augmenting|s-t) )*paths?"
    r"(?: (?:exists?|remains?|left))?|\b(?:cannot|can't) be (?:increased|improved)|"
    r"^(?:status\W+)?optimal\W*$|^status\W+(?:ok|success|solved)\W*$|"
    r"\b(?:is|are) (?:optimal|maximum|maximal|minimum|minimal)\b(?! (?!because|since|as\b|by\b)\w)|"
    r"\b(?:not|no longer) reachable(?=\W*$| in)"
)
_OTHERS_ARE_ZERO = (
    r"(?i)(?:^|[,;(] ?)(?:and )?(?:(?:(?:all|every) (?:the )?|the )?(?:others?|rest|remaining(?= [aev]))"
    r"(?: (?:flow|arc|edge|variable|x\w*)s?)? ?(?:(?:are|is|carry|carries|ha(?:ve|s)|=|:) ?)?(?:flow )?0|"
    r"0 (?:elsewhere|otherwise))\)?(?=[.;]?\s*$)"
)
# In this order, each pattern gives way to words that have a role, or to nothing.
_REWRITES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"\\(?:to|rightarrow)\b", "->"),
    (r"\\(?:text|mathrm|textbf|boxed)\{([^{}]*)\}", r"\1"),
    (r"\\(?=[{}]|m(?:in|ax)\b)|\*\*|`", ""),
    (r"""(?<![^\W_])(['"])([^'"]*)\1(?!\w)""", r"\2"),
    (r"(?<=\w)\]\[(?=\w)", ","),
    (r"[<⟨〈](\w+(?:, ?\w+)+)[>⟩〉]", r"(\1)"),
    (r"(?i)\bc_?f? ?\(p_?\d*\)", "bottleneck"),
    (r"(?i)\b(value|flow|cost|answer) ?(?:=>|⇒)", r"\1 ="),
    (r"(?i)!=|=/=|\b(?:above|below|under|beyond) (?=\d)|\bdual (?=(?:problem |LP )?(?:is|has)\b)", " ≠ "),
    (rf"(?i)\b(\d[\d.]*)(?: units?)? (?:at|@) ({CURRENCY}?\d[\d.]*)(?: each)? =", r"\1 cost \1 × \2 ="),
    (r"~~|(?<=\d)(?: [-+*] )?x\W*$", " ? "),
    (r"(?<==) ?[-–−] (?=\d)", " -"),
    (_TITLE, ""),
    (r"^[ :.,)]*(?:(?:[-*•–>]|\(?(?:\d{1,3}|[a-h]|[ivx]{1,4})\)|\d{1,3}\.)\s+)?(?<!\.(?=\d))", ""),
    (
        rf"(?i)\b(?!one\b(?!\W*$))(?:{_SMALL_NUMBERS})\b(?!-)",
        lambda word: str(_SMALL_NUMBERS.split("|").index(word[0].lower())),
    ),
    (
        rf"{_STEP}(?= ?[:=)(]|\.\s|,? [^\W\d]| [-–] \D)|^(?:step|iteration|round|(path)) ?#?\d{{1,3}}$",
        r"\1\2\3",
    ),
    # An arc that is left out carries nothing anyway.
    (_OTHERS_ARE_ZERO, ""),
    (r"(?i)^p_?\d{1,3}(?= ?[:=])", "path"),
    (r"(?i)\b\d+(?:st|nd|rd|th)\b|\b\d+ (?:iterations|steps|rounds)\b", ""),
    (r"(?i)\bmax\w*[- ]flow[-–/ ]min\w*[- ]cut(?= theorem|,)", ""),
    (r"(?i)\b(max|min|flow|cut|total|source|sink)(?:imum)?_?(flow|cut|cost|value|capacity|side)\b", r"\1 \2"),
    (_INFEASIBLE, " infeasible"),
    (r"(?i)\bis (?:infinite|unlimited)|\bnothing limits|\bno finite (?:max|min|opt)\w*", "unbounded"),
    (r"(?i)(infeasible|unbounded)(.*)\bno (?:max|min|opt)\w+(?: flow)?", r"\1\2"),
    (r"(?i)^\W*(?:what|which|how)\b[^\d?]*\?", ""),
    (_OPTIMAL, "optimality"),
    (r"(?i)\b(?:in|of) the (?:final )?residual (?:graph|network)|\bwith no flow\b|\bfeasible\b", ""),
    (r"(?i)\bleast(?= cost)", "minimum"),
    (r"(?i)\b(?:opening|set-?up) costs?\b|\bfixed[- ]charges?\b", "fixed cost"),
    (r"(?i)\bat most\b", "largest"),
    (r"(?i)\bat least\b(?=.*\b(?:but|only)\b)|\blower(?: bounds?)?\b(?![- ]end)", "must"),
    (r"(?i)(?<=\d) (?:out )?of (?=\d)|<=", " ≤ "),
    (r"(?i)n't\b", " not"),
    (r"\b(?:c|u|cap|cut|capacity) ?[(\[]S(?: ?, ?\S{1,5})?[)\]]|[(\[]S ?, ?T[)\]](?= ?[=:]? ?[({])", " cut "),
    (
        r"(?<![\w(,→>-])(?:[A-Z][*'′\u0304]?|V ?[-\\] ?S) ?[=:] ?(?=[\[(]\D|\{)|^[ST] ?[=:] ?(?=\D|\d+,)",
        lambda side: " source side " if re.match("S ?[=:]", side[0]) else " side ",
    ),
]
_CUT_OF_SETS = re.compile(r"\b(?:c|u|cap|capacity) ?\(([A-Z]) ?, ?[A-Z]\S?\)")
_PATTERNS = [(re.compile(pattern), meaning) for pattern, meaning in _REWRITES]

# A sentence with such a verb, or with words after a colon, asserts something.
_ASSERTS = re.compile(r"(?i)\b(?:is|are|has|have|can|exists?|remains|consists|contains|equals)\b|[:=] *\w")
# But these make it one about the work, or about what is checked anyway.
_HARMLESS = re.compile(
    r"(?i)\b(?:is|are|was|be|been) (?:\w+ly )?(?:as follows|the following|below|above|shown|listed|attached|"
    r"conserved|satisfied|respected|(?:found|computed|calculated) (?:by|with|using))\b|\bconservation\b|"
    r"^(?:here|below) (?:is|are)\b|\bcapacity (?:on|along) (?:a|each|the) path\b|"
    r"^(?:method|algorithm|topic|problem|task|goal)\b|\bflow (?:is )?(?:equals?|=).* cut\b|"
    r"(?:[:=]|\bis|\bare) *$"
)
_DIRECTION = re.compile(
    r"(?i)\b(?:(max(?:imum|imal)?|largest|greatest)|min(?:imum|imal)?|smallest|lowest)\.?[- ]"
    r"(?:feasible |possible |total |s-t )?(flow|cut|cost|profit)\b"
)


# Totals that are not the value, whatever the terminals are called.
OTHER_TOTALS = (
    r"\b(?:per|each|every) (?:path|arc|edge|node)\b|\b(?:first|second|third) (?:iteration|step|path)|"
    r"\bunit cost|\bresidual cap|\d (?:cuts|arcs|edges|nodes)\b"
)


def asserts(text: str) -> bool:
    return _ASSERTS.search(text) is not None and _HARMLESS.search(text) is None


def opposite_question(text: str, problem: Problem) -> str | None:
    """Words such as "minimum flow" where the maximum is asked for."""
    most_flow = problem.maximises or problem.has_costs
    is_profit = problem.has_costs and problem.maximises
    is_greatest = {"flow": most_flow, "cut": not most_flow, "cost": is_profit, "profit": True}
    wrong = (m[0] for m in _DIRECTION.finditer(text) if bool(m[1]) != is_greatest[m[2].lower()])
    return "profit" if not is_profit and re.search(r"(?i)\bprofit|\bearns", text) else next(wrong, None)


def is_known(word: str) -> bool:
    return word.lower() in ROLE_OF


def is_remark(line: str, nodes: Container[str]) -> bool:
    """Whether it holds no number, no node and no word that has a role."""
    return not any(
        word[0].isdecimal() or word in nodes or ROLE_OF.get(word.lower()) for word in re.findall(r"\w+", line)
    )


def plain_wording(line: str, nodes: Container[str] = ()) -> str:
    """Without labels and numbering, and with one word for each phrase. The `nodes` stay as they are."""
    if (label := _LABEL.match(line)) and label[1] not in nodes:
        return ""
    line = _CUT_OF_SETS.sub(lambda found: found[0] if found[1] in nodes else " cut ", line)
    for pattern, meaning in _PATTERNS:
        for found in reversed([found for found in pattern.finditer(line) if found[0] not in nodes]):
            words = found.expand(meaning) if isinstance(meaning, str) else meaning(found)
            line = line[: found.start()] + words + line[found.end() :]
    return line


def status_in(text: str) -> str | None:
    """The status that these words, and nothing more, stand for."""
    return {"infeasible": "infeasible", "optimality": "optimal"}.get(plain_wording(text).strip(" ."))
