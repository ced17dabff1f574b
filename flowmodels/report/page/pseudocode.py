"""Each algorithm in a few lines, for the player, and the line that each step belongs to.

After `#`, a line lists its steps: a kind of step, or `kind:start`, where `start` begins the step's text or
names its phase. The longest match wins. A line that begins with `?` is shown only if a step belongs to it.
"""

from collections.abc import Sequence
from textwrap import dedent

from combinatorial.steps import Step

_ENDS = "?do what follows once for each end of the uncertain data  # phase:scenario\n"


def _two_phase(loop: str) -> str:
    return f"""
        ?put the first flow on the arcs  # phase:start
        ?make the flow feasible, by running the lines below from a new s′ to a new t′  # phase:feasibility
        ?if that fails, stop: no flow meets the bounds  # result:Infeasible
        start from a feasible flow, which may be zero  # phase
        ?to decrease it, let s and t change places below  # phase:Decrease
        ?if a path from s to t has no limit, stop: there is no optimum  # result:Unbounded{loop.rstrip()}
        the nodes that s still reaches are one side of the cut  # cut
        return the flow, whose value equals the cut's  # result
    """


def _paths(choice: str) -> str:
    return _two_phase(f"""
        while the residual network has a path from s to t:
            take {choice}, and send its bottleneck along it  # path
    """)


def _preflows(choice: str, labels: str = "its distance to t") -> str:
    return _two_phase(f"""
        fill every arc out of s; label s with n, and each other node with {labels}  # label, push:first
        while an inner node has an excess:
            let v be {choice}
            if a residual arc from v goes down by one label:
                push along it as much of the excess as fits  # push
            else relabel v to 1 + the lowest label of its residual neighbours  # relabel
    """)


_TABLE = """
        write down the table, with M in each forbidden cell  # phase:table
        ?to maximise, subtract each profit from the largest  # phase:maximise
        ?add a dummy, so that the totals are equal  # phase:dummy"""
_BEST = """
        ?if a forbidden cell is still used, there is no solution  # result:Infeasible
        return the allocation, with its total in the first table  # result
    """


def _allocating(choice: str) -> str:
    return f"""{_TABLE}
        while some supply is left:
            give {choice} as much as its row and column have left  # push
        return the allocation, which need not be the best  # result
    """


def _gains(send: str) -> str:
    return f"""
        ?put the first flow on the arcs  # phase:start
        ?fill the shortages, then pass on the surpluses, each by a maximum flow  # phase:feasibility
        ?if that fails, stop: no flow meets the bounds  # result:Infeasible
        send flow round each cycle that generates flow  # cycle
        repeat:
            label each node with μ, the highest gain of a residual path to t  # label
            if no source or excess has a label, leave the loop
            {send}  # path, push, relabel
        take back the flow that does not reach t  # retreat, cycle:Generate
        return the flow; the labels prove it  # result
    """


def _labelling(subtraction: str) -> str:
    return f"""
        let the residuals be the fuzzy capacities  # matrix:Step 1
        repeat:
            label the source, and start from it  # phase
            until the sink has a label:
                label the neighbour whose residual ranks highest, and go there  # label
                if there is none, step back; at the source, leave both loops  # retreat
            send the path's residual of least rank, by {subtraction} subtraction  # path
        return the sum of the paths' flows  # matrix, result
    """


def _cheapest(loop: str) -> str:
    return f"""
        put the first flow on the arcs  # phase{loop.rstrip()}
        ?a cycle of negative cost has no limit: only ask whether a flow exists  # cycle
        return the flow, or the reason why there is no cheapest one  # result
    """


_PATH_REDUCTION = """
        ?take every capacity at its largest  # phase:Solve
        write the capacities as a matrix  # matrix:Step 1
        while the source's row has an entry:
            follow the largest entries to the sink, and send the least of them  # path
            at a dead end, step back  # retreat
            subtract the path, and remove empty rows and columns  # matrix
            if the path's first arc is not yet full, start with it again  # phase:Step 11
        add up the paths  # result:Step 13
        look for a cut among their saturated arcs  # cut:Theorem"""

