"""Beams inside the search: several guides learn what suits the shop, and the best go wide."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hfs_evo.effort import Effort
from hfs_evo.heuristics.beam.running import Path, Taste, Terrain
from hfs_evo.search.quest import Plan, Quest

_LESSONS = 40
_WIDEST_LESSON = 100
_RATE, _DECAY = 0.1, 0.03  # of prices, in a lesson
_LAST_PLACES = 8  # the power by which the last places count most
_SHORTEST_TAIL, _LONGEST_TAIL = 8, 0.4  # jobs, and a share of the jobs
_TAILS = 40
_FIRST_TASTES = ((-0.4, 1.2), (-0.1, 0.4), (-0.7, 2.5), (0.1, 0.1))  # bonus and urgency
_MOST_URGENCY = 8


@dataclass
class Scout:
    """A guide, and the best that it has found."""

    backwards: bool
    taste: Taste
    extra: np.ndarray  # learned prices
    cost: float
    order: np.ndarray


def new_scout(number: int, quest: Quest, mirrors: bool, generator: np.random.Generator) -> Scout:
    """Scouts take turns in direction. For the makespan, the first two have the usual taste."""
    taste, jobs = Taste(), quest.jobs
    if number >= 2:
        lead, thrift = generator.uniform(0.6, 1), generator.uniform(0.1, 0.5)
        taste = _varied(taste, 0.5, generator)._replace(lead=lead, thrift=thrift)
    if not quest.makespan_only:  # a sum over jobs wants the short and the urgent ones first
        bonus, urgency = _FIRST_TASTES[number % len(_FIRST_TASTES)]
        taste = taste._replace(bonus=bonus, urgency=urgency * quest.minds_due_dates)
    return Scout(mirrors and number % 2 == 1, taste, np.zeros(jobs), np.inf, np.arange(jobs))


@dataclass
class Outing:
    """One task of a scout."""

    scout: Scout
    quest: Quest
    terrain: Terrain
    memory: int
    generator: np.random.Generator

    def learn(self, effort: Effort) -> Plan | None:
        narrowest = self.terrain.state_cost(effort.timed) * self.terrain.jobs
        width = int(min(max(effort.left / narrowest / _LESSONS, 1), _WIDEST_LESSON))
        least = (narrowest + (not effort.timed)) * width
        lessons = (n for n in range(2 * _LESSONS) if effort.left >= least and not effort.stopped())
        if self.quest.makespan_only:
            self._learn_prices(lessons, width, effort)
            return None
        return self._learn_taste(lessons, width, effort)

    def explore(self, effort: Effort) -> Plan | None:
        """One beam, as wide as `effort` pays for."""
        guide = self.terrain.guide(self.scout.taste, self.scout.extra)
        return self._noted(self.terrain.run(guide, effort, memory=self.memory))

    def redo_tails(self, effort: Effort) -> Plan | None:
        """Ruin and recreate the end of the scout's best order, with other weights each time."""
        scout, terrain, generator, best = self.scout, self.terrain, self.generator, None
        span = max(1, _LONGEST_TAIL * terrain.jobs / _SHORTEST_TAIL)
        for _ in range(2 * _TAILS):
            kept = max(0, terrain.jobs - int(_SHORTEST_TAIL * span ** generator.random()))
            taste = _varied(scout.taste, 2.0, generator)
            taste = taste._replace(slope=taste.slope - 0.2)  # in the end, the late stages decide
            guide = terrain.guide(taste, scout.extra * generator.random())
            part = effort.part(effort.amount / _TAILS)
            path = terrain.run(guide, part, prefix=scout.order[:kept], memory=self.memory)
            effort.evaluations += part.evaluations
            best = self._noted(path) or best
            if effort.progress > 0.98:
                break
        return best

    def _learn_prices(self, lessons: Iterator[int], width: int, effort: Effort) -> None:
        """A beam leaves awkward jobs for last, where they cost most. Narrow beams show which they
        are, and each time their prices rise, so that later beams take them when they fit.
        """
        scout, terrain, extra = self.scout, self.terrain, self.scout.extra
        step = _RATE * terrain.work.mean() * np.sqrt(terrain.work.shape[1])
        for lesson in lessons:
            if path := terrain.run(terrain.guide(scout.taste, extra), effort, width=width):
                lateness = (np.argsort(path.order) / terrain.jobs) ** _LAST_PLACES
                extra = (extra + step * (lateness - lateness.mean())) * (1 - _DECAY)
                # A running mean, in which late lessons count most.
                scout.extra = scout.extra + (extra - scout.extra) * 2 / (lesson + 2)

    def _learn_taste(self, lessons: Iterator[int], width: int, effort: Effort) -> Plan | None:
        """The guide knows nothing of other objectives, so its taste climbs towards them."""
        scout, taste, best = self.scout, self.scout.taste, None
        for _ in lessons:
            if plan := self._noted(
                self.terrain.run(self.terrain.guide(taste), effort, width=width)
            ):
                scout.taste, best = taste, plan
            bonus, factor = self.generator.normal(0, 0.15), self.generator.lognormal(0, 0.4)
            taste = _varied(scout.taste, 0.3, self.generator)
            urgency = min(taste.urgency * factor, _MOST_URGENCY)
            taste = taste._replace(bonus=min(max(taste.bonus + bonus, -2), 2), urgency=urgency)
        return best

    def _noted(self, path: Path | None) -> Plan | None:
        """The plan of `path`, if it is at least as good as the scout's best."""
        if path is None:
            return None
        plan = self.quest.in_order(*self.terrain.forwards(path))
        if plan.cost > self.scout.cost:
            return None
        self.scout.cost, self.scout.order = plan.cost, path.order
        return plan


def _varied(taste: Taste, spread: float, generator: np.random.Generator) -> Taste:
    bonus, early, slope, bow = spread * generator.normal(0, [0.1, 0.1, 0.2, 0.4])
    return taste._replace(
        bonus=taste.bonus + bonus,
        early=taste.early + early,
        slope=taste.slope + slope,
        bow=taste.bow + bow,
    )
