"""Exact models: two mixed-integer programs on HiGHS, and a constraint model on CP-SAT."""

from hfs_evo.exact.attempt import ExactResult
from hfs_evo.exact.cp_sat import solve_cp_sat
from hfs_evo.exact.milp import solve_milp

__all__ = ["ExactResult", "solve_cp_sat", "solve_milp"]
