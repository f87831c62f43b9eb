"""Beams inside the search: several guides learn their jobs' prices, and the best go wide."""

from dataclasses import dataclass

import numpy as np

from hfs_evo.effort import Effort
from hfs_evo.heuristics.beam.running import Path, Taste, Terrain

_LESSONS = 40
_WIDEST_LESSON = 100
_RATE, _DECAY = 0.1, 0.03  # of prices, in a lesson
_LAST_PLACES = 8  # the power by which the last places count most
_SHORTEST_TAIL, _LONGEST_TAIL = 8, 0.4  # jobs, and a share of the jobs
_TAILS = 40


@dataclass
class Scout:
    """A guide, and the best that it has found."""

    backwards: bool
    taste: Taste
    extra: np.ndarray  # learned prices
    makespan: float
    order: np.ndarray


def new_scout(number: int, jobs: int, mirrors: bool, generator: np.random.Generator) -> Scout:
    """Scouts take turns in direction. The first two have the usual taste."""
    taste = Taste()
    if number >= 2:
        lead, thrift = generator.uniform(0.6, 1), generator.uniform(0.1, 0.5)
        taste = _varied(taste, 0.5, generator)._replace(lead=lead, thrift=thrift)
    return Scout(mirrors and number % 2 == 1, taste, np.zeros(jobs), np.inf, np.arange(jobs))


def _varied(taste: Taste, spread: float, generator: np.random.Generator) -> Taste:
    bonus, early, slope, bow = spread * generator.normal(0, [0.1, 0.1, 0.2, 0.4])
    return taste._replace(
        bonus=taste.bonus + bonus,
        early=taste.early + early,
        slope=taste.slope + slope,
        bow=taste.bow + bow,
    )


def learn_prices(scout: Scout, terrain: Terrain, effort: Effort) -> None:
    """A beam leaves awkward jobs for last, where they cost most. Narrow beams show which they
    are, and each time their prices rise, so that later beams take them when they fit.
    """
    narrowest = terrain.state_cost(effort.timed) * terrain.jobs
    width = int(min(max(effort.left / narrowest / _LESSONS, 1), _WIDEST_LESSON))
    extra = mean = scout.extra
    for lesson in range(2 * _LESSONS):
        if effort.left < (narrowest + (not effort.timed)) * width:
            break
        path = terrain.run(terrain.guide(scout.taste, extra), effort, width=width)
        if path is None:
            break
        extra = _repriced(extra, path, terrain)
        mean = mean + (extra - mean) * 2 / (lesson + 2)  # late lessons count most
    scout.extra = mean


def explore(scout: Scout, terrain: Terrain, effort: Effort, memory: int) -> Path | None:
    """One beam, as wide as `effort` pays for."""
    path = terrain.run(terrain.guide(scout.taste, scout.extra), effort, memory=memory)
    _noted(scout, path)
    return path


def _repriced(extra: np.ndarray, path: Path, terrain: Terrain) -> np.ndarray:
    jobs, stages = terrain.work.shape
    lateness = (np.argsort(path.order) / jobs) ** _LAST_PLACES
    rise = _RATE * terrain.work.mean() * np.sqrt(stages) * (lateness - lateness.mean())
    return (extra + rise) * (1 - _DECAY)


def redo_tails(
    scout: Scout, terrain: Terrain, effort: Effort, memory: int, seed: int
) -> Path | None:
    """Ruin and recreate the end of the scout's best order, with other weights each time."""
    best, jobs, generator = None, terrain.jobs, np.random.default_rng(seed)
    span = max(1, _LONGEST_TAIL * jobs / _SHORTEST_TAIL)
    for _ in range(2 * _TAILS):
        length = min(jobs, int(_SHORTEST_TAIL * span ** generator.random()))
        taste = _varied(scout.taste, 2.0, generator)
        taste = taste._replace(slope=taste.slope - 0.2)  # in the end, the late stages decide
        guide = terrain.guide(taste, scout.extra * generator.random())
        part = effort.part(effort.amount / _TAILS)
        path = terrain.run(guide, part, prefix=scout.order[: jobs - length], memory=memory)
        effort.evaluations += part.evaluations
        best = _noted(scout, path) or best
        if effort.progress > 0.98:
            break
    return best


def _noted(scout: Scout, path: Path | None) -> Path | None:
    """`path`, if it is at least as good as the scout's best."""
    if path is None or path.makespan > scout.makespan:
        return None
    scout.makespan, scout.order = path.makespan, path.order
    return path
