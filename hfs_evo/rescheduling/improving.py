"""The search for a better plan than the first. It never touches the past.

It reorders the jobs that have not begun, and then moves single operations of any job.
"""

from collections.abc import Callable

import numpy as np

from hfs_evo.decoders.timetable import FLOW_TIME, MAKESPAN
from hfs_evo.effort import Effort
from hfs_evo.rescheduling.first_plan import appended, by_start, only
from hfs_evo.rescheduling.rest import Rest
from hfs_evo.rescheduling.situation import Situation
from hfs_evo.search.improving import improve_timetable
from hfs_evo.search.quest import Quest
from hfs_evo.search.schedule_annealer import Past

# The share of the effort at which each spell of reordering ends. The first tries every decoder.
_SPELLS = (0.15, 0.25, 0.35, 0.45, 0.55, 0.65)
_BATCH_VISITS = 100_000  # of a job to a machine; enough to outweigh a step's Python
_MOST_BATCH = 24
_HEAT = 0.04  # of the cost of holding up the plan by one operation, at the start


class Improver:
    """Holds the best timetable so far, and calls `report` with its cost now and then."""

    def __init__(
        self, situation: Situation, quest: Quest, seed: int, report: Callable[[float], None]
    ) -> None:
        self._situation, self._quest, self._report = situation, quest, report
        self._rng = np.random.default_rng(seed)

    def improved(self, first: np.ndarray, effort: Effort) -> np.ndarray:
        """A timetable that costs less than `first`, or else `first`."""
        situation, self._best = self._situation, self._quest.plan(first)
        self._report(self._best.cost)
        if (situation.visits & ~situation.pinned).any():
            self._reorder(effort)
            self._move_operations(effort)
        return self._best.timetable

    def _offer(self, timetable: np.ndarray | None) -> None:
        if timetable is not None:
            self._best = min(self._best, self._quest.plan(timetable), key=lambda plan: plan.cost)
        self._report(self._best.cost)

    def _reorder(self, effort: Effort) -> None:
        situation, first = self._situation, self._best.timetable
        begun = situation.begun
        jobs, ahead = by_start(first, ~begun), situation.timed(only(first, begun))
        if not len(jobs) or ahead is None:
            return
        rest, heat = Rest(situation, ahead, jobs), _HEAT * self._quest.cost_scale(first)
        orders = dict.fromkeys(range(len(rest.decoders)), np.arange(len(jobs)))
        for share in _SPELLS:
            amount, costs = (share * effort.amount - effort.spent) / len(orders), {}
            for decoder, order in orders.items():
                part, temperature = effort.part(amount), heat * (1 - share / _SPELLS[-1])
                costs[decoder], order = self._anneal(rest, decoder, order, temperature, part)
                effort.evaluations += part.evaluations
                orders[decoder] = order
                self._offer(appended(situation, ahead, jobs, rest.timetable(order, decoder)))
            winner = min(costs, key=costs.__getitem__)
            orders = {winner: orders[winner]}
            if effort.progress >= 1:
                break

    def _anneal(
        self, rest: Rest, decoder: int, order: np.ndarray, temperature: float, effort: Effort
    ) -> tuple[float, np.ndarray]:
        """The best order met, going each step to the best of a batch of neighbours."""
        weights, rng = self._quest.weights.copy(), self._rng
        weights[FLOW_TIME] += 0.1 * weights[MAKESPAN] / len(order)  # a slope on its plateaus
        size = int(np.clip(_BATCH_VISITS // rest.shop.duration.size, 2, _MOST_BATCH))
        cost = float(rest.totals(order[None], decoder)[0] @ weights)
        best = cost, order
        while len(order) > 1 and effort.progress < 1:
            orders = order[_neighbours(len(order), size, rng)]
            costs = rest.totals(orders, decoder) @ weights
            effort.evaluations += size
            if costs.min() <= cost + temperature * rng.exponential():
                cost, order = float(costs.min()), orders[costs.argmin()]
                best = min(best, (cost, order), key=lambda pair: pair[0])
        return best

    def _move_operations(self, effort: Effort) -> None:
        situation, seed = self._situation, int(self._rng.integers(2**63))
        past, start = (
            Past(situation.floors, situation.pinned, situation.latest),
            self._best.timetable,
        )
        self._offer(improve_timetable(self._quest, start, past, effort.part(), seed, self._report))


def _neighbours(jobs: int, size: int, rng: np.random.Generator) -> np.ndarray:
    """Rows of places, each with one job moved or two exchanged. Near moves are the likeliest."""
    source, places = rng.integers(jobs, size=(size, 1)), np.arange(jobs)
    reach = (jobs ** rng.random((size, 1))).astype(np.int64)
    target = (source + np.where(rng.random((size, 1)) < 0.5, reach, -reach)) % jobs
    between = (places >= np.minimum(source, target)) & (places <= np.maximum(source, target))
    moved = places + np.sign(target - source) * between
    exchanged = np.where(places == source, target, places)
    return np.where(
        places == target, source, np.where(rng.random((size, 1)) < 0.6, moved, exchanged)
    )
