"""The constraint model: one multiple circuit a stage, and cumulatives that prune for it."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from hfs_evo.exact.attempt import Attempt
from hfs_evo.exact.whole_shop import Assignment, WholeShop, chain, enter_queue
from hfs_evo.model import Schedule


class MachinePool(NamedTuple):
    """Machines of one stage and line that no job can tell apart, so the model does not."""

    line: int
    machines: list[int]


class Visit(NamedTuple):
    """The variables of one operation. It needs its machine from `hold` to `leave`."""

    hold: Any
    setup: Any
    start: Any
    end: Any
    leave: Any
    span: Any
    pools: dict[int, Any]  # whether it runs in each pool that can take it


def pools_of(whole: WholeShop, stage: int) -> list[MachinePool]:
    alike: dict[bytes, list[int]] = {}
    for machine, column in enumerate(whole.durations[stage].T):
        alike.setdefault(column.tobytes(), []).append(machine)
    lines = range(min(whole.shop.lines, whole.shop.n_jobs))
    return [MachinePool(line, machines) for line in lines for machines in alike.values()]


def needs_circuit(whole: WholeShop, stage: int) -> bool:
    """Whether it matters which job follows which. If not, capacities say all."""
    shop, part = whole.shop, whole.shop.stages[stage]
    tables = [part.initial_setup, part.setup if np.ndim(part.setup) == 2 else None]
    return bool(
        any(table is not None and table.any() for table in tables)
        or (whole.durations[stage] == 0).any()  # a cumulative does not see empty intervals
        or (shop.permutation and part.machines * shop.lines > 1)
    )


def model_size(whole: WholeShop) -> int:
    """About how many yes-or-no choices the model has."""
    size = whole.shop.n_jobs**2 if whole.shop.permutation else 0
    for stage, jobs in enumerate(whole.visitors):
        ordered = whole.shop.permutation or needs_circuit(whole, stage)
        size += len(jobs) * (ordered * len(jobs) + 5 * len(pools_of(whole, stage)))
    return size


class ShopModel:
    """Adds a shop's variables and rules to an empty `CpModel`."""

    def __init__(self, model: Any, attempt: Attempt) -> None:
        self.model, self.whole, self.shop = model, attempt.whole, attempt.shop
        self.horizon = attempt.horizon()
        self._check_clock = attempt.check_clock
        self.pools = [pools_of(self.whole, stage) for stage in range(self.shop.n_stages)]
        self.visits: dict[tuple[int, int], Visit] = {}
        self.arcs: dict[int, dict[tuple[int, int], Any]] = {}  # by stage; job -1 is the depot
        self.ahead: dict[tuple[int, int], Any] = {}
        for job in range(self.shop.n_jobs):
            self._check_clock()
            self._add_job(job)
        if self.shop.permutation:
            self._add_job_order()
        for stage, jobs in enumerate(self.whole.visitors):
            self._add_capacities(stage)
            if jobs and needs_circuit(self.whole, stage):
                self._add_circuit(stage)

    def new_time(self) -> Any:
        return self.model.new_int_var(0, self.horizon, "")

    def _one_of(self, keys: list[int]) -> dict[int, Any]:
        choices = {key: self.model.new_bool_var("") for key in keys}
        self.model.add_exactly_one(choices.values())
        return choices

    def _add_job(self, job: int) -> None:
        model, transfer, route = self.model, self.shop.transfer, self.whole.routes[job]
        # Lines are alike, so they are numbered by their first jobs.
        lines = self._one_of(list(range(min(self.shop.lines, job + 1))))
        previous, ready = None, self.whole.release[job]
        for stage in route:
            may_block = transfer.startswith("blocking") and stage != route[-1]
            visit = self.visits[job, stage] = self._new_visit(job, stage, lines, may_block)
            if previous is not None:
                ready = previous.leave if transfer == "blocking_early" else previous.end
                if transfer in ("blocking", "no_wait"):
                    model.add(visit.start == previous.leave)
            if previous is not None and transfer == "blocking_early":
                model.add_min_equality(visit.hold, [visit.start - visit.setup, previous.leave])
            else:
                model.add(visit.hold == visit.start - visit.setup)
            model.add(visit.start >= ready + (0 if self.shop.anticipatory_setups else visit.setup))
            previous = visit

    def _new_visit(self, job: int, stage: int, lines: dict[int, Any], may_block: bool) -> Visit:
        model, pools = self.model, self.pools[stage]
        lengths = {
            p: length
            for p, pool in enumerate(pools)
            if (length := int(self.whole.durations[stage][job, pool.machines[0]])) >= 0
            and pool.line in lines
        }
        chosen = self._one_of(list(lengths))
        for p, there in chosen.items():
            model.add_implication(there, lines[pools[p].line])
        least, most = min(lengths.values()), max(lengths.values())
        start, end = self.new_time(), self.new_time()
        extra = sum((lengths[p] - least) * there for p, there in chosen.items() if least < most)
        model.add(end == start + least + extra)
        leave = self.new_time() if may_block else end
        model.add(leave >= end)
        setups = self.whole.setups(stage, job).values()
        setup = model.new_int_var(min(setups), max(setups), "")
        span = model.new_int_var(least + min(setups), max(self.horizon, least + min(setups)), "")
        model.add(span >= setup + least + extra)
        return Visit(self.new_time(), setup, start, end, leave, span, chosen)

    def _add_job_order(self) -> None:
        model, jobs = self.model, range(self.shop.n_jobs)
        rank = [model.new_int_var(0, len(jobs) - 1, "") for _ in jobs]
        lone = [k for k, count in enumerate(self.shop.machines) if count * self.shop.lines == 1]
        for pair in combinations(jobs, 2):
            self._check_clock()
            ahead = model.new_bool_var("")
            for (a, b), literal in ((pair, ahead), (pair[::-1], ~ahead)):
                self.ahead[a, b] = literal
                model.add(rank[a] < rank[b]).only_enforce_if(literal)
                for k in lone:
                    if (a, k) in self.visits and (b, k) in self.visits:
                        in_turn = self.visits[a, k].leave <= self.visits[b, k].hold
                        model.add(in_turn).only_enforce_if(literal)

    def _add_capacities(self, stage: int) -> None:
        model, pools = self.model, self.pools[stage]
        visits = [self.visits[job, stage] for job in self.whole.visitors[stage]]
        spans = [model.new_interval_var(v.hold, v.span, v.leave, "") for v in visits]
        self._add_capacity(spans, sum(len(pool.machines) for pool in pools))
        for p, pool in enumerate(pools if len(pools) > 1 else []):
            self._check_clock()
            spans = [
                model.new_optional_interval_var(v.hold, v.span, v.leave, v.pools[p], "")
                for v in visits
                if p in v.pools
            ]
            self._add_capacity(spans, len(pool.machines))

    def _add_capacity(self, spans: list[Any], machines: int) -> None:
        if machines == 1:
            self.model.add_no_overlap(spans)
        elif machines < len(spans):
            self.model.add_cumulative(spans, [1] * len(spans), machines)

    def _add_circuit(self, stage: int) -> None:
        model, jobs = self.model, self.whole.visitors[stage]
        arcs = self.arcs[stage] = {}
        for job in jobs:
            self._check_clock()
            visit, setups = self.visits[job, stage], self.whole.setups(stage, job)
            arcs[job, -1] = model.new_bool_var("")
            for before, setup in setups.items():
                arc = arcs[before, job] = model.new_bool_var("")
                if before < 0:
                    continue
                left = self.visits[before, stage].leave
                model.add(visit.start >= left + setup).only_enforce_if(arc)
                if self.shop.transfer == "blocking_early":
                    model.add(visit.hold >= left).only_enforce_if(arc)
                if self.shop.permutation:
                    model.add_implication(arc, self.ahead[before, job])
            model.add(visit.setup == sum(time * arcs[a, job] for a, time in setups.items()))
        node = {job: place for place, job in enumerate([-1, *jobs])}
        model.add_multiple_circuit([(node[a], node[b], arc) for (a, b), arc in arcs.items()])
        self._limit_routes(stage)

    def _limit_routes(self, stage: int) -> None:
        """A route of the circuit is one machine: it stays in a pool, which has only so many."""
        model, arcs, pools = self.model, self.arcs[stage], self.pools[stage]
        jobs = self.whole.visitors[stage]
        model.add(sum(arcs[-1, job] for job in jobs) <= sum(len(p.machines) for p in pools))
        if len(pools) == 1:
            return
        openers: list[list[Any]] = [[] for _ in pools]
        place = {job: model.new_int_var(0, len(pools) - 1, "") for job in jobs}
        for job in jobs:
            self._check_clock()
            for p, there in self.visits[job, stage].pools.items():
                model.add(place[job] == p).only_enforce_if(there)
                openers[p].append(model.new_bool_var(""))
                model.add_bool_or([~there, ~arcs[-1, job], openers[p][-1]])
            for other in jobs:
                if other != job:
                    model.add(place[other] == place[job]).only_enforce_if(arcs[other, job])
        for pool, opens in zip(pools, openers, strict=True):
            model.add(sum(opens) <= len(pool.machines))

    def hint(self, schedule: Schedule) -> None:
        """Let the search begin at this schedule."""
        lines = schedule.line.max(axis=1).tolist()
        renumbered = {line: new for new, line in enumerate(dict.fromkeys(lines))}
        start, leave = self.whole.steps(schedule.start), self.whole.steps(schedule.leave)
        for (job, stage), visit in self.visits.items():
            self.model.add_hint(visit.start, int(start[job, stage]))
            self.model.add_hint(visit.leave, int(leave[job, stage]))
            for p, there in visit.pools.items():
                line, machines = self.pools[stage][p]
                used = line == renumbered[lines[job]] and schedule.machine[job, stage] in machines
                self.model.add_hint(there, bool(used))
        for stage, arcs in self.arcs.items():
            self._check_clock()
            previous = schedule.previous[:, stage].tolist()
            for (a, b), arc in arcs.items():
                self.model.add_hint(arc, previous[b] == a if b >= 0 else a not in previous)

    def assignment(self, values: list[int]) -> Assignment:
        """The machine sequences of a solution, which holds a value for each variable."""
        assignment = self.whole.new_assignment()
        for stage, pools in enumerate(self.pools):
            members: list[list[int]] = [[] for _ in pools]
            for job in self.whole.visitors[stage]:
                chosen = self.visits[job, stage].pools
                members[next(p for p in chosen if values[chosen[p].index])].append(job)
            taken = [pair for pair, arc in self.arcs.get(stage, {}).items() if values[arc.index]]
            successor = {a: b for a, b in taken if min(a, b) >= 0}
            for pool, jobs in zip(pools, members, strict=True):
                if stage in self.arcs:
                    queues = [chain(b, successor) for a, b in taken if a < 0 and b in jobs]
                else:
                    queues = self._first_fit(stage, jobs, values)
                for machine, queue in zip(pool.machines, queues, strict=False):
                    enter_queue(assignment, stage, pool.line, machine, queue)
        return assignment

    def _first_fit(self, stage: int, jobs: list[int], values: list[int]) -> list[list[int]]:
        """Queues for a pool. Taken by their beginnings, intervals need no more than overlap."""
        hold = {job: values[self.visits[job, stage].hold.index] for job in jobs}
        leave = {job: values[self.visits[job, stage].leave.index] for job in jobs}
        queues: list[list[int]] = []
        for job in sorted(jobs, key=hold.__getitem__):
            if free := [queue for queue in queues if leave[queue[-1]] <= hold[job]]:
                free[0].append(job)
            else:
                queues.append([job])
        return queues
