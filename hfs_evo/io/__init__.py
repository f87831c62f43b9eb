"""Reading and writing shops and schedules."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hfs_evo.io.files import check_writable
    from hfs_evo.io.reading import Reading, load, read, read_schedule
    from hfs_evo.io.text import read_json, read_toml
    from hfs_evo.io.writing import SCHEDULE_SUFFIXES, SHOP_SUFFIXES, write_schedule, write_shop

__all__ = [
    "SCHEDULE_SUFFIXES",
    "SHOP_SUFFIXES",
    "Reading",
    "check_writable",
    "load",
    "read",
    "read_json",
    "read_schedule",
    "read_toml",
    "write_schedule",
    "write_shop",
]


def __getattr__(name: str) -> Any:
    # On first use, so that the command line can list `options` without loading NumPy.
    if name in __all__:
        for home in ("files", "text", "reading", "writing"):
            module = import_module(f"hfs_evo.io.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'hfs_evo.io' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
