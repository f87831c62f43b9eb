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
from hfs_evo.search.annealers import Annealer, Annealing
from hfs_evo.search.costing import Costing, Plan
from hfs_evo.search.edits import new_edits
from hfs_evo.search.on_schedule import anneal_schedule
from hfs_evo.search.walk import new_gauge


class Past(NamedTuple):
    """What a new plan must keep. The arrays are (jobs, stages), in ticks."""

    floors: np.ndarray | None  # with a last axis as for `new_graph`
    pinned: np.ndarray  # keeps its machine and place, and nothing goes before it
    latest: np.ndarray  # the latest that the job may leave


class OnSchedule(Annealer):
    name = "schedule"
    coolness = 0.12

    def __init__(self, costing: Costing, past: Past | None = None) -> None:
        self.costing, shape = costing, costing.shop.least.shape
        self._past = past or Past(None, np.zeros(shape, dtype=bool), np.full(shape, NEVER))
        self.step_seconds = (
            1e-7 + (1e-9 if costing.makespan_only else 6e-9) * costing.shop.least.size
        )
        if costing.shop.transfer == NO_WAIT:  # every move is timed from scratch, several times over
            self.step_seconds += 1e-8 * costing.shop.least.size
        self.climbs = 0.01 if costing.makespan_only else 0.04

    def genes(self, plan: Plan) -> np.ndarray:
        return plan.timetable

    def plan(self, genes: np.ndarray) -> Plan:
        return self.costing.plan(genes)

    def open(self, genes: np.ndarray, stream: np.ndarray) -> Annealing:
        shop, (floors, pinned, latest) = self.costing.shop, self._past
        graph, gauge = new_graph(shop, genes, floors), new_gauge()
        nodes, leave, sweep = graph

        def timed(graph: Graph) -> np.ndarray:
            timetable = genes.copy()
            time_graph(shop, graph, timetable)
            return timetable

        timed(graph)
        edits = new_edits(graph, shop.least >= 0, pinned, latest)

        def run(steps: int) -> None:
            # In the order of time, a move's window of the sweep is short.
            sweep[:] = along_arcs(shop, sweep, leave)
            edits.by_stage[:] = sweep[np.argsort(nodes[sweep, STAGE], kind="stable")]
            anneal_schedule(shop, self.costing.prices, graph, edits, gauge, stream, steps)

        def current_and_best() -> tuple[np.ndarray, np.ndarray]:
            best = nodes.copy()
            best[:, [HOST, FROM_MACHINE]], best[:, MACHINE_NEXT] = edits.best, -1
            followers = np.flatnonzero(best[:, FROM_MACHINE] >= 0)
            best[best[followers, FROM_MACHINE], MACHINE_NEXT] = followers
            return timed(graph), timed(Graph(best, leave.copy(), sweep))

        run(0)
        return Annealing(gauge, run, current_and_best)
