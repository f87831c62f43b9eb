"""Annealers whose genes are a job order, with a separator between two lines."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hfs_evo.compiling.lanes import LANES, lane_count
from hfs_evo.decoders.graph import new_graph, time_graph
from hfs_evo.decoders.mirror import mirrored
from hfs_evo.decoders.timetable import END, LEAVE, MAKESPAN, POSITION, START
from hfs_evo.decoders.workspace import new_workspace
from hfs_evo.search.annealers import Annealer, Annealing
from hfs_evo.search.by_event import anneal_by_event
from hfs_evo.search.by_job import anneal_by_job, new_lanes
from hfs_evo.search.by_stage import anneal_by_stage, new_queues
from hfs_evo.search.costing import Costing, Plan
from hfs_evo.search.on_line import anneal_line, new_blocks, new_line
from hfs_evo.search.walk import BEST_COST, ENERGY, Walk, new_walk

_TAPER = 0.5


class OrderAnnealer(Annealer):
    lanes = LANES

    @abstractmethod
    def runner(self, walk: Walk) -> Callable[[int], None]:
        """What takes steps on `walk`."""

    def genes(self, plan: Plan) -> np.ndarray:
        lines = plan.lines[plan.order]
        separators = np.bincount(lines, minlength=self.costing.lines).cumsum()[:-1]
        return np.insert(
            plan.order[np.argsort(lines, kind="stable")], separators, self.costing.jobs
        )

    def open(self, genes: np.ndarray, stream: np.ndarray) -> Annealing:
        walk = self._walk(genes, stream)
        run = self.runner(walk)
        run(1)
        return Annealing(walk.gauge, run, lambda: (walk.order, walk.best))

    def cost(self, genes: np.ndarray) -> float:
        return float(self.open(genes, np.zeros(1, dtype=np.uint64)).gauge[BEST_COST])

    def _walk(self, genes: np.ndarray, stream: np.ndarray | None = None) -> Walk:
        stream = np.zeros(1, dtype=np.uint64) if stream is None else stream
        return new_walk(genes, stream, 0.0 if self.costing.makespan_only else _TAPER)


class ByJob(OrderAnnealer):
    def __init__(
        self, costing: Costing, name: str, *, thrift: float | None, patience: float = 1
    ) -> None:
        """`patience` is in typical operations; see `JobLanes`."""
        self.costing, self.name = costing, name
        self._thrift, self._patience = thrift, patience * costing.tick_scale
        self.step_seconds = (
            1e-6 + (2e-8 if costing.shop.setups.any() else 3e-9) * costing.shop.duration.size
        )

    def runner(self, walk: Walk) -> Callable[[int], None]:
        lanes = new_lanes(self.costing.shop, self._thrift, self._patience)
        return partial(anneal_by_job, self.costing.narrow, self.costing.prices, lanes, walk)

    def plan(self, genes: np.ndarray) -> Plan:
        costing = self.costing
        lanes = new_lanes(costing.shop, self._thrift, self._patience)
        anneal_by_job(costing.narrow, costing.prices, lanes, self._walk(genes), 1)
        is_job = genes < costing.jobs
        position = np.flatnonzero(is_job)[np.argsort(genes[is_job])]
        return costing.in_order(
            genes[is_job], np.cumsum(~is_job)[position], lanes.machines[position]
        )


class ByEvent(OrderAnnealer):
    name = "event"
    lanes = 1
    climbs = 0.25

    def __init__(self, costing: Costing, rule: int = 0) -> None:
        self.costing, self._rule = costing, rule
        self.step_seconds = 1e-6 + 6e-8 * costing.shop.least.size

    def runner(self, walk: Walk) -> Callable[[int], None]:
        return self._bound(self.costing, walk, record=False)[0]

    def plan(self, genes: np.ndarray) -> Plan:
        return self.costing.plan(
            self._timetable(self.costing, genes), genes[genes < self.costing.jobs]
        )

    def _timetable(self, costing: Costing, genes: np.ndarray) -> np.ndarray:
        run, timetable = self._bound(costing, self._walk(genes), record=True)
        run(1)
        return timetable

    def _bound(self, costing: Costing, walk: Walk, *, record: bool) -> tuple[Any, np.ndarray]:
        work, jobs = new_workspace(costing.shop), np.zeros(costing.jobs, dtype=np.int64)
        arguments = costing.shop, costing.prices, self._rule, record, work, jobs, walk
        return partial(anneal_by_event, *arguments), work.timetable


class ByStage(ByEvent):
    """The event decoder's schedules, in lanes. It can also plan from the end."""

    lanes = LANES
    climbs = 1.0

    def __init__(self, costing: Costing, *, backwards: bool) -> None:
        super().__init__(costing)
        self.name = "stage-backwards" if backwards else "stage"
        self.step_seconds, self._backwards = 1e-6 + 3e-8 * costing.shop.least.size, backwards
        self._seen = Costing(mirrored(costing.shop), costing.weights) if backwards else costing

    def genes(self, plan: Plan) -> np.ndarray:
        return np.argsort(-plan.timetable[:, -1, END]) if self._backwards else plan.order

    def runner(self, walk: Walk) -> Callable[[int], None]:
        seen = self._seen
        return partial(anneal_by_stage, seen.narrow, seen.prices, new_queues(seen.shop), walk)

    def plan(self, genes: np.ndarray) -> Plan:
        if not self._backwards:
            return super().plan(genes)
        image = self._timetable(self._seen, genes)[:, ::-1]
        timetable = image.copy()
        timetable[:, :, [START, LEAVE, POSITION]] = -image[:, :, [END, START, POSITION]]
        time_graph(self.costing.shop, new_graph(self.costing.shop, timetable), timetable)
        return self.costing.plan(timetable)


class OnLine(OrderAnnealer):
    """For the makespan, with one machine a stage."""

    name = "line"
    climbs = 2.0

    def __init__(self, costing: Costing) -> None:
        self.costing, shop = costing, costing.shop
        makespan = costing.in_order(np.arange(costing.jobs)).ends.max()
        small = 1.25 * max(makespan, shop.setups.max()) < np.iinfo(np.int16).max
        self._line = new_line(shop, np.int16 if small else np.float32)
        self.lanes = lane_count(self._line.times.dtype)
        self.step_seconds = 1e-6 + (3e-8 if self._line.has_setups else 7e-9) * shop.least.size

    def runner(self, walk: Walk) -> Callable[[int], None]:
        weight = float(self.costing.weights[MAKESPAN])
        return partial(anneal_line, self._line, weight, new_blocks(self._line), walk)

    def open(self, genes: np.ndarray, stream: np.ndarray) -> Annealing:
        walk = self._walk(genes, stream)
        walk.gauge[[ENERGY, BEST_COST]] = self.cost(genes)
        return Annealing(walk.gauge, self.runner(walk), lambda: (walk.order, walk.best))

    def cost(self, genes: np.ndarray) -> float:
        return self.plan(genes).cost

    def plan(self, genes: np.ndarray) -> Plan:
        return self.costing.in_order(genes)
