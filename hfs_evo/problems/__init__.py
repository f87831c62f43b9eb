"""A shop as a pymoo problem, its objectives, and shops to try."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hfs_evo.problems.examples import EXAMPLES, example, example_path
    from hfs_evo.problems.objectives import Lexicographic, WeightedSum, register_objective
    from hfs_evo.problems.problem import HybridFlowShop

__all__ = [
    "EXAMPLES",
    "HybridFlowShop",
    "Lexicographic",
    "WeightedSum",
    "example",
    "example_path",
    "register_objective",
]

# Searched in order and on first use, so that generating a shop imports neither pymoo nor Numba.
_HOMES = ("examples", "objectives", "problem")


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        module = import_module(f"{__name__}.{home}")
        if hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
