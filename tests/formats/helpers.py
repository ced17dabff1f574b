"""Random networks, damaged files, and short ways to look at a network."""

import io
import math
from fractions import Fraction

import openpyxl

from flowmodels import FREE, Arc, AtLeast, AtMost, Between, Network

AWKWARD_NAMES = [
    *("=1+1", "'=1+1", "+x", "-", "-5", "@sum", "#1", "# note", "#REF!", "%", "//", "'", "''", "---", "___"),
    *("01", "1", "1.0", "1e3", "NA", "nan", "inf", "true", "null", "1,200", "(1, 2)", "[4", "<b>&amp;"),
    *("from", "to", "capacity", "node", "total", "source", "x", "sep=;", "p max 1 1", "```", "_x0041_"),
    *(
        "a,b",
        "a;b",
        "a\tb",
        "a|b",
        'say "hi"',
        '"',
        "two\nlines",
        "São Paulo",
        "東京",
        "🚰",
        "\x1b[31m",
        "a\\",
    ),
]


def triples(network):
    return [(arc.tail, arc.head, arc.capacity) for arc in network.arcs]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def random_number(random):
    return random.choice(
        [
            random.randint(0, 9),
            Fraction(random.randint(1, 9999), 1000),
            Fraction(random.randint(1, 50), random.randint(1, 12)),
            10**25 + random.randint(0, 9),
            Fraction(1, 10**30),
        ]
    )


def random_bound(random):
    numbers = sorted(random_number(random) for _ in range(random.choice([1, 1, 1, 2, 3, 4])))
    return random.choice([numbers[0], numbers[0], math.inf]) if len(numbers) == 1 else numbers


def random_network(random):
    """Each feature is there or not, so that files with and without its column are met."""

    def sometimes(make, otherwise):
        return make if random.random() < 0.4 else lambda: otherwise

    nodes = random.sample(AWKWARD_NAMES, random.randint(2, 6))
    gain = sometimes(lambda: random_number(random) + Fraction(1, 8), 1)
    cost = sometimes(lambda: random_number(random) * random.choice([1, -1]), 0)
    lower = sometimes(lambda: random.choice([0, [0, 1], (0, 1, 2)]), 0)
    some_nodes = [sometimes(lambda: random.sample(nodes, random.randint(1, 2)), []) for _ in range(7)]
    listed, supplied, limited, zones, placed, sources, sinks = (choose() for choose in some_nodes)
    arcs = [
        Arc(*random.choices(nodes, k=2), random_bound(random), lower=lower(), gain=gain(), cost=cost())
        for _ in range(random.randint(1, 5))
    ]
    return Network(
        arcs,
        nodes=[*listed, *supplied, *limited, *zones, *placed, *sources, *sinks],
        supply={node: random_number(random) * random.choice([1, -1]) for node in supplied},
        node_capacity={node: random_bound(random) for node in limited},
        zones=zones,
        positions={node: (random.uniform(-9, 9), 1.125) for node in placed},
        source=sources,
        sink=sinks,
        problem=random.choice([None, None, "min-cost", "min-flow"]),
    )


def random_supply(random):
    low, high = sorted(random_number(random) * random.choice([1, 1, -1]) for _ in range(2))
    ranges = [
        Between(low, high),
        AtMost(abs(high)),
        AtLeast(low),
        Between(-math.inf, high),
        Between(0, 0),
        FREE,
    ]
    supply = random.choice([low, low, high, *ranges])
    return random.choice([supply, -supply])


def random_model(random, names=AWKWARD_NAMES):
    """A network with what only version 2 of the JSON format holds, each feature there or not."""

    def sometimes(make, otherwise):
        return (lambda: random.choice([make(), otherwise])) if random.random() < 0.5 else lambda: otherwise

    def supplies():
        return {node: random_supply(random) for node in random.sample(nodes, random.randint(0, 2))}

    nodes = random.sample(names, random.randint(2, 6))
    goods = random.sample([*names, "t", "$", "a: b", "p → x"], random.choice([0, 0, 1, 2, 3]))
    own_costs, is_signed = goods and random.random() < 0.6, random.random() < 0.3
    gain = sometimes(lambda: random_number(random) + Fraction(1, 8), 1)
    fixed, least, cost = (sometimes(lambda: random_number(random), 0) for _ in range(3))
    end, arcs = sometimes(lambda: "head", "tail"), []
    for _ in range(random.randint(1, 5)):
        numbers = (
            {"lower": -random_number(random)}
            if is_signed
            else {"fixed_cost": fixed(), "min_if_used": least()}
        )
        numbers |= {"gain": gain(), "cost": {good: cost() for good in goods} if own_costs else cost()}
        arcs.append(Arc(*random.choices(nodes, k=2), random_bound(random), bounds_at=end(), **numbers))
    return Network(
        arcs,
        nodes=nodes,
        supply=random.choice([0, supplies(), supplies()]),
        commodities={good: supplies() for good in goods},
        problem=random.choice([None, "min-cost", "circulation"]),
        allow=random.choice([None, None, "surplus", "shortage"]),
        amount=random.choice([None, None, 0, random_number(random)]),
        maximize=random.random() < 0.3,
    )


def check_same_question(again, network):
    assert again == network
    assert again.arcs == network.arcs
    asked = ("problem", "allow", "amount", "maximize", "states_supplies", "positions")
    assert [getattr(again, key) for key in asked] == [getattr(network, key) for key in asked]


_SPLINTERS = [
    *(bytes([letter]) for letter in b"\0\t\n\r \"'#%(),-./01:;<=>[\\]ae{|}~\xff"),
    *(
        b"inf",
        b"nan",
        b"1e999",
        b"1e-999",
        b"1/0",
        b"9" * 30,
        b"null",
        b"true",
        b"[]",
        b"{}",
        b"\xc2\xa0",
        b"\n\n",
    ),
    *(
        b"\xef\xbb\xbf",
        b"\\ud800",
        b"\xc2\xb2",
        b"\xd9\xa3",
        b"[1,2]",
        b"-inf",
        b"from",
        b"node",
        b"1,200",
        b"total",
    ),
]


def mangled(random, data):
    """With a few bytes changed, or lines moved, copied and lost."""
    for _ in range(random.choice([1, 1, 2, 4])):
        start = random.randrange(len(data) + 1)
        stop = start + random.choice([0, 0, 1, 1, 2, 5, 20])
        lines = data.splitlines(keepends=True) or [b""]
        line = random.randrange(len(lines))
        data = random.choice(
            [
                *[data[:start] + random.choice(_SPLINTERS) + data[stop:]] * 6,
                data[:start] + data[stop:],
                data[:start],
                b"".join([*lines[:line], random.choice(lines), *lines[line:]]),
                b"".join([*lines[:line], *lines[line + 1 :]]),
            ]
        )
    return data
