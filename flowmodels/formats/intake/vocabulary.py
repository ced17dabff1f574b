"""What people call the columns of arc and node tables, and the attributes of edges and nodes."""

import re

from flowmodels.formats.tables.headings import Vocabulary

ARC_WORDS = Vocabulary(
    {
        "from": "tail source src origin start u i node1 nodea fromnode nodefrom fromid fromnodeid tailnode "
        "sourcenode sourceid startnode initnode originnode frombus upstream von de desde origen origem "
        "origine",
        "to": "head target dst dest destination end sink v j node2 nodeb tonode nodeto toid tonodeid "
        "headnode targetnode targetid endnode termnode destinationnode destnode tobus downstream nach vers "
        "hasta para destino",
        "capacity": "cap capacities upper upperbound upperlimit ub max maximum maxflow flowmax maximumflow "
        "maxcapacity capacitymax maximumcapacity maxcap capmax uppercapacity capacityupper limit bandwidth "
        "capab capacityab forwardcapacity capacityforward uij kapazitat kapazitaet capacite capacidad "
        "capacidade capacita",
        "lower": "lowerbound lowerlimit lb low min minimum minflow flowmin minimumflow mincapacity "
        "capacitymin minimumcapacity mincap capmin lowercapacity capacitylower lij",
        "gain": "gains gainfactor multiplier mult efficiency yield",
        "cost": "costs unitcost unitcosts price unitprice kosten cout costo coste custo",
        "profit": "profits unitprofit revenue unitrevenue",
        "fixed-cost": "fixedcosts fixedcharge fixedcharges setupcost openingcost costifused",
        "min-if-used": "minimumifused minflowifused",
        "bounds-at": "boundsapplyat meteredat measuredat",
        "two-way": "bidirectional bidirected undirected isbidirectional both bothways bothdirections "
        "reversible",
        "one-way": "",
        "directed": "",
        "direction": "",
        "reverse": "reversecapacity capacityreverse reversecap revcap revcapacity caprev backcapacity "
        "capacityback backwardcapacity capacitybackward returncapacity capba capacityba",
    }
)

LEADING_WORDS = dict.fromkeys(("from", "source", "origin", "start"), "from") | dict.fromkeys(
    ("to", "target", "destination", "end"), "to"
)

# Pairs of headings that are an arc's ends where nothing else is.
END_PAIRS = [
    *(
        (stem + first, stem + second)
        for stem in ("vertex", "node", "v", "n", "id", "point", "city", "station", "bus", "end")
        for first, second in ("01", "12", "ab", "uv", "ij")
    ),
    *(("anode", "bnode"), ("fbus", "tbus"), ("orig", "dest"), ("s", "t")),
]

# Some books and programs mean the capacity by these, and others the cost.
WEIGHTS = ("weight", "weights", "c", "cij", "w", "wij")

# Under this heading, 4/5 is no fraction.
FLOW_OVER_CAPACITY = re.compile(r"(?i)flow */ *cap(acity)?( *\(.*\))?")

ACTIVITY_WORDS = Vocabulary(
    {
        "activity": "activities task tasks job jobs id code name activityid taskid activityname taskname",
        "duration": "durations time times length days weeks months hours minutes estimatedtime activitytime "
        "expectedtime timerequired completiontime normaltime dur",
        "predecessors": "predecessor pred preds immediatepredecessor immediatepredecessors precededby "
        "immediatelyprecededby dependson depends dependencies dependency prerequisite prerequisites "
        "precedingactivity precedingactivities predecessoractivity predecessoractivities precedence after",
    }
)

AMOUNT_FIELDS = ("supply", "demand", "min-supply", "max-supply", "min-demand", "max-demand")
_RANGE_ENDS = {
    f"{end}-{side}": " ".join(f"{word}{side} {side}{word}" for word in others.split())
    for side in ("supply", "demand")
    for end, others in (
        ("min", "min minimum least lowerbound lb"),
        ("max", "max maximum most upperbound ub limit"),
    )
}
_COMMODITY = {"commodity": "commodities commodityid commodityname product productid productname good goods"}

NODE_WORDS = Vocabulary(
    {
        "node": "nodes nodeid nodename id vertex vertices commoditynode knoten noeud nodo",
        "capacity": "cap nodecapacity limit throughput max maxflow kapazitat capacite capacidad capacidade",
        "supply": "supplies excess initialexcess balance imbalance netsupply supplydemand netflow bi",
        "demand": "demands netdemand",
        "x": "lon lng long longitude xcoord easting",
        "y": "lat latitude ycoord northing",
        "role": "roles terminal",
        **_RANGE_ENDS,
        **_COMMODITY,
        "problem": "",
        "allow": "",
        "amount-to-deliver": "",
        "maximize": "maximise",
    }
)

_TRIP = {
    "from": " ".join([*ARC_WORDS.synonyms["from"], "o s orig ozone ozoneid"]),
    "to": " ".join([*ARC_WORDS.synonyms["to"], "d t dzone dzoneid"]),
    "amount": "demand demands trips volume quantity qty flow traffic value count tons tonnes",
    "commodity": _COMMODITY["commodity"] + " name item material",
}
TRIP_WORDS = Vocabulary(_TRIP, LEADING_WORDS)
# What marks the header of a table of commodities, of either kind.
COMMODITY_WORDS = Vocabulary(
    {field: " ".join(NODE_WORDS.synonyms[field]) for field in ("node", *AMOUNT_FIELDS)} | _TRIP,
    LEADING_WORDS,
)

# The endings of headings that spread one uncertain number over columns, longest first.
POINT_SERIES = [
    series.split()
    for series in (
        "a b c d",
        "1 2 3 4",
        "a b c",
        "1 2 3",
        "l m u",
        "l m r",
        "l m h",
        "lo mid hi",
        "low capacity high",
        "pessimistic likely optimistic",
        "pessimistic mostlikely optimistic",
        *(
            f"{low} {middle} {high}"
            for low, high in (("low", "high"), ("min", "max"), ("lower", "upper"), ("left", "right"))
            for middle in ("mid", "middle", "mode", "peak", "likely", "mostlikely", "medium", "center")
        ),
        "low high",
        "lo hi",
    )
]
