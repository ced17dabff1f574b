"""The pivots of the parametric dual network simplex method, with or without gains.

Bounds are lines in a parameter t, and so is each flow while the basis stays. As t rises, the first flow to
meet a bound goes on along that bound. If its arc was in the basis, prices move until another can replace it.

A basis gives every node one arc, its `pred`. Following these leads to the root, which is the last node, or
round a cycle whose gain is not 1. An arc outside the basis lies on a bound, unless its reduced cost is 0.

The same code runs compiled on floats that hold whole numbers, and in Python on fractions. That is why its
parts are nested in one function. A line takes two entries: its value at t = 0, and its slope. The `side` of
a lower bound is 0, and that of an upper bound 1.
"""

from math import inf
from typing import Any

from combinatorial.kernels.arrays import Array
from combinatorial.kernels.jit import kernel

# The entries of `run`. `MOVED`, `CHANGED`, `REPRICED` and `BELOW` count the entries in use of four lists.
STATE, HAS_GAINS, MOVED, CHANGED, REPRICED, BELOW, LEAVING, ENTERING, SIGN, STAMP, ROUND, WORK = range(12)
# The entries of `clock`. `RATIO` is how far the prices move in this pivot.
NOW, LAST_BEND, STOP, RATIO = range(4)
# The value bends, the parameter has reached its stop, or no flow is feasible further on.
WALKING, BENT, STOPPED, BLOCKED = range(4)


