"""Improving a plan whose past must stay as it is."""

from collections.abc import Callable

import numpy as np

from hfs_evo.effort import Effort
from hfs_evo.randomness import new_stream
from hfs_evo.search.breeding import next_generation
from hfs_evo.search.quest import Quest
from hfs_evo.search.schedule_annealer import OnSchedule, Past

_CHAINS = 2
_HOT, _COLD = 0.06, 0.005
_ROUNDS = 20


def improve_timetable(
    quest: Quest,
    timetable: np.ndarray,
    past: Past,
    effort: Effort,
    seed: int,
    progress: Callable[[float], object],
) -> np.ndarray:
    """Anneal `timetable` under the rules of `past`. The result is never worse."""
    annealer, generator = OnSchedule(quest, past), np.random.default_rng(seed)
    best = quest.plan(timetable)
    chains = [annealer.chain(best, _HOT) for _ in range(_CHAINS)]
    heats = np.geomspace(_HOT, _COLD, _ROUNDS + 1)
    for done in range(_ROUNDS):
        if effort.progress >= 1 or best.cost <= quest.goal:
            break
        amount = effort.left / (_ROUNDS - done) / _CHAINS
        for chain in chains:
            part = effort.part(amount)
            annealer.anneal(chain, (heats[done], heats[done + 1]), new_stream(generator), part)
            effort.evaluations += part.evaluations
        best = min(best, *(annealer.plan(chain.best) for chain in chains), key=lambda p: p.cost)
        chains = next_generation(chains, annealer, 0.25, generator, False, effort)
        progress(best.cost)
    return best.timetable
