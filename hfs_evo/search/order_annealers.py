"""Annealers whose genes are a job order, with a separator between two lines."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hfs_evo.decoders.graph import new_graph, time_graph
from hfs_evo.decoders.mirror import mirrored
from hfs_evo.decoders.timetable import END, LEAVE, MAKESPAN, POSITION, START
from hfs_evo.decoders.workspace import new_workspace
from hfs_evo.lanes import lane_count
from hfs_evo.search.annealers import Annealer, Session
from hfs_evo.search.by_event import anneal_by_event
from hfs_evo.search.by_job import anneal_by_job, new_bench
from hfs_evo.search.by_stage import anneal_by_stage, new_queues
from hfs_evo.search.on_line import anneal_line, new_blocks, new_line
from hfs_evo.search.quest import Plan, Quest
from hfs_evo.search.walk import BEST_COST, ENERGY, LANES, Walk, new_walk

_TAPER = 0.5


class OrderAnnealer(Annealer):
    lanes = LANES

    @abstractmethod
    def runner(self, walk: Walk) -> Callable[[int], None]:
        """What takes steps on `walk`."""

    def genes(self, plan: Plan) -> np.ndarray:
        lines = plan.lines[plan.order]
        separators = np.bincount(lines, minlength=self.quest.lines).cumsum()[:-1]
        return np.insert(plan.order[np.argsort(lines, kind="stable")], separators, self.quest.jobs)

    def open(self, genes: np.ndarray, stream: np.ndarray) -> Session:
        walk = self._walk(genes, stream)
        run = self.runner(walk)
        run(1)
        return Session(walk.gauge, run, lambda: (walk.order, walk.best))

    def cost(self, genes: np.ndarray) -> float:
        return float(self.open(genes, np.zeros(1, dtype=np.uint64)).gauge[BEST_COST])

    def _walk(self, genes: np.ndarray, stream: np.ndarray | None = None) -> Walk:
        stream = np.zeros(1, dtype=np.uint64) if stream is None else stream
        return new_walk(genes, stream, 0.0 if self.quest.makespan_only else _TAPER)


class ByJob(OrderAnnealer):
    def __init__(
        self, quest: Quest, name: str, *, thrift: float | None, patience: float = 1
    ) -> None:
        """`patience` is in typical operations; see `Bench`."""
        self.quest, self.name = quest, name
        self._thrift, self._patience = thrift, patience * quest.tick_scale
        self.step_seconds = (
            1e-6 + (2e-8 if quest.shop.setups.any() else 3e-9) * quest.shop.duration.size
        )

    def runner(self, walk: Walk) -> Callable[[int], None]:
        bench = new_bench(self.quest.shop, self._thrift, self._patience)
        return partial(anneal_by_job, self.quest.narrow, self.quest.prices, bench, walk)

    def plan(self, genes: np.ndarray) -> Plan:
        quest = self.quest
        bench = new_bench(quest.shop, self._thrift, self._patience)
        anneal_by_job(quest.narrow, quest.prices, bench, self._walk(genes), 1)
        is_job = genes < quest.jobs
        position = np.flatnonzero(is_job)[np.argsort(genes[is_job])]
        return quest.in_order(genes[is_job], np.cumsum(~is_job)[position], bench.machines[position])


class ByEvent(OrderAnnealer):
    name = "event"
    lanes = 1
    climbs = 0.25

    def __init__(self, quest: Quest, rule: int = 0) -> None:
        self.quest, self._rule = quest, rule
        self.step_seconds = 1e-6 + 6e-8 * quest.shop.least.size

    def runner(self, walk: Walk) -> Callable[[int], None]:
        return self._bound(self.quest, walk, record=False)[0]

    def plan(self, genes: np.ndarray) -> Plan:
        return self.quest.plan(self._timetable(self.quest, genes), genes[genes < self.quest.jobs])

    def _timetable(self, quest: Quest, genes: np.ndarray) -> np.ndarray:
        run, timetable = self._bound(quest, self._walk(genes), record=True)
        run(1)
        return timetable

    def _bound(self, quest: Quest, walk: Walk, *, record: bool) -> tuple[Any, np.ndarray]:
        work, jobs = new_workspace(quest.shop), np.zeros(quest.jobs, dtype=np.int64)
        arguments = quest.shop, quest.prices, self._rule, record, work, jobs, walk
        return partial(anneal_by_event, *arguments), work.timetable


class ByStage(ByEvent):
    """The event decoder's schedules, in lanes. It can also plan from the end."""

    lanes = LANES
    climbs = 1.0

    def __init__(self, quest: Quest, *, backwards: bool) -> None:
        super().__init__(quest)
        self.name = "stage-backwards" if backwards else "stage"
        self.step_seconds, self._backwards = 1e-6 + 3e-8 * quest.shop.least.size, backwards
        self._seen = Quest(mirrored(quest.shop), quest.weights) if backwards else quest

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
        time_graph(self.quest.shop, new_graph(self.quest.shop, timetable), timetable)
        return self.quest.plan(timetable)


class OnLine(OrderAnnealer):
    """For the makespan, with one machine a stage."""

    name = "line"
    climbs = 2.0

    def __init__(self, quest: Quest) -> None:
        self.quest, shop = quest, quest.shop
        makespan = quest.in_order(np.arange(quest.jobs)).ends.max()
        small = 1.25 * max(makespan, shop.setups.max()) < np.iinfo(np.int16).max
        self._line = new_line(shop, np.int16 if small else np.float32)
        self.lanes = lane_count(self._line.times.dtype)
        self.step_seconds = 1e-6 + (3e-8 if self._line.has_setups else 7e-9) * shop.least.size

    def runner(self, walk: Walk) -> Callable[[int], None]:
        weight = float(self.quest.weights[MAKESPAN])
        return partial(anneal_line, self._line, weight, new_blocks(self._line), walk)

    def open(self, genes: np.ndarray, stream: np.ndarray) -> Session:
        walk = self._walk(genes, stream)
        walk.gauge[[ENERGY, BEST_COST]] = self.cost(genes)
        return Session(walk.gauge, self.runner(walk), lambda: (walk.order, walk.best))

    def cost(self, genes: np.ndarray) -> float:
        return self.plan(genes).cost

    def plan(self, genes: np.ndarray) -> Plan:
        return self.quest.in_order(genes)
