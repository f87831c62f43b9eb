"""The precedence model of Maciel et al. (2022), and the position model of Sağır and Okul (2020).

They differ in how a machine's sequence is written. The rows that time it are the same.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np

from hfs_evo.exact.attempt import Attempt
from hfs_evo.exact.whole_shop import Assignment, WholeShop, chain, enter_queue

Terms = list[tuple[int, float]]  # variables with their coefficients
Host = tuple[int, int]  # a line and a machine

# HiGHS's tolerances are absolute, so longer horizons are scaled down to this.
_LONGEST_HORIZON = 100_000


def _times(factor: float, variables: Iterable[int]) -> Terms:
    return [(variable, factor) for variable in variables]


class LinearModel(ABC):
    """Minimises the makespan, which is variable 0. One of its time units is `unit` steps."""

    def __init__(self, attempt: Attempt) -> None:
        self.whole, self.shop, self._check_clock = attempt.whole, attempt.shop, attempt.check_clock
        self.unit = max(1.0, attempt.horizon() / _LONGEST_HORIZON)
        self.horizon = attempt.horizon() / self.unit
        self._upper: list[float] = []
        self._binary: list[bool] = []
        self._entries: Terms = []
        self._row_ends = [0]
        self._row_ranges: list[tuple[float, float]] = []
        # Sums of variables that are 1 or 0: by job, stage and host; by job, stage and job before.
        self.on: dict[tuple[int, int], dict[Host, list[int]]] = {}
        self.after: dict[tuple[int, int], dict[int, list[int]]] = {}
        self._makespan = self.variable(self.horizon)
        self.row([(self._makespan, 1)], int(self.whole.steps(self.shop.lower_bound)) / self.unit)
        self._start, self._leave = (
            {(j, k): self.variable(self.horizon) for k, js in self._stages() for j in js}
            for _ in range(2)
        )
        for stage, jobs in self._stages():
            self._add_sequences(stage, jobs)
        for job in range(self.shop.n_jobs):
            self._add_route(job)
        if self.shop.permutation:
            self._add_ranks(range(self.shop.n_stages))

    @staticmethod
    @abstractmethod
    def entries(jobs: int, hosts: int) -> int:
        """About how many coefficients a stage needs."""

    @abstractmethod
    def _add_sequences(self, stage: int, jobs: list[int]) -> None:
        """Fill `on` and `after` for a stage."""

    @abstractmethod
    def _queue(self, stage: int, host: Host, chosen: np.ndarray) -> list[int]:
        """One machine's jobs in a solution."""

    @classmethod
    def size(cls, whole: WholeShop) -> int:
        stages = zip(whole.visitors, whole.shop.machines, strict=True)
        return sum(cls.entries(len(jobs), count * whole.shop.lines) for jobs, count in stages)

    def variable(self, upper: float = 1, *, binary: bool = False) -> int:
        self._upper.append(upper)
        self._binary.append(binary)
        return len(self._upper) - 1

    def row(self, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        self._check_clock()
        self._entries += terms
        self._row_ends.append(len(self._entries))
        self._row_ranges.append((low, high))

    def arguments(self) -> dict[str, Any]:
        """The model as `scipy.optimize.milp` takes it."""
        from scipy.sparse import csr_array

        columns, values = np.array(self._entries, dtype=float).T
        layout = (values.copy(), columns.astype(np.int32), np.array(self._row_ends, np.int32))
        matrix = csr_array(layout, shape=(len(self._row_ranges), len(self._upper)))
        matrix.sum_duplicates()
        return {
            "c": np.arange(len(self._upper)) == self._makespan,
            "integrality": np.array(self._binary),
            "bounds": (0, np.array(self._upper)),
            "constraints": [(matrix, *np.transpose(self._row_ranges))],
        }

    def assignment(self, solution: np.ndarray) -> Assignment:
        assignment = self.whole.new_assignment()
        for stage, _ in self._stages():
            for host in self._hosts(stage):
                enter_queue(assignment, stage, *host, self._queue(stage, host, solution > 0.5))
        return assignment

    def _stages(self) -> Iterable[tuple[int, list[int]]]:
        return enumerate(self.whole.visitors)

    def _hosts(self, stage: int) -> dict[Host, list[int]]:
        """Each machine, with the jobs that it can take."""
        return {
            (line, machine): np.flatnonzero(column >= 0).tolist()
            for line in range(self.shop.lines)
            for machine, column in enumerate(self.whole.durations[stage].T)
        }

    def _on_line(self, job: int, stage: int, line: int) -> list[int]:
        return [x for host, xs in self.on[job, stage].items() if host[0] == line for x in xs]

    def _less_end(self, job: int, stage: int) -> Terms:
        """Minus the time at which an operation ends."""
        terms: Terms = [(self._start[job, stage], -1)]
        lengths = self.whole.durations[stage][job] / self.unit
        for (_, machine), variables in self.on[job, stage].items():
            terms += _times(-lengths[machine], variables)
        return terms

    def _add_route(self, job: int) -> None:
        route, transfer = self.whole.routes[job], self.shop.transfer
        for previous, stage in zip([None, *route], route, strict=False):
            start, leave = self._start[job, stage], self._leave[job, stage]
            self.row([(x, 1) for xs in self.on[job, stage].values() for x in xs], 1, 1)
            may_block = transfer.startswith("blocking") and stage != route[-1]
            self.row([(leave, 1), *self._less_end(job, stage)], 0, math.inf if may_block else 0)
            left = None if previous is None else self._leave[job, previous]
            setup = self._add_turn(job, stage, left if transfer == "blocking_early" else None)
            wait = [(start, 1), *([] if self.shop.anticipatory_setups else setup)]
            if previous is None or left is None:
                self.row(wait, self.whole.release[job] / self.unit)
                continue
            if transfer in ("blocking", "no_wait"):
                self.row([(start, 1), (left, -1)], 0, 0)
            ready = (
                [(left, -1.0)] if transfer == "blocking_early" else self._less_end(job, previous)
            )
            self.row(wait + ready, 0)
            for line in range(1, self.shop.lines):
                here, there = (self._on_line(job, k, line) for k in (stage, previous))
                self.row(_times(1, here) + _times(-1, there), 0, 0)
        self.row([(self._makespan, 1), (self._leave[job, route[-1]], -1)], 0)

    def _add_turn(self, job: int, stage: int, arrival: int | None) -> Terms:
        """Make an operation wait for its machine and its setup. Returns minus that setup."""
        start, setups = self._start[job, stage], self.whole.setups(stage, job)
        less_setup: Terms = []
        for before, variables in self.after[job, stage].items():
            setup = setups[before] / self.unit
            less_setup += _times(-setup, variables)
            if before < 0:
                continue
            less_left = [(self._leave[before, stage], -1.0)]
            big = self.horizon
            self.row([(start, 1), *less_left, *_times(-big - setup, variables)], -big)
            if arrival is not None:
                self.row([(arrival, 1), *less_left, *_times(-big, variables)], -big)
        self.row([(start, 1), *less_setup], 0)
        return less_setup

    def _add_ranks(self, stages: Iterable[int]) -> None:
        """One job order that agrees with every machine of these stages."""
        n = self.shop.n_jobs
        rank = [self.variable(n - 1) for _ in range(n)]
        for stage in stages:
            for job in self.whole.visitors[stage]:
                for before, variables in self.after[job, stage].items():
                    if before >= 0:
                        self.row(
                            [(rank[job], 1), (rank[before], -1), *_times(-n, variables)], 1 - n
                        )


class PrecedenceModel(LinearModel):
    """A binary says that one job directly follows another on a machine."""

    def __init__(self, attempt: Attempt) -> None:
        self._arcs: dict[tuple[int, Host], dict[tuple[int, int], int]] = {}
        super().__init__(attempt)

    @staticmethod
    def entries(jobs: int, hosts: int) -> int:
        return jobs * jobs * (8 * hosts + 4)

    def _add_sequences(self, stage: int, jobs: list[int]) -> None:
        for job in jobs:
            self.on[job, stage], self.after[job, stage] = {}, {}
        for host, able in self._hosts(stage).items():
            arcs = self._arcs[stage, host] = {
                (a, b): self.variable(binary=True) for a in (-1, *able) for b in able if a != b
            }
            self.row(_times(1, (arcs[-1, job] for job in able)), high=1)
            for job in able:
                into = {a: arcs[a, job] for a in (-1, *able) if a != job}
                self.on[job, stage][host] = list(into.values())
                for before, arc in into.items():
                    self.after[job, stage].setdefault(before, []).append(arc)
                out = (arcs[job, b] for b in able if b != job)
                self.row(_times(1, into.values()) + _times(-1, out), 0)
        # Times rule out a ring of jobs, unless they are too short for the solver to see.
        lengths = self.whole.durations[stage]
        if (lengths[lengths >= 0] / self.unit <= self.horizon * 1e-4).any():
            self._add_ranks([stage])

    def _queue(self, stage: int, host: Host, chosen: np.ndarray) -> list[int]:
        successor = {a: b for (a, b), arc in self._arcs[stage, host].items() if chosen[arc]}
        return chain(-1, successor)[1:]


class PositionModel(LinearModel):
    """A binary says that a job has a given position on a machine."""

    @staticmethod
    def entries(jobs: int, hosts: int) -> int:
        return jobs * jobs * (hosts * (3 * jobs + 6) + 6)

    def _add_sequences(self, stage: int, jobs: list[int]) -> None:
        for job in jobs:
            self.on[job, stage] = {}
            self.after[job, stage] = {a: [self.variable()] for a in jobs if a != job} | {-1: []}
        for host, able in self._hosts(stage).items():
            at = {job: [self.variable(binary=True) for _ in able] for job in able}
            for job in able:
                self.on[job, stage][host] = at[job]
                self.after[job, stage][-1].append(at[job][0])
            self.row([(at[job][0], 1) for job in able], high=1)
            for place in range(1, len(able)):
                earlier = _times(1, (at[job][place - 1] for job in able))
                self.row(earlier + _times(-1, (at[job][place] for job in able)), 0)
                for a, b in ((a, b) for a in able for b in able if a != b):
                    neighbours = _times(-1, (at[a][place - 1], at[b][place]))
                    self.row(_times(1, self.after[b, stage][a]) + neighbours, -1)

    def _queue(self, stage: int, host: Host, chosen: np.ndarray) -> list[int]:
        places = {j: chosen[self.on[j, stage].get(host, [])] for j in self.whole.visitors[stage]}
        return sorted((j for j in places if places[j].any()), key=lambda j: places[j].argmax())
