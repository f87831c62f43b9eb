"""Reading and writing shops and schedules."""

from typing import TYPE_CHECKING

from hfs_evo.lazy import lazy_names

if TYPE_CHECKING:
    from hfs_evo.io.reading import Reading, load

__all__ = ["Reading", "load"]

__getattr__ = lazy_names(__name__, {"reading": __all__})


def __dir__() -> list[str]:
    return __all__
