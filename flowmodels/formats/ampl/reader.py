"""Networks from AMPL data: parameters over pairs belong to arcs, and those over single names to nodes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from flowmodels.core.network import Network
from flowmodels.formats.ampl.statements import Data, Key, Parameter
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin, require_size
from flowmodels.formats.intake.column_choice import IGNORE, parse_choice
from flowmodels.formats.intake.graph import read_graph
from flowmodels.formats.intake.vocabulary import ARC_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import Stored, is_void
from flowmodels.formats.tables.records import Records

_SCALARS = Vocabulary(
    {
        "source": "s src orig origin entr entry start sourcenode",
        "sink": "t dest destination exit target terminal sinknode",
        "count": "n m nodes arcs edges nnodes narcs numnodes numarcs",
    }
)
_SETS = Vocabulary({"source": "sources", "sink": "sinks", "commodities": "commodity products prod goods"})


def read_ampl(origin: Origin, text: bytes, options: Options) -> Network:
    require_size(origin, len(text), limits.MAX_DOCUMENT_BYTES, "AMPL data")
    data = Data(origin, text.decode())
    by_width: dict[int, dict[str, Parameter]] = {0: {}, 1: {}, 2: {}}
    for name, parameter in _by_commodity(data):
        widths = set(map(len, parameter.values)) or {2 if ARC_WORDS.field(name.partition(":")[0]) else 1}
        if len(widths) > 1 or max(widths) > 2:
            cause = f"{name} has more indices than an arc's two ends"
            hint = "for several commodities, list them in a set called COMMODITIES"
            raise origin.error(f"{cause}; {hint}", parameter.line)
        by_width[widths.pop()][name] = parameter
    arcs = _arcs(origin, data, by_width[2])
    names: list[Key] = [(name,) for arc in arcs for name in arc]
    # Only a table of some nodes is searched for misspelt names.
    if not any(parameter.default and not is_void(parameter.default) for parameter in by_width[1].values()):
        names = [key for key in names if any(key in parameter.values for parameter in by_width[1].values())]
    names += [key for parameter in by_width[1].values() for key in parameter.values]
    nodes = _records(origin, "node", ["node"], list(dict.fromkeys(names)), by_width[1])
    nodes.is_about_flow = True
    edges = _records(origin, "arc", ["from", "to"], arcs, by_width[2])
    return read_graph(edges, nodes, _terminals(origin, data, by_width[0], options), options)


def _by_commodity(data: Data) -> Iterator[tuple[str, Parameter]]:
    """The parameters, with cost[coal, a, b] as cost:coal[a, b]."""
    goods = [
        member[0]
        for name, members in data.sets.items()
        if _SETS.field(name) == "commodities"
        for member in members
    ]
    for name, parameter in data.parameters.items():
        indices = list(zip(*parameter.values, strict=False))
        places = [place for place, index in enumerate(indices) if set(index) <= set(goods)]
        # Numbered nodes may look like numbered commodities, so the kind of parameter has a say.
        width = 3 if ARC_WORDS.field(name) else 2
        if len(places) != 1 or set(map(len, parameter.values)) != {width}:
            yield name, parameter
            continue
        place = places[0]
        for good in goods:
            own = {
                key[:place] + key[place + 1 :]: value
                for key, value in parameter.values.items()
                if key[place] == good
            }
            yield f"{name}:{good}", replace(parameter, values=own)


def _arcs(origin: Origin, data: Data, parameters: Mapping[str, Parameter]) -> list[Key]:
    """The set of pairs, or else the pairs that have a value."""
    sets = {name: members for name, members in data.sets.items() if members and len(members[0]) > 1}
    if len(sets) > 1 or any(len(member) != 2 for members in sets.values() for member in members):
        raise origin.error(f"the arcs must be one set of pairs, but the file has {', '.join(sets)}")
    if sets:
        arcs = dict.fromkeys(*sets.values())
        # A full table has entries for pairs that are no arcs. In a list, such a pair is a slip.
        for name, parameter in parameters.items():
            for key in parameter.values if not parameter.is_table else ():
                if key not in arcs:
                    raise origin.error(
                        f"{name} is given for {' '.join(key)}, which is not among the arcs", parameter.line
                    )
        return list(arcs)
    for name, parameter in parameters.items():
        is_cost = ARC_WORDS.field(name.partition(":")[0]) == "cost"
        if parameter.default is not None and (is_cost or not is_void(parameter.default)):
            raise origin.error(f"{name} has a default, so a set must list the arcs", parameter.line)
        if (
            is_cost
            and len(parameters) == 1
            and any(a != b and is_void(v) for (a, b), v in parameter.values.items())
        ):
            origin.note(
                "no set lists the arcs, so a cost of 0 is read as an arc that costs nothing", parameter.line
            )
    return list(dict.fromkeys(key for parameter in parameters.values() for key in parameter.values))


def _records(
    origin: Origin, noun: str, ends: Sequence[str], keys: Sequence[Key], parameters: Mapping[str, Parameter]
) -> Records:
    records: list[dict[str, Any]] = [dict(zip(ends, key, strict=True)) for key in keys]
    for name, parameter in parameters.items():
        for key, record in zip(keys, records, strict=True):
            value = parameter.values.get(key, ".")
            value = (parameter.default or "") if value == "." else value
            record.setdefault(name, Stored(value))
    return Records(origin, records, lambda row: f"{noun} {' '.join(keys[row])}", noun="parameter")


def _terminals(
    origin: Origin, data: Data, scalars: Mapping[str, Parameter], options: Options
) -> dict[str, Any]:
    """Any other single number, such as a freight rate, belongs to a model that is not in the file."""
    settings: dict[str, Any] = {
        role: [member[0] for member in members]
        for name, members in data.sets.items()
        if (role := _SETS.field(name)) in ("source", "sink")
    }
    for name, parameter in scalars.items():
        role = _SCALARS.field(name)
        if name in parse_choice(options.columns).get(IGNORE, ()):
            origin.columns_found.add(name)
        elif role is None or role in settings or (name == "T" and "S" not in scalars):
            raise origin.error(
                f"only the AMPL model can tell what {name} means; if the flow does not depend on it, "
                f"give --columns ignore={name}",
                parameter.line,
            )
        elif role != "count":
            settings[role] = parameter.values[()]
    return settings
