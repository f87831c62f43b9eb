"""The seven built-in objectives, computed from a schedule."""

from typing import TYPE_CHECKING

import numpy as np

from hfs_evo.model.values import plain

if TYPE_CHECKING:
    from hfs_evo.model.schedule import Schedule

OBJECTIVES = (
    "makespan",
    "total_flow_time",
    "total_tardiness",
    "weighted_tardiness",
    "max_tardiness",
    "tardy_jobs",
    "total_setup_time",
)
NEED_DUE_DATES = ("total_tardiness", "weighted_tardiness", "max_tardiness", "tardy_jobs")

TOLERANCE = 1e-6
"""Times this close count as equal: a job that ends within it of its due date is not tardy."""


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
