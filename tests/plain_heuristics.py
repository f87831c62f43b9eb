"""The heuristics as their papers state them: slow, in exact fractions, and without our kernels."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np


def exact(value):
    return Fraction(round(float(value) * 100), 100)


class Visit(NamedTuple):
    stage: int
    machine: int
    free: Fraction
    setup: Fraction
    time: Fraction
    start: Fraction
    leave: Fraction = Fraction(0)


@lru_cache(maxsize=4096)
def setup(shop, stage, before, job):
    return exact(shop.setup_times(stage, before, job))


def times(shop, job):
    return [exact(time) for time in np.nan_to_num(shop.durations[job])]


def start_at(shop, free, setup, arrival):
    return max(free + setup, arrival) if shop.anticipatory_setups else max(free, arrival) + setup


def with_leaves(shop, visits):
    """The visits with the times at which the job leaves, by the shop's transfer rule."""
    done = [visits[-1]._replace(leave=visits[-1].start + visits[-1].time)]
    for visit in reversed(visits[:-1]):
        end, following = visit.start + visit.time, done[0]
        if shop.transfer == "no_wait":
            visit = visit._replace(start=following.start - visit.time)
        rules = {"buffered": end, "blocking_early": max(end, following.free)}
        done.insert(0, visit._replace(leave=rules.get(shop.transfer, following.start)))
    return done


def run_line(shop, jobs):
    """Each job's visits under list scheduling on one line, and each machine's (free, last job)."""
    machines = [[(Fraction(0), -1)] * count for count in shop.machines]
    routes = []
    for job in jobs:
        arrival, visits = exact(shop.release[job]), []
        for k in np.flatnonzero(~np.isnan(shop.durations[job])).tolist():
            offers, durations = [], shop.machine_durations[k]
            alike = np.array_equal(durations, durations[:, [0] * shop.machines[k]], equal_nan=True)
            for q, (free, before) in enumerate(machines[k]):
                if not np.isnan(durations[job, q]):
                    s, time = setup(shop, k, before, job), exact(durations[job, q])
                    start = start_at(shop, free, s, arrival)
                    rank = free + s if alike and shop.anticipatory_setups else start + time
                    offers.append((rank, Visit(k, q, free, s, time, start)))
            visits.append(min(offers)[1])
            arrival = visits[-1].start + visits[-1].time
        routes.append(with_leaves(shop, visits))
        for visit in routes[-1]:
            machines[visit.stage][visit.machine] = visit.leave, job
    return routes, machines


def makespan(shop, jobs):
    return max((route[-1].leave for route in run_line(shop, jobs)[0]), default=0)


def completion(shop, jobs):
    return run_line(shop, jobs)[0][-1][-1].leave


def lost(visits, count_setups, weights=None):
    """Equations 9 to 13 of Takano and Nagano."""
    return sum(
        (weights[v.stage] if weights else 1)
        * (v.leave - v.free - v.time - (0 if count_setups else v.setup))
        for v in visits
    )


def fitting_score(shop, placed, job, left, name):
    """The index of `job` under PF, wPF or PW, and their forms with a 1."""
    n, m, c, count_setups = shop.n_jobs, shop.n_stages, len(placed) + 1, name.endswith("1")
    weights = [m / (k + Fraction((c - 1) * (m - k), n - 1)) for k in range(1, m + 1)]
    routes, machines = run_line(shop, [*placed, job])
    own = lost(routes[-1], count_setups, None if name.startswith("pf") else weights)
    if not name.startswith("pw"):
        return own
    others, arrival, visits = [q for q in left if q != job], 0, []
    for k in range(m):
        offers = [
            (free, sum(setup(shop, k, before, q) for q in others) / len(others))
            for free, before in machines[k]
        ]
        free, s = min(offers, key=sum)
        time = sum(times(shop, q)[k] for q in others) / len(others)
        visits.append(Visit(k, 0, free, s, time, start_at(shop, free, s, arrival)))
        arrival = visits[-1].start + time
    return (n - c - 1) * own + lost(with_leaves(shop, visits), count_setups, weights)


