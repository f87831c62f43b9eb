"""The annealer whose genes are a whole timetable."""

from typing import NamedTuple

import numpy as np

from hfs_evo.decoders.graph import (
    FROM_MACHINE,
    HOST,
    MACHINE_NEXT,
    STAGE,
    Graph,
    along_arcs,
    new_graph,
    time_graph,
)
from hfs_evo.decoders.packed import NEVER, NO_WAIT
from hfs_evo.search.annealers import Annealer, Session
from hfs_evo.search.board import new_board
from hfs_evo.search.on_schedule import anneal_schedule
from hfs_evo.search.quest import Plan, Quest
from hfs_evo.search.walk import new_gauge


class Past(NamedTuple):
    """What a new plan must keep. The arrays are (jobs, stages), in ticks."""

    floors: np.ndarray | None  # with a last axis as for `new_graph`
    pinned: np.ndarray  # keeps its machine and place, and nothing goes before it
    latest: np.ndarray  # the latest that the job may leave


class OnSchedule(Annealer):
    name = "schedule"
    coolness = 0.12

    def __init__(self, quest: Quest, past: Past | None = None) -> None:
        self.quest, shape = quest, quest.shop.least.shape
        self._past = past or Past(None, np.zeros(shape, dtype=bool), np.full(shape, NEVER))
        self.step_seconds = 1e-7 + (1e-9 if quest.makespan_only else 6e-9) * quest.shop.least.size
        if quest.shop.transfer == NO_WAIT:  # every move is timed from scratch, several times over
            self.step_seconds += 1e-8 * quest.shop.least.size
        self.climbs = 0.01 if quest.makespan_only else 0.04

    def genes(self, plan: Plan) -> np.ndarray:
        return plan.timetable

    def plan(self, genes: np.ndarray) -> Plan:
        return self.quest.plan(genes)

    def open(self, genes: np.ndarray, stream: np.ndarray) -> Session:
        shop, (floors, pinned, latest) = self.quest.shop, self._past
        graph, gauge = new_graph(shop, genes, floors), new_gauge()
        nodes, leave, sweep = graph

        def timed(graph: Graph) -> np.ndarray:
            timetable = genes.copy()
            time_graph(shop, graph, timetable)
            return timetable

        timed(graph)
        board = new_board(graph, shop.least >= 0, pinned, latest)

        def run(steps: int) -> None:
            # In the order of time, a move's window of the sweep is short.
            sweep[:] = along_arcs(shop, sweep, leave)
            board.by_stage[:] = sweep[np.argsort(nodes[sweep, STAGE], kind="stable")]
            anneal_schedule(shop, self.quest.prices, graph, board, gauge, stream, steps)

        def current_and_best() -> tuple[np.ndarray, np.ndarray]:
            best = nodes.copy()
            best[:, [HOST, FROM_MACHINE]], best[:, MACHINE_NEXT] = board.best, -1
            followers = np.flatnonzero(best[:, FROM_MACHINE] >= 0)
            best[best[followers, FROM_MACHINE], MACHINE_NEXT] = followers
            return timed(graph), timed(Graph(best, leave.copy(), sweep))

        run(0)
        return Session(gauge, run, current_and_best)
