"""Schedule hybrid flow shops with blocking and sequence-dependent setups."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hfs_evo.errors import InputError, MissingExtraError, UnsupportedError
    from hfs_evo.io import read, read_schedule
    from hfs_evo.model import Job, Schedule, Shop, Stage, check
    from hfs_evo.rescheduling import reschedule
    from hfs_evo.result import Front, Result, read_front
    from hfs_evo.solver import solve

__version__ = "0.1.0"

__all__ = [
    "Front",
    "InputError",
    "Job",
    "MissingExtraError",
    "Result",
    "Schedule",
    "Shop",
    "Stage",
    "UnsupportedError",
    "check",
    "read",
    "read_front",
    "read_schedule",
    "reschedule",
    "solve",
]

# Searched in order and on first use, so that a name costs no heavier import than its own.
_HOMES = ("errors", "model", "io", "result", "solver", "rescheduling")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            module = import_module(f"hfs_evo.{home}")
            if name in module.__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
    raise AttributeError(f"module 'hfs_evo' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
