"""Operators on job orders: one registry, for arrays, pymoo, DEAP and the command line."""

from hfs_evo.operators.arrays import cross, mutate, select
from hfs_evo.operators.for_pymoo import (
    Crossover,
    DuplicateElimination,
    Mutation,
    Sampling,
    Selection,
    pymoo_operators,
)
from hfs_evo.operators.registry import register

__all__ = [
    "Crossover",
    "DuplicateElimination",
    "Mutation",
    "Sampling",
    "Selection",
    "cross",
    "mutate",
    "pymoo_operators",
    "register",
    "select",
]
