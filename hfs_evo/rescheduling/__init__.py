"""A new plan for a shop that is already at work."""

from hfs_evo.rescheduling.replan import Move, Replan, Shift
from hfs_evo.rescheduling.replanning import reschedule

__all__ = ["Move", "Replan", "Shift", "reschedule"]
