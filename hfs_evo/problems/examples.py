"""The example shops that come with the package."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from hfs_evo.errors import unknown

if TYPE_CHECKING:
    from hfs_evo.model import Shop

EXAMPLES: Mapping[str, str] = MappingProxyType(
    {
        "panels": "An invented panel plant: 24 orders, colour changes, skipped stages, due dates.",
        "maciel": "The example of Maciel et al. (2022): 5 jobs, sequence-dependent setups.",
        "moccellin": "The example of Moccellin et al. (2018): 5 jobs, a setup for each job.",
    }
)


def example_path(name: str) -> Path:
    """The file of one of `EXAMPLES`."""
    if not isinstance(name, str) or name not in EXAMPLES:
        raise unknown("example", name, EXAMPLES)
    return Path(__file__).with_name("shops") / f"{name}.json"


def example(name: str) -> "Shop":
    """One of `EXAMPLES`."""
    from hfs_evo.io import read

    return read(example_path(name))
