"""Reading a shop from any file, and a schedule of it."""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from hfs_evo.io.benchmarks import benchmark_sections, benchmark_shop
from hfs_evo.io.documents import schedule_from_document, shop_from_document
from hfs_evo.io.files import naming, read_bytes
from hfs_evo.io.options import checked_options
from hfs_evo.io.text import decode, parse_json, read_json
from hfs_evo.model import Schedule, Shop

_RULES = ("transfer", "lines", "machines", "permutation", "anticipatory_setups")


class Reading(NamedTuple):
    """A shop, with sentences on what was understood and what was ignored."""

    shop: Shop
    notes: tuple[str, ...]


def read(source: Any, **options: Any) -> Shop:
    """Read a shop."""
    return load(source, **options).shop


def load(source: Any, **options: Any) -> Reading:
    """As `read`, with notes on what was understood and what was ignored."""
    options = checked_options(options)
    notes: list[str] = []
    data = read_bytes(source)
    with naming(source):
        text = decode(data, notes, options.get("encoding"))
        if sections := benchmark_sections(text, table_expected=False):
            shop = benchmark_shop(sections, Path(source).stem, options, notes)
        else:
            shop = shop_from_document(parse_json(text))
        rules = {key: options[key] for key in _RULES if key in options}
        return Reading(shop.replace(**rules) if rules else shop, tuple(notes))


def read_schedule(path: str | PathLike[str], shop: Shop) -> Schedule:
    """Read a schedule of `shop`. `check` tells whether it is feasible."""
    document = read_json(path)
    with naming(path):
        return schedule_from_document(document, shop)
