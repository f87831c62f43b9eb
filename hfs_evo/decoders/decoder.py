"""The decoders by name, for one order or a whole population."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hfs_evo.compiling import kernel, routine, truth
from hfs_evo.decoders.event import decode_events, event_rows
from hfs_evo.decoders.grasp import NEIGHBOURHOODS, decode_grasp
from hfs_evo.decoders.job_by_job import decode_job_by_job, job_by_job_rows
from hfs_evo.decoders.orders import as_order, as_orders
from hfs_evo.decoders.packed import PackedShop, pack
from hfs_evo.decoders.placing import EARLIEST_READY
from hfs_evo.decoders.timetable import MAKESPAN, TOTALS, copy, tick_weights, to_schedule
from hfs_evo.decoders.workspace import Workspace, new_workspace
from hfs_evo.errors import InputError, UnsupportedError, shown, unknown
from hfs_evo.model import Schedule, Shop
from hfs_evo.model.objectives import in_user_units
from hfs_evo.model.values import count, number
from hfs_evo.threads import map_threads, worker_count

DECODERS = {
    "list": "Job by job, on the machine that is ready first (Moccellin et al. 2018).",
    "fit": "Job by job, on the machine that starts the job soonest and loses least time.",
    "event": "Each stage serves its longest-waiting job, so jobs may overtake.",
    "grasp": "Randomised best-fit allocation with local search (Maciel et al. 2022).",
}
_LIST, _FIT, _EVENT, _GRASP = range(len(DECODERS))

_MOST_PENALTY = 2
_VISITS_PER_THREAD = 400_000  # of a job to a machine: about five times the cost of a thread


class Settings(NamedTuple):
    """A `Decoder` as kernels take it."""

    kind: int
    rule: int
    seed: int
    alpha: float
    iterations: int
    neighbours: int
    by_stage: bool
    weights: np.ndarray


@dataclass(frozen=True)
class Decoder:
    """Turns job orders into schedules. One order always gives one schedule.

    Parameters
    ----------
    name
        `list`, `fit`, `event` or `grasp`. All handle every shop, but `event` refuses
        `no_wait` and `permutation`.
    penalty
        For `fit` and `event`: a machine's score is the job's end on it, plus this share of
        the time that the machine is idle or in setup before the job. From 0 to 2.
    seed, alpha, iterations, neighbours, neighbourhood
        For `grasp`: the width of the candidate list, from 0 (greedy) to 1 (random); the number
        of constructions; the neighbours tried after each; and whether a neighbour redraws one
        `stage` or one `job`.
    """

    name: str = "list"
    penalty: float = 0.0625
    seed: int = 0
    alpha: float = 0.75
    iterations: int = 3
    neighbours: int = 150
    neighbourhood: str = "stage"

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or self.name not in DECODERS:
            raise unknown("decoder", self.name, DECODERS)
        if self.neighbourhood not in NEIGHBOURHOODS:
            raise unknown("neighbourhood", self.neighbourhood, NEIGHBOURHOODS)
        for name, most in (("alpha", 1), ("penalty", _MOST_PENALTY)):
            if number(getattr(self, name), f"The decoder's {name}") > most:
                value = shown(getattr(self, name))
                raise InputError(f"The decoder's {name} is {value}. Give 0 to {most}.")
        count(self.seed, "The decoder's seed", 2**63 - 1, least=0)
        count(self.iterations, "The decoder's iterations", 10**6)
        count(self.neighbours, "The decoder's neighbours", 10**6, least=0)

    def check(self, shop: Shop) -> None:
        """Raise `UnsupportedError` if this decoder cannot keep a rule of `shop`."""
        if self.name == "event" and (shop.permutation or shop.transfer == "no_wait"):
            rule = "permutation" if shop.permutation else "no_wait"
            raise UnsupportedError(
                f"The decoder 'event' lets jobs wait and overtake, so it cannot keep the rule "
                f"{rule!r}. Use the decoder 'list' or 'fit'."
            )

    def schedule(self, shop: Shop, order: Any, *, weights: np.ndarray | None = None) -> Schedule:
        """The schedule of one order, given as 0-based numbers or as job names."""
        packed = pack(shop)
        work, rows = new_workspace(packed), as_order(order, shop)[None]
        _decode_rows(packed, self.settings(shop, weights), rows, True, work)
        return to_schedule(shop, work.timetable)

    def evaluate(
        self,
        shop: Shop,
        orders: Any,
        *,
        weights: np.ndarray | None = None,
        workers: int | None = None,
    ) -> np.ndarray:
        """All seven objectives of each order, a column for each of `OBJECTIVES`.

        `weights`, one for each of them, say what `grasp` minimises: by default the makespan.
        """
        packed, settings = pack(shop), self.settings(shop, weights)
        rows = as_orders(orders, shop.n_jobs)
        totals = np.empty((len(rows), TOTALS))
        decodes = self.iterations * (self.neighbours + 1) if self.name == "grasp" else 1
        visits = len(rows) * decodes * packed.duration.size * shop.lines
        threads = max(1, min(worker_count(workers), visits // _VISITS_PER_THREAD, len(rows)))

        def decode_share(thread: int) -> None:
            share = slice(len(rows) * thread // threads, len(rows) * (thread + 1) // threads)
            totals[share] = _decode_rows(
                packed, settings, rows[share], False, new_workspace(packed)
            )

        map_threads(decode_share, range(threads), threads)
        return in_user_units(totals, shop.ticks_per_unit)

    def settings(self, shop: Shop, weights: np.ndarray | None = None) -> Settings:
        """What a kernel of your own passes to `decode`."""
        self.check(shop)
        weights = np.eye(TOTALS)[MAKESPAN] if weights is None else np.array(weights, dtype=float)
        if weights.shape != (TOTALS,) or not np.isfinite(weights).all():
            raise InputError(f"weights is {shown(weights)}. Give {TOTALS}, one an objective.")
        return Settings(
            kind=list(DECODERS).index(self.name),
            rule=EARLIEST_READY if self.name == "list" else round(self.penalty * 16),
            seed=int(self.seed),
            alpha=float(self.alpha),
            iterations=int(self.iterations),
            neighbours=int(self.neighbours),
            by_stage=self.neighbourhood == "stage",
            weights=tick_weights(weights, shop),
        )


@routine
def decode(
    shop: PackedShop, settings: Settings, order: np.ndarray, record: bool, work: Workspace
) -> None:
    """Decode one valid order into `work.totals` and, under `record`, `work.timetable`."""
    kind, rule, seed, alpha, iterations, neighbours, by_stage, weights = settings
    if kind == _GRASP:
        decode_grasp(
            shop, order, seed, alpha, iterations, neighbours, by_stage, weights, record, work
        )
    elif kind == _EVENT:
        decode_events(shop, order, rule, truth(False), record, work)
    else:
        decode_job_by_job(shop, order, rule, truth(False), record, work)


@kernel
def _grasp_rows(
    shop: PackedShop,
    settings: Settings,
    orders: np.ndarray,
    record: bool,
    work: Workspace,
    totals: np.ndarray,
) -> None:
    for row in range(len(orders)):
        decode(shop, settings, orders[row], record, work)
        copy(work.totals, totals[row])


def _decode_rows(
    shop: PackedShop, settings: Settings, orders: np.ndarray, record: bool, work: Workspace
) -> np.ndarray:
    """The totals of each order. Each decoder has its kernel, so a run compiles only its own."""
    totals = np.empty((len(orders), TOTALS))
    if settings.kind == _GRASP:
        _grasp_rows(shop, settings, orders, record, work, totals)
    else:
        rows = event_rows if settings.kind == _EVENT else job_by_job_rows
        rows(shop, orders, settings.rule, False, record, work, totals)
    return totals
