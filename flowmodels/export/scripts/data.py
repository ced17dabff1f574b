"""The part of a script that holds the sets and the data."""

from collections.abc import Hashable, Iterator

from flowmodels.export.contents import Contents
from flowmodels.export.floats import FloatProgram
from flowmodels.export.scripts.model import is_sparse, literal, loop_names, member_name
from flowmodels.lp.indexing import Index, Parameter, Set, values_over

WIDTH = 100


def data_paragraphs(program: FloatProgram) -> Iterator[str]:
    uses, names = Contents(program.program), program.names
    yield "\n".join(_members(index, program) for index in uses.indices if not index.universe.parts)
    for members in (members for members in uses.sets if members.parts):
        parts = [part.noun for part in members.parts]
        about = f"# Each {members.noun} is ({', '.join(parts)})."
        if any(names.copies(members)):
            about = f"# Each {members.noun} is ({', '.join(parts)}, copy), since some are parallel."
        tables = [parameter for parameter in uses.parameters if parameter.over is members]
        yield from (_table(parameter, program) for parameter in tables)
        listed = f"{members.name} = list({tables[0].name})" if tables else _members(members, program)
        subsets = [_members(subset, program) for subset in uses.subsets if subset.universe is members]
        yield "\n".join([about, listed, *subsets])
    for index in (index for index in uses.indices if index.universe.is_product):
        about = f"# {index.meaning.capitalize()}.\n" if index.meaning else ""
        yield about + _members(index, program)
    for parameter in uses.parameters:
        if not (isinstance(parameter.over, Set) and parameter.over in uses.sets and parameter.over.parts):
            yield _table(parameter, program)
    if program.weight != 1:
        yield f"weight = {literal(program.weight)}  # multiplies each row: see the note at the top"
    if program.huge.any():
        yield f"shrink = {literal(program.shrink)}  # for the huge bounds: see the note at the top"


def _members(index: Index, program: FloatProgram) -> str:
    universe = index.universe
    member, loop = member_name(universe), loop_names(universe)
    if index is universe and universe.is_product:
        loops = " ".join(f"for {each.noun} in {each.name}" for each in universe.factors)
        return f"{index.name} = [{member} {loops}]"
    if not isinstance(index, Set) and (index.excluded or (len(index) == len(universe) and not index.noun)):
        others = " + ".join(other.name for other in index.excluded)
        each = f"[{member} for {loop} in {universe.name} if {member} not in {others}]"
        return f"{index.name} = {each if others else universe.name}"
    keys = _keys(index, program)
    line = f"{index.name} = [{', '.join(keys)}]"
    return (
        line
        if len(line) <= WIDTH
        else "\n".join([f"{index.name} = [", *(f"    {key}," for key in keys), "]"])
    )


def _table(parameter: Parameter, program: FloatProgram) -> str:
    values, about = values_over(parameter, parameter.over), f"# {parameter.meaning.capitalize()}."
    if values.unlimited is not None:
        about += " None means no limit."
    if parameter.over is None:
        return f"{about}\n{parameter.name} = {literal(values[0])}"
    entries, omits_zeros = zip(_keys(parameter.over, program), values, strict=True), is_sparse(parameter)
    rows = (f"    {key}: {literal(number)}," for key, number in entries if number or not omits_zeros)
    about += " It is 0 where it is not given." if omits_zeros else ""
    return "\n".join([about, f"{parameter.name} = {{", *rows, "}"])


def _keys(index: Index, program: FloatProgram) -> list[str]:
    """A member of a product is a pair, though its second part may be a tuple."""
    keys, universe = program.names.keys_of(index), index.universe
    is_nested = universe.is_product and bool(universe.factors[1].parts)
    return [_quoted((key[0], key[1:]) if is_nested and isinstance(key, tuple) else key) for key in keys]


def _quoted(key: Hashable) -> str:
    if isinstance(key, tuple):
        return f"({', '.join(map(_quoted, key))})"
    text = repr(key)
    return f'"{text[1:-1]}"' if isinstance(key, str) and '"' not in key else text
