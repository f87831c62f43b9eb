"""Tuning an algorithm's parameters with Optuna, and Taguchi's L8 design as a baseline."""

from hfs_evo.algorithms.parameters import Span
from hfs_evo.tuning.definitions import read_tuning
from hfs_evo.tuning.orthogonal import Effects, taguchi
from hfs_evo.tuning.spaces import search_space
from hfs_evo.tuning.tuned import Tuned
from hfs_evo.tuning.tuner import tune

__all__ = ["Effects", "Span", "Tuned", "read_tuning", "search_space", "taguchi", "tune"]