PSEUDOCODE = {
    "augmenting-path": _paths("the first that a depth-first search finds"),
    "edmonds-karp": _paths("one with the fewest arcs"),
    "ford-fulkerson": _two_phase("""
        repeat:
            from s, label each node that flow can reach with its predecessor and the amount  # label
            if t has no label, leave the loop
            follow the labels back from t, and send t's amount along that path  # path
    """),
    "gabow-scaling": _two_phase("""
        for each power of two Δ, from the largest capacity down:
            round the capacities down to multiples of Δ  # scale
            while there is a residual path from s to t, send its bottleneck  # path
    """),
    "capacity-scaling": _two_phase("""
        for each power of two Δ, from the largest capacity down:
            use only residual arcs with a residual capacity of at least Δ  # scale
            while they hold a path from s to t, send its bottleneck  # path
    """),
    "shortest-augmenting-path": _two_phase("""
        label each node with d, its distance to t  # label:Exact
        while d(s) < n, advance from s along arcs that go down by one label:
            at t, send the path's bottleneck, and start again from s  # path
            at a dead end, raise its label, and step back  # retreat
            if no other node had that label, leave the loop  # label
    """),
    "dinic": _two_phase("""
        repeat:
            sort the nodes into layers by their residual distance from s  # label
            if no layer holds t, leave the loop
            while a path goes from layer to layer to t, send its bottleneck  # path
    """),
    "layered": _two_phase("""
        repeat:
            label each node with its distance to t; if s has none, leave the loop  # label
            until s is blocked, advance along arcs that go down by one label:
                at t, send the path's bottleneck, and start again from s  # path
                at a dead end, block the node, and step back  # retreat
    """),
    "preflow-generic": _preflows("any such node, and keep it until its excess is gone", "0"),
    "preflow-fifo": _preflows("the first in their queue; a relabelled node goes to the back"),
    "preflow-highest": _preflows("one with the highest label"),
    "preflow-scaling": _two_phase("""
        fill every arc out of s; label s with n, the others with their distance to t  # label, push:first
        for each power of two Δ, from the largest excess down:  # scale
            while a node has an excess above Δ/2, let v be the one with the lowest label:
                if a residual arc from v goes down by one label:
                    push along it, keeping every excess within Δ  # push
                else relabel v to 1 + the lowest label of its residual neighbours  # relabel
    """),
    "pseudoflow": _two_phase("""
        fill the arcs out of s and into t; each node is a tree, with a label  # label, push:first
        while a tree with an excess can reach a deficit, take the one with the highest label:
            if a residual arc from it goes down by one label, merge along it  # merge
                push the excess towards the new root  # push
                split the tree at each arc that cannot take it all  # split
            else raise its labels  # relabel, label:The labels
        return what is left over to s and t, by more pushes
    """),
    "maxmin": """
        exchange s and t, and maximum and minimum  # phase:reversal
        find a feasible flow, and start from it  # phase
        solve that problem by the inner method  # path, label, retreat, push, relabel, scale, merge, split
        read off the cut: first for that problem, then for the one asked  # cut
        return the same flow, whose value only changes its sign  # result
    """,
    "path-reduction": f"""{_PATH_REDUCTION}
        ?replay the paths: the arc that limits the upper flow gives the lower one  # result:Replay
        ?if a path has no limit, there is no maximum  # result
    """,
    "path-reduction-repaired": f"""{_PATH_REDUCTION}
        start again from that flow  # phase
        while the residual network has a path from s to t, send its bottleneck  # path:Augmenting
        return the flow and its cut  # cut, result
    """,
    "kumar-kaur": _labelling("non-negative"),
    "kumar-2009": _labelling("ordinary"),
    "route-merging": """
        give each link a forward and a reverse capacity  # phase:The network
        while a series, parallel, factorisation, triangle or kite rule applies:
            merge its routes into one link  # merge
        if more than one link is left, solve that core by Dinic's algorithm  # phase
        for each merge, last first:  # phase:Undo
            share the link's flow among the routes that it replaced  # split
        return the flow  # result
    """,
    "gain-preflow": _gains("fill all the paths of that gain at once, by preflow-push"),
    "gain-paths": _gains("send as much as fits along one path of that gain"),
    "gain-path-sum": """
        for each path from s to t:
            multiply its first capacity by its gain  # path
        return the sum, which is only an estimate  # result
    """,
    "successive-shortest-path": _cheapest("""
        ?set first potentials, and fill each arc of negative reduced cost  # label
        while an excess can reach a deficit in the residual network:
            send what fits along a cheapest such path, and update the potentials  # path
    """),
    "cycle-cancelling": _cheapest("""
        ?make it feasible: ignoring costs, send each excess along a path to a deficit  # path
        while the residual network has a cycle of negative cost:
            take one with the lowest cost per arc, and send what fits round it  # cycle:Negative cycle
        ?find potentials with which no reduced cost is negative  # label
    """),
    "dijkstra": """
        give s the temporary label 0, and every other node ∞  # phase
        while some temporary label is finite:
            make the least such label permanent (*), and update the labels of its neighbours  # label
        follow the predecessors back to s  # result
    """,
    "bellman-ford": """
        give s the label 0, and every other node ∞  # phase
        repeat until no label changes:
            for each arc (i, j), lower j's label if i's label from the last pass + length is less  # label
            ?if pass n still lowers a label, the predecessors form a negative cycle  # cycle
            ?if no route to t can pass through the cycle, begin again without it  # retreat
        ?a route can pass through the cycle, so there is no shortest one  # result:Unbounded
        follow the predecessors back to s  # result
    """,
    "critical-path": """
        for each node, after all that come before it:
            its early time is the time at which the last of those can end  # label:Forward
        for each node, in the opposite order:
            its late time is the latest that delays nothing after it  # label:Backward
        work out each activity's total float and free float  # matrix
        the activities with no total float are critical  # result
    """,
    "north-west": _allocating("the top left open cell"),
    "least-cost": _allocating("the cheapest open cell"),
    "vogel": _allocating("the cheapest cell of the line whose two least open costs differ most"),
    "modi": f"""{_TABLE}
        find a first allocation, or take the given one  # push, phase:start
        ?while the occupied cells form a loop, empty one of its corners  # cycle
        add zeros until m + n − 1 cells are occupied  # phase:basis
        repeat:
            find u and v, and each empty cell's index, cost − u − v; stop if none is negative  # label
            move θ round the loop of the most negative one; an emptied cell leaves  # pivot{_BEST}""",
    "hungarian": f"""{_TABLE}
        subtract from each row its least entry  # matrix:row
        subtract from each column its least entry  # matrix:column
        repeat:
            cover the zeros with the fewest lines; stop if that takes n  # cut
            subtract the least uncovered entry from each uncovered one; add it where lines cross  # relabel
        choose one zero in each row and column  # label{_BEST}""",
    "network-simplex": _cheapest("""
        take a spanning tree, with potentials that give its arcs reduced cost 0  # label
        while a residual arc has a negative reduced cost:
            it enters the tree: send flow round its cycle, and the bottleneck arc leaves  # pivot
    """),
}


def pseudocode(method: str, steps: Sequence[Step]) -> tuple[list[str], list[int | None]]:
    """The method's lines, and for each step the position of its line."""
    if method not in PSEUDOCODE:
        return [], [None] * len(steps)
    written = (_ENDS + dedent(PSEUDOCODE[method]).strip("\n")).rstrip().split("\n")
    lines = [line.partition("  # ") for line in written]
    line_of = {tag: place for place, (_, _, tags) in enumerate(lines) if tags for tag in tags.split(", ")}
    marked: list[int | None] = []
    is_first = True
    for step in steps:
        # What comes between the start of a phase and its first labels is `kind:first`.
        is_first = step.kind == "phase" or (is_first and step.kind != "label")
        names = (step.text, step.details.get("phase", ""), "first" if is_first else "")
        tags = [tag for tag in line_of if any(f"{step.kind}:{name}".startswith(tag) for name in names)]
        marked.append(line_of[max(tags, key=len)] if tags else None)
    kept = [place for place, (text, _, _) in enumerate(lines) if text[0] != "?" or place in marked]
    shown = [lines[place][0].removeprefix("?") for place in kept]
    return shown, [None if place is None else kept.index(place) for place in marked]
