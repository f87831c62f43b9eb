"""Minimise an objective of your own: alone, in a weighted sum, and as a tie-break.

It is a plugin too: hfs-evo solve panels --plugin problems/own_objective.py --objective energy
"""

import numpy as np

import hfs_evo
from hfs_evo.problems import Lexicographic, example, register_objective


@register_objective
def energy(schedule):
    """Kilowatt hours lost: 3 kW while a machine is blocked, and 8 kW during a setup."""
    blocked = np.nansum(schedule.leave - schedule.end)
    return (3 * blocked + 8 * np.nansum(schedule.setup)) / 60


if __name__ == "__main__":
    shop = example("panels")
    for objective in (energy, {"makespan": 1, energy: 2}, Lexicographic("tardy_jobs", energy)):
        result = hfs_evo.solve(shop, objectives=[objective], evaluations=500, seed=1)
        best = result.schedule
        assert hfs_evo.check(best) == []
        print(f"{result.objective}: makespan {best.makespan}, {energy(best):.0f} kWh")
