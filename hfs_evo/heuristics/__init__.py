"""Constructive heuristics by name, as baselines and as seeds for a search."""

from hfs_evo.heuristics.catalogue import HEURISTICS, find_heuristic
from hfs_evo.heuristics.method import Heuristic
from hfs_evo.heuristics.running import construct, estimated_seconds, seed_order, warm_up

__all__ = [
    "HEURISTICS",
    "Heuristic",
    "construct",
    "estimated_seconds",
    "find_heuristic",
    "seed_order",
    "warm_up",
]
