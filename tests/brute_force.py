"""The optima of a tiny shop, by trying every line, allocation and machine sequence.

Plain Python on exact fractions, sharing nothing with the decoders or the exact models.
"""

from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, permutations, product
from math import lcm, prod


def optimum(shop, objective="makespan"):
    """The least value of an objective, given by name or as weights by name."""
    weights = {objective: 1} if isinstance(objective, str) else objective
    return min(sum(w * values[name] for name, w in weights.items()) for values in outcomes(shop))


def optima(shop):
    """The least value of each objective."""
    rows = list(outcomes(shop))
    return {name: min(row[name] for row in rows) for name in rows[0]}


def plan_count(shop):
    """How many plans `outcomes` tries. It takes about a second for 10,000."""
    return sum(prod(map(len, choices)) for choices in _choices(shop))


def outcomes(shop):
    """The seven objective values of every feasible plan, each timed as early as it can be."""
    data = _Data(shop)
    for choices in _choices(shop):
        for stages in product(*choices):
            queues = [queue for stage in stages for queue in stage]
            if shop.permutation and _overtakes(queues):
                continue
            if (values := _values(shop, data, queues)) is not None:
                yield values


def _time(job, stage, machine):
    time = job.times[stage]
    return time[machine] if isinstance(time, tuple) else time


def _choices(shop):
    """For each way to share the jobs among the lines, the plans of every stage of every line."""
    for lines in product(range(shop.lines), repeat=shop.n_jobs):
        if all(line <= max(lines[:j], default=-1) + 1 for j, line in enumerate(lines)):
            yield [
                _stage_plans(shop, stage, [j for j, own in enumerate(lines) if own == line])
                for line in set(lines)
                for stage in range(shop.n_stages)
            ]


def _stage_plans(shop, stage, jobs):
    """Each plan is a list of queues, and each queue a (stage, machine, jobs)."""
    jobs = [j for j in jobs if shop.jobs[j].times[stage] is not None]
    machines = range(shop.machines[stage])
    columns = [tuple(_time(shop.jobs[j], stage, m) for j in jobs) for m in machines]
    able = [[m for m in machines if _time(shop.jobs[j], stage, m) is not None] for j in jobs]
    plans = {}
    for allocation in product(*able):
        loads = [[j for j, at in zip(jobs, allocation, strict=True) if at == m] for m in machines]
        for orders in product(*map(permutations, loads)):
            queues = [(stage, m, order) for m, order in enumerate(orders) if order]
            # Exchanging two identical machines changes nothing.
            plans[frozenset((columns[m], order) for _, m, order in queues)] = queues
    return list(plans.values())


def _overtakes(queues):
    order = TopologicalSorter()
    for _, _, jobs in queues:
        for before, job in pairwise(jobs):
            order.add(job, before)
    try:
        order.prepare()
    except CycleError:
        return True
    return False


def _exact(value):
    return Fraction(float(value)).limit_denominator(10**6)


class _Data:
    """The shop's times as whole multiples of 1 / `scale`."""

    def __init__(self, shop):
        jobs = list(enumerate(shop.jobs))
        tables = [
            {
                (j, k, m): _exact(time) * _exact(job.quantity)
                for j, job in jobs
                for k, machines in enumerate(shop.machines)
                for m in range(machines)
                if (time := _time(job, k, m)) is not None
            },
            {
                (k, before, j): _exact(shop.setup_times(k, before, j))
                for k in range(shop.n_stages)
                for before in range(-1, shop.n_jobs)
                for j, _ in jobs
            },
            {j: _exact(job.release) for j, job in jobs},
            {j: _exact(job.due) for j, job in jobs if job.due is not None},
        ]
        self.scale = lcm(*(time.denominator for table in tables for time in table.values()))
        self.length, self.setup, self.release, self.due = (
            {key: int(time * self.scale) for key, time in table.items()} for table in tables
        )
        self.routes = [[k for k, t in enumerate(job.times) if t is not None] for _, job in jobs]


def _rules(shop, data, placed):
    """Every rule as (a, b, lag): event b is at least `lag` after event a."""
    for j, route in enumerate(data.routes):
        ready, ready_lag, left = "zero", data.release[j], None
        for k in route:
            length, setup, before = placed[j, k]
            start, leave = ("start", j, k), ("leave", j, k)
            free = "zero" if before < 0 else ("leave", before, k)
            yield ready, start, ready_lag + (0 if shop.anticipatory_setups else setup)
            yield free, start, setup
            if left and shop.transfer in ("blocking", "no_wait"):
                yield left, start, 0
                yield start, left, 0
            if left and shop.transfer == "blocking_early":
                yield free, left, 0
            yield start, leave, length
            if shop.transfer == "no_wait":
                yield leave, start, -length
            ready, ready_lag = (leave, 0) if shop.transfer == "blocking_early" else (start, length)
            left = leave


def _earliest(rules):
    """Longest paths, by Bellman and Ford. None if the rules contradict each other."""
    times = {"zero": 0} | {b: 0 for _, b, _ in rules}
    for _ in range(len(times) + 1):
        moved = False
        for a, b, lag in rules:
            if times[a] + lag > times[b]:
                times[b], moved = times[a] + lag, True
        if not moved:
            return times
    return None


def _values(shop, data, queues):
    placed = {
        (j, k): (data.length[j, k, machine], data.setup[k, before, j], before)
        for k, machine, jobs in queues
        for before, j in pairwise((-1, *jobs))
    }
    times = _earliest(list(_rules(shop, data, placed)))
    if times is None:
        return None
    ends = [times["start", j, r[-1]] + placed[j, r[-1]][0] for j, r in enumerate(data.routes)]
    late = [max(0, end - data.due.get(j, end)) for j, end in enumerate(ends)]
    totals = {
        "makespan": max(ends),
        "total_flow_time": sum(ends) - sum(data.release.values()),
        "total_tardiness": sum(late),
        "weighted_tardiness": sum(t * job.weight for t, job in zip(late, shop.jobs, strict=True)),
        "max_tardiness": max(late),
        "total_setup_time": sum(setup for _, setup, _ in placed.values()),
    }
    tardy = sum(time > 0 for time in late)
    return {name: total / data.scale for name, total in totals.items()} | {"tardy_jobs": tardy}
