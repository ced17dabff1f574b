"""Adds up the paths of an answer. A path may cross an arc backwards and undo flow, as augmenting paths do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, pairwise

from flowmodels.core.numbers import Number, ratio, show
from flowmodels.validation.answers.claims import Entry, Finding, Mistake
from flowmodels.validation.answers.judging.flows import Flow, FlowSheet, Load, errors_of
from flowmodels.validation.answers.names import Names, Pair
from flowmodels.validation.answers.rounding import agree


class PathSum:
    """The `flow` that the paths make, and `findings` on what else is said about each.

    Where the flow is to be made small, a path `may_decrease` it, by a negative amount.
    """

    def __init__(
        self, paths: Sequence[Entry], names: Names, tolerance: Number, *, may_decrease: bool = False
    ) -> None:
        self._names, self._network, self._sheet = names, names.network, FlowSheet(names)
        self._totals: dict[Pair, Load] = defaultdict(lambda: Load(0))
        self._delivered = Load(0)
        self._tolerance, self._may_decrease = tolerance, may_decrease
        self._bounds, self._gain_and_cost = cache(self._joint_bounds), cache(self._joint_gain_and_cost)
        self.findings: list[Finding] = []
        # The first path that did not fit when it was used, though a later one may have made up for that.
        self.overload: Finding | None = None
        errors = errors_of([path.amount for path in paths], names.network, tolerance)
        for path, error in zip(paths, errors, strict=True):
            faults = [*self._residual_faults(path), *self._add(path, error), *self._later_faults(path)]
            self.findings += [Finding("wrong", f"on the path {path.name}, {fault}") for fault in faults]
            self.overload = self.overload or next(self._overloads(path), None)
        self._cancel_opposites()
        for pair, load in self._totals.items():
            self._sheet.spread(names.between[pair], load)
        self.flow = self._sheet.flow()

    def _add(self, path: Entry, error: Number) -> Iterator[str]:
        if path.arcs and len(path.arcs) != len(path.nodes) - 1:
            raise Mistake(f"a path of {len(path.nodes)} nodes lists {len(path.arcs)} arcs")
        if path.amount + error < 0 and not self._may_decrease:
            raise Mistake(f"the path {path.name} carries the negative amount {show(path.amount)}")
        share: Number = 1
        cost: Number = 0
        for place, nodes in enumerate(pairwise(path.nodes)):
            hop = self._names.pair(nodes)
            arc = path.arcs[place] if path.arcs else None
            pair, arcs = self._crossed(hop, arc)
            gain, unit_cost = self._gain_and_cost(pair, arc)
            entering = share if pair == hop else -ratio(share, gain)
            share = share * gain if pair == hop else -entering
            cost += entering * unit_cost
            load = Load(path.amount * entering, error * max(entering, -entering))
            if path.arcs:
                self._sheet.add(arcs[0], load)
            else:
                self._totals[pair] = _sum(self._totals[pair], load)
        delivered = Load(path.amount * share, error * share)
        self._delivered = _sum(self._delivered, Load(0) if path.nodes[0] == path.nodes[-1] else delivered)
        true = {
            "delivered": ("the amount delivered", [delivered]),
            "total": ("the total so far", [self._delivered]),
            "cost": ("the cost", [Load(cost), Load(cost * path.amount, error * max(cost, -cost))]),
            "total cost": ("the cost", [Load(cost * path.amount, error * max(cost, -cost))]),
        }
        for field, (words, options) in true.items():
            said = path.facts.get(field)
            if said is not None and not any(
                agree(said, x.amount, x.error + self._tolerance) for x in options
            ):
                yield f"{words} is {show(options[0].amount)}, not {show(said)}"

    def _joint_bounds(self, pair: Pair) -> list[Number]:
        """The lower bound and the capacity of the arcs from one node to another, together."""
        arcs = self._names.between.get(pair, ())
        return [sum(bounds[arc] for arc in arcs) for bounds in (self._sheet.lower, self._sheet.capacity)]

    def _joint_gain_and_cost(self, pair: Pair, only: int | None) -> tuple[Number, Number]:
        arcs = self._names.between[pair] if only is None else [only]
        return self._sheet.common_gain(arcs), self._network.cost[min(arcs, key=self._sheet.cost.__getitem__)]

    def _crossed(self, hop: Pair, arc: int | None) -> tuple[Pair, list[int]]:
        """The ends and the positions of the arcs that a hop runs along or against."""
        names = self._names
        if arc is None:
            if hop in names.between and names.is_signed(hop[::-1]):
                self._sheet.doubt = f"two arcs can carry {names.text(hop)}; give the flow on each arc instead"
            pair = hop[::-1] if hop not in names.between and hop[::-1] in names.between else hop
            return pair, names.joining(pair)
        if (pair := names.ends(arc)) not in (hop, hop[::-1]):
            raise Mistake(f"arc {arc} is {names.text(pair)}, not {names.text(hop)}")
        return pair, [arc]

    def _residuals(self, hop: Pair) -> tuple[Load, Load, Load]:
        """So far: with what can be undone on opposite arcs, without that, and that alone."""
        there, back = (self._totals.get(pair, Load(0)) for pair in (hop, hop[::-1]))
        spare = Load(self._bounds(hop)[1] - there.amount, there.error)
        undone = Load(back.amount - self._bounds(hop[::-1])[0], back.error)
        return (
            _sum(spare, undone),
            spare if hop in self._names.between else undone,
            undone if undone.amount else spare,
        )

    def _is_one_of(self, said: Number, options: Sequence[Load]) -> bool:
        return any(agree(said, option.amount, option.error + self._tolerance) for option in options)

    def _residual_faults(self, path: Entry) -> Iterator[str]:
        """The working may mean any one of several parallel arcs."""
        for said, nodes in zip(path.facts.get("residuals", ()), pairwise(path.nodes), strict=False):
            hop = self._names.pair(nodes)
            options, arcs = self._residuals(hop), self._crossed(hop, None)[1]
            if not self._is_one_of(said, options) and (len(arcs) == 1 or said > options[0].amount):
                arc, true = self._names.text(hop), options[0].amount
                yield f"the residual capacity of {arc} is {show(true)}, not {show(said)}"

    def _overloads(self, path: Entry) -> Iterator[Finding]:
        for hop in () if path.arcs else map(self._names.pair, pairwise(path.nodes)):
            spare, back = self._residuals(hop)[1], self._totals.get(hop[::-1], Load(0))
            if hop in self._names.between and spare.amount + max(back.amount, 0) < -spare.error - back.error:
                yield Finding(
                    "invalid",
                    f"the path {path.name} puts more on {self._names.text(hop)} than its capacity allows",
                )

    def _later_faults(self, path: Entry) -> Iterator[str]:
        for arc in path.facts.get("after", ()):
            hop = self._names.pair(arc.nodes)
            self._crossed(hop, None)
            true = {"flow": [self._totals.get(hop, Load(0))], "capacity": [Load(self._bounds(hop)[1])]}
            for field, said in arc.facts.items():
                options = true.get(field) or self._residuals(hop)
                if not self._is_one_of(0 if field == "saturated" else said, options):
                    what = field if field in true else "residual capacity"
                    yield f"the {what} of {arc.name} is {show(options[0].amount)} after this step"

    def _cancel_opposites(self) -> None:
        """Beside an opposite arc, a hop may have meant undoing: so it did, as far as that is possible."""
        net, totals = self._network, self._totals
        for pair in totals:
            both = (pair, pair[::-1])
            if pair[0] >= pair[1] or both[1] not in totals:
                continue
            sides = [self._names.between[side] for side in both]
            if any(
                net.gain[arc] != 1 or self._sheet.cost[arc] < 0 or net.min_if_used[arc]
                for arc in chain(*sides)
            ):
                continue
            spare = min(totals[side].amount - max(self._bounds(side)[0], 0) for side in both)
            error = sum(totals[side].error for side in both)
            for side in both:
                totals[side] = Load(totals[side].amount - max(spare, 0), error)


def _sum(first: Load, second: Load) -> Load:
    return Load(first.amount + second.amount, first.error + second.error)


def disagreement(paths: Flow, rows: Flow, names: Names) -> str | None:
    """Between two statements of one flow. Either may leave out flow that only goes round in circles."""
    totals, errors = dict[Pair, tuple[Number, Number]](), (paths.error + rows.error).tolist()
    amounts = [flow.amounts.tolist() for flow in (paths, rows)]
    for pair, arcs in names.between.items():
        totals[pair] = sum(amounts[0][arc] for arc in arcs), sum(amounts[1][arc] for arc in arcs)
    differing: dict[bool, Pair] = {}
    for pair, (by_paths, by_rows) in totals.items():
        back = totals.get(pair[::-1], (0, 0)) if pair[0] != pair[1] else (0, 0)
        gap = max(by_paths - back[0], 0) - max(by_rows - back[1], 0)
        if max(gap, -gap) > sum(
            errors[arc] for side in (pair, pair[::-1]) for arc in names.between.get(side, ())
        ):
            differing.setdefault(gap > 0, pair)
    if len(differing) < 2:
        return None
    by_paths, by_rows = totals[differing[True]]
    arc = names.text(differing[True])
    return f"the paths put {show(by_paths)} on {arc}, but its flow is given as {show(by_rows)}"
