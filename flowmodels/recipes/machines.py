"""Scheduling on unrelated machines: a flow with gains, then rounded to whole jobs.

A machine has T hours, and an hour on it does 1/time of a job. Every job is done by T exactly when the
maximum flow is the number of jobs. That flow may split jobs, so it is rounded by a matching, which adds
to each machine less than one of the jobs it had a share in.
"""

import math
from bisect import bisect_left
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, ratio, show
from flowmodels.core.result import Result
from flowmodels.recipes import inputs
from flowmodels.recipes.answer import Answer, comma_list, flows_between, optimum, source_to_sink
from flowmodels.recipes.nodes import SINK, SOURCE, nodes_for
from flowmodels.recipes.pairing import matching
from flowmodels.recipes.prices import with_marginal_gains

# By job and machine.
Table = Mapping[tuple[Hashable, Hashable], Number]


@dataclass(frozen=True, eq=False)
class Schedule(Answer):
    """A schedule of whole jobs, and a bound on how much better any other can be.

    Attributes
    ----------
    machine_of
        Maps each job to its machine.
    loads
        Maps each machine to the time at which it finishes.
    makespan
        The time at which the last machine finishes. It is at most twice `lower_bound`.
    lower_bound
        No schedule of whole jobs finishes before this.
    shares
        Maps `(job, machine)` to a share of the job. This schedule splits jobs, and finishes at `lower_bound`.
    """

    machine_of: dict[Hashable, Hashable]
    loads: dict[Hashable, Number]
    makespan: Number
    lower_bound: Number
    shares: dict[tuple[Hashable, Hashable], Number]

    def _lines(self) -> Iterator[str]:
        yield f"With whole jobs, this schedule finishes at {show(self.makespan)}."
        split = dict.fromkeys(job for (job, _), share in self.shares.items() if share < 1)
        if split:
            yield f"The linear program finishes at {show(self.lower_bound)} by splitting {comma_list(split)}."
            yield "No schedule of whole jobs finishes before that, and rounding at most doubles it."
        else:
            yield "The linear program splits no job, so no schedule of whole jobs finishes sooner."
        for machine, load in self.loads.items():
            jobs = (job for job, chosen in self.machine_of.items() if chosen == machine)
            yield f"  {machine}, until {show(load)}: {comma_list(jobs)}"


def scheduling(times: Any) -> Schedule:
    """A schedule of jobs on machines that takes at most twice as long as the best one.

    Finding the best one is NP-hard.

    Parameters
    ----------
    times
        A table such as `{job: {machine: time}}`. Leave a gap where a machine cannot do a job.

    Returns
    -------
    Schedule
        It has the `machine_of` each job, the `makespan` and a `lower_bound`.

    Raises
    ------
    InputError
        If there are no jobs, no machine can do some job, or a time is not above 0.

    Examples
    --------
    >>> import flowmodels as fm
    >>> shop = fm.recipes.scheduling({job: {"lathe": 2, "mill": 2} for job in "abc"})
    >>> shop.lower_bound, shop.makespan
    (3, 4)
    """
    table = {
        (job, machine): inputs.positive(time, f"the time of {job} on {machine}")
        for (job, machine), time in inputs.cells(times, "times").items()
    }
    jobs = dict.fromkeys(job for job, _ in table)
    for job, row in inputs.entries(times, "times"):
        if job not in jobs and job not in table and row is not None:
            raise InputError(f"no machine can do the job {job}")
    if not jobs:
        raise InputError("there are no jobs to schedule")
    deadline, result = _earliest(table, len(jobs))
    hours = flows_between(result, "machine", "job")
    shares: dict[Any, Number] = {
        (job, machine): ratio(spent, table[job, machine]) for (machine, job), spent in hours.items()
    }
    chosen = _rebalanced(_rounded(shares, table), table)
    loads = _loads(chosen, table)
    machine_of = {job: chosen[job] for job in jobs}
    return Schedule(with_marginal_gains(result), machine_of, loads, max(loads.values()), deadline, shares)


def _earliest(table: Table, job_count: int) -> tuple[Number, Result]:
    """The least deadline that split jobs can meet, each on machines that could do all of it by then."""
    times = sorted(set(table.values()))
    first = bisect_left(times, True, key=lambda time: optimum(_work_done(table, time, time)) == job_count)
    ceiling = times[first] if first < len(times) else math.inf
    # Between two neighbouring times the arcs stay the same, and the work done is concave in the deadline.
    # So Newton's method, with the machines' prices for slope, climbs to the exact answer from below.
    deadline = longest = times[max(first - 1, 0)]
    while deadline < ceiling:
        result = _work_done(table, deadline, longest)
        if (undone := job_count - optimum(result)) == 0:
            return deadline, result
        assert result.prices is not None
        slope = sum(max(result.prices[arc.head], 0) for arc in result.network.arcs if arc.tail == SOURCE)
        deadline = exact(deadline + ratio(undone, slope)) if slope else ceiling
    return ceiling, _work_done(table, ceiling, ceiling)


def _work_done(table: Table, deadline: Number, longest: Number) -> Result:
    jobs = nodes_for("job", (job for job, _ in table))
    machines = nodes_for("machine", (machine for _, machine in table))
    arcs = [Arc(SOURCE, machine, deadline) for machine in machines.values()]
    arcs += [
        Arc(machines[machine], jobs[job], math.inf, gain=ratio(1, time))
        for (job, machine), time in table.items()
        if time <= longest
    ]
    return source_to_sink([*arcs, *(Arc(job, SINK, 1) for job in jobs.values())])


def _rounded(shares: Table, table: Table) -> dict[Hashable, Hashable]:
    """Each machine's shares, longest job first, fill slots of one job each; jobs are then matched to slots.

    A job in one slot is no longer than the average of the slot before, so only the first slot adds time.
    """
    filled: dict[Hashable, Number] = {}
    allowed = []
    for job, machine in sorted(shares, key=table.__getitem__, reverse=True):
        start = filled.get(machine, 0)
        filled[machine] = start + shares[job, machine]
        allowed += [(job, (machine, slot)) for slot in range(math.floor(start), math.ceil(filled[machine]))]
    slots: dict[Hashable, Any] = matching(allowed).pairs
    return {job: machine for job, (machine, _) in slots.items()}


def _rebalanced(chosen: dict[Hashable, Hashable], table: Table) -> dict[Hashable, Hashable]:
    """Moves jobs off the busiest machine while they would finish sooner elsewhere, which keeps the bound."""
    while True:
        loads = _loads(chosen, table)
        busiest = max(loads, key=loads.__getitem__)
        moves = {
            (job, machine): loads[machine] + time
            for (job, machine), time in table.items()
            if chosen[job] == busiest and loads[machine] + time < loads[busiest]
        }
        if not moves:
            return chosen
        job, machine = min(moves, key=moves.__getitem__)
        chosen = {**chosen, job: machine}


def _loads(chosen: Mapping[Hashable, Hashable], table: Table) -> dict[Hashable, Number]:
    loads: dict[Hashable, Number] = {machine: 0 for _, machine in table}
    for job, machine in chosen.items():
        loads[machine] = exact(loads[machine] + table[job, machine])
    return loads