def advance(
    tails: Array, heads: Array, starts: Array, incident: Array, neighbours: Array,
    gain: Array, cost: Array, bounds: Array, is_limited: Array, lies_on: Array,
    flow: Array, price: Array, pred: Array, due: Array, due_side: Array, earliest: Array, left_in: Array,
    below: Array, weight: Array, mark: Array, path: Array, rate: Array, carried: Array,
    moved: Array, changed: Array, is_changed: Array, repriced: Array, is_repriced: Array,
    run: Array, clock: Array, budget: int,
) -> bool:  # fmt: skip
    """Pivot until the state is no longer `WALKING`. After `BENT`, the next call goes on."""
    root, count, one = len(pred) - 1, len(tails), gain[len(gain) - 1]

    def parent(v: Any) -> Any:
        return tails[pred[v]] + heads[pred[v]] - v

    def reduced_cost(arc: Any) -> Any:
        return cost[arc] + price[tails[arc]] - gain[arc] * price[heads[arc]]

    def schedule(arc: Any) -> None:
        """Note if the flow lies on a bound, and when it meets one. The first to do so wins `earliest`."""
        time, start, slope = inf, flow[2 * arc], flow[2 * arc + 1]
        for side in range(2):
            line = 2 * arc + side
            lies_on[line] = False
            if not is_limited[line]:
                continue
            closing = slope - bounds[2 * line + 1]
            if not closing:
                lies_on[line] = start == bounds[2 * line]
            elif (closing > 0) == (side == 1):
                meeting = (bounds[2 * line] - start) / closing
                if meeting < time:
                    time, due_side[arc] = meeting, side
        place = (count + arc) // 2 if time != due[arc] else 0
        due[arc] = time
        while place > 0:
            first, second = earliest[2 * place], earliest[2 * place + 1]
            if first > second:
                first, second = second, first
            winner = second if due[second] < due[first] else first
            if winner == earliest[place] and winner != arc:
                break
            earliest[place] = winner
            place //= 2

    def is_outside(v: Any) -> bool:
        """Whether the way up from `v` avoids the leaving arc. Nodes below that are marked −stamp."""
        stamp, top = run[STAMP], v
        while top != root and abs(mark[top]) != stamp:
            mark[top] = stamp
            top = parent(top)
        while mark[top] == -stamp and v != top:
            mark[v] = -stamp
            v = parent(v)
        return bool(mark[top] != -stamp)

    def response(arc: Any) -> Any:
        """How the reduced cost changes as the price of each node below rises by its weight."""
        stamp, tail, head = -run[STAMP], tails[arc], heads[arc]
        if mark[head] != stamp:
            return weight[tail]
        if mark[tail] != stamp:
            return -gain[arc] * weight[head]
        return weight[tail] - gain[arc] * weight[head]

    def search_below(leaving: Any, top: Any, may_hurry: bool) -> Any:
        """List and weigh the nodes that hang from `top`, but stop at an arc that can enter for nothing."""
        run[STAMP] += 1
        sign = 1 if (top == tails[leaving]) == (due_side[leaving] == 0) else -1
        stamp, size, done, found = -run[STAMP], 1, 0, -1
        below[0], weight[top], mark[top] = top, one, stamp
        while done < size and found < 0:
            v = below[done]
            done += 1
            run[WORK] += starts[v + 1] - starts[v]
            # Where gains make prices differ, a reduced cost of 0 is too rare to look for.
            hurries = may_hurry and not (run[HAS_GAINS] and price[v] and weight[v] != one)
            for place in range(starts[v], starts[v + 1]):
                arc, other = incident[place], neighbours[place]
                if pred[other] == arc and other != top:
                    weight[other] = weight[v] * gain[arc] if other == tails[arc] else weight[v] / gain[arc]
                    below[size], mark[other] = other, stamp
                    size += 1
                elif (
                    hurries
                    and mark[other] != stamp
                    and arc != pred[v]
                    and not lies_on[2 * arc + ((v == tails[arc]) != (sign > 0))]
                    and not reduced_cost(arc)
                    and is_outside(other)
                    and is_outside(parent(top))
                ):
                    found = arc
                    break
        run[BELOW] = size
        return found

    def cheapest_replacement(leaving: Any) -> Any:
        """The arc whose reduced cost reaches 0 first, or −1. The lowest of several is Bland's rule."""
        best, least, rises, stamp = -1, inf, run[SIGN] > 0, -run[STAMP]
        for position in range(run[BELOW]):
            v = below[position]
            for place in range(starts[v], starts[v + 1]):
                arc, other = incident[place], neighbours[place]
                is_tail = v == tails[arc]
                if mark[other] != stamp:
                    if lies_on[2 * arc + (is_tail != rises)]:
                        continue
                    if is_tail:
                        ratio = abs(cost[arc] + price[v] - gain[arc] * price[other]) / weight[v]
                    else:
                        ratio = abs((cost[arc] + price[other]) / gain[arc] - price[v]) / weight[v]
                elif not run[HAS_GAINS] or not is_tail or arc == pred[v] or arc == pred[other]:
                    continue
                else:
                    inner = weight[v] - gain[arc] * weight[other]
                    if not inner or lies_on[2 * arc + ((inner > 0) != rises)]:
                        continue
                    ratio = abs(reduced_cost(arc) / inner)
                if ratio <= least and arc != leaving and (ratio < least or arc < best):
                    best, least = arc, ratio
        clock[RATIO] = least
        return best

    def pass_on(v: Any, excess: Any, size: int) -> int:
        """Add to `rate` what takes an excess at `v` to the root or round a cycle. List its arcs in `path`."""
        run[STAMP] += 1
        last = root
        while v != root:
            if mark[v] == run[STAMP] and last == root:
                # All further laps together are like one lap with this much.
                last, excess = v, excess * carried[v] / (carried[v] - excess)
            elif v == last:
                break
            arc = pred[v]
            mark[v], carried[v], path[size] = run[STAMP], excess, arc
            size += 1
            if v == tails[arc]:
                rate[arc] += excess
                v, excess = heads[arc], excess * gain[arc]
            else:
                v, excess = tails[arc], excess / gain[arc]
                rate[arc] -= excess
        return size

    def put_on_bound(arc: Any, side: Any, entering: Any, amount: Any) -> None:
        """`amount` more on `entering`, which is outside the basis, makes one unit more on `arc`."""
        line = 2 * arc + side
        start, slope = bounds[2 * line] - flow[2 * arc], bounds[2 * line + 1] - flow[2 * arc + 1]
        path[0], rate[entering], size = entering, amount, 1
        for end in range(2):
            v = heads[entering] if end else tails[entering]
            size = pass_on(v, amount * gain[entering] if end else -amount, size)
        run[WORK] += size
        for position in range(size):
            other = path[position]
            if rate[other]:
                flow[2 * other] += rate[other] * start
                flow[2 * other + 1] += rate[other] * slope
                rate[other] = 0
                schedule(other)
                if not is_changed[other]:
                    is_changed[other], changed[run[CHANGED]] = True, other
                    run[CHANGED] += 1

    def reprice() -> None:
        step = -clock[RATIO] if run[SIGN] < 0 else clock[RATIO]
        for position in range(run[BELOW]):
            v = below[position]
            price[v] += step * weight[v]
            if not is_repriced[v]:
                is_repriced[v], repriced[run[REPRICED]] = True, v
                run[REPRICED] += 1

    def hang(v: Any, arc: Any) -> None:
        """Give `v` the entering arc, and each node from there to the top the arc of the node before it."""
        while True:
            above, former = parent(v), pred[v]
            pred[v] = arc
            if v == below[0]:
                break
            v, arc = above, former

    def choose_pivot(leaving: Any) -> None:
        top = tails[leaving] if pred[tails[leaving]] == leaving else heads[leaving]
        # An arc that leaves twice with no progress may be going in circles, which Bland's rule cannot.
        entering = search_below(leaving, top, left_in[leaving] != run[ROUND])
        left_in[leaving], clock[RATIO] = run[ROUND], 0
        run[SIGN] = 1 if (response(leaving) > 0) == (due_side[leaving] == 0) else -1
        run[ENTERING] = entering if entering >= 0 else cheapest_replacement(leaving)
        run[LEAVING] = leaving

    run[STATE], stop = WALKING, run[WORK] + budget
    while run[WORK] < stop:
        run[WORK] += 1
        arc, entering, amount, side, inside = run[LEAVING], run[ENTERING], one, 0, -1
        if arc >= 0:
            if entering < 0:
                run[STATE] = BLOCKED
                return True
            side, amount, run[LEAVING] = due_side[arc], -response(arc) / response(entering), -1
            inside = tails[entering] if mark[tails[entering]] == -run[STAMP] else heads[entering]
            if clock[RATIO]:
                reprice()
                run[ROUND] += 1
        elif run[MOVED]:
            run[MOVED] -= 1
            arc = entering = moved[run[MOVED]]
            schedule(arc)
            reduced = reduced_cost(arc)
            side = 1 if reduced < 0 else 0
            if not reduced or lies_on[2 * arc + side]:
                continue
        else:
            arc = entering = earliest[1]
            if not due[arc] < clock[STOP]:
                run[STATE] = STOPPED
                return True
            if due[arc] > clock[NOW]:
                clock[NOW] = due[arc]
                run[ROUND] += 1
            side = due_side[arc]
            if pred[tails[arc]] == arc or pred[heads[arc]] == arc:
                choose_pivot(arc)
                if clock[RATIO] and clock[NOW] > clock[LAST_BEND]:
                    run[STATE], clock[LAST_BEND] = BENT, clock[NOW]
                    return True
                continue
        put_on_bound(arc, side, entering, amount)
        if inside >= 0:
            hang(inside, entering)
    return False


advance_in_floats = kernel(advance)


@kernel
def first_basis(
    starts: Array,
    incident: Array,
    neighbours: Array,
    rank: Array,
    pred: Array,
    is_reached: Array,
    queue: Array,
) -> None:
    """Grow trees from the root, and then from each node that is left, by arcs of rank 0 before rank 1."""
    size = 0
    for first in range(len(pred) - 1, -1, -1):
        if is_reached[first]:
            continue
        queue[size], is_reached[first], done, done_again = first, True, size, size
        size += 1
        while done_again < size:
            if done < size:
                v, wanted = queue[done], 0
                done += 1
            else:
                v, wanted = queue[done_again], 1
                done_again += 1
            for place in range(starts[v], starts[v + 1]):
                other = neighbours[place]
                if rank[incident[place]] == wanted and not is_reached[other]:
                    pred[other], is_reached[other], queue[size] = incident[place], True, other
                    size += 1
