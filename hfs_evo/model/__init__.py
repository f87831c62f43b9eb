"""Shops, schedules, objectives and the checker, in plain NumPy."""

from hfs_evo.model.checker import check
from hfs_evo.model.objectives import OBJECTIVES
from hfs_evo.model.parts import TRANSFERS, Job, Stage
from hfs_evo.model.schedule import Operation, Schedule
from hfs_evo.model.shop import Shop

__all__ = ["OBJECTIVES", "TRANSFERS", "Job", "Operation", "Schedule", "Shop", "Stage", "check"]