def fitted(shop, jobs, first, count_setups, mu=1):
    def index(job):
        route = run_line(shop, [*order, job])[0][-1]
        return mu * lost(route, count_setups) + (1 - mu) * route[-1].leave

    order = [first]
    while len(order) < len(jobs):
        order.append(min((job for job in jobs if job not in order), key=index))
    return order


def shortest_first(shop, jobs, with_setups):
    def total(job):
        visited = np.flatnonzero(~np.isnan(shop.durations[job])).tolist()
        return sum(times(shop, job)) + with_setups * sum(setup(shop, k, -1, job) for k in visited)

    return sorted(jobs, key=total)


def longest_first(shop, jobs):
    return sorted(jobs, key=lambda job: -sum(times(shop, job)))


def with_job(shop, sequence, job):
    trials = ([*sequence[:at], job, *sequence[at:]] for at in range(len(sequence) + 1))
    return min(trials, key=lambda trial: makespan(shop, trial))


def neh(shop, order, kept=0):
    sequence = order[:kept]
    for job in order[kept:]:
        sequence = with_job(shop, sequence, job)
    return sequence


def referenced_local_search(shop, reference):
    sequence, before = reference, None
    while sequence != before:
        before = sequence
        for job in reference:
            moved = with_job(shop, [other for other in sequence if other != job], job)
            if makespan(shop, moved) < makespan(shop, sequence):
                sequence = moved
    return sequence


def allocated(shop, sequencing, method):
    """The five allocation methods of Ribas and Companys. `sequencing` orders a list of jobs."""
    lines, left = [[] for _ in range(shop.lines)], list(range(shop.n_jobs))
    if method == 3:
        work = [sum(times(shop, job)) for job in left]
        mean = sum(work) / shop.lines
        for line in lines:
            for job in sequencing(left) if left else []:
                if (
                    line
                    and line is not lines[-1]
                    and sum(work[j] for j in line) + work[job] / 2 > mean
                ):
                    break
                line.append(job)
            left = [job for job in left if job not in line]
        return improved(shop, lines)
    for job in sequencing(left):
        ends = [
            makespan(shop, line) if method in (1, 4) else completion(shop, [*line, job])
            for line in lines
        ]
        line = lines[ends.index(min(ends))]
        line[:] = [*line, job] if method < 3 else with_job(shop, line, job)
    return improved(shop, lines) if method < 3 else lines


def improved(shop, lines):
    return [min(line, neh(shop, line), key=lambda jobs: makespan(shop, jobs)) for line in lines]


def rcp0(shop):
    lines, left = [[] for _ in range(shop.lines)], list(range(shop.n_jobs))
    while left:
        line = min(lines, key=lambda line: makespan(shop, line))
        line.append(min(left, key=lambda job: lost(run_line(shop, [*line, job])[0][-1], True)))
        left.remove(line[-1])
    return improved(shop, lines)


def stage_by_stage(shop, groups):
    """Each job's completion under Sağır and Okul's heuristic."""
    ready, line_of = [exact(release) for release in shop.release], {}
    for stages in groups:
        left = np.flatnonzero(~np.isnan(shop.durations[:, stages[0]])).tolist()
        tracks = {
            (line, q): ([0] * len(stages), -1)
            for line in range(shop.lines)
            for q in range(shop.machines[stages[0]])
        }
        while left:
            offers = []
            for job in left:
                for (line, q), (frees, before) in tracks.items():
                    durations = [shop.machine_durations[k][job, q] for k in stages]
                    if line_of.get(job, line) == line and not np.isnan(durations).any():
                        ends = [ready[job]]
                        for k, free, time in zip(stages, frees, durations, strict=True):
                            s = setup(shop, k, before, job)
                            ends.append(start_at(shop, free, s, ends[-1]) + exact(time))
                        offers.append((ends[-1], job, line, q, ends[1:]))
            end, job, line, q, ends = min(offers)
            ready[job], line_of[job], tracks[line, q] = end, line, (ends, job)
            left.remove(job)
    return ready
