"""The seven built-in objectives, computed from a schedule."""

from typing import TYPE_CHECKING

import numpy as np

from hfs_evo.model.values import plain

if TYPE_CHECKING:
    from hfs_evo.model.schedule import Schedule
    from hfs_evo.model.shop import Shop

MEANINGS = {
    "makespan": "When the last job ends.",
    "total_flow_time": "The sum of the jobs' times from release to end.",
    "total_tardiness": "The sum of the times by which jobs miss their due dates.",
    "weighted_tardiness": "The same, each multiplied by its job's weight.",
    "max_tardiness": "The most by which a job misses its due date.",
    "tardy_jobs": "The number of jobs that miss their due dates.",
    "total_setup_time": "The sum of all setups.",
}
OBJECTIVES = tuple(MEANINGS)
NEED_DUE_DATES = ("total_tardiness", "weighted_tardiness", "max_tardiness", "tardy_jobs")

TOLERANCE = 1e-6
"""Times this close count as equal: a job that ends within it of its due date is not tardy."""


def objectives_of(shop: "Shop") -> list[str]:
    """The built-in objectives that have a meaning on this shop."""
    return [name for name in OBJECTIVES if shop.has_due_dates or name not in NEED_DUE_DATES]


def objective_values(schedule: "Schedule") -> dict[str, float]:
    """All seven values. They are summed in ticks, so 0.1 + 0.2 is 0.3."""
    shop = schedule.shop
    scale = shop.ticks_per_unit

    def ticks(times: np.ndarray) -> np.ndarray:
        # A schedule from another tool may lie between our ticks; it keeps its own times.
        scaled = times * scale
        return np.where(np.abs(scaled - np.rint(scaled)) < 1e-3, np.rint(scaled), scaled)

    completion = ticks(schedule.completion)
    late = np.fmax(completion - np.rint(shop.due * scale), 0)
    totals = [
        completion.max(),
        (completion - np.rint(shop.release * scale)).sum(),
        late.sum(),
        (late * shop.weight).cumsum()[-1],  # in job order, as the decoders add them
        late.max(),
        (late > TOLERANCE * scale).sum(),
        np.nansum(np.rint(schedule.setup * scale)),
    ]
    values = in_user_units(np.array(totals, dtype=float), scale)
    return dict(zip(OBJECTIVES, map(plain, values), strict=True))


def in_user_units(totals: np.ndarray, scale: int) -> np.ndarray:
    """Objective values from their totals in ticks; the last axis follows `OBJECTIVES`."""
    values = totals / np.array([1 if name == "tardy_jobs" else scale for name in OBJECTIVES])
    weighted = values[..., OBJECTIVES.index("weighted_tardiness")]
    np.copyto(weighted, np.round(weighted, 9), where=weighted < 1e6)  # decimal weights leave dust
    return values
