"""A new plan for a shop that is already at work. `hfs_evo.reschedule` is its public face."""
