"""Jobs that have yet to be planned, as a shop of their own whose machines open late."""

from collections.abc import Callable

import numpy as np

from hfs_evo.decoders.event import event_rows
from hfs_evo.decoders.job_by_job import job_by_job_rows
from hfs_evo.decoders.packed import NO_WAIT
from hfs_evo.decoders.timetable import LEAVE, LINE, MACHINE, POSITION, TOTALS
from hfs_evo.decoders.workspace import new_workspace
from hfs_evo.rescheduling.situation import Situation

_BEST_FIT = 1  # the rule of the decoders `fit` and `event`, at their default penalty
_BY_JOB = ("least", "duration", "column", "row_after", "release", "due", "weight")


class Rest:
    """The shop of `jobs`, each machine opening now or after its last job in the draft `ahead`.

    Orders count within `jobs`, and are decoded by one of `decoders`.
    """

    def __init__(self, situation: Situation, ahead: np.ndarray, jobs: np.ndarray) -> None:
        shop = situation.packed
        opening, width = shop.opening.copy(), shop.duration.shape[1]
        job, stage = np.nonzero(ahead[:, :, MACHINE] >= 0)
        entries = ahead[job, stage]
        hosts = entries[:, LINE] * width + shop.first_machine[stage] + entries[:, MACHINE]
        backwards = np.argsort(-entries[:, POSITION])
        used, first = np.unique(hosts[backwards], return_index=True)
        last, (line, machine) = backwards[first], np.divmod(used, width)
        opening[line, machine] = entries[last, LEAVE]
        opening[line, width + machine] = shop.row_after[job[last], stage[last]]
        opening[:, :width] = np.maximum(opening[:, :width], situation.now_ticks)
        own = {key: getattr(shop, key)[jobs] for key in _BY_JOB}
        self.shop = shop._replace(opening=opening, **own)
        self.decoders: list[Callable[..., None]] = [job_by_job_rows]
        if not shop.permutation and shop.transfer != NO_WAIT:
            self.decoders.append(event_rows)
        self._work = new_workspace(self.shop)

    def totals(self, orders: np.ndarray, decoder: int, *, record: bool = False) -> np.ndarray:
        totals = np.empty((len(orders), TOTALS))
        self.decoders[decoder](self.shop, orders, _BEST_FIT, False, record, self._work, totals)
        return totals

    def timetable(self, order: np.ndarray, decoder: int = 0) -> np.ndarray:
        self.totals(np.array([order]), decoder, record=True)
        return np.where(self.shop.least[:, :, None] >= 0, self._work.timetable, -1)
