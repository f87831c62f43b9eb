"""Improving a plan whose past must stay as it is."""

import math
import time
from collections.abc import Callable

import numpy as np

from hfs_evo.decoders.packed import PackedShop
from hfs_evo.effort import Effort
from hfs_evo.heuristics.running import Stop
from hfs_evo.randomness import new_stream
from hfs_evo.search.annealers import Chain
from hfs_evo.search.breeding import next_generation
from hfs_evo.search.quest import Quest
from hfs_evo.search.schedule_annealer import OnSchedule, Past
from hfs_evo.threads import map_threads

_CHAINS = 2
_HOT, _COLD = 0.06, 0.005
_ROUNDS = 20


def improve_timetable(
    shop: PackedShop,
    timetable: np.ndarray,
    *,
    floors: np.ndarray,
    pinned: np.ndarray,
    latest: np.ndarray,
    weights: np.ndarray,
    seconds: float = math.inf,
    evaluations: float = math.inf,
    seed: int,
    stop: Stop,
    progress: Callable[[float], object] | None = None,
    workers: int = 1,
) -> np.ndarray:
    """Anneal `timetable` under the rules of `Past`. The result is never worse."""
    quest, generator = Quest(shop, weights), np.random.default_rng(seed)
    annealer = OnSchedule(quest, Past(floors, pinned, latest))
    timed, deadline = math.isinf(evaluations), time.monotonic() + seconds
    effort = Effort(
        seconds if timed else evaluations,
        timed,
        lambda: stop.is_set() or time.monotonic() >= deadline,
    )
    best = quest.plan(timetable)
    chains = [annealer.chain(best, _HOT) for _ in range(_CHAINS)]
    turns = -(-_CHAINS // workers) if timed else _CHAINS
    heats = np.geomspace(_HOT, _COLD, _ROUNDS + 1)

    def anneal(task: tuple[Chain, tuple[float, float], np.ndarray, float]) -> int:
        part = effort.part(task[3])
        annealer.anneal(*task[:3], part)
        return part.evaluations

    for done in range(_ROUNDS):
        if effort.progress >= 1 or best.cost <= quest.goal:
            break
        amount, heat = effort.left / (_ROUNDS - done) / turns, (heats[done], heats[done + 1])
        tasks = [(chain, heat, new_stream(generator), amount) for chain in chains]
        effort.evaluations += sum(map_threads(anneal, tasks, workers))
        best = min(best, *(annealer.plan(chain.best) for chain in chains), key=lambda p: p.cost)
        chains = next_generation(chains, annealer, 0.25, generator, False, effort)
        if progress:
            progress(best.cost)
    return best.timetable
