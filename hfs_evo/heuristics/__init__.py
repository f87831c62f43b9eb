"""Constructive heuristics by name, as baselines and as seeds for a search."""

from hfs_evo.heuristics.catalogue import HEURISTICS
from hfs_evo.heuristics.running import construct, seed_order

__all__ = ["HEURISTICS", "construct", "seed_order"]
